"""Take the ink of labels off the page, and leave whole the lines that it touched."""

import math
from collections.abc import Iterable

import numpy as np

from converter.drawing.ink.layers import InkLayers, TextRow
from converter.drawing.ink.tracing import drawn_ink
from converter.drawing.lettering.crops import indices
from converter.drawing.lettering.words import Word
from converter.page.components import find_components
from converter.runtime.arrays import Gray, Mask, Points
from converter.runtime.bitmaps import Bitmap
from converter.runtime.compiled import compiled

# In heights of a capital.
MIN_LINE_LENGTH = 1.8  # no letter has so long a stroke
MIN_BARE_LENGTH = 0.4  # of which this much is clear of lettering
FOOT_REACH = 0.12  # a letter's foot on a line is no thicker


def erase(words: Iterable[Word], layers: InkLayers) -> Bitmap:
    """All that was drawn, but for these words."""
    drawn = drawn_ink(layers).ink
    left = Bitmap(drawn.bits.copy(), drawn.columns)
    for word in words:
        if not word.blots:
            continue
        with left.opened(_window(word.row, word.ink)) as (patch, corner):
            for blot in word.blots:
                is_kept = not blot.is_free and layers.line_work[indices(blot.pixels)]
                patch[indices(blot.pixels - corner)] &= is_kept
        if touching := [blot.pixels for blot in word.blots if not blot.is_free]:
            window = _window(word.row, ink := np.concatenate(touching))
            with left.opened(window) as (patch, corner):
                marks = layers.line_work[window], layers.lettering[window]
                _redraw_lines(patch, *marks, word.row, ink - corner)
    return left


def _grown(ink: Mask, reach: int) -> Mask:
    """Dilation by a square. On so small a mask, scipy's takes ten times as long."""
    rows, columns = ink.shape
    pitch = columns + reach  # the paper between rows lets all of them be shifted at once
    wide = np.zeros((rows, pitch), np.bool_)
    wide[:, :columns] = ink
    flat = wide.ravel()
    for step in (1, pitch):
        before = flat.copy()
        for shift in range(step, step * reach + 1, step):
            flat[shift:] |= before[:-shift]
            flat[:-shift] |= before[shift:]
    return wide[:, :columns]


def _window(row: TextRow, ink: Points) -> tuple[slice, slice]:
    margin = math.ceil(MIN_LINE_LENGTH * row.height) + math.ceil(FOOT_REACH * row.height)
    rows, columns = (slice(max(at.min() - margin, 0), at.max() + margin) for at in indices(ink))
    return rows, columns


def _redraw_lines(left: Mask, line_work: Mask, lettering: Mask, row: TextRow, ink: Points) -> None:
    """The network leaves gaps in a line that runs under or through a word, and lumps on it."""
    foot = math.ceil(FOOT_REACH * row.height)
    own = np.zeros_like(line_work)
    own[indices(ink)] = True
    near = own | (line_work & _grown(own, foot))
    y, x = np.nonzero(near)
    kinds = (line_work | lettering).astype(np.uint8) + (line_work > lettering)
    lines = np.zeros_like(near)
    for heading in (row.heading, 1j * row.heading):
        lines[y, x] |= _is_on_line(kinds, x + 1j * y, heading, row.height)
    beside = near & _grown(lines, foot)
    left[beside] = lines[beside]
    pieces = find_components(left)
    crumbs = pieces.overlaps(_grown(own, 2 * foot)) == pieces.areas  # of its letters
    left &= ~pieces.bitmap(own.shape, crumbs)[:]


@compiled
def _is_on_line(kinds: Gray, pixels: Points, heading: complex, height: float) -> Mask:
    """`kinds` is 0 for paper, 1 for lettering and 2 for line work alone."""
    is_on_line = np.zeros(len(pixels), np.bool_)
    for at in range(len(pixels)):
        length, bare = 1, 0
        for way in range(-1, 2, 2):
            for step in range(1, math.ceil(MIN_LINE_LENGTH * height)):
                point = pixels[at] + way * step * heading
                x, y = point.real, point.imag
                if not (0 <= x <= kinds.shape[1] - 1 and 0 <= y <= len(kinds) - 1):
                    break
                kind = kinds[int(y + 0.5), int(x + 0.5)]
                if kind == 0:
                    break
                length += 1
                bare += kind == 2
        is_on_line[at] = length >= MIN_LINE_LENGTH * height and bare >= MIN_BARE_LENGTH * height
    return is_on_line
