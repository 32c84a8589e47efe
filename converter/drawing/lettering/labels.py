"""Labels: the stretches of a row that were read beyond doubt."""

import cmath
import math
from dataclasses import dataclass
from itertools import groupby
from statistics import fmean

import numpy as np

from converter.drawing.lettering.crops import Crop
from converter.drawing.lettering.glyphs import STOPS, Glyph, pair_up
from converter.drawing.lettering.lookalikes import SURE_LETTER, is_geometry, trimmed
from converter.drawing.lettering.marks import Marks
from converter.drawing.lettering.rows import Row
from converter.drawing.lettering.signs import mended
from converter.runtime.arrays import Indices
from converter.text import Reading
from exporters.model.shapes import Text

SURE_WORD = 0.85  # the mean confidence of its letters
TOUCHING_WEIGHT = 0.2  # ink that clings to a line may well be no part of the row
SMALL_LETTERS = "acemnorsuvwxzgpqyµ"
SMALL_LETTER_HEIGHT = 0.73  # of a capital's
DESCENDERS = "gjpqyµQJçØ"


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
    glyphs = trimmed(mended(pair_up(crop, reading), row.height), row, marks)
    words = [list(run) for space, run in groupby(glyphs, lambda g: g.character == " ") if not space]
    letters = [glyph for word in words for glyph in word]
    sure_count = sum(len(word) for word in words if _is_sure(word))
    if not letters or 2 * sure_count < len(letters) or is_geometry(letters, row, marks):
        return Verdict(row, [], 0.0)
    stretches = [list(run) for sure, run in groupby(words, _is_sure) if sure]
    labels = [
        _label(each, row)
        for each in stretches
        if any(g.character.isalnum() for w in each for g in w)
    ]
    weights = marks.areas[row.members] * np.where(marks.touching[row.members], TOUCHING_WEIGHT, 1)
    used = sum(weights[np.isin(row.members, each.members)].sum() for each in labels) / weights.sum()
    mean = fmean(glyph.letter.confidence for glyph in letters)
    return Verdict(row, labels, mean * math.sqrt(used))


def _is_sure(word: list[Glyph]) -> bool:
    letters = [glyph for glyph in word if glyph.character not in STOPS + "()"] or word
    confidences = [glyph.letter.confidence for glyph in letters]
    is_inked = any(len(glyph.ink) for glyph in word)
    return is_inked and min(confidences) >= SURE_LETTER and fmean(confidences) >= SURE_WORD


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
