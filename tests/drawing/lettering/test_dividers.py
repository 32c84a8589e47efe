import numpy as np
import pytest

from converter.drawing.ink.layers import TextRow
from converter.drawing.lettering.dividers import find_dividers, without_lines
from converter.runtime.bitmaps import Bitmap
from converter.text import Letter


def test_a_line_from_below_is_a_divider_and_a_descender_is_none():
    ink = np.zeros((100, 200), bool)
    ink[40:90, 60:62] = ink[45:66, 120:122] = True
    dividers = find_dividers(TextRow(20 + 50j, 180 + 50j, 20, 1.0), Bitmap.of(ink))
    assert dividers == pytest.approx([2.0, 2.05])


@pytest.mark.parametrize(
    ("read", "confidence", "left"),
    [
        (".36", 0.6, "36"),
        (".36", 0.95, ".36"),
        ("X36", 0.6, "X36"),
        ("_60__20-", 0.95, "60 20-"),
        ("up_to", 0.95, "up_to"),
    ],
)
def test_what_lines_read_as_is_left_out(read, confidence, left):
    letters = [Letter(character, confidence, x) for x, character in enumerate(read)]
    assert "".join(each.character for each in without_lines(letters, np.zeros(1))) == left
