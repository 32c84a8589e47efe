"""Settle each staff's clefs over many pages."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import inf
from typing import NamedTuple

from converter.music import thresholds
from converter.music.grammar.bars import PlacedSystem
from converter.music.grammar.key_signs import KEYS, key_cost
from converter.music.grammar.viterbi import overruled, viterbi_path
from converter.music.memo import Memo
from converter.music.notation.model import ClefSign, GivenClef
from converter.music.notation.scene import SPACE
from converter.music.notation.signatures import CLEFS
from converter.music.parts import Slot
from exporters.model.score import Clef

TREBLE, BASS = Clef("G", 2), Clef("F", 4)
UNANNOUNCED_CHANGE_COST = 3.0  # a new clef is normally shown at the end of the system before
KEY_WIDTH_SPACES = 11.0
KEY_SHARE = 0.4  # the places of a key's accidentals also tell the clef

StaffClefs = tuple[tuple[float, Clef], ...]  # each with the place from which it holds


class _Step(NamedTuple):
    """A place where the clef may change, with each clef's cost if it is kept and if it is new."""

    line: PlacedSystem
    staff: int
    x: float
    costs: Mapping[Clef, tuple[float, float]]
    given: Clef | None = None


class Clefs:
    """The clef at every place of every staff."""

    def __init__(
        self, lines: Sequence[PlacedSystem], opening: Sequence[Mapping[int, Clef]], memo: Memo
    ) -> None:
        """`opening` has the clefs that earlier pages left in force, by part and staff from 1."""
        self._opening, self._memo = opening, memo
        self._changes: dict[tuple[PlacedSystem, int], StaffClefs] = defaultdict(tuple)
        for slot in sorted({slot for line in lines for slot in line.slots}):
            self._settle([line for line in lines if slot in line.slots], slot)

    def at(self, line: PlacedSystem, staff: int, x: float) -> Clef:
        return clef_at(self._changes[line, staff], x)

    def on(self, line: PlacedSystem) -> tuple[StaffClefs, ...]:
        return tuple(self._changes[line, staff] for staff in range(len(line.slots)))

    def first(self, slot: Slot) -> Clef:
        """The clef with which a staff first appears."""
        appearances = (
            own for (line, staff), own in self._changes.items() if line.slots[staff] == slot
        )
        held = self._opening[slot[0]].get(slot[1] + 1)
        return held or next((own[0][1] for own in appearances), BASS if slot[1] else TREBLE)

    def _settle(self, lines: list[PlacedSystem], slot: Slot) -> None:
        steps = [
            step for line in lines for step in self._memo(_steps, line, line.slots.index(slot))
        ]
        costs = [step.costs.__getitem__ for step in steps]
        path = viterbi_path(list(CLEFS), costs, self._opening[slot[0]].get(slot[1] + 1))
        given = {index: step.given for index, step in enumerate(steps) if step.given}
        for step, clef in zip(steps, overruled(path, given), strict=True):
            self._changes[step.line, step.staff] += ((step.x, clef),)


def clef_at(clefs: StaffClefs, x: float) -> Clef:
    return next(clef for place, clef in reversed(clefs) if place < x)


def _steps(line: PlacedSystem, staff: int) -> list[_Step]:
    signs = line.notation.clefs_on(staff)
    opening = next((sign for sign in signs if sign.opens), None)
    steps = [_Step(line, staff, -inf, {c: _opening_costs(line, staff, opening, c) for c in CLEFS})]
    for sign in (sign for sign in signs if not sign.opens):
        steps.append(_Step(line, staff, sign.x, {c: _change_costs(sign, c) for c in CLEFS}))
    for given in line.notation.given:
        if isinstance(given, GivenClef) and given.staff == staff:
            steps.append(_Step(line, staff, given.x, dict.fromkeys(CLEFS, (0.0, inf)), given.clef))
    return sorted(steps, key=lambda step: step.x)


def _opening_costs(
    line: PlacedSystem, staff: int, sign: ClefSign | None, clef: Clef
) -> tuple[float, float]:
    if sign:
        cost = sign.costs[clef] * min(2 * sign.weight, 1.0)
    else:
        usual = BASS if line.slots[staff][1] else TREBLE
        cost = 0.3 * (clef != usual) + 0.3 * CLEFS[clef][1]
    end = line.notation.system.staves[staff].left + KEY_WIDTH_SPACES * SPACE
    key = [a for a in line.notation.key_accidentals if a.staff == staff and a.x < end]
    near = (fifths for fifths in KEYS if abs(fifths) <= len(key))  # longer keys only lack more
    cost += KEY_SHARE * min(key_cost(key, clef, fifths) for fifths in near)
    return cost, cost + UNANNOUNCED_CHANGE_COST


def _change_costs(sign: ClefSign, clef: Clef) -> tuple[float, float]:
    presence = thresholds.CLEF_PRESENCE(sign.weight)
    changed = sign.costs[clef] + max(-presence, 0.0)
    return min(max(presence, 0.0), changed), changed
