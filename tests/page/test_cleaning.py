import numpy as np
import pytest
from scipy import ndimage

from converter.page.clean import clean
from converter.page.components import find_components, find_runs, unite_runs
from converter.page.scan import Page
from exporters.errors import UsageError

ROWS, COLUMNS = np.mgrid[:400, :500]
LINES = (abs(ROWS - 200) < 2) & (abs(COLUMNS - 250) < 180)
LINES |= (abs(COLUMNS - 250) < 2) & (abs(ROWS - 200) < 130)


def page_of(light, grain=2):
    noise = np.random.default_rng(0).normal(0, grain, light.shape)
    return Page((light * 255 + noise).clip(0, 255).astype(np.uint8))


def drawn(darkness=0.85):
    return ndimage.gaussian_filter(1 - darkness * LINES, 0.6)


def assert_only_the_lines(ink):
    assert ink[ndimage.binary_erosion(LINES)].all()
    assert not ink[~ndimage.binary_dilation(LINES, iterations=2)].any()


@pytest.mark.parametrize(
    "paper",
    [
        np.full(ROWS.shape, 0.95),
        0.95 - 0.55 * COLUMNS / 500,
        0.95 - 0.35 * np.exp(-((ROWS - 190) ** 2 + (COLUMNS - 150) ** 2) / 50**2),
        0.95 - 0.25 * np.exp(-((COLUMNS - 330) ** 2) / 6**2),
    ],
    ids=["even", "shadow", "stain", "fold"],
)
def test_the_paper_leaves_no_ink(paper):
    assert_only_the_lines(clean(page_of(drawn() * paper)).ink)


def test_a_blueprint_is_read_as_its_negative():
    assert_only_the_lines(clean(page_of(1.15 - drawn())).ink)


def test_a_faint_thin_line_beside_dark_ones_is_kept():
    light = 0.95 * drawn()
    light[100, 60:440] *= 0.75
    assert clean(page_of(light)).ink[100, 65:435].mean() > 0.98


def test_dust_goes():
    light = 0.95 * drawn()
    light[30::60, 20::70] = light[31::60, 20::70] = 0.1
    assert_only_the_lines(clean(page_of(light)).ink)


@pytest.mark.parametrize("padding", [0, 12], ids=["at the edge", "padded with white"])
def test_a_scanners_border_goes(padding):
    light = drawn() > 0.5
    light[360 : 400 - padding, : 500 - padding] = light[: 400 - padding, 460 : 500 - padding] = 0
    light[:padding] = 1
    assert_only_the_lines(clean(page_of(light.astype(float), grain=0)).ink)


def test_a_wall_that_the_crop_cuts_is_no_border():
    light = drawn() > 0.5
    light[60:90, :120] = 0
    assert clean(page_of(light.astype(float), grain=0)).ink[60:90, :120].all()


def test_a_blank_scan_cancels_a_streak_on_the_glass():
    glass = np.full(ROWS.shape, 0.95)
    glass[:, 100:103] = 0.5
    scan = page_of(drawn() * glass)
    assert clean(scan).ink[50, 101]
    assert_only_the_lines(clean(scan, blank=page_of(glass, grain=0)).ink)


def test_a_blank_of_another_size_is_refused():
    with pytest.raises(UsageError, match="same size"):
        clean(page_of(drawn()), blank=page_of(drawn()[:50]))


@pytest.mark.parametrize("value", [True, False])
def test_components_agree_with_scipy(value):
    mask = np.random.default_rng(1).random((60, 70)) < 0.45
    labels, _ = ndimage.label(mask == value, np.ones((3, 3)) if value else None)
    assert find_components(mask, value).areas.tolist() == np.bincount(labels.ravel())[1:].tolist()


def test_faint_lines_stay_whole_where_they_cross():
    light = 0.95 * drawn()
    light[99:102, 60:220] = light[40:160, 139:142] = 0.75
    ink = clean(page_of(light)).ink
    assert ink[100, 65:215].all() and ink[45:155, 140].all()


def test_grainy_pencil_is_one_stroke():
    grains = ndimage.gaussian_filter(np.random.default_rng(2).normal(0, 1, ROWS.shape), 1.5)
    stroke = (abs(ROWS - 200) < 12) & (abs(COLUMNS - 250) < 200)
    light = 0.9 - stroke * (0.35 + 0.12 * grains / grains.std())
    ink = clean(page_of(light)).ink
    assert ink[200, 70:430].all()
    assert len(find_components(ink).areas) == len(find_components(ink, False).areas) == 1


def test_runs_that_overlap_make_the_components_of_their_union():
    masks = np.random.default_rng(3).random((2, 40, 50)) < 0.22
    united = unite_runs(np.concatenate([find_runs(mask) for mask in masks]))
    assert np.array_equal(united.runs, find_components(masks.any(axis=0)).runs)


def test_a_line_along_a_tight_crop_is_no_border():
    gray = np.full((300, 300), 255, np.uint8)
    gray[40:260, -3:] = 0, 0, 110
    gray[[*range(40, 43), *range(257, 260)], 30:] = 0
    assert clean(Page(gray)).ink[50:250, -3].all()
