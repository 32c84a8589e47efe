"""Decide which words replace their ink. The rest stay as they were drawn."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from converter.drawing.lettering.chains import UNSEEN_CONFIDENCE
from converter.drawing.lettering.crops import extent, framed
from converter.drawing.lettering.words import Word
from converter.runtime.arrays import Floats

MIN_CERTAINTY = 0.4
MIN_CERTAINTY_IN_PROSE = 0.15  # a note with a flagged slip is easier to mend than one with a hole
MIN_PROSE_WORDS = 3
SURE = 0.8
SAME_HEIGHT = 0.2  # as a logarithm
USUAL_ROW_CONFIDENCE = 0.7
MIN_NOUGHT_CONFIDENCE = 0.8
MIN_SHAPE_CONFIDENCE = {True: 0.55, False: 0.7}  # for a row that stands free, or does not

# Any scrap reads as some letter, so the odds on a row of one or two are multiplied by these.
SHORT_ODDS = {1: 0.5, 2: 1.5}
ROW_CONFIDENCE_POWER = 3  # of the network's confidence in the row, over the usual
ODD_HEIGHT_ODDS = 0.08  # if no longer row on the sheet has its height
UNSEEN_ODDS = 0.1  # for a row that the network took for line work
MAX_ODDS = 300.0
NOUGHT_WIDTHS = 0.42, 0.85  # of its height

# What holes, ticks, corners, crosses and joists spell.
NO_WORD = re.compile(r"\W*([0OoОо]\W*){3,}|[\W十口一丨丁工〇]+")  # noqa: RUF001
FEET_AND_INCHES = re.compile(r"\d'-\d+\"")  # no scrap reads as that
NOUGHT = re.compile(r"\+?[0Oo]")
SHAPES = re.compile(r"[\W_0OoQDCcUuIilLJTtXxVvYHZNГПОоСсТХхН]*")  # noqa: RUF001


def discount_short_rows(rows: Sequence[Sequence[Word]]) -> list[list[Word]]:
    heights = np.array(
        [
            word.row.height
            for row in rows
            for word in row
            if word.certainty >= SURE and _count([word]) > 1 and not may_be_shapes(row)
            if word.row.confidence >= USUAL_ROW_CONFIDENCE
        ]
    )
    heights = np.unique(heights.round(1))
    odds = [_odds(row, heights) if row else 1.0 for row in rows]
    return [[_discounted(word, own) for word in row] for row, own in zip(rows, odds, strict=True)]


def accept(words: Sequence[Word]) -> list[bool]:
    """For each word of a row."""
    sure = sum(word.certainty >= SURE for word in words)
    is_prose = len(words) >= MIN_PROSE_WORDS and 2 * sure >= len(words)
    least = MIN_CERTAINTY_IN_PROSE if is_prose else MIN_CERTAINTY
    kept = [bool(word.blots) and word.certainty >= least for word in words]
    return kept if _count(list(compress(words, kept))) else [False] * len(words)


def may_be_shapes(words: Sequence[Word]) -> bool:
    text = "".join(word.text for word in words)
    letters = {character.lower().replace("0", "o") for character in text if character.isalnum()}
    return len(letters) < 2 and bool(SHAPES.fullmatch(text))


def _count(words: Sequence[Word]) -> int:
    return sum(letter.character[0].isalnum() for word in words for letter in word.letters)


def _is_ring(words: Sequence[Word]) -> bool:
    """A lone nought that the network doubts, or as round as a hole, or as narrow as a slot."""
    noughts = [framed(word.row, word.ink) for word in words if NOUGHT.fullmatch(word.text)]
    if noughts and words[0].row.confidence < MIN_NOUGHT_CONFIDENCE:
        return True
    shares = (extent(ink.real) / max(extent(ink.imag), 1e-6) for ink in noughts if len(ink))
    return any(not NOUGHT_WIDTHS[0] < share < NOUGHT_WIDTHS[1] for share in shares)


def _odds(words: Sequence[Word], heights: Floats) -> float:
    """By which to multiply the odds on each word of a row."""
    row, count = words[0].row, _count(words)
    count += 2 * any(FEET_AND_INCHES.search(word.text) for word in words)
    has_company = bool((np.abs(np.log(heights / row.height)) < SAME_HEIGHT).any())
    is_free = all(blot.is_free for word in words for blot in word.blots)
    is_vouched_for = has_company and row.confidence >= MIN_SHAPE_CONFIDENCE[is_free]
    if NO_WORD.fullmatch("".join(w.text for w in words)) or (
        may_be_shapes(words) and not is_vouched_for
    ):
        return 0.0
    if row.confidence <= UNSEEN_CONFIDENCE:
        is_shapes = SHAPES.fullmatch("".join(word.text for word in words).replace("1", "I"))
        return 0.0 if is_shapes else UNSEEN_ODDS
    if count == 1 and _is_ring(words):
        return 0.0
    if count not in SHORT_ODDS:
        return 1.0
    odds = SHORT_ODDS[count] * (row.confidence / USUAL_ROW_CONFIDENCE) ** ROW_CONFIDENCE_POWER
    return odds * (1 if has_company else ODD_HEIGHT_ODDS)


def _discounted(word: Word, factor: float) -> Word:
    if factor == 1:
        return word
    odds = word.certainty / max(1 - word.certainty, 1 / MAX_ODDS) * factor
    return replace(word, certainty=odds / (1 + odds))
