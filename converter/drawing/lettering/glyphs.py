"""Carry rows of lettering on over the glyphs beside them.

At the end of a row the ink network takes an o for a hole, and an L or a minus sign for a line.
"""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from converter.drawing.ink.layers import InkLayers, TextRow
from converter.drawing.ink.tracing import drawn_ink
from converter.drawing.lettering.crops import framed, length_of, on_page
from converter.page.components import find_components
from converter.runtime.arrays import Floats, Mask, Points

# In heights of a capital.
LETTER_GAP, WORD_GAP = 0.42, 0.6
WIDEST_GLYPH, HALF_BAND, LEAST_HEIGHT = 1.5, 0.85, 0.55
FURTHEST_GROWTH = 8
SHORTEST_ROW, SURE_ROW = 1.5, 0.8  # a shorter one may itself be a hole, unless the network is sure
THICKEST_SIGN, SHORTEST_SIGN, DASH_GAP = 0.25, 0.3, 1.2


def with_whole_rows(layers: InkLayers, is_bare: bool = False) -> InkLayers:
    """In a picture that `is_bare` of all but lettering, any row is carried on, and further."""
    marks = find_components(drawn_ink(layers).ink)
    tops, lefts, bottoms, rights = marks.boxes.T - 0.5
    corners = np.column_stack([x + 1j * y for x in (lefts, rights) for y in (tops, bottoms)])
    middles = KDTree(np.column_stack([lefts + rights, tops + bottoms]) / 2)
    taken, rows = np.zeros(len(corners), np.bool_), []
    for row in sorted(layers.rows, key=lambda each: -abs(each.end - each.start)):
        if not is_bare and length_of(row) < SHORTEST_ROW and row.confidence < SURE_ROW:
            rows.append(row)
            continue
        middle, reach = (row.start + row.end) / 2, length_of(row) / 2 + FURTHEST_GROWTH
        place = middle.real, middle.imag
        near = np.array(middles.query_ball_point(place, reach * row.height), int)
        grown, is_glyph = _grown(row, corners[near], WORD_GAP if is_bare else LETTER_GAP)
        if not is_glyph.any() or not taken[near[is_glyph]].all():
            rows.append(grown)
        taken[near[is_glyph]] = True
    letters = marks.bitmap(layers.lettering.shape, taken)
    lettering, line_work = layers.lettering | letters, layers.line_work > letters
    return replace(layers, rows=rows, lettering=lettering, line_work=line_work)


def _grown(row: TextRow, corners: Points, gap: float) -> tuple[TextRow, Mask]:
    """The row, and which marks are its glyphs. `corners` are those of each mark's box."""
    local = framed(row, corners)
    firsts, lasts = local.real.min(axis=1), local.real.max(axis=1)
    off_middle, widths = np.abs(local.imag).max(axis=1), lasts - firsts
    fits = (off_middle < HALF_BAND) & (np.ptp(local.imag, axis=1) > LEAST_HEIGHT)
    fits &= widths < WIDEST_GLYPH
    end = _reach(length_of(row), firsts[fits], lasts[fits], gap)
    start = -_reach(0.0, -lasts[fits], -firsts[fits], gap)
    # A dash before a row is a minus sign or half of an =, unless another comes before it.
    dashes = (off_middle < THICKEST_SIGN + LETTER_GAP / 2) & (widths > SHORTEST_SIGN)
    dashes &= (np.ptp(local.imag, axis=1) < THICKEST_SIGN) & (firsts < start)
    signs = dashes & (widths < WIDEST_GLYPH) & (lasts > start - WORD_GAP)
    if signs.any() and not (dashes & ~signs & (lasts > firsts[signs].min() - DASH_GAP)).any():
        start, fits = float(firsts[signs].min()), fits | signs
    grown = replace(row, start=on_page(row, start), end=on_page(row, end))
    return grown, fits & (firsts >= start) & (lasts <= end)


def _reach(end: float, firsts: Floats, lasts: Floats, gap: float) -> float:
    for first, last in sorted(zip(firsts.tolist(), lasts.tolist(), strict=True)):
        if first < end + gap:
            end = max(end, last)
    return end
