from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import converter
from converter.page.clean import clean
from converter.page.load import load_page
from converter.page.scan import Page
from converter.page.stitch import stitch
from converter.page.stitch.arrangement import AMBIGUOUS
from converter.page.stitch.poses import rigid
from converter.page.stitch.resampling import resampled
from exporters.model.shapes import Circle
from tests.support.command import unscan
from tools.measure.stitching import misplacement
from tools.synth.part_scans import cut
from tools.synth.sheet import THIN, Sheet

DPI = 150


def scribbled(sheet, count, seed=0):
    random = np.random.default_rng(seed)
    for start in random.uniform(0, 1, (count, 2)) * sheet.size:
        sheet.polyline(*map(tuple, start + random.uniform(-5, 5, (3, 2))))
    return sheet


def squared(width, height):
    sheet = Sheet(width, height).pen(THIN)
    for x in range(0, width, 5):
        sheet.line((x, 0), (x, height))
    for y in range(0, height, 5):
        sheet.line((0, y), (width, y))
    return sheet.pen()


def test_parts_on_squared_paper_come_together_within_a_pixel():
    parts = cut(scribbled(squared(160, 120), 90).page(DPI), 2, 2, overlap=0.25)
    stitched = stitch([part.page for part in parts])
    assert stitched.left_out == {}
    assert misplacement(parts, stitched)[1] < 0.7


def test_parts_of_a_bare_grid_are_not_guessed_at():
    parts = cut(squared(120, 60).page(DPI), 2, 1, overlap=0.3)
    stitched = stitch([part.page for part in parts])
    assert stitched.sheet is None
    assert list(stitched.left_out) == [0, 1]


def test_a_part_that_fits_two_places_is_left_out():
    motif = scribbled(Sheet(50, 50), 25).page(DPI)
    twice = replace(motif, gray=np.hstack([motif.gray, motif.gray]))
    assert AMBIGUOUS in stitch([twice, motif]).left_out.values()


def test_a_symmetrical_drawing_is_not_folded_onto_itself():
    end, middle = (scribbled(Sheet(50, 50), 45, seed).page(DPI) for seed in (3, 4))
    parts = cut(
        replace(end, gray=np.hstack([end.gray, middle.gray, end.gray[::-1, ::-1]])), 3, 1, 0.3
    )
    stitched = stitch([part.page for part in parts])
    assert len(stitched.poses) == 3
    assert misplacement(parts, stitched)[1] < 1


def test_plain_lines_are_joined_by_the_unevenness_of_their_ink():
    page = Sheet(120, 50).line((10, 10), (110, 10)).line((10, 40), (110, 40)).page(2 * DPI)
    fading = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=page.gray.shape), 2)
    uneven = 255 - (255 - page.gray) * (0.7 + fading).clip(0.3, 1)
    parts = cut(replace(page, gray=uneven.astype(np.uint8)), 2, 1, overlap=0.3)
    stitched = stitch([part.page for part in parts])
    assert stitched.left_out == {}
    assert misplacement(parts, stitched)[1] < 1
    assert stitch([part.page for part in cut(page, 2, 1, overlap=0.3)]).sheet is None


def test_a_part_that_is_the_same_upside_down_is_still_placed():
    page = scribbled(Sheet(130, 90), 170, seed=5).page(DPI)
    sheet = page.gray.copy()
    middle = sheet[230:530, 200:560]
    middle[:, 180:] = middle[::-1, 179::-1]
    grays = sheet[:, :270], sheet[:, 490:], sheet[:200, 200:560], middle
    assert stitch([replace(page, gray=gray.copy()) for gray in grays]).left_out == {}


def test_resampling_moves_a_line_exactly():
    gray = np.tile(255 - 200 * np.exp(-(((np.arange(40) - 20) / 1.5) ** 2)), (40, 1))
    for shift in np.linspace(0, 1, 9):
        patch, _ = resampled(gray.round().astype(np.uint8), rigid(1, 10 + shift + 10j), 1, 20)
        assert np.average(range(20), weights=255 - patch[0]) == pytest.approx(10 - shift, abs=0.04)


def test_a_shadow_on_the_edge_of_a_part_leaves_no_line(halves):
    shadowed = [half.copy() for half in halves]
    for half in shadowed:
        half[:5] = half[:5] * 0.8
    plain, sheet = (stitch([Page(h, DPI) for h in each]).sheet for each in (halves, shadowed))
    assert clean(sheet).ink.sum() == pytest.approx(clean(plain).ink.sum(), abs=300)


@pytest.fixture(scope="module")
def halves():
    sheet = scribbled(Sheet(150, 80), 70, seed=1).circle((75, 40), 33)
    return [part.page.gray for part in cut(sheet.page(DPI), 2, 1, overlap=0.25)]


def test_the_command_joins_what_it_can_and_names_the_rest(halves, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(halves[0]).save("a.png", dpi=(DPI, DPI))
    finer = Image.fromarray(np.rot90(halves[1]))
    finer.resize((2 * finer.width, 2 * finer.height)).save("b.png", dpi=(2 * DPI, 2 * DPI))
    scribbled(Sheet(80, 80), 40, seed=2).scanned(DPI).save("other.png", dpi=(DPI, DPI))
    Image.new("L", (300, 300), 250).save("blank.png", dpi=(DPI, DPI))
    status, said = unscan("stitch", "a.png", "other.png", "b.png", "blank.png", "-o", "sheet.tif")
    assert status == 5
    assert "other.png was left out: it shares too little" in said
    assert "blank.png was left out: it holds nothing" in said
    sheet = load_page("sheet.tif")
    assert sheet.dpi == 2 * DPI
    assert np.median(sheet.gray, axis=0).min() > 245  # no seam, and no lamp
    shapes = [entity.shape for entity in converter.read_drawing("sheet.tif", text=False).entities]
    assert max(s.radius for s in shapes if isinstance(s, Circle)) == pytest.approx(33, abs=0.1)


@pytest.mark.parametrize(
    ("names", "status", "cause"),
    [
        (["dot.png"], 2, "at least two"),
        (["dot.png", "no.png"], 3, "no.png"),
        (["dot.png", "bar.png"], 4, "No two"),
    ],
)
def test_nothing_is_written_without_two_parts_that_fit(names, status, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.new("L", (1, 1)).save("dot.png")
    Image.new("L", (400, 3), 255).save("bar.png")
    ran = unscan("stitch", *names, "-o", "sheet.png")
    assert ran.status == status and cause in ran.said
    assert not (tmp_path / "sheet.png").exists()
