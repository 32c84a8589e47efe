"""Coloured ink keeps its colour, on a layer of its own."""

import io

import numpy as np
import pytest
from ezdxf import bbox
from PIL import Image

import converter
from exporters.model.outline import bounds
from exporters.stacking import rgb
from tests.support.convert import convert_to_dxf
from tools.synth.sheet import Sheet

BLACK, RED, BLUE, SEPIA = (20, 20, 20), (215, 35, 40), (45, 55, 160), (105, 70, 45)
WHITE, YELLOWED, BLUEPRINT = (255, 255, 255), (228, 205, 150), (25, 55, 130)
OPTIONS = {"dpi": 200, "text": False}


def sheet():
    return Sheet(80, 60).pen(0.4)


def plate():
    return sheet().polyline((10, 10), (70, 10), (70, 50), (10, 40)).circle((25, 25), 8)


def scan(paper, *inks, fringe=0):
    """As a JPEG of modest quality, from a lens that puts red `fringe` pixels to one side."""
    pixels = np.array(paper, float)
    for colour, drawn in inks:
        cover = 1 - np.asarray(drawn.scanned(200).convert("L"))[..., None] / 255
        pixels = pixels + cover * (colour - pixels)
    pixels[..., 0] = np.roll(pixels[..., 0], fringe, axis=(0, 1))
    file = io.BytesIO()
    Image.fromarray(pixels.astype(np.uint8)).save(file, "JPEG", quality=60)
    return Image.open(file)


@pytest.mark.parametrize("paper", [WHITE, YELLOWED])
def test_mark_up_can_be_switched_off(paper, tmp_path):
    red, blue = sheet().circle((62, 30), 12), sheet().line((40, 4), (40, 56))
    marked = scan(paper, (BLACK, plate()), (RED, red), (BLUE, blue))
    space = convert_to_dxf(marked, tmp_path, **OPTIONS)
    layers = {name: bbox.extents(own) for name, own in space.groupby("layer").items()}
    sizes = {name: tuple(round(side) for side in box.size.vec2) for name, box in layers.items()}
    assert sizes == {"LINES": (60, 40), "RED": (24, 24), "BLUE": (0, 52)}
    r, g, b = space.doc.layers.get("RED").rgb
    assert r > 2 * max(g, b)


@pytest.mark.parametrize(
    ("paper", "ink", "fringe"),
    [
        (YELLOWED, BLACK, 0),
        (YELLOWED, SEPIA, 0),
        (BLUEPRINT, (200, 220, 250), 0),
        (WHITE, BLACK, 1),
    ],
)
def test_one_dark_ink_makes_no_colours(paper, ink, fringe):
    drawing = converter.read_drawing(scan(paper, (ink, plate()), fringe=fringe), **OPTIONS)
    assert {(each.layer, each.colour) for each in drawing.entities} == {("LINES", "")}


def test_a_sheet_in_one_blue_pen_keeps_its_colour_and_the_usual_layers():
    drawing = converter.read_drawing(scan(WHITE, (BLUE, plate())), **OPTIONS)
    ((layer, colour),) = {(each.layer, each.colour) for each in drawing.entities}
    red, green, blue = rgb(colour)
    assert layer == "LINES" and blue > 2 * max(red, green)


def test_a_line_that_another_pen_carries_on_is_cut_where_the_ink_changes():
    printed, added = sheet().line((5, 30), (45, 30)), sheet().line((45, 30), (75, 30))
    drawing = converter.read_drawing(scan(WHITE, (BLACK, printed), (RED, added)), **OPTIONS)
    spans = {each.layer: bounds([each.shape])[::2] for each in drawing.entities}
    assert [*spans["LINES"], *spans["RED"]] == pytest.approx([5, 45, 45, 75], abs=1.5)
