"""Settle each staff's clefs over many pages."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from math import inf

from converter.music import thresholds
from converter.music.grammar.bars import PlacedSystem
from converter.music.grammar.key_signs import KEYS, key_cost
from converter.music.grammar.viterbi import viterbi_path
from converter.music.notation.model import ClefSign
from converter.music.notation.scene import SPACE
from converter.music.notation.signatures import CLEFS
from converter.music.parts import Slot
from exporters.model.score import Clef

TREBLE, BASS = Clef("G", 2), Clef("F", 4)
UNANNOUNCED_CHANGE_COST = 3.0  # a new clef is normally shown at the end of the system before
KEY_WIDTH_SPACES = 11.0
KEY_SHARE = 0.4  # the places of a key's accidentals also tell the clef


class Clefs:
    """The clef at every place of every staff."""

    def __init__(
        self, lines: Sequence[PlacedSystem], opening: Sequence[Mapping[int, Clef]]
    ) -> None:
        """`opening` has the clefs that earlier pages left in force, by part and staff from 1."""
        self._opening = opening
        self._changes: dict[tuple[PlacedSystem, int], list[tuple[float, Clef]]] = defaultdict(list)
        for slot in sorted({slot for line in lines for slot in line.slots}):
            self._settle([line for line in lines if slot in line.slots], slot)

    def at(self, line: PlacedSystem, staff: int, x: float) -> Clef:
        return next(clef for place, clef in reversed(self._changes[line, staff]) if place < x)

    def first(self, slot: Slot) -> Clef:
        """The clef with which a staff first appears."""
        appearances = (
            own for (line, staff), own in self._changes.items() if line.slots[staff] == slot
        )
        held = self._opening[slot[0]].get(slot[1] + 1)
        return held or next((own[0][1] for own in appearances), BASS if slot[1] else TREBLE)

    def _settle(self, lines: list[PlacedSystem], slot: Slot) -> None:
        places, steps = [], []
        for line in lines:
            staff = line.slots.index(slot)
            signs = [sign for sign in line.notation.clef_signs if sign.staff == staff]
            opening = next((sign for sign in signs if sign.opens), None)
            places.append((line, staff, -inf))
            steps.append(partial(_opening_costs, line, staff, opening))
            for sign in signs:
                if not sign.opens:
                    places.append((line, staff, sign.x))
                    steps.append(partial(_change_costs, sign))
        chain = viterbi_path(list(CLEFS), steps, self._opening[slot[0]].get(slot[1] + 1))
        for (line, staff, x), clef in zip(places, chain, strict=True):
            self._changes[line, staff].append((x, clef))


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
