import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

from tests.music.layout.pages import BASS, scanned, tune
from tests.support.command import unscan
from tools.measure.staves_found import turn

SPACE = 21
SLURRED = "(b4:4 b4 c5 b4) | (a4:2 a4) | (g4:4 a4) [(a4:8 g4 f4 a4)] | a4:1"


def layers(angle):
    engraving = tune(staves=(SLURRED, BASS))
    return (turn(engraving.ink(SPACE, staff_lines), angle) for staff_lines in (True, False))


def cleaned(gray, folder, *options, name="out.png"):
    Image.fromarray(gray).save(folder / "scan.png")
    ran = unscan("clean", folder / "scan.png", "--remove-staves", *options, "-o", folder / name)
    assert ran.status == 0, ran.said
    return np.asarray(Image.open(folder / name).convert("L"))


@pytest.mark.parametrize(("angle", "bilevel"), [(0, True), (3, False), (92, False)])
def test_lines_go_and_slurs_and_hollow_heads_stay_whole(angle, bilevel, tmp_path):
    page, symbols = layers(angle)
    gray = np.uint8(255) * (page < 0.5) if bilevel else scanned(page).gray
    left = cleaned(gray, tmp_path) < 128
    assert left[(page > 0.5) & (symbols < 0.1)].mean() < 0.03
    assert left[symbols > 0.7].mean() > 0.95
    shapes, _ = ndimage.label(symbols > 0.5, np.ones((3, 3)))
    pieces, _ = ndimage.label(left, np.ones((3, 3)))
    for shape in np.flatnonzero(np.bincount(shapes.ravel()) > SPACE**2 / 4)[1:]:
        shares = np.bincount(pieces[shapes == shape], minlength=2)[1:]
        assert shares.max() > 0.9 * shares.sum(), ndimage.center_of_mass(shapes == shape)


@pytest.mark.parametrize("name", ["out.png", "out.tif"])
def test_gray_is_kept_and_lines_take_the_tone_of_the_paper_beside_them(name, tmp_path):
    page, symbols = layers(1)
    paper = np.linspace(140, 240, page.shape[1]) * np.ones_like(page)
    gray = (paper * (1 - 0.8 * page)).astype(np.uint8)
    kept = cleaned(gray, tmp_path, "--keep-gray", name=name)
    bare = (page > 0.2) & ~ndimage.binary_dilation(symbols > 0.1, iterations=3)
    assert np.percentile(np.abs(kept - paper)[bare], 97) < 6
    away = ~ndimage.maximum_filter(page > symbols + 0.05, 2 * SPACE)
    assert (kept == gray)[away].all()


def test_page_without_staves_exits_with_4(tmp_path):
    Image.new("L", (300, 200), 255).save(tmp_path / "blank.png")
    ran = unscan("clean", tmp_path / "blank.png", "--remove-staves", "-o", tmp_path / "out.png")
    assert (ran.status, (tmp_path / "out.png").exists()) == (4, False)
    assert "no staves in blank.png" in ran.said


def test_keep_gray_needs_remove_staves(tmp_path):
    assert unscan("clean", "scan.png", "--keep-gray", "-o", tmp_path / "out.png").status == 2
