"""Which part each staff belongs to, on every page, though systems leave out staves that rest.

The fullest system sets a roster of staves. Each of the others is aligned with it, as one
sequence is with a profile of many, by the traits that its staves show.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, groupby, pairwise, product
from math import inf
from typing import NamedTuple

import numpy as np

from converter.music.layout.model import GroupSymbol, System
from converter.music.vocabulary import STAFF_SPACE
from converter.runtime.arrays import Floats
from exporters.errors import UsageError
from exporters.model.score import PartGroup

Slot = tuple[int, int]  # a part, and a staff within it, both from 0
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
READ_TRAITS = ("clef", "instrument", "number", "initial")
SEAT_COST = 0.6  # for each staff by which a player is out of the usual order of a score
OBOE = "69"  # as `StaffStart.instrument` has it
LEAP_COST = 3.0  # in "barred above" costs, for barlines that would run from one family to the next
CLOSE_MARGIN = 0.5
MAX_STAVES_A_PART = 3  # an organ's


class StaffStart(NamedTuple):
    """What is printed at the start of a staff, as far as it was read."""

    clef: str | None = None  # its letter
    key: int | None = None
    instrument: str | None = None  # its MIDI program, and what else sets it apart
    number: int | None = None  # of the player
    initial: str | None = None  # which any name shares with its abbreviations
    doubles: bool = False  # it is the tablature of the staff above


class CloseCall(NamedTuple):
    staff: int  # in its system
    row: int  # of the roster, to which it may belong instead
    margin: float


class SystemPlan(NamedTuple):
    slots: tuple[Slot, ...]  # of the staves that it prints
    roster: tuple[Slot, ...]  # of all the score's


@dataclass(frozen=True)
class PartPlan:
    staves: tuple[int, ...]  # how many each part has
    slots: tuple[tuple[Slot, ...], ...]  # for each staff of each system
    groups: tuple[PartGroup, ...]
    close_calls: Mapping[int, CloseCall]  # by system
    is_guessed: bool = False  # its two staves are one part for want of any sign

    @property
    def roster(self) -> tuple[Slot, ...]:
        return tuple((part, n) for part, count in enumerate(self.staves) for n in range(count))

    def of_system(self, system: int) -> SystemPlan:
        return SystemPlan(self.slots[system], self.roster)

    def regrouped(self, staves: Sequence[int]) -> "PartPlan":
        """The same staves, shared out among other parts."""
        plan = replace(self, staves=tuple(staves), is_guessed=False)
        new = dict(zip(self.roster, plan.roster, strict=True))
        ends = ((new[g.first, 0][0], new[g.last, self.staves[g.last] - 1][0]) for g in self.groups)
        return replace(
            plan,
            slots=tuple(tuple(new[slot] for slot in own) for own in self.slots),
            groups=tuple(PartGroup(first, last) for first, last in ends if first < last),
        )

    def with_staff_moved(self, system: int, slot: Slot, to: Slot) -> "PartPlan":
        """A system's staves keep their order, so the others make way as far as they must."""
        roster, own = self.roster, self.slots[system]
        if slot not in own:
            raise UsageError("That staff is not printed in this system. Give one that is.")
        moved, target = own.index(slot), roster.index(to)
        rows = [
            target
            if index == moved
            else (min if index < moved else max)(roster.index(each), target + index - moved)
            for index, each in enumerate(own)
        ]
        if rows[0] < 0 or rows[-1] >= len(roster):
            raise UsageError("That would leave no part for another staff of the system.")
        slots = *self.slots[:system], tuple(roster[row] for row in rows), *self.slots[system + 1 :]
        close_calls = {other: call for other, call in self.close_calls.items() if other != system}
        return replace(self, slots=slots, close_calls=close_calls)


@dataclass
class _Place:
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


def assign_parts(systems: Sequence[System], starts: Sequence[Sequence[StaffStart]]) -> PartPlan:
    roster = [_Place() for _ in range(max((len(system.staves) for system in systems), default=0))]
    rows: list[list[int]] = [[] for _ in systems]
    close_calls: dict[int, CloseCall] = {}
    for index in sorted(range(len(systems)), key=lambda index: -len(systems[index].staves)):
        traits = _traits(systems[index], starts[index])
        rows[index], call = _align(traits, roster)
        close_calls |= {index: call} if call else {}
        for row, shown in zip(rows[index], traits, strict=True):
            roster[row].take(shown)
    shared = _vote(len(roster), rows, list(map(_shared_gaps, systems, starts)))
    shared = [
        is_shared and not _are_rivals(*pair)
        for is_shared, pair in zip(shared, pairwise(roster), strict=True)
    ]
    is_guessed = shared == [False] and _is_keyboard(systems, starts)
    shared = [True] if is_guessed else shared
    slots = _slots(shared)[: len(roster)]
    bracketed = _vote(len(roster), rows, [_held_gaps(system, "bracket") for system in systems])
    return PartPlan(
        staves=tuple(Counter(part for part, _ in slots).values()),
        slots=tuple(tuple(slots[row] for row in own) for own in rows),
        groups=tuple(_groups(bracketed, slots)),
        close_calls=close_calls,
        is_guessed=is_guessed,
    )


def _is_keyboard(systems: Sequence[System], starts: Sequence[Sequence[StaffStart]]) -> bool:
    """Old prints have a treble and a bass staff with no brace, or one that is not found."""
    has_players = any(start.instrument for own in starts for start in own)
    is_bracketed = 2 * sum(any(_held_gaps(each, "bracket")) for each in systems) > len(systems)
    usual = sum([start.clef for start in own] == ["G", "F"] for own in starts)
    return not (has_players or is_bracketed) and 2 * usual > len(systems)


def _held_gaps(system: System, symbol: GroupSymbol) -> list[bool]:
    groups = [group for group in system.groups if group.symbol == symbol]
    gaps = range(len(system.staves) - 1)
    return [any(group.first <= gap < group.last for group in groups) for gap in gaps]


def _shared_gaps(system: System, starts: Sequence[StaffStart]) -> list[bool]:
    """Whether each staff and the next are one player's.

    A brace inside a bracket joins players, such as first and second violins. Where the brace is
    cut off or was never drawn, two staves barred together, and apart from the rest, are a pair.
    """
    braced, bracketed = _held_gaps(system, "brace"), _held_gaps(system, "bracket")
    barred = [False, *(system.barred_through or [False] * len(braced)), False]
    return [
        starts[gap + 1].doubles
        or (
            upper.kind == lower.kind == "pitched"
            and not bracketed[gap]
            and (braced[gap] or barred[gap : gap + 3] == [False, True, False])
        )
        for gap, (upper, lower) in enumerate(pairwise(system.staves))
    ]


def _are_rivals(upper: _Place, lower: _Place) -> bool:
    """Staves with different names are two players', whatever joins them."""
    if upper.usual("ruling") != lower.usual("ruling"):  # "Guitar" over "TAB"
        return False
    names = [(place.usual("instrument"), place.usual("number")) for place in (upper, lower)]
    return all(instrument for instrument, _ in names) and names[0] != names[1]


def _traits(system: System, starts: Sequence[StaffStart]) -> list[Traits]:
    keys = Counter(start.key for start in starts if start.key is not None)
    usual_key = max(keys, key=keys.__getitem__, default=0)

    def read(start: StaffStart) -> Traits:
        traits = {name: getattr(start, name) for name in READ_TRAITS}
        # Among few staves, the commonest key need not be the one that sounds.
        if start.key is not None and keys[usual_key] > 1:
            traits["transposition"] = start.key - usual_key
        return {name: value for name, value in traits.items() if value is not None}

    gaps = len(system.staves) - 1
    shared, bracketed, barred = (
        [False, *joins, False]
        for joins in (
            _shared_gaps(system, starts),
            _held_gaps(system, "bracket"),
            system.barred_through or [False] * gaps,
        )
    )
    return [
        {
            "ruling": (staff.kind, staff.lines),
            "small": staff.space < STAFF_SPACE,
            "bracketed": bracketed[index] or bracketed[index + 1],
            "bracketed above": bracketed[index],
            "shares above": shared[index],
            "shares below": shared[index + 1],
            "barred above": barred[index],
            "barred below": barred[index + 1],
            **read(start),
        }
        for index, (staff, start) in enumerate(zip(system.staves, starts, strict=True))
    ]


def _align(staves: list[Traits], roster: list[_Place]) -> tuple[list[int], CloseCall | None]:
    """Each staff's row in the roster, and the first staff that could as well take another."""
    if len(staves) == len(roster):
        return list(range(len(roster))), None
    taking = np.array([[place.cost(staff) for place in roster] for staff in staves])
    taking += [list(_seat_costs(staff, roster)) for staff in staves]
    leaps = [LEAP_COST * place.cost({"barred above": True}) for place in roster]
    passing = np.outer([bool(staff["barred above"]) for staff in staves], leaps)
    rows, least = _cheapest_rows(taking, passing)
    for staff, row in enumerate(rows):
        barred = taking.copy()
        barred[staff, row] = inf
        others, cost = _cheapest_rows(barred, passing)
        if cost - least < CLOSE_MARGIN:
            return rows, CloseCall(staff, others[staff], cost - least)
    return rows, None


def _seat_costs(staff: Traits, roster: list[_Place]) -> Iterator[float]:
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


def _cheapest_rows(taking: Floats, passing: Floats) -> tuple[list[int], float]:
    """From the costs of each staff's taking each row, and of its passing it. Ties go higher."""
    staves, places = taking.shape
    to_go = np.full((staves + 1, places + 1), inf)
    to_go[-1] = 0
    for staff, row in product(reversed(range(staves)), reversed(range(places))):
        taken = taking[staff, row] + to_go[staff + 1, row + 1]
        to_go[staff, row] = min(taken, passing[staff, row] + to_go[staff, row + 1])
    rows: list[int] = []
    for row in range(places):
        staff = len(rows)
        if staff < staves and taking[staff, row] + to_go[staff + 1, row + 1] <= to_go[staff, row]:
            rows.append(row)
    return rows, float(to_go[0, 0])


def _vote(places: int, rows: list[list[int]], joins: list[list[bool]]) -> list[bool]:
    """Whether most systems that span each gap of the roster join the staves around it."""
    lead = np.zeros(max(places - 1, 0))
    for own, joined in zip(rows, joins, strict=True):
        for (upper, lower), join in zip(pairwise(own), joined, strict=True):
            lead[upper:lower] += 1.01 if join else -1  # a sign is oftener missed than imagined
    return [bool(votes > 0) for votes in lead]


def _slots(shared: list[bool]) -> list[Slot]:
    def following(slot: Slot, same_player: bool) -> Slot:
        part, staff = slot
        return (part, staff + 1) if same_player and staff + 1 < MAX_STAVES_A_PART else (part + 1, 0)

    return list(accumulate(shared, following, initial=(0, 0)))


def _groups(bracketed: list[bool], slots: list[Slot]) -> list[PartGroup]:
    runs = groupby(range(len(bracketed)), bracketed.__getitem__)
    spans = [
        (slots[gaps[0]][0], slots[gaps[-1] + 1][0])
        for gaps in (list(g) for held, g in runs if held)
    ]
    return [PartGroup(first, last) for first, last in spans if first < last]
