"""Carry rows of lettering on over the glyphs beside them, in a picture that holds little else."""

from dataclasses import replace

import numpy as np

from converter.drawing.ink.layers import InkLayers, TextRow
from converter.page.components import find_components
from converter.runtime.arrays import Floats, Mask, Points

# In heights of a capital.
WIDEST_GAP, WIDEST_GLYPH = 0.6, 1.5
HALF_BAND, LEAST_HEIGHT = 0.75, 0.6


def with_whole_rows(layers: InkLayers) -> InkLayers:
    """Out of its drawing, a plotter's L or T looks like line work to the ink network."""
    marks = find_components(layers.line_work | layers.lettering)
    tops, lefts, bottoms, rights = marks.boxes.T - 0.5
    corners = np.column_stack([x + 1j * y for x in (lefts, rights) for y in (tops, bottoms)])
    taken, rows = np.zeros(len(corners), np.bool_), []
    for row in sorted(layers.rows, key=lambda each: -abs(each.end - each.start)):
        grown, glyphs = _grown(row, corners)
        if not glyphs.any() or (glyphs > taken).any():
            rows.append(grown)
        taken |= glyphs
    letters = marks.bitmap(layers.lettering.shape, taken)
    lettering, line_work = layers.lettering | letters, layers.line_work > letters
    return replace(layers, rows=rows, lettering=lettering, line_work=line_work)


def _grown(row: TextRow, corners: Points) -> tuple[TextRow, Mask]:
    """The row, and which marks are its glyphs. `corners` are those of each mark's box."""
    unit = row.heading * row.height
    local = (corners - row.start) / unit
    firsts, lasts = local.real.min(axis=1), local.real.max(axis=1)
    fits = (np.abs(local.imag).max(axis=1) < HALF_BAND) & (lasts - firsts < WIDEST_GLYPH)
    fits &= np.ptp(local.imag, axis=1) > LEAST_HEIGHT
    end = _reach(abs(row.end - row.start) / row.height, firsts[fits], lasts[fits])
    start = -_reach(0.0, -lasts[fits], -firsts[fits])
    grown = replace(row, start=row.start + start * unit, end=row.start + end * unit)
    return grown, fits & (firsts >= start) & (lasts <= end)


def _reach(end: float, firsts: Floats, lasts: Floats) -> float:
    for first, last in sorted(zip(firsts.tolist(), lasts.tolist(), strict=True)):
        if first < end + WIDEST_GAP:
            end = max(end, last)
    return end
