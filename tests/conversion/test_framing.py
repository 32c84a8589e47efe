"""--paper, --crop and --underlay: what is read, and that it lies over its scan."""

import io
import warnings

import numpy as np
import pytest
import resvg_py
from PIL import Image, ImageDraw, ImageFilter
from scipy.ndimage import minimum_filter
from scipy.spatial.transform import Rotation

import converter
import exporters
from converter.conversion.quantities import parse_crop, parse_paper
from converter.page.load import load_page
from converter.page.paper import find_sheet
from converter.page.region import blanked, homography
from exporters import InputWarning, NothingRecognisedError, UsageError
from exporters.model.outline import bounds
from exporters.model.shapes import Circle
from tests.support.command import unscan
from tests.support.convert import audited
from tools.synth.sheet import Sheet

SIZE = 1200, 900


def plate():
    return Sheet(148, 105).pen(0.6).rectangle((20, 20), (120, 80)).circle((50, 50), 15)


def photograph(sheet, angles=(25, -12, 8), distance=210, table=110):
    """Through a phone's lens, in uneven light, on a grained table. Also gives the corners."""
    width, height = sheet.size
    flat = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]) * (width / 2, height / 2, 0)
    seen = Rotation.from_euler("xyz", angles, degrees=True).apply(flat) + np.array([0, 0, distance])
    corners = 0.85 * SIZE[0] * seen[:, :2] / seen[:, 2:] + np.divide(SIZE, 2)
    scan = sheet.scanned(200).convert("LA")
    back = np.linalg.inv(homography(corners, *scan.size))
    laid = scan.transform(SIZE, Image.PERSPECTIVE, (back / back[2, 2]).ravel()[:8], Image.BICUBIC)
    rng = np.random.default_rng(0)
    grain = table + rng.normal(0, 8, (SIZE[1], 1)) + np.zeros(SIZE[0])
    picture = Image.fromarray(grain.astype(np.uint8))
    picture.paste(laid, mask=laid)
    pixels = np.asarray(picture.filter(ImageFilter.GaussianBlur(0.6)))
    lit = pixels * np.linspace(0.65, 0.92, SIZE[0]) + rng.normal(0, 2, pixels.shape)
    return Image.fromarray(lit.clip(0, 255).astype(np.uint8)), corners @ [1, 1j]


@pytest.mark.parametrize(
    "view",
    [
        {},
        {"angles": (0, 0, 0)},
        {"angles": (-35, 20, -25), "distance": 260},
        {"table": 200},
        {"angles": (10, 5, 14), "distance": 150},  # with corners out of the picture
    ],
)
def test_a_sheets_corners_are_found_to_a_pixel(view):
    photo, corners = photograph(plate(), **view)
    assert np.abs(find_sheet(np.asarray(photo)) - corners).max() < 1


def test_a_hand_may_hide_a_corner():
    photo, corners = photograph(plate())
    ImageDraw.Draw(photo).circle((corners[2].real, corners[2].imag), 120, 40)
    assert np.abs(find_sheet(np.asarray(photo)) - corners).max() < 1


def test_a_printed_frame_is_no_sheet():
    assert (
        find_sheet(np.asarray(plate().pen(1.4).rectangle((5, 5), (143, 100)).scanned(150))) is None
    )


@pytest.mark.filterwarnings("error::exporters.InputWarning")
def test_a_photographed_drawing_has_its_true_size_and_lies_over_its_scan():
    photo, _ = photograph(plate())
    drawing = converter.read_drawing(photo, paper="A6", text=False)
    circle, outline = sorted((e.shape for e in drawing.entities), key=lambda s: type(s).__name__)
    assert (*circle.centre, circle.radius) == pytest.approx((50, 50, 15), abs=0.15)
    assert bounds([outline]) == pytest.approx((20, 20, 120, 80), abs=0.2)
    pictures = converter.read_pictures(drawing, photo)
    assert not pictures.stray_boxes and not pictures.bare_runs


def test_a_photographed_part_can_be_cut():
    photo, _ = photograph(Sheet(105, 148).disc((50, 70), 30), distance=260)
    (part,) = converter.read_drawing(photo, paper="148x105", outline=True).entities
    assert (*part.shape.centre, part.shape.radius) == pytest.approx((50, 70, 30), abs=0.15)


def test_the_wrong_sheet_is_named_and_no_sheet_is_refused():
    photo, _ = photograph(Sheet(148, 105).disc((50, 50), 30))
    with pytest.warns(InputWarning, match=r"sides are as 1\.4\d to 1.*--paper"):
        converter.read_drawing(photo, paper="100x100mm", outline=True)
    with pytest.raises(NothingRecognisedError, match="four edges"):
        converter.read_drawing(plate().scanned(100), paper="letter")


@pytest.mark.parametrize(
    ("distance", "angles", "warned"),
    [(210, (25, 0, 0), True), (100, (20, 0, 0), True), (210, (0, 0, 3), False)],
)
def test_evident_perspective_is_named_from_the_sheet_or_from_its_lines(distance, angles, warned):
    grid = Sheet(200, 160) if distance < 200 else Sheet(148, 105)
    (x, y) = np.divide(grid.size, 2)
    for step in range(-30, 31, 15):
        grid.line((x + step, y - 25), (x + step, y + 25))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        converter.read_drawing(photograph(grid, angles, distance)[0], text=False)
    assert any("--paper" in str(each.message) for each in caught) == warned


def test_a_crop_is_read_alone_and_lies_over_its_scan():
    scan = plate().scanned(254)  # ten pixels to a millimetre
    drawing = converter.read_drawing(scan, dpi=254, crop=(300, 350, 500, 400), text=False)
    (circle,) = (each.shape for each in drawing.entities)
    assert drawing.size == pytest.approx((50, 40))
    assert (*circle.centre, circle.radius) == pytest.approx((20, 20, 15), abs=0.05)
    pictures = converter.read_pictures(drawing, scan)
    assert not pictures.stray_boxes and not pictures.bare_runs


def test_a_crop_of_music_keeps_its_place_on_the_page():
    page = load_page(plate().scanned(254))
    kept = blanked(page, (300, 350, 500, 400)).gray
    assert np.array_equal(kept[350:750, 300:800], page.gray[350:750, 300:800])
    assert np.count_nonzero(kept < 200) == np.count_nonzero(kept[350:750, 300:800] < 200) > 0


@pytest.mark.parametrize(
    "crop", [(5000, 0, 9, 9), (0, 0, 0, 9), (-1, 0, 9, 9), (0.5, 0, 9, 9), "1,2,3,4"]
)
def test_a_wrong_crop_is_refused(crop):
    with pytest.raises(UsageError, match="crop"):
        converter.read_drawing(np.zeros((99, 99), np.uint8), crop=crop)


def test_the_underlay_is_in_register_on_a_skewed_scaled_and_cropped_sheet(tmp_path):
    scan = plate().save(tmp_path / "plate.png", 150, skew=2)
    options = "--underlay", "--no-text", "--scale", "1:2", "--crop", "40,30,780,560"
    status, _ = unscan(
        "convert", scan, *options, "-o", tmp_path / "a.dxf", "-o", tmp_path / "a.svg"
    )
    space = audited(tmp_path / "a.dxf").modelspace()
    (placed,), (circle,) = space.query("IMAGE"), space.query("CIRCLE")
    rows, columns = np.nonzero(
        np.asarray(Image.open(tmp_path / placed.image_def.dxf.filename)) < 200
    )
    corner, across, up = (
        complex(*placed.dxf.get(n).vec2) for n in ("insert", "u_pixel", "v_pixel")
    )
    ink = corner + across * (columns + 0.5) + up * (placed.dxf.image_size.y - rows - 0.5)
    ring = ink[np.abs(ink - complex(*circle.dxf.center.vec2)) < 35]
    assert status == 0 and abs(ring.mean() - complex(*circle.dxf.center.vec2)) < 0.15


def test_in_svg_the_vectors_cover_their_underlay(tmp_path):
    scan = plate().pen(0.4).scanned(150, skew=2)
    drawing = converter.read_drawing(scan, dpi=150, text=False)
    lines = [each for each in drawing.entities if not isinstance(each.shape, Circle)]
    underlay, grey = converter.read_underlay(drawing, scan), []
    for entities in (drawing.entities, tuple(lines)):
        shown = exporters.Drawing(drawing.size, entities)
        exporters.write(shown, tmp_path / "a.svg", underlay=underlay)
        png = resvg_py.svg_to_bytes(svg_path=str(tmp_path / "a.svg"), dpi=300, background="white")
        levels = np.asarray(Image.open(io.BytesIO(bytes(png))).convert("L"))
        grey.append(np.count_nonzero(minimum_filter(abs(levels - 153.0) < 12, 2)))
    assert grey[1] > 10 * grey[0]  # the circle shows in grey only where no vector covers it


@pytest.mark.parametrize(
    ("text", "sides"),
    [
        ("A4", (210, 297)),
        ("a0", (841, 1189)),
        ("A5", (148, 210)),
        ("80x60mm", (80, 60)),
        ("8.5 x 11 in", (215.9, 279.4)),
    ],
)
def test_sheets_are_named_or_measured(text, sides):
    assert parse_paper(text) == pytest.approx(sides)


@pytest.mark.parametrize(
    ("parse", "text"), [(parse_paper, "A44"), (parse_paper, "8x"), (parse_crop, "1,2,3")]
)
def test_a_wrong_sheet_or_region_is_refused(parse, text):
    with pytest.raises(ValueError, match="is not a"):
        parse(text)
