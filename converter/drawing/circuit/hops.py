"""Lay two wires straight through each hop, whose own ink is often filled in or broken."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

import numpy as np

from converter.geometry.boxes import Box, centre_of
from converter.runtime.arrays import Points

Pair = tuple[complex, complex]


def strands_across(hop: Box, ends: Sequence[complex]) -> Iterator[Points]:
    """What replaces the ink that was cut out of a hop's box, where these ends were left."""
    for one, other in _crossed_pairs(centre_of(hop), ends) or pairwise(ends):
        yield (one + (other - one) * np.linspace(0, 1, int(abs(other - one)) + 2)).round()


def _crossed_pairs(centre: complex, ends: Sequence[complex]) -> Sequence[Pair]:
    def crookedness(pair: Pair) -> float:
        chord = pair[1] - pair[0]
        return abs(sum(pair) / 2 - centre) + min(abs(chord.real), abs(chord.imag))

    def is_crossed(first: Pair, second: Pair) -> bool:
        return all(
            np.prod([((end - start) / (stop - start)).imag for end in others]) < 0
            for (start, stop), others in ((first, second), (second, first))
        )

    choices = (each for each in combinations(combinations(ends, 2), 2) if is_crossed(*each))
    return min(choices, key=lambda each: sum(map(crookedness, each)), default=())
