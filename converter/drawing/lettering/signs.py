"""Mend what the recogniser, which learnt from prose, gets wrong on drawings."""

from itertools import pairwise

import numpy as np
from scipy import ndimage

from converter.arrays import Points
from converter.drawing.lettering.glyphs import Glyph

TAKEN_FOR_DIAMETER = "0Ooø\N{GREEK SMALL LETTER PHI}\N{GREEK CAPITAL LETTER PHI}ØQθ¢∮$"
MIN_DIAMETER_WIDTH = 0.72  # of its height; a slashed zero is narrower


def mended(glyphs: list[Glyph]) -> list[Glyph]:
    return _with_inch_marks(_with_diameters(glyphs))


def _with_diameters(glyphs: list[Glyph]) -> list[Glyph]:
    """Ø is read as 0, with confidence, but has two holes."""
    mended = list(glyphs)
    for index, glyph in enumerate(glyphs):
        inside_number = 0 < index < len(glyphs) - 1 and glyphs[index - 1].character.isdigit()
        if (
            glyph.character in TAKEN_FOR_DIAMETER
            and not inside_number
            and _is_slashed_ring(glyph.ink)
        ):
            mended[index] = glyph.read_as("Ø", max(glyph.letter.confidence, 0.9))
    return mended


def _is_slashed_ring(ink: Points) -> bool:
    if not len(ink) or np.ptp(ink.real) < MIN_DIAMETER_WIDTH * np.ptp(ink.imag):
        return False
    x, y = (np.round(side - side.min()).astype(int) + 1 for side in (ink.real, ink.imag))
    paper = np.ones((y.max() + 2, x.max() + 2), bool)
    paper[y, x] = False
    regions, _ = ndimage.label(paper)
    holes = [
        label
        for label, area in enumerate(np.bincount(regions.ravel()))
        if label > 1 and area > 0.02 * paper.size
    ]
    if len(holes) != 2:
        return False
    (y1, x1), (y2, x2) = ndimage.center_of_mass(paper, regions, holes)
    return bool((x2 - x1) * (y2 - y1) > 0 and abs(x2 - x1) > 0.5 * abs(y2 - y1))


def _with_inch_marks(glyphs: list[Glyph]) -> list[Glyph]:
    """Two apostrophes are a double quote."""
    mended = glyphs[:1]
    for before, glyph in pairwise(glyphs):
        if {before.character, glyph.character} <= set("'\""):
            both = Glyph(
                glyph.letter, before.members + glyph.members, np.append(before.ink, glyph.ink)
            )
            mended[-1] = both.read_as('"', max(before.letter.confidence, glyph.letter.confidence))
        else:
            mended.append(glyph)
    return mended
