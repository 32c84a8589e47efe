import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

from converter.music.candidates import find_symbols
from converter.music.layout import Group, find_systems, flatten
from converter.music.layout.paths import cheapest_path, stable_paths
from converter.page.scan import Page
from tests.music.layout.pages import SPACE, ensemble, layouts, scanned, tune
from tools.measure.staves_found import compare, turn, turned_truth
from tools.synth.staves.engraving import PrintedStaff
from tools.synth.staves.music import ENSEMBLES


def assert_all_found(truth, found, space):
    counts = compare(truth, found, space)
    for name in ("staves", "systems", "barlines"):
        assert counts[f"{name} found"] == counts[name] > 0, name


def shape_of(page):
    (layout,) = layouts(page)
    return [len(system.staves) for system in layout.systems]


def blotches(shape, size):
    noise = np.random.default_rng(0).standard_normal([side // size + 2 for side in shape])
    return np.asarray(Image.fromarray(noise.astype(np.float32)).resize(shape[::-1]))


GROUPS = {
    "melody": (),
    "piano": (Group("brace", 0, 1),),
    "song": (Group("brace", 1, 2),),
    "quartet": (Group("bracket", 0, 3),),
    "choir": (Group("bracket", 0, 3),),
    "orchestra": (Group("bracket", 0, 3), Group("bracket", 4, 5), Group("bracket", 6, 9)),
}


@pytest.mark.parametrize("name", ENSEMBLES)
def test_each_ensemble_has_its_systems_barlines_and_groups(name):
    ink = ensemble(name).ink(SPACE)
    truth = turned_truth(ensemble(name), ink, SPACE, 2)
    (flat,) = flatten(scanned(turn(ink, 2)))
    layout = find_systems(flat, find_symbols(flat.gray))
    assert_all_found(truth, [layout], SPACE)
    assert compare(truth, [layout], SPACE)["false barlines"] == 0
    assert {system.groups for system in layout.systems} == {GROUPS[name]}
    assert layout.systems[-1].barlines[-1].style == "light-heavy"


@pytest.mark.parametrize(("space", "angle"), [(7, -5), (10, 12), (23, -25), (60, 0)])
def test_any_size_and_slant_leads_back_to_the_scan(space, angle):
    ink = tune().ink(space)
    truth = turned_truth(tune(), ink, space, angle)
    assert_all_found(truth, layouts(scanned(turn(ink, angle))), space)


def test_page_on_its_side_leads_back_to_the_scan():
    ink = tune().ink(SPACE)
    truth = turned_truth(tune(), ink, SPACE, -90)
    assert_all_found(truth, layouts(scanned(np.rot90(ink, -1))), SPACE)


def test_wavy_lines_with_half_their_length_missing_come_out_straight():
    lines, symbols = ensemble("song").ink(SPACE), ensemble("song").ink(SPACE, staff_lines=False)
    broken = np.maximum(symbols, lines * (blotches(lines.shape, 10) > 0))
    rows, columns = np.indices(lines.shape)
    wave = 0.8 * SPACE * np.sin(columns / (8 * SPACE))
    (layout,) = layouts(scanned(ndimage.map_coordinates(broken, [rows + wave, columns], order=1)))
    assert [len(system.staves) for system in layout.systems] == [3, 3]
    for staff, true in zip(layout.page.staves, ensemble("song").staves, strict=True):
        middle = layout.page.warp.to_scan(np.linspace(staff.left, staff.right) + 1j * staff.middle)
        unbent = middle.imag + 0.8 * SPACE * np.sin(middle.real / (8 * SPACE))
        assert np.abs(unbent - true.left.imag * SPACE).max() < 0.25 * SPACE


def test_faint_lines_on_stained_grainy_paper():
    lines, symbols = ensemble("song").ink(SPACE), ensemble("song").ink(SPACE, staff_lines=False)
    stains = 1 - 0.3 * blotches(lines.shape, 60).clip(0, 1)
    grain = np.random.default_rng(0).normal(0, 4, lines.shape)
    gray = (230 - 190 * np.maximum(symbols, 0.35 * lines)) * stains + grain
    assert shape_of(Page(gray.astype(np.uint8))) == [3, 3]


def test_negative():
    assert shape_of(scanned(1 - tune().ink(SPACE))) == [2]


def test_crop_that_cuts_off_the_brace_and_touches_the_staves():
    upper, lower = tune().staves
    top, bottom = (round(y * SPACE) for y in (upper.left.imag - 2.3, lower.left.imag + 2.3))
    left, right = (round(x * SPACE) for x in (upper.left.real + 0.3, upper.barlines[-1].real))
    assert shape_of(scanned(tune().ink(SPACE)[top:bottom, left:right])) == [2]


def test_dark_page_edge_beside_the_braces_joins_no_systems():
    ink = ensemble("piano").ink(SPACE)
    edge = round((ensemble("piano").staves[0].left.real - 3) * SPACE)
    ink[:, edge - SPACE // 2 : edge] = 1
    assert shape_of(scanned(ink)) == [2, 2]


def test_melody_with_its_bars_ruled_alike_on_every_line_stays_one_staff():
    line = tune(ENSEMBLES["melody"], ("c5:4 d5 e5 g5 | f5:2 d5 | e5:2 g4 | c5:1",)).ink(SPACE)
    assert shape_of(scanned(np.vstack([line] * 3))) == [1, 1, 1]


def test_short_small_staff_is_an_ossia():
    ink, small = tune().ink(SPACE), tune(ENSEMBLES["melody"], ("c5:4 d5 e5 g5 | f5:1",)).ink(10)
    above = np.zeros((len(small), ink.shape[1]), np.float32)
    above[:, 300:480] = small[:, 150:330]
    (layout,) = layouts(scanned(np.vstack([above, ink, ink])))
    assert [len(system.staves) for system in layout.systems] == [2, 2]
    assert [staff.kind for staff in layout.skipped] == ["ossia"]


@pytest.mark.parametrize(
    ("drawn", "style", "ends", "starts"),
    [
        ("dbl", "light-light", False, False),
        ("rptend", "light-heavy", True, False),
        ("single", "regular", False, False),
    ],
)
def test_barline_styles(drawn, style, ends, starts):
    (flat,) = flatten(scanned(tune(last_barline=drawn).ink(SPACE)))
    for evidence in (None, find_symbols(flat.gray)):
        last = find_systems(flat, evidence).systems[0].barlines[-1]
        assert (last.style, last.ends_repeat, last.starts_repeat) == (style, ends, starts)


@pytest.mark.parametrize("shape", [(1, 1), (3, 900), (900, 3), (40, 40), (300, 400)])
def test_blank_black_and_noisy_pages_hold_no_staves(shape):
    noise = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    for gray in (np.zeros(shape, np.uint8), np.full(shape, 255, np.uint8), noise):
        assert flatten(Page(gray)) == []


def test_comparison_counts_a_misplaced_staff_as_missed():
    ink = tune().ink(SPACE)
    truth = turned_truth(tune(), ink, SPACE, 0)
    moved = [PrintedStaff(s.system, s.left + 1j * SPACE, s.barlines + 1j * SPACE) for s in truth]
    assert compare(moved, layouts(scanned(ink)), SPACE)["staves found"] == 0


def test_stable_paths_are_the_lines_and_the_cheapest_is_the_unbroken_one():
    costs = np.ones((12, 30))
    costs[2], costs[9] = 0, 0
    costs[9, 12:15] = 1
    assert stable_paths(costs, 0.1).tolist() == [[2] * 30, [9] * 30]
    assert cheapest_path(costs, 0.1).tolist() == [2] * 30


def test_an_image_with_four_pixels_to_a_space_is_enlarged():
    ink = tune().ink(4.2)
    (layout,) = layouts(scanned(ink))
    assert [len(system.staves) for system in layout.systems] == [2]
