"""The moments of signs that stand over or under a staff, on its notes or between them."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from converter.music.grammar.timeline import Moment
from converter.music.words.model import SPACE
from converter.music.words.staves import PrintedStaff
from converter.runtime.arrays import Floats
from exporters.model.score import Score

FIRST_NOTE_SPACES = 2.0  # from a barline
SIGNATURE_SPACES = 10.0  # from the start of a line
ORDER_PULL = 0.001  # where two signs could swap places at no cost, they keep their order


class Beat(NamedTuple):
    x: float
    moment: Moment
    is_struck: bool  # a note or a rest starts on it
    weakness: float  # about one for each halving of the bar


def find_beats(score: Score, stave: PrintedStaff, system: Sequence[PrintedStaff]) -> list[Beat]:
    """The other staves of its system show where the beats lie during a long note."""
    return [beat for bar in sorted(stave.bars) for beat in _in_bar(score, stave, system, bar)]


def _in_bar(
    score: Score, stave: PrintedStaff, system: Sequence[PrintedStaff], bar: int
) -> Iterator[Beat]:
    (left, right), length = stave.bars[bar], score.bars[bar].length
    opening = min(stave.staff.left + SIGNATURE_SPACES * SPACE, (left + right) / 2)
    known = {Fraction(0): max(left + FIRST_NOTE_SPACES * SPACE, opening)}
    for spot in (spot for each in (*system, stave) for spot in each.spots):
        if spot.bar == bar and not (spot.chord.fills_bar or spot.chord.grace):
            known[spot.chord.onset] = spot.x
    times, xs = zip(*sorted((known | {length: right + SPACE}).items()), strict=True)
    metre = next((each.metre for each in score.bars[bar::-1] if each.metre), None)
    beat = Fraction(3, 2) if metre and metre.unit == 8 and metre.beats % 3 == 0 else Fraction(1)
    for onset in sorted({*times[:-1], *(beat * count for count in range(int(length / beat)))}):
        x = float(np.interp(float(onset), list(map(float, times)), xs))
        weakness = (onset != 0) / 2 + (2 * onset % length != 0) + (onset % beat != 0)
        yield Beat(x, Moment(bar, onset), onset in known, weakness)


def shared_out(costs: Floats, beats: Sequence[Beat]) -> list[Moment]:
    """A beat of its own for each sign, if there are enough. `costs` has a row for each sign."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    chosen = costs.argmin(axis=1)
    signs, places = linear_sum_assignment(costs + ORDER_PULL * costs**2)
    chosen[signs] = places
    return [beats[index].moment for index in chosen.tolist()]
