"""Settle each staff's clefs over many pages."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import inf
from statistics import mode
from typing import NamedTuple

import numpy as np

from converter.music import labels, thresholds
from converter.music.doubts import Found
from converter.music.grammar.bars import PlacedSystem
from converter.music.grammar.key_signs import KEYS, key_cost
from converter.music.grammar.timeline import Timeline
from converter.music.grammar.viterbi import cheapest_path, overruled
from converter.music.memo import Memo
from converter.music.notation.model import ClefSign, GivenClef
from converter.music.notation.scene import SPACE
from converter.music.notation.signatures import CLEFS, FIXED_CLEFS
from converter.music.odds import chance_of
from converter.music.parts import Slot
from exporters.model.score import Clef, RunnerUp, ScoreDoubt
from exporters.model.score_corrections import SetClef

STATES = list(CLEFS)
UNCLEAR_CLEF = "a clef is unclear"
TREBLE, BASS = Clef("G", 2), Clef("F", 4)
UNANNOUNCED_CHANGE_COST = 3.0  # a new clef is normally shown at the end of the system before
UNCONFIRMED_CHANGE_COST = 3.0  # where no later line has a clef to bear it out
NEVER_COST = 1000.0
MIN_RESTATED_SHARE = 0.4  # of later lines, in an edition that prints the clef on each
KEY_WIDTH_SPACES = 11.0
KEY_SHARE = 0.4  # the places of a key's accidentals also tell the clef

StaffClefs = tuple[tuple[float, Clef], ...]  # each with the place from which it holds


class _Step(NamedTuple):
    """A place where the clef may change, with each clef's cost if it is kept and if it is new."""

    line: PlacedSystem
    staff: int
    x: float
    costs: list[tuple[float, float]]
    given: Clef | None = None


class Clefs:
    """The clef at every place of every staff."""

    def __init__(
        self, lines: Sequence[PlacedSystem], opening: Sequence[Mapping[int, Clef]], memo: Memo
    ) -> None:
        """`opening` has the clefs that earlier pages left in force, by part and staff from 1."""
        self._opening, self._memo = opening, memo
        self._changes: dict[tuple[PlacedSystem, int], StaffClefs] = defaultdict(tuple)
        self._close_calls: list[tuple[_Step, Clef, Clef, float]] = []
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

    def doubts(self, timeline: Timeline) -> Iterator[Found]:
        """Each stands at the first note that its clef governs."""
        for step, clef, other, margin in self._close_calls:
            later = (
                e for e in timeline.on_staff(step.line, step.staff) if e.voiced.event.x > step.x
            )
            if entry := next((each for each in later if each.voiced.event.heads), None):
                bar, (part, staff) = timeline.bars[entry.bar].printed, step.line.slots[step.staff]
                runner_up = RunnerUp(labels.clef(other), SetClef(entry.voiced.chord.id, other))
                box, reading = bar.boxes[step.staff], labels.clef(clef)
                doubt = ScoreDoubt(
                    UNCLEAR_CLEF, "clef", part, staff + 1, bar.id, box, reading, (runner_up,)
                )
                yield Found(entry.bar, chance_of(-margin), doubt)

    def _settle(self, lines: list[PlacedSystem], slot: Slot) -> None:
        staves = [(line, line.slots.index(slot)) for line in lines]
        kinds = [line.notation.system.staves[staff].kind for line, staff in staves]
        if fixed := FIXED_CLEFS.get(mode(kinds)):
            self._changes |= dict.fromkeys(staves, ((-inf, fixed),))
            return
        held = self._opening[slot[0]].get(slot[1] + 1)
        restated = sum(_opens_surely(*each) for each in staves[1:])
        is_restated = restated >= MIN_RESTATED_SHARE * len(staves[1:])
        steps = [
            step
            for index, (line, staff) in enumerate(staves)
            for step in self._memo(_steps, line, staff, is_restated, not (index or held))
        ]
        opening = STATES.index(held) if held in STATES else None
        path = cheapest_path(np.array([step.costs for step in steps]), opening, self._memo)
        given = {index: step.given for index, step in enumerate(steps) if step.given}
        ruled = overruled([STATES[state] for state in path.states], given)
        for step, (clef, _) in zip(steps, ruled, strict=True):
            self._changes[step.line, step.staff] += ((step.x, clef),)
        for index, other, margin in path.close_calls:
            if not any(is_given for _, is_given in ruled[index : index + 2]):
                self._close_calls.append((steps[index], ruled[index][0], STATES[other], margin))


def clef_at(clefs: StaffClefs, x: float) -> Clef:
    return next(clef for place, clef in reversed(clefs) if place < x)


def _opens_surely(line: PlacedSystem, staff: int) -> bool:
    return any(
        sign.opens and sign.weight > thresholds.LIKELY for sign in line.notation.clefs_on(staff)
    )


def _steps(line: PlacedSystem, staff: int, is_restated: bool, is_first: bool) -> list[_Step]:
    """The clef `is_restated` on each line, unless the edition prints it on the first alone."""
    signs = line.notation.clefs_on(staff)
    opening = next((sign for sign in signs if sign.opens), None)
    if is_restated or is_first or (opening and opening.weight > thresholds.SURE):
        costs = [_opening_costs(line, staff, opening, clef) for clef in STATES]
    else:
        costs = [(0.0, UNANNOUNCED_CHANGE_COST)] * len(STATES)
    steps = [_Step(line, staff, -inf, costs)]
    prior = 0.0 if is_restated else UNCONFIRMED_CHANGE_COST
    for sign in (sign for sign in signs if not sign.opens):
        steps.append(
            _Step(line, staff, sign.x, [_change_costs(sign, clef, prior) for clef in STATES])
        )
    for given in line.notation.given:
        if isinstance(given, GivenClef) and given.staff == staff:
            steps.append(_Step(line, staff, given.x, [(0.0, NEVER_COST)] * len(STATES), given.clef))
    return sorted(steps, key=lambda step: step.x)


def _opening_costs(
    line: PlacedSystem, staff: int, sign: ClefSign | None, clef: Clef
) -> tuple[float, float]:
    if sign and clef in sign.costs:
        cost = sign.costs[clef] * min(2 * sign.weight, 1.0)
    else:
        usual = BASS if line.slots[staff][1] else TREBLE
        cost = 0.3 * (clef != usual) + 0.3 * CLEFS[clef][1]
    end = line.notation.system.staves[staff].left + KEY_WIDTH_SPACES * SPACE
    key = [a for a in line.notation.key_accidentals if a.staff == staff and a.x < end]
    near = (fifths for fifths in KEYS if abs(fifths) <= len(key))  # longer keys only lack more
    cost += KEY_SHARE * min(key_cost(key, clef, fifths) for fifths in near)
    return cost, cost + UNANNOUNCED_CHANGE_COST


def _change_costs(sign: ClefSign, clef: Clef, prior: float) -> tuple[float, float]:
    presence = thresholds.CLEF_PRESENCE(sign.weight) - prior
    changed = sign.costs[clef] + max(-presence, 0.0)
    return min(max(presence, 0.0), changed), changed
