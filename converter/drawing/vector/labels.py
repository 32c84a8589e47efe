"""A page's words as lines of lettering."""

import cmath
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from converter.drawing.vector.pieces import xy
from converter.geometry.boxes import union
from converter.page.artwork import Word
from exporters.model.drawing import Entity
from exporters.model.shapes import Text

# In heights of a capital.
WIDEST_SPACE, NARROWEST_SPACE, OVERLAP, BASELINE_SHIFT = 0.9, 0.15, 0.3, 0.1
OPEN_ROWS = 3  # a tolerance or an index may be printed between the words of a row
SAME_HEIGHT_SHARE = 0.1
MOST_TURN = 0.02  # radians, between the words of a row


def list_labels(words: Sequence[Word], origin: complex) -> Iterator[Entity]:
    """Words that are printed one after another along a baseline make one label."""
    rows: list[list[Word]] = []
    for word in words:
        row = next((row for row in rows[: -OPEN_ROWS - 1 : -1] if _runs_on(row[-1], word)), None)
        if row:
            row.append(word)
        else:
            rows.append([word])
    return (_label(row, origin) for row in rows)


def quarter_turns(labels: Sequence[Entity]) -> int:
    """By which most of the lettering is turned clockwise."""
    letters: Counter[int] = Counter({0: 0})
    for label in labels:
        if isinstance(label.shape, Text):
            letters[round(label.shape.angle / (math.pi / 2)) % 4] += len(label.shape.text)
    return letters.most_common(1)[0][0]


def _gap(word: Word, following: Word) -> complex:
    """Along the baseline and across it, in heights."""
    return (following.start - word.end) / cmath.rect(
        word.height, cmath.phase(word.end - word.start)
    )


def _runs_on(word: Word, following: Word) -> bool:
    gap, turn = _gap(word, following), (following.end - following.start) / (word.end - word.start)
    alike = (word.colour, word.layer) == (following.colour, following.layer)
    alike &= (
        math.isclose(word.height, following.height, rel_tol=SAME_HEIGHT_SHARE)
        and abs(cmath.phase(turn)) < MOST_TURN
    )
    return alike and abs(gap.imag) < BASELINE_SHIFT and -OVERLAP < gap.real < WIDEST_SPACE


def _label(row: list[Word], origin: complex) -> Entity:
    first, text = row[0], row[0].text
    for word, following in pairwise(row):
        text += " " * (_gap(word, following).real > NARROWEST_SPACE) + following.text
    length, angle = abs(row[-1].end - first.start), cmath.phase(first.end - first.start)
    shape = Text(text, xy(first.start - origin), first.height, length, angle)
    left, top, right, bottom = (math.ceil(edge) for edge in union(word.box for word in row))
    column, line = max(left - round(origin.real) - 1, 0), max(top - round(origin.imag) - 1, 0)
    box = column, line, right - left + 2, bottom - top + 2
    return Entity(shape, first.layer, box=box, colour=first.colour)
