"""Which part each staff belongs to, on every page, though systems leave out staves that rest.

Each staff gets a place in the score's roster, and the places are then shared out among parts.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

import numpy as np

from converter.music.layout.model import GroupSymbol, System
from converter.music.roster import CloseCall, Place, Traits, seat_staves
from converter.music.vocabulary import STAFF_SPACE
from exporters.errors import UsageError
from exporters.model.score import PartGroup

Slot = tuple[int, int]  # a part, and a staff within it, both from 0

READ_TRAITS = ("clef", "instrument", "number", "initial")
MAX_STAVES_A_PART = 3  # an organ's


class StaffStart(NamedTuple):
    """What is printed at the start of a staff, as far as it was read."""

    clef: str | None = None  # its letter
    key: int | None = None
    instrument: str | None = None  # its MIDI program, and what else sets it apart
    number: int | None = None  # of the player
    initial: str | None = None  # which any name shares with its abbreviations
    doubles: bool = False  # it is the tablature of the staff above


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


def assign_parts(systems: Sequence[System], starts: Sequence[Sequence[StaffStart]]) -> PartPlan:
    roster, rows, close_calls = seat_staves(list(map(_traits, systems, starts)))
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


def _are_rivals(upper: Place, lower: Place) -> bool:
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
