"""The staves of a whole score, of which each system may show only some.

The fullest system starts the roster. Each of the others is aligned with it, as one sequence is
with a profile of many, by the traits that its staves show. A named newcomer gets a new place.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, groupby, product
from math import inf
from typing import NamedTuple

import numpy as np

from converter.runtime.arrays import Floats

Traits = dict[str, object]

# What it costs to differ from a place in the roster. Pianists and cellists change clefs.
TRAIT_COSTS = {
    "instrument": 4.0,
    "number": 2.0,
    "initial": 1.5,
    "ruling": 6.0,
    "clef": 1.0,
    "transposition": 1.0,
    "small": 1.5,
    "bracketed": 1.0,
    "bracketed above": 0.0,  # the staff above may be left out
    "shares above": 1.5,
    "shares below": 1.5,
    "barred above": 0.5,
    "barred below": 0.5,
}
SEAT_COST = 0.6  # for each staff by which a player is out of the usual order of a score
OBOE = "69"  # as `StaffStart.instrument` has it
LEAP_COST = 3.0  # in "barred above" costs, for barlines that would run from one family to the next
CLOSE_MARGIN = 0.5
NEWCOMER_COST = 5.0  # more than a name that is misread, but keeps its initial
DISORDER_COST = 0.1  # for each place on the wrong side of a newcomer
# General MIDI programs from the top of a score down.
SCORE_ORDER = (
    *(73, 74, 75, 69, 70, 72, 65, 66, 67, 68, 71),  # woodwind
    *(61, 57, 58, 59),  # brass
    *(48, 10, 14, 47, 9, 1, 20),  # percussion and keyboards
    *(53, 41, 42, 43, 44),  # voices and strings
)


class CloseCall(NamedTuple):
    staff: int  # in its system
    row: int  # of the roster, to which it may belong instead
    margin: float


@dataclass(eq=False)
class Place:
    """A staff of the roster, and how often it has shown each value of each trait."""

    seen: dict[str, Counter[object]] = field(
        default_factory=lambda: {name: Counter() for name in TRAIT_COSTS}
    )

    def cost(self, traits: Traits) -> float:
        return sum(
            TRAIT_COSTS[name] * (1 - self.seen[name][value] / max(self.seen[name].values()))
            for name, value in traits.items()
            if self.seen[name]
        )

    def usual(self, name: str) -> object:
        return max(self.seen[name], key=self.seen[name].__getitem__, default=None)

    def take(self, traits: Traits) -> None:
        for name, value in traits.items():
            self.seen[name][value] += 1


class Seating(NamedTuple):
    roster: list[Place]
    rows: list[list[int]]  # in it, of each system's staves
    close_calls: dict[int, CloseCall]  # by system


class _Seat(NamedTuple):
    row: int
    is_new: bool  # it goes in before that row


def seat_staves(systems: Sequence[Sequence[Traits]]) -> Seating:
    roster = [Place() for _ in range(max(map(len, systems), default=0))]
    places: list[list[Place]] = [[] for _ in systems]
    rivals: dict[int, tuple[CloseCall, Place]] = {}
    for index in sorted(range(len(systems)), key=lambda index: -len(systems[index])):
        seats, call = _align(systems[index], roster)
        rivals |= {index: (call, roster[call.row])} if call else {}
        places[index] = [Place() if is_new else roster[row] for row, is_new in seats]
        for (row, is_new), place in reversed(list(zip(seats, places[index], strict=True))):
            roster[row:row] = [place] * is_new
        for place, traits in zip(places[index], systems[index], strict=True):
            place.take(traits)
    return Seating(
        roster,
        [list(map(roster.index, own)) for own in places],
        {index: call._replace(row=roster.index(place)) for index, (call, place) in rivals.items()},
    )


def _align(staves: Sequence[Traits], roster: list[Place]) -> tuple[list[_Seat], CloseCall | None]:
    """Each staff's seat, and the first staff that could as well take another."""
    if len(staves) == len(roster) and not any("instrument" in staff for staff in staves):
        return [_Seat(row, False) for row in range(len(roster))], None
    taking = np.array([[place.cost(staff) for place in roster] for staff in staves], float)
    taking += [list(_seat_costs(staff, roster)) for staff in staves]
    leaps = [LEAP_COST * place.cost({"barred above": True}) for place in roster]
    passing = np.outer([bool(staff["barred above"]) for staff in staves], leaps)
    entering = np.array([_newcomer_costs(staff, roster) for staff in staves])
    seats, least = _cheapest_seats(taking, passing, entering)
    for staff, (row, is_new) in enumerate(seats if len(staves) < len(roster) else ()):
        if is_new:
            continue
        barred = taking.copy()
        barred[staff, row] = inf
        others, cost = _cheapest_seats(barred, passing, entering)
        if cost - least < CLOSE_MARGIN and not others[staff].is_new:
            return seats, CloseCall(staff, others[staff].row, cost - least)
    return seats, None


def _seat_costs(staff: Traits, roster: list[Place]) -> Iterator[float]:
    """Where no name was read for a run of like staves, a player's number tells which is theirs.

    A first has a second after it. Oboes close their run, which the flutes open.
    """
    number = staff.get("number")
    ends = accumulate((not place.usual("bracketed above") for place in roster), int.__add__)
    looks = [
        (end, *map(p.usual, ("clef", "transposition"))) for end, p in zip(ends, roster, strict=True)
    ]
    for _, rows in groupby(range(len(roster)), looks.__getitem__):
        run = [roster[row] for row in rows]
        for index, place in enumerate(run):
            if not isinstance(number, int) or place.seen["instrument"]:
                yield 0.0
                continue
            first = len(run) - 2 if staff.get("instrument") == OBOE else 0
            yield SEAT_COST * (min(abs(index - first - number + 1), 2) + 3 * (len(run) == 1))


def _newcomer_costs(staff: Traits, roster: list[Place]) -> list[float]:
    """Of a new place before each row, and after the last. It needs a name, and so do its rivals."""
    own, ranks = _rank(staff.get("instrument")), [_rank(p.usual("instrument")) for p in roster]
    if own is None or 2 * ranks.count(None) > len(ranks):
        return [inf] * (len(roster) + 1)
    return [
        NEWCOMER_COST
        + DISORDER_COST
        * sum(
            rank is not None and (rank > own) == (index < row) for index, rank in enumerate(ranks)
        )
        for row in range(len(roster) + 1)
    ]


def _rank(instrument: object) -> int | None:
    program = str(instrument).split()[0]
    return SCORE_ORDER.index(int(program)) if program in map(str, SCORE_ORDER) else None


def _cheapest_seats(taking: Floats, passing: Floats, entering: Floats) -> tuple[list[_Seat], float]:
    """From the costs of each staff's taking each row, passing it, and entering before it."""
    staves, places = taking.shape
    to_go = np.full((staves + 1, places + 1), inf)
    to_go[-1] = 0

    def moves(staff: int, row: int) -> tuple[float, ...]:
        entered = entering[staff, row] + to_go[staff + 1, row]
        if row == places:
            return inf, inf, entered
        taken = taking[staff, row] + to_go[staff + 1, row + 1]
        return taken, passing[staff, row] + to_go[staff, row + 1], entered

    for staff, row in product(reversed(range(staves)), reversed(range(places + 1))):
        to_go[staff, row] = min(moves(staff, row))
    seats: list[_Seat] = []
    row = 0
    while len(seats) < staves and to_go[0, 0] < inf:
        taken, passed, entered = moves(len(seats), row)
        is_new = bool(entered < min(taken, passed))
        if is_new or taken <= passed:  # ties go higher
            seats.append(_Seat(row, is_new))
        row += not is_new
    return seats, float(to_go[0, 0])
