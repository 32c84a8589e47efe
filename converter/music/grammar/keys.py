"""Settle each part's keys over many pages."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from converter.music.grammar.bars import PrintedBar
from converter.music.grammar.clefs import Clefs
from converter.music.grammar.key_signs import KEYS, STRAY_COST, key_cost
from converter.music.grammar.viterbi import viterbi_path
from converter.music.notation.model import KeyAccidental
from converter.runtime.arrays import Floats

CHANGE_COST = 5.0
SECTION_CHANGE_COST = 2.0  # after a double bar, or where the system before announced it
UNCANCELLED_COST = 6.0  # of a change to C major within a system, with no naturals to show it
OTHER_PARTS_SHARE = 0.5  # below 1, so that a transposing instrument keeps its own key


def settle_keys(
    bars: Sequence[PrintedBar], clefs: Clefs, opening: Sequence[int | None]
) -> list[list[int]]:
    """For each part, the key of every bar. `opening` has those that earlier pages left in force."""
    parts = len(opening)
    costs: list[list[Floats]] = [[] for _ in range(parts)]
    for index, bar in enumerate(bars):
        by_part: dict[int, list[Floats]] = defaultdict(list)
        for staff, (part, _) in enumerate(bar.line.slots):
            by_part[part].append(_staff_costs(bar, staff, clefs))
        own = {part: np.sum(staves, axis=0) for part, staves in by_part.items()}
        change = np.array([0.0, _change_cost(bars[index - 1] if index else None, bar)])
        for part in range(parts):
            others = [view for other, views in by_part.items() if other != part for view in views]
            shared = OTHER_PARTS_SHARE * np.mean(others, axis=0) if others else 0.0
            costs[part].append(own.get(part, 0.0) + shared + change)
    return [
        viterbi_path(KEYS, [dict(zip(KEYS, c.tolist(), strict=True)).__getitem__ for c in own], key)
        for own, key in zip(costs, opening, strict=True)
    ]


def _staff_costs(bar: PrintedBar, staff: int, clefs: Clefs) -> Floats:
    """For each key, its cost if it is kept and if it is new."""
    notation = bar.line.notation
    own = [a for a in notation.key_accidentals if a.staff == staff and bar.left < a.x < bar.right]
    clef = clefs.at(bar.line, staff, fmean(a.x for a in own) if own else bar.right)
    printed = np.array([key_cost(own, clef, fifths) for fifths in KEYS])
    # Some editions give the clef and the key on the first system alone.
    if bar.first and (own or notation.clefs[staff]):
        return np.stack([printed, printed], axis=1)
    naturals = sum(accidental.chances[0] for accidental in own)
    printed[KEYS.index(0)] += UNCANCELLED_COST * max(1 - naturals, 0.0)
    return np.stack([np.minimum(printed, _stray_cost(own)), printed], axis=1)


def _stray_cost(accidentals: list[KeyAccidental]) -> float:
    return STRAY_COST * sum(sum(accidental.chances.values()) for accidental in accidentals)


def _change_cost(previous: PrintedBar | None, bar: PrintedBar) -> float:
    if previous is None:
        return SECTION_CHANGE_COST
    warning = [a for a in previous.line.notation.key_accidentals if a.x > previous.right]
    announced = bar.first and _stray_cost(warning) > STRAY_COST
    return SECTION_CHANGE_COST if announced or previous.barline.style != "regular" else CHANGE_COST
