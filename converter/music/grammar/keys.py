"""Settle each part's keys over many pages."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from converter.music.grammar.bars import PrintedBar
from converter.music.grammar.clefs import Clefs
from converter.music.grammar.key_signs import KEYS, STRAY_COST, key_cost
from converter.music.grammar.viterbi import overruled, viterbi_path
from converter.music.memo import Memo
from converter.music.notation.model import GivenKey, KeyAccidental
from converter.music.parts import Slot
from converter.runtime.arrays import Floats
from exporters.model.score import Clef

CHANGE_COST = 5.0
SECTION_CHANGE_COST = 2.0  # after a double bar, or where the system before announced it
UNCANCELLED_COST = 6.0  # of a change to C major within a system, with no naturals to show it
OTHER_PARTS_SHARE = 0.5  # below 1, so that a transposing instrument keeps its own key


def settle_keys(
    bars: Sequence[PrintedBar],
    clefs: Clefs,
    opening: Sequence[int | None],
    roster: Sequence[Slot],
    memo: Memo,
) -> dict[Slot, list[int]]:
    """For each staff, the key of every bar. `opening` has those that earlier pages left."""
    parts = len(opening)
    costs: list[list[Floats]] = [[] for _ in range(parts)]
    for index, bar in enumerate(bars):
        by_part: dict[int, list[Floats]] = defaultdict(list)
        for staff, (part, _) in enumerate(bar.line.slots):
            by_part[part].append(
                memo(
                    _staff_costs,
                    bar,
                    staff,
                    clefs.at(bar.line, staff, memo(_key_place, bar, staff)),
                )
            )
        own = {part: np.sum(staves, axis=0) for part, staves in by_part.items()}
        change = np.array([0.0, _change_cost(bars[index - 1] if index else None, bar)])
        for part in range(parts):
            others = [view for other, views in by_part.items() if other != part for view in views]
            shared = OTHER_PARTS_SHARE * np.mean(others, axis=0) if others else 0.0
            costs[part].append(own.get(part, 0.0) + shared + change)
    paths = [
        viterbi_path(KEYS, [dict(zip(KEYS, c.tolist(), strict=True)).__getitem__ for c in own], key)
        for own, key in zip(costs, opening, strict=True)
    ]
    return {slot: overruled(paths[slot[0]], _given(bars, row)) for row, slot in enumerate(roster)}


def _given(bars: Sequence[PrintedBar], row: int) -> dict[int, int]:
    return {
        index: given.fifths
        for index, bar in enumerate(bars)
        for given in bar.line.notation.given
        if isinstance(given, GivenKey) and row in given.rows and bar.holds(given.x)
    }


def _accidentals(bar: PrintedBar, staff: int) -> list[KeyAccidental]:
    signs = bar.line.notation.key_accidentals
    return [sign for sign in signs if sign.staff == staff and bar.left < sign.x < bar.right]


def _key_place(bar: PrintedBar, staff: int) -> float:
    return fmean([sign.x for sign in _accidentals(bar, staff)] or [bar.right])


def _staff_costs(bar: PrintedBar, staff: int, clef: Clef) -> Floats:
    """For each key, its cost if it is kept and if it is new."""
    notation, own = bar.line.notation, _accidentals(bar, staff)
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
