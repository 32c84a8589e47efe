"""--outline traces the edges of all ink as closed paths."""

import numpy as np
import pytest
from PIL import Image, ImageOps

import converter
from exporters.model.outline import bounds
from exporters.model.shapes import Circle, Line, Polyline
from tests.support.command import unscan
from tests.support.convert import audited
from tools.synth.sheet import Sheet


def outlines(scan, **options):
    return [
        each.shape
        for each in converter.read_drawing(scan, dpi=300, outline=True, **options).entities
    ]


def gasket():
    plate = np.asarray(Sheet(60, 40).fill((4, 4), (56, 4), (56, 36), (4, 36)).scanned(300))
    hole = np.asarray(Sheet(60, 40).disc((20, 20), 7).scanned(300))
    return Image.fromarray(np.maximum(plate, 255 - hole))


@pytest.mark.parametrize("look", ["plain", "negative", "unevenly lit"])
def test_a_part_that_fills_the_picture_has_its_true_size_and_its_hole_first(look):
    scan = ImageOps.invert(gasket()) if look == "negative" else gasket()
    if look == "unevenly lit":
        lamp = np.linspace(0.55, 0.95, scan.width)
        scan = Image.fromarray(((0.8 * np.asarray(scan) + 50) * lamp).astype(np.uint8))
    hole, plate = outlines(scan)
    assert (*hole.centre, hole.radius) == pytest.approx((20, 20, 7), abs=0.03)
    assert plate.closed and [type(piece) for piece in plate.pieces] == [Line] * 4
    assert bounds([plate]) == pytest.approx((4, 4, 56, 36), abs=0.04)


def test_a_shape_is_closed_along_the_pictures_edge(tmp_path):
    Sheet(50, 40).fill((-5, -5), (35, -5), (-5, 35)).save(tmp_path / "logo.png")
    status, said = unscan("convert", tmp_path / "logo.png", "--outline", "--no-straighten")
    (path,) = audited(tmp_path / "logo.dxf").modelspace()
    assert status == 0 and "1 closed outline, 0 open." in said and path.closed
    corners = sorted((round(x), round(y)) for x, y in path.get_points("xy"))
    assert corners == [(0, 0), (0, 30), (30, 0)]


def test_a_thin_stroke_has_two_edges():
    inner, outer = outlines(Sheet(40, 40).pen(0.5).circle((20, 20), 10).scanned(300))
    assert (inner.radius, outer.radius) == pytest.approx((9.75, 10.25), abs=0.02)


def test_a_keyway_keeps_a_disc_from_being_a_circle():
    disc = Sheet(40, 40).disc((20, 20), 12)
    assert isinstance(outlines(disc.scanned(300))[0], Circle)
    (keyed,) = outlines(disc.fill((30, 19), (32.6, 19), (32.6, 21), (30, 21)).scanned(300))
    assert isinstance(keyed, Polyline) and bounds([keyed])[2] == pytest.approx(32.6, abs=0.1)


def test_a_part_that_lies_askew_is_straightened():
    scan = Sheet(60, 40).fill((10, 10), (50, 10), (50, 30), (10, 30)).scanned(300, skew=2)
    assert bounds(outlines(scan)) == pytest.approx((10, 10, 50, 30), abs=0.08)
