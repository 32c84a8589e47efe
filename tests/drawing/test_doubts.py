import math

import numpy as np
import pytest
from PIL import Image

from converter import read_drawing
from converter.drawing.doubts import one_for_each_place
from exporters.model.drawing import Doubt
from exporters.model.shapes import Line
from tools.synth.sheet import Sheet


def read_line_with_gap(ink_left):
    """A line whose middle 1.2 mm keep only this share of their ink."""
    gray = np.array(Sheet(60, 20).line((5, 10), (55, 10)).scanned().convert("L"))
    gray[:, 347:361] = 255 - (255 - gray[:, 347:361]) * ink_left
    return read_drawing(Image.fromarray(gray), dpi=300, text=False)


def test_a_gap_that_was_drawn_stays_a_gap():
    assert len(read_line_with_gap(0).entities) == 2


def test_a_line_whose_ink_fades_is_whole():
    (line,) = read_line_with_gap(0.12).entities
    assert math.dist(line.shape.start, line.shape.end) == pytest.approx(50, abs=0.1)


def test_an_outline_that_nearly_closes_is_pointed_out():
    sheet = Sheet(50, 40).polyline((10.8, 10), (40, 10), (40, 30), (10, 30), (10, 10.8))
    (doubt,) = read_drawing(sheet.scanned(), text=False).doubts
    assert "nearly closes" in doubt.reason
    assert math.dist(doubt.at, (10.4, 10.4)) < 0.3


def test_a_tidy_sheet_raises_no_doubt():
    sheet = Sheet(70, 70).rectangle((5, 5), (65, 65), radius=3).circle((35, 35), 20)
    assert not read_drawing(sheet.centre_lines((35, 35), 26).scanned(), text=False).doubts


def test_a_doubt_names_its_entities():
    sheet = Sheet(60, 40).circle((52, 20), 4).line((10.8, 10), (40, 10)).line((10, 30), (10, 10.8))
    drawing = read_drawing(sheet.scanned(), text=False)
    (doubt,) = drawing.doubts
    named = [entity.shape for entity in drawing.entities if entity.id in doubt.entities]
    assert "nearly meet" in doubt.reason and list(map(type, named)) == [Line, Line]


def test_a_ring_with_a_small_opening_is_doubted_first():
    sheet = Sheet(80, 50).arc((25, 25), 15, 3, 357).line((50.8, 10), (75, 10))
    first, second = read_drawing(sheet.line((50, 40), (50, 10.8)).scanned(), text=False).doubts
    assert "nearly closes" in first.reason and math.dist(first.at, (40, 25)) < 0.3
    assert "nearly meet" in second.reason


def test_like_doubts_in_one_place_are_one():
    doubts = [Doubt("gap", (x, 0), entities=(x, 7)) for x in (1, 2, 50)]
    assert [each.entities for each in one_for_each_place(doubts, 10)] == [(1, 7, 2), (50, 7)]
