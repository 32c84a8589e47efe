"""Settle each staff's keys over many pages."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import groupby, pairwise
from operator import itemgetter
from statistics import fmean
from typing import NamedTuple

import numpy as np

from converter.music import labels
from converter.music.doubts import Found
from converter.music.grammar.bars import FINAL_STYLES, PrintedBar
from converter.music.grammar.clefs import Clefs, StaffClefs, clef_at
from converter.music.grammar.key_signs import KEYS, STRAY_COST, degree_of, key_alter, key_cost
from converter.music.grammar.viterbi import NEW, CloseCall, Path, cheapest_path, overruled
from converter.music.memo import Memo
from converter.music.notation.model import GivenKey, KeyAccidental
from converter.music.odds import chance_of, doubt_of
from converter.music.parts import Slot
from converter.runtime.arrays import Floats
from exporters.model.excerpt import InForce
from exporters.model.score import Clef, RunnerUp, ScoreDoubt
from exporters.model.score_corrections import SetKey

CHANGE_COST = 5.0
SECTION_CHANGE_COST = 2.0  # after a double bar, or where the system before announced it
UNCANCELLED_COST = 6.0  # of a change to C major within a system, with no naturals to show it
RESTATED_COST = 1.5  # of a key that is printed within a system, though it holds already
OTHER_PARTS_SHARE = 0.8  # it makes up for a sign that is missed, but denies none that is seen
TRANSPOSING_COST = 3.0  # of a part whose keys lie at a fixed distance from the others'
OFFSETS = (0, None, *sorted({*range(-5, 7)} - {0}, key=abs))
OWN_KEYS_COST = 3.0  # of a key for each hand: once, and again for each system
NEEDLESS_SIGN_COST = 0.4
SURE_SIGN_CHANCE = 0.8
UNCLEAR_KEY = "the key is unclear"
UNEQUAL_KEYS = "the staves of one part seem to have different keys"


class Keys(NamedTuple):
    of_staff: dict[Slot, list[int]]  # for every bar
    doubts: list[Found]


class _Shown(NamedTuple):
    """What one staff shows at the head of a bar."""

    signs: tuple[KeyAccidental, ...]
    has_key: bool
    cancels: bool


def settle_keys(
    bars: Sequence[PrintedBar], clefs: Clefs, held: InForce, roster: Sequence[Slot], memo: Memo
) -> Keys:
    opening = {
        (part, staff): held.staff_keys[part][staff] if held.staff_keys[part] else held.keys[part]
        for part, staff in roster
    }
    pitched = [slot for slot in roster if _is_pitched(bars, slot)]
    own = {slot: _staff_costs(bars, slot, clefs, opening[slot], memo) for slot in pitched}
    printed = {slot: np.array([slot in bar.line.slots for bar in bars], float) for slot in pitched}
    change = np.zeros((len(bars), 1, 2))
    change[:, 0, NEW] = [
        memo(_change_cost, *pair) for pair in zip([None, *bars], bars, strict=False)
    ]

    def path_of(slots: list[Slot], shared: Floats) -> Path:
        key = opening[slots[0]]
        costs = shared + sum(own[slot] for slot in slots)
        return cheapest_path(costs, None if key is None else KEYS.index(key), memo)

    parts = [list(slots) for _, slots in groupby(pitched, itemgetter(0))]
    usual = path_of(pitched, change * len(pitched)).states if pitched else []
    of_part = [np.sum([own[slot] for slot in slots], axis=0) for slots in parts]
    offsets = _offsets(of_part, usual)
    sounding = [
        0 * costs if by is None else costs[:, _moved(by)]
        for costs, by in zip(of_part, offsets, strict=True)
    ]
    all_costs, all_printed = sum(sounding), sum(printed.values())

    keys = Keys({slot: [0] * len(bars) for slot in roster}, [])
    for slots, costs, offset in zip(parts, sounding, offsets, strict=True):
        others = np.maximum(all_printed - sum(printed[slot] for slot in slots), 1.0)
        theirs = (all_costs - costs)[:, _moved(-(offset or 0))] / others[:, None, None]
        shared = OTHER_PARTS_SHARE * (offset is not None) * theirs + change
        together, apart = path_of(slots, shared), [path_of([slot], change) for slot in slots]
        price = OWN_KEYS_COST * (1 + sum(bar.first and slots[0] in bar.line.slots for bar in bars))
        gain = path_of(slots, change).cost - sum(path.cost for path in apart)
        for slot, alone in zip(slots, apart, strict=True):
            path = alone if gain > price else together
            ruled = overruled([KEYS[s] for s in path.states], _given(bars, roster.index(slot)))
            keys.of_staff[slot] = [key for key, _ in ruled]
            staff = slot[1] + 1 if gain > price else None
            calls = [(UNCLEAR_KEY, staff, c) for c in path.close_calls if staff or not slot[1]]
            if price / 2 < gain < 2 * price:
                unequal = _first_difference(path, together if gain > price else alone)
                calls += [(UNEQUAL_KEYS, slot[1] + 1, call) for call in unequal]
            for reason, staff, call in calls:
                key, is_given = ruled[call.step]
                if not is_given and slot in bars[call.step].line.slots:
                    keys.doubts.append(_doubt(reason, bars[call.step], slot, staff, key, call))
    return keys


def _is_pitched(bars: Sequence[PrintedBar], slot: Slot) -> bool:
    """Tablature and percussion have no key."""
    lines = (bar.line for bar in bars if bar.first and slot in bar.line.slots)
    kinds = [line.notation.system.staves[line.slots.index(slot)].kind for line in lines]
    return 2 * kinds.count("pitched") >= len(kinds)


@cache
def _moved(fifths: int) -> list[int]:
    """For each key, the index of the one so many fifths sharper, round the circle."""
    keys = (key + fifths for key in KEYS)
    return [KEYS.index(key if key in KEYS else key - 12 * int(np.sign(key))) for key in keys]


def _offsets(parts: Sequence[Floats], usual: list[int]) -> list[int | None]:
    """By how many fifths each part is written sharper than most: two for a clarinet in B flat.

    None is for a part without key signatures. Two neighbours hardly lose the same sign.
    """
    steps = np.arange(len(usual))
    paths = {by: 0 * steps if by is None else np.take(_moved(by), usual) for by in OFFSETS}
    misfits = [
        {by: float(least[steps, path].sum()) for by, path in paths.items()}
        for least in (costs.min(axis=2) for costs in parts)
    ]
    fittest = [min(own, key=own.__getitem__) for own in misfits]
    runs = [len(run) for run in (list(alike) for _, alike in groupby(fittest)) for _ in run]
    return [
        by if own[0] - own[by] > TRANSPOSING_COST / run**2 else 0
        for by, own, run in zip(fittest, misfits, runs, strict=True)
    ]


def _first_difference(path: Path, rival: Path) -> Iterator[CloseCall]:
    for step, (state, other) in enumerate(zip(path.states, rival.states, strict=True)):
        if state != other:
            yield CloseCall(step, other, 1.0)
            return


def _doubt(
    reason: str, bar: PrintedBar, slot: Slot, staff: int | None, key: int, call: CloseCall
) -> Found:
    other = KEYS[call.runner_up]
    runner_up = RunnerUp(labels.key(other), SetKey(bar.id, other, slot[0], staff))
    box = bar.boxes[bar.line.slots.index(slot)]
    doubt = ScoreDoubt(
        reason, "key", slot[0], slot[1] + 1, bar.id, box, labels.key(key), (runner_up,)
    )
    return Found(call.step, chance_of(-call.margin), doubt)


def _given(bars: Sequence[PrintedBar], row: int) -> dict[int, int]:
    return {
        index: given.fifths
        for index, bar in enumerate(bars)
        for given in bar.line.notation.given
        if isinstance(given, GivenKey) and row in given.rows and bar.holds(given.x)
    }


def _staff_costs(
    bars: Sequence[PrintedBar], slot: Slot, clefs: Clefs, opening: int | None, memo: Memo
) -> Floats:
    """A line that opens without a key is in C major only if the edition restates its keys."""
    staves = {i: bar.line.slots.index(slot) for i, bar in enumerate(bars) if slot in bar.line.slots}
    shown = {index: memo(_shown, bars[index], staff) for index, staff in staves.items()}
    starts = [
        bars[index].line.notation.opening_key(staves[index])
        * (each.has_key and bool(bars[index].line.notation.clefs[staves[index]]))
        for index, each in shown.items()
        if bars[index].first
    ]
    restates = any(one * other > 0 for one, other in pairwise(starts))
    costs, is_held = np.zeros((len(bars), len(KEYS), 2)), bool(opening)
    for index, (signs, has_key, cancels) in shown.items():
        bar, staff = bars[index], staves[index]
        if bar.first and index:
            is_held &= not memo(_ends_key, bars[index - 1], bar)
        is_held &= not cancels
        is_expected = bar.first and (restates or not is_held)
        is_stated = is_expected and bool(signs or bar.line.notation.clefs[staff])
        clef = clefs.at(bar.line, staff, fmean(sign.x for sign in signs) if signs else bar.right)
        costs[index] = memo.under(
            (id(signs), clef, is_stated), partial(_costs, signs, clef, is_stated)
        )
        if not bar.multi_rest:
            costs[index] += memo(_needless_costs, bar, staff, clefs.on(bar.line)[staff])[:, None]
        is_held |= has_key
    return costs


def _needless_costs(bar: PrintedBar, staff: int, clefs: StaffClefs) -> Floats:
    """Few accidentals only repeat what the key says. Later ones on a letter undo the first."""
    firsts: dict[int, int] = {}
    for head in (head for event in bar.events for head in event.heads if head.staff == staff):
        sign = min(head.accidentals, key=head.accidentals.__getitem__)
        if sign is not None and doubt_of(head.accidentals.values()) < 1 - SURE_SIGN_CHANCE:
            firsts.setdefault(degree_of(head.step, clef_at(clefs, head.x)) % 7, sign)
    needless = (sum(key_alter(key, at) == sign for at, sign in firsts.items()) for key in KEYS)
    return np.array([NEEDLESS_SIGN_COST * count for count in needless])


def _shown(bar: PrintedBar, staff: int) -> _Shown:
    every = bar.line.notation.key_accidentals
    signs = tuple(sign for sign in every if sign.staff == staff and bar.left < sign.x < bar.right)
    has_key = any(sign.chances[1] + sign.chances[-1] > SURE_SIGN_CHANCE for sign in signs)
    return _Shown(signs, has_key, any(sign.chances[0] > SURE_SIGN_CHANCE for sign in signs))


def _ends_key(previous: PrintedBar, bar: PrintedBar) -> bool:
    """Naturals at the end of a line do, and so does the start of another piece."""
    if any(sign.chances[0] > SURE_SIGN_CHANCE for sign in _warning(previous)):
        return True
    has_metre = any(sign.x < bar.right for sign in bar.line.notation.metres)
    return has_metre and previous.barline.style in FINAL_STYLES


def _costs(signs: Sequence[KeyAccidental], clef: Clef, is_stated: bool) -> Floats:
    """For each key, its cost if it is kept and if it is new."""
    printed = np.array([key_cost(signs, clef, fifths) for fifths in KEYS])
    if is_stated:
        return np.stack([printed, printed], axis=1)
    naturals = sum(sign.chances[0] for sign in signs)
    printed[KEYS.index(0)] += UNCANCELLED_COST * max(1 - naturals, 0.0)
    return np.stack([np.minimum(printed + RESTATED_COST, _stray_cost(signs)), printed], axis=1)


def _stray_cost(signs: Sequence[KeyAccidental]) -> float:
    return STRAY_COST * sum(sum(sign.chances.values()) for sign in signs)


def _warning(bar: PrintedBar) -> list[KeyAccidental]:
    return [sign for sign in bar.line.notation.key_accidentals if sign.x > bar.right]


def _change_cost(previous: PrintedBar | None, bar: PrintedBar) -> float:
    if previous is None:
        return SECTION_CHANGE_COST
    announced = bar.first and _stray_cost(_warning(previous)) > STRAY_COST
    return SECTION_CHANGE_COST if announced or previous.barline.style != "regular" else CHANGE_COST
