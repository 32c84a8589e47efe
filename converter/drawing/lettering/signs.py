"""Mend what the recogniser, which learnt from prose, gets wrong on drawings."""

import re
import unicodedata
from itertools import pairwise

import numpy as np

from converter.drawing.lettering.glyphs import NO_INK, Glyph, holes_in
from converter.runtime.arrays import Points
from converter.text import Letter

TAKEN_FOR_DIAMETER = "0Ooø\N{GREEK SMALL LETTER PHI}\N{GREEK CAPITAL LETTER PHI}ØQθ¢∮$"
MIN_ROUND_WIDTH = 0.74  # of its height; a zero is narrower than O or Ø
MIN_SPACE, NARROW_BEARING = 0.3, 0.12  # row heights beyond the usual gap between letters
FEET_AND_INCHES = re.compile(r"\d'-\d+'$")
DOUBLES = ["xX\N{MULTIPLICATION SIGN}", "0Oo", "-\N{EM DASH}", "Il", "cC", "sS", "vV", "wW", "zZ"]


def mended(glyphs: list[Glyph], height: float) -> list[Glyph]:
    glyphs = _with_spaces(_with_inch_marks(_with_diameters(glyphs)), height)
    glyphs = list(map(_with_its_accent, glyphs))
    return [_told_from_its_doubles(glyphs, index, height) for index in range(len(glyphs))]


def _with_its_accent(glyph: Glyph) -> Glyph:
    """Where a mark stands clear above a letter, an accented runner-up is the better reading."""
    rows = np.unique(glyph.ink.imag.round())
    gaps = np.flatnonzero(np.diff(rows) > 1)
    if (
        len(glyph.members) < 2
        or not len(gaps)
        or gaps[0] > len(rows) / 3
        or glyph.character in "ij"
    ):
        return glyph
    for other, belief in glyph.letter.runners_up:
        if other.isalpha() and unicodedata.normalize("NFD", other)[:-1] == glyph.character:
            return glyph.read_as(other, min(belief + glyph.letter.confidence, 1.0))
    return glyph


def _with_spaces(glyphs: list[Glyph], height: float) -> list[Glyph]:
    """The recogniser drops some spaces, and a gap in the ink shows them."""
    inked = [index for index, glyph in enumerate(glyphs) if len(glyph.ink)]
    gaps = {
        after: (glyphs[after].ink.real.min() - glyphs[before].ink.real.max()) / height
        for before, after in pairwise(inked)
        if after == before + 1
    }
    usual = float(np.quantile(list(gaps.values()), 0.4)) if len(gaps) > 2 else MIN_SPACE
    spaced = []
    for index, glyph in enumerate(glyphs):
        # A 1 or a stop may stand in a cell as wide as any other character's.
        narrow = sum(each.character in "1.,:'-" for each in glyphs[index - 1 : index + 1])
        if gaps.get(index, 0) > min(usual, MIN_SPACE) + MIN_SPACE + NARROW_BEARING * narrow:
            spaced.append(Glyph(Letter(" ", 1, glyph.letter.x), (), NO_INK))
        spaced.append(glyph)
    return spaced


def _told_from_its_doubles(glyphs: list[Glyph], index: int, height: float) -> Glyph:
    """Doubt between characters that are drawn alike is no doubt about the ink."""
    glyph = glyphs[index]
    doubles = next((group for group in DOUBLES if glyph.character in group), "")
    if not doubles:
        return glyph
    belief = glyph.letter.confidence + sum(
        p for other, p in glyph.letter.runners_up if other in doubles
    )
    beside = [
        each.character for each in glyphs[max(index - 1, 0) : index] + glyphs[index + 1 : index + 2]
    ]
    character = glyph.character
    if character == "\N{EM DASH}":
        character = "-"
    elif character == "\N{MULTIPLICATION SIGN}" and len(glyph.ink):
        character = (
            "X" if np.ptp(glyph.ink.imag) > 0.9 * height and any(map(str.isalnum, beside)) else "x"
        )
    elif character == "0" and not any(map(str.isdigit, beside)):
        capitals = sum(map(str.isupper, beside))
        character = "O" if capitals + _is_round(glyph.ink) > 1 else "0"
    return glyph.read_as(character, min(belief, 1.0))


def _is_round(ink: Points) -> bool:
    return len(ink) > 0 and bool(np.ptp(ink.real) >= MIN_ROUND_WIDTH * np.ptp(ink.imag))


def _with_diameters(glyphs: list[Glyph]) -> list[Glyph]:
    """Ø is read as 0, with confidence, but has two holes."""
    mended = list(glyphs)
    for index, glyph in enumerate(glyphs):
        before, after = (_text(glyphs[at : at + 1]) for at in (index - 1, index + 1))
        ends_number = before.isdigit() and not after.isdigit()  # 4Ø10 is four bars of 10 mm
        if (
            glyph.character in TAKEN_FOR_DIAMETER
            and not ends_number
            and _is_slashed_ring(glyph.ink)
        ):
            mended[index] = glyph.read_as("Ø", max(glyph.letter.confidence, 0.9))
    return mended


def _text(glyphs: list[Glyph]) -> str:
    return "".join(glyph.character for glyph in glyphs)


def _is_slashed_ring(ink: Points) -> bool:
    if not _is_round(ink) or len(holes := holes_in(ink)) != 2:
        return False
    step = holes[1] - holes[0]
    return step.real * step.imag > 0 and abs(step.real) > 0.5 * abs(step.imag)


def _with_inch_marks(glyphs: list[Glyph]) -> list[Glyph]:
    """Two apostrophes are a double quote, and so is one that ends feet and inches."""
    mended = glyphs[:1]
    for before, glyph in pairwise(glyphs):
        if {before.character, glyph.character} <= set("'\""):
            both = Glyph(
                glyph.letter, before.members + glyph.members, np.append(before.ink, glyph.ink)
            )
            mended[-1] = both.read_as('"', max(before.letter.confidence, glyph.letter.confidence))
        else:
            mended.append(glyph)
    if FEET_AND_INCHES.search(_text(mended)):  # its second stroke was lost in the dimension line
        mended[-1] = mended[-1].read_as('"', mended[-1].letter.confidence)
    return mended
