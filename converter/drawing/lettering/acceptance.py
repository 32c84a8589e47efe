"""Decide which words replace their ink. The rest stay as they were drawn."""

import re
from collections.abc import Sequence

import numpy as np

from converter.drawing.lettering.words import Word

MIN_CERTAINTY = 0.4
MIN_CERTAINTY_IN_PROSE = 0.15  # a note with a flagged slip is easier to mend than one with a hole
MIN_PROSE_WORDS = 3
SURE = 0.8
SAME_HEIGHT = 0.2  # as a logarithm
# What holes, ticks, corners, crosses and joists spell.
SHAPES = re.compile(r"[\W_0OoQDCcUu1IilLJTtXxVvYH7ZNГПОоСсТХхН]*")  # noqa: RUF001
MIN_SHAPE_ROW_CONFIDENCE = 0.7


def accept(rows: Sequence[Sequence[Word]]) -> list[list[bool]]:
    heights = np.array(
        [
            word.row.height
            for row in rows
            for word in row
            if word.certainty >= SURE and not may_be_shapes(row)
        ]
    )
    return [_accepted(row, heights) if row else [] for row in rows]


def _accepted(words: Sequence[Word], heights: np.ndarray) -> list[bool]:
    row = words[0].row
    if may_be_shapes(words):
        has_company = (np.abs(np.log(heights / row.height)) < SAME_HEIGHT).any()
        if not has_company or row.confidence < MIN_SHAPE_ROW_CONFIDENCE:
            return [False] * len(words)
    sure = sum(word.certainty >= SURE for word in words)
    is_prose = len(words) >= MIN_PROSE_WORDS and 2 * sure >= len(words)
    least = MIN_CERTAINTY_IN_PROSE if is_prose else MIN_CERTAINTY
    kept = [bool(word.blots) and word.certainty >= least for word in words]
    says_something = any(
        is_kept and any(map(str.isalnum, word.text))
        for word, is_kept in zip(words, kept, strict=True)
    )
    return kept if says_something else [False] * len(words)


def may_be_shapes(words: Sequence[Word]) -> bool:
    text = "".join(word.text for word in words)
    letters = {character for character in text if character.isalnum()}
    is_number = len(letters) > 1 and all(map(str.isdigit, letters))
    return len(letters) < 3 and not is_number and bool(SHAPES.fullmatch(text))
