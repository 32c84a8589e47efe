"""Lines that come into a row from above or below, as between the figures of a chain."""

import re
from itertools import groupby

import numpy as np

from converter.drawing.ink.layers import TextRow
from converter.drawing.lettering.crops import CROP_MARGIN, length_of
from converter.runtime.arrays import Floats
from converter.runtime.bitmaps import Bitmap
from converter.text import Letter

# In heights of a capital.
LEVELS = np.linspace(-0.1, 1.1, 9)  # from the middle line to beyond any descender
REACHES = dict.fromkeys("1Iil!|()[]", 0.2) | dict.fromkeys(".,:;'", 0.25)  # of what they read as

SURE_BESIDE_DIVIDER = 0.85
RULE = re.compile(r"[-_]{2,}|(?<![^\W_])_|_(?![^\W_])")


def find_dividers(row: TextRow, ink: Bitmap) -> Floats:
    """In the row's frame, one for each pixel of their widths."""
    along = np.arange(-CROP_MARGIN, length_of(row) + CROP_MARGIN, 1 / row.height)
    places = along + 1j * np.array([LEVELS, -LEVELS])[..., None]
    points = row.start + places * (row.heading * row.height) + 0.5 + 0.5j
    rows = points.imag.astype(np.intp).clip(0, len(ink) - 1)
    inked = ink[rows, points.real.astype(np.intp).clip(0, ink.columns - 1)]
    return np.asarray(along[inked.all(axis=1).any(axis=0)])


def without_lines(letters: list[Letter], dividers: Floats) -> list[Letter]:
    """A line across the row reads as a bar or a stop, and one along it as a run of dashes."""
    text = "".join(letter.character[0] for letter in letters)
    ruled = {index for found in RULE.finditer(text) for index in range(*found.span())}

    def is_gap(numbered: tuple[int, Letter]) -> bool:
        index, letter = numbered
        if letter.character == " " or index in ruled:
            return True
        is_suspect = letter.character in REACHES and letter.confidence < SURE_BESIDE_DIVIDER
        return is_suspect and bool((np.abs(dividers - letter.x) < REACHES[letter.character]).any())

    kept: list[Letter] = []
    for are_gaps, run in groupby(enumerate(letters), is_gap):
        own = [letter for _, letter in run]
        if not are_gaps:
            kept += own
        elif kept:
            kept.append(next((e for e in own if e.character == " "), Letter(" ", 0.5, own[0].x)))
    return kept[:-1] if kept and kept[-1].character == " " else kept
