"""Pair the slots of two recognisers, and multiply their chances.

Where they agree the product is sure, and where they differ it is split, however sure each was.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from converter.text.decoding import Chances, Slot
from converter.text.model import BLANK

LEAST_CHANCE = 0.004  # no recogniser is surer than this that a character is not there
REACH_HEIGHTS = 0.55  # of the crop: two recognisers put a letter no further apart
NOTHING: Chances = {BLANK: 1.0}


@dataclass(frozen=True)
class Opinion:
    slots: list[Slot]
    known: frozenset[str]
    weight: float
    abstention: float  # the chance that it gives a character which it does not know


def vote(first: Opinion, second: Opinion, height: float) -> list[Slot]:
    slots = []
    for one, other in _paired(first.slots, second.slots, REACH_HEIGHTS * height):
        present = [slot for slot in (one, other) if slot]
        said = [
            (first, one.chances if one else NOTHING),
            (second, other.chances if other else NOTHING),
        ]
        scores = {character: 1.0 for _, chances in said for character in chances}
        for opinion, chances in said:
            for character in scores:
                least = 0.0 if character in opinion.known else opinion.abstention
                chance = max(chances.get(character, 0.0), least)
                scores[character] *= (chance + LEAST_CHANCE) ** opinion.weight
        total, x = sum(scores.values()), sum(slot.x for slot in present) / len(present)
        slots.append(Slot(x, {character: score / total for character, score in scores.items()}))
    return slots


def _paired(
    first: list[Slot], second: list[Slot], reach: float
) -> Iterator[tuple[Slot | None, Slot | None]]:
    """The alignment with the most likeness, from left to right."""
    gains = [[0.0] * (len(second) + 1) for _ in range(len(first) + 1)]
    for i in reversed(range(len(first))):
        for j in reversed(range(len(second))):
            distance = abs(first[i].x - second[j].x) / reach
            likeness = _likeness(first[i], second[j]) * (1 - distance / 2) if distance < 1 else -1
            gains[i][j] = max(gains[i + 1][j], gains[i][j + 1], gains[i + 1][j + 1] + likeness)
    i = j = 0
    while i < len(first) and j < len(second):
        skips_first, skips_second = gains[i][j] == gains[i + 1][j], gains[i][j] == gains[i][j + 1]
        if skips_first and (not skips_second or first[i].x < second[j].x):
            yield first[i], None
            i += 1
        elif skips_second:
            yield None, second[j]
            j += 1
        else:
            yield first[i], second[j]
            i, j = i + 1, j + 1
    yield from ((slot, None) for slot in first[i:])
    yield from ((None, slot) for slot in second[j:])


def _likeness(one: Slot, other: Slot) -> float:
    """Any two letters may be rival readings of one shape, but a letter and a space may not."""
    shared = sum(
        (chance * other.chances.get(character, 0.0)) ** 0.5
        for character, chance in one.chances.items()
        if character != BLANK
    )
    first, second = (sum(p for c, p in s.chances.items() if c.strip()) for s in (one, other))
    return float(shared + first * second / 2)
