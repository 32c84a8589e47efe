"""Labels: the stretches of a row that were read beyond doubt."""

import cmath
import math
import unicodedata
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from converter.arrays import Indices
from converter.drawing.lettering.crops import Crop
from converter.drawing.lettering.glyphs import STOPS, UNREAD, Glyph, pair_up
from converter.drawing.lettering.marks import Marks
from converter.drawing.lettering.rows import Row
from converter.drawing.lettering.signs import mended
from converter.text import Reading
from exporters.model.shapes import Text

SURE_LETTER, SURE_WORD = 0.5, 0.85  # the least certain letter, and the mean
SURE_ALONE = 0.9
SMALL_LETTERS = "acemnorsuvwxzgpqyµ"
SMALL_LETTER_HEIGHT = 0.73  # of a capital's
DESCENDERS = "gjpqyµQJçØ"
# What lines, corners, holes and arrowheads are read as.
STROKES = "Il|/\\-_=—LTVvXx+Y<>()[]{}^~.,:;'\"`*°·"
ROUNDS = "Oo0CcDUunQ"


@dataclass(frozen=True)
class Label:
    text: Text  # in the scan's pixels
    confidence: float
    members: Indices


@dataclass(frozen=True)
class Verdict:
    row: Row
    labels: list[Label]
    merit: float  # how well the reading explains the row, from 0 to 1


def judge(crop: Crop, reading: Reading, marks: Marks) -> Verdict:
    row = crop.row
    glyphs = _trimmed(mended(pair_up(crop, reading), row.height), row, marks)
    words = [list(run) for space, run in groupby(glyphs, lambda g: g.character == " ") if not space]
    letters = [glyph for word in words for glyph in word]
    sure_count = sum(len(word) for word in words if _is_sure(word))
    if not letters or 2 * sure_count < len(letters) or _is_geometry(letters, row, marks):
        return Verdict(row, [], 0.0)
    stretches = [list(run) for sure, run in groupby(words, _is_sure) if sure]
    labels = [
        _label(each, row)
        for each in stretches
        if any(g.character.isalnum() for w in each for g in w)
    ]
    used = (
        sum(marks.areas[label.members].sum() for label in labels) / marks.areas[row.members].sum()
    )
    mean = float(np.mean([glyph.letter.confidence for glyph in letters]))
    return Verdict(row, labels, mean * math.sqrt(used))


def _trimmed(glyphs: list[Glyph], row: Row, marks: Marks) -> list[Glyph]:
    """Without the ticks, dashes and scraps of line at either end."""

    def is_stray(glyph: Glyph, outer: str) -> bool:
        members = row.members[list(glyph.members)]
        if glyph.character in outer:
            return True
        if not len(members):
            return glyph.character in STROKES
        if glyph.character in "0O°" and marks.rings[members].all() and _is_terminal(glyph, row):
            return True
        if glyph.character == UNREAD:
            return not (marks.shapely[members] & ~marks.touching[members]).any()
        is_doubtful = glyph.letter.confidence < SURE_LETTER or glyph.character in "|/\\-_+<>[]"
        return is_doubtful and bool(marks.touching[members].all())

    first, last = 0, len(glyphs)
    while first < last and is_stray(glyphs[first], " _·—,:;|"):
        first += 1
    while first < last and is_stray(glyphs[last - 1], " _·—|"):
        last -= 1
    return glyphs[first:last]


def _is_terminal(ring: Glyph, row: Row) -> bool:
    """A small ring that is not raised like a degree sign."""
    top, bottom = ring.ink.imag.min(initial=np.inf), ring.ink.imag.max(initial=-np.inf)
    return bool(bottom - top < 0.7 * row.height and top > row.top + 0.2 * row.height)


def _is_sure(word: list[Glyph]) -> bool:
    letters = [glyph for glyph in word if glyph.character not in STOPS] or word
    confidences = [glyph.letter.confidence for glyph in letters]
    return (
        min(confidences) >= SURE_LETTER
        and np.mean(confidences).item() >= SURE_WORD
        and any(len(g.ink) for g in word)
    )


def _is_geometry(glyphs: list[Glyph], row: Row, marks: Marks) -> bool:
    """Whether a drawing's own shapes could have been read as this."""
    text = "".join(glyph.character for glyph in glyphs)
    members = row.members[[member for glyph in glyphs for member in glyph.members]]
    letters = [glyph for glyph in glyphs if glyph.character.isalnum()]
    if not letters or not marks.shapely[members].any():
        return True
    least = min(glyph.letter.confidence for glyph in letters)
    if any(unicodedata.east_asian_width(character) == "W" for character in text):
        return len(set(text)) < 3 or least < SURE_ALONE  # boxes and crosses are all ideographs
    if len(letters) == 1:
        return least < SURE_ALONE or text[0] in "-_=" or text in "IlOo"
    is_plain = set(text) <= set(STROKES + ROUNDS + "1")
    is_pattern = len(set(text) - set(STOPS)) == 1 and not text.isdigit()
    return is_plain and (is_pattern or bool(marks.touching[members].all()))


def _label(words: list[list[Glyph]], row: Row) -> Label:
    glyphs = [glyph for word in words for glyph in word]
    inked = [glyph for glyph in glyphs if len(glyph.ink)]
    letters = [glyph for glyph in inked if glyph.character.isalnum()] or inked
    standing = [glyph for glyph in letters if glyph.character not in DESCENDERS] or letters
    baseline = np.median([glyph.ink.imag.max() + 0.5 for glyph in standing])
    heights = [
        (baseline - glyph.ink.imag.min() + 0.5)
        / (SMALL_LETTER_HEIGHT if glyph.character in SMALL_LETTERS else 1)
        for glyph in letters
    ]
    along = np.concatenate([glyph.ink.real for glyph in inked])
    at = complex(along.min() - 0.5, baseline) * cmath.rect(1, row.angle)
    text = Text(
        " ".join("".join(glyph.character for glyph in word) for word in words),
        (at.real, at.imag),
        max(float(np.median(heights)), 1.0),
        float(np.ptp(along)) + 1,
        math.remainder(row.angle, math.tau),
    )
    members = row.members[sorted({member for glyph in glyphs for member in glyph.members})]
    return Label(text, min(glyph.letter.confidence for glyph in letters), members)
