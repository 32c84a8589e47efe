import math

import numpy as np
import pytest
from PIL import Image

from converter import read_drawing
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
    assert "nearly meet" in doubt.reason
    assert math.dist(doubt.at, (10.4, 10.4)) < 0.3


def test_a_tidy_sheet_raises_no_doubt():
    sheet = Sheet(70, 70).rectangle((5, 5), (65, 65), radius=3).circle((35, 35), 20)
    assert not read_drawing(sheet.centre_lines((35, 35), 26).scanned(), text=False).doubts
