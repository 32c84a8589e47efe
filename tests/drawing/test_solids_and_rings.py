"""Shapes that other converters trace along their middles, leave open, or run together."""

import cmath
import math
from collections import Counter

import numpy as np
import pytest
from PIL import Image, ImageDraw

from converter import read_drawing
from converter.drawing.fills.plates import lift_plates
from converter.page.scan import Page
from exporters.model.outline import flatten
from exporters.model.shapes import Arc, Fill, Line
from tools.synth.sheet import THIN, Sheet

PER_MM = 8


def flange(tone, sheet=(70, 50)):
    """60 x 40 mm with rounded corners and two holes, as scanned from the part itself."""
    fine = 4 * PER_MM
    image = Image.new("L", (sheet[0] * fine, sheet[1] * fine), 240)
    pen = ImageDraw.Draw(image)
    pen.rounded_rectangle([5 * fine, 5 * fine, 65 * fine - 1, 45 * fine - 1], 6 * fine, tone)
    pen.circle((25 * fine, 25 * fine), 11 * fine, 240)
    pen.circle((53 * fine, 25 * fine), 3 * fine, 240)
    if sheet[0] > 70:
        pen.line([5 * fine, 60 * fine, 65 * fine, 60 * fine], 20, fine // 3)
    gray = np.array(image.reduce(4)) + np.random.default_rng(0).normal(
        0, 2, np.array(sheet[::-1]) * PER_MM
    )
    return gray.clip(0, 255).astype(np.uint8)


@pytest.mark.parametrize(
    ("tone", "sheet", "lines"), [(0, (70, 50), 0), (110, (70, 50), 0), (30, (100, 90), 1)]
)
def test_a_solid_part_is_outlined_with_true_lines_arcs_and_holes(tone, sheet, lines):
    drawing = read_drawing(flange(tone, sheet), dpi=PER_MM * 25.4, text=False)
    (fill,) = (each.shape for each in drawing.entities if isinstance(each.shape, Fill))
    edge, *holes = fill.outlines
    assert Counter(map(type, edge.pieces)) == {Line: 4, Arc: 4}
    assert sorted(hole.radius for hole in holes) == pytest.approx([3, 11], abs=0.1)
    assert len(drawing.entities) == 1 + lines


def test_a_blueprint_with_a_white_margin_is_no_solid_part():
    negative = 255 - np.array(
        Sheet(60, 40).rectangle((5, 5), (55, 35)).circle((30, 20), 9).scanned().convert("L")
    )
    assert lift_plates(Page(np.pad(negative, 60, constant_values=255)), None)[0] == []


@pytest.mark.parametrize(("lobes", "depth"), [(2, 0.2), (3, 0.1), (3, 0.14), (4, 0.07), (5, 0.12)])
def test_a_smooth_closed_curve_has_no_loose_end(lobes, depth):
    turns = np.linspace(0, math.tau, 200, endpoint=False)
    ring = [35 + 35j + cmath.rect(24 + 24 * depth * math.sin(lobes * t), t) for t in turns]
    scan = Sheet(70, 70).polygon(*((z.real, z.imag) for z in ring)).scanned()
    paths = [flatten(each.shape, 0.1) for each in read_drawing(scan, text=False).entities]
    ends = Counter(tuple(np.round(path[end], 6)) for path in paths for end in (0, -1))
    assert set(ends.values()) == {2}


def test_a_row_of_centre_marks_is_no_dashed_line():
    sheet = Sheet(80, 20).pen(THIN)
    for x in range(10, 75, 7):
        sheet.line((x - 2.5, 10), (x + 2.5, 10)).line((x, 7.5), (x, 12.5))
    entities = read_drawing(sheet.scanned(), text=False).entities
    assert [(type(each.shape), each.dashes) for each in entities] == [(Line, ())] * 20
