"""Take the ink of labels off the page, and leave whole the lines that it touched."""

import math
from collections.abc import Iterable

import numpy as np
from scipy import ndimage

from converter.drawing.ink.layers import InkLayers, TextRow
from converter.drawing.ink.tracing import drawn_ink
from converter.drawing.lettering.crops import TOUCHING, indices
from converter.drawing.lettering.words import Word
from converter.runtime.arrays import Gray, Mask, Points

# In heights of a capital.
MIN_LINE_LENGTH = 1.8  # no letter has so long a stroke
MIN_BARE_LENGTH = 0.4  # of which this much is clear of lettering
FOOT_REACH = 0.12  # a letter's foot on a line is no thicker


def erase(words: Iterable[Word], layers: InkLayers) -> Mask:
    """All that was drawn, but for these words."""
    left = drawn_ink(layers).ink
    for word in words:
        for blot in word.blots:
            at = indices(blot.pixels)
            left[at] &= not blot.is_free and layers.line_work[at]
        if touching := [blot.pixels for blot in word.blots if not blot.is_free]:
            _redraw_lines(left, layers, word.row, np.concatenate(touching))
    return left


def _redraw_lines(left: Mask, layers: InkLayers, row: TextRow, ink: Points) -> None:
    """The network leaves gaps in a line that runs under or through a word, and lumps on it."""
    foot = math.ceil(FOOT_REACH * row.height)
    margin = math.ceil(MIN_LINE_LENGTH * row.height) + foot
    rows, columns = indices(ink)
    top, first = max(rows.min() - margin, 0), max(columns.min() - margin, 0)
    window = np.s_[top : rows.max() + margin, first : columns.max() + margin]
    line_work, lettering = layers.line_work[window], layers.lettering[window]
    own = np.zeros_like(line_work)
    own[rows - top, columns - first] = True
    near = own | (line_work & ndimage.maximum_filter(own, 2 * foot + 1))
    y, x = np.nonzero(near)
    kinds = (line_work | lettering).astype(np.uint8) + (line_work > lettering)
    lines = np.zeros_like(near)
    for heading in (row.heading, 1j * row.heading):
        lines[y, x] |= _is_on_line(kinds, x + 1j * y, heading, row.height)
    beside = near & ndimage.maximum_filter(lines, 2 * foot + 1)
    left[window][beside] = lines[beside]
    pieces, _ = ndimage.label(left[window], TOUCHING)
    far = ~ndimage.maximum_filter(own, 4 * foot + 1)
    left[window] &= np.isin(pieces, pieces[far])  # the rest are crumbs of its letters


def _is_on_line(kinds: Gray, pixels: Points, heading: complex, height: float) -> Mask:
    """`kinds` is 0 for paper, 1 for lettering and 2 for line work alone."""
    steps = np.arange(1, math.ceil(MIN_LINE_LENGTH * height))
    length, bare = np.ones(len(pixels)), np.zeros(len(pixels))
    for way in (heading, -heading):
        path = pixels[:, None] + way * steps
        seen = ndimage.map_coordinates(kinds, [path.imag, path.real], order=0)
        is_unbroken = np.logical_and.accumulate(seen > 0, axis=1)
        length += is_unbroken.sum(axis=1)
        bare += (is_unbroken & (seen == 2)).sum(axis=1)
    return (length >= MIN_LINE_LENGTH * height) & (bare >= MIN_BARE_LENGTH * height)
