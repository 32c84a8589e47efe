"""Settle the metre of every bar, from the time signatures and from what the bars hold."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate
from math import inf
from statistics import fmean, median
from typing import NamedTuple

import numpy as np

from converter.music import thresholds
from converter.music.grammar.bars import PrintedBar
from converter.music.grammar.choices import TICKS, Choice, ticks_of
from converter.music.grammar.rhythm_problem import RhythmProblem
from converter.music.grammar.viterbi import cheapest_path, overruled
from converter.music.memo import Memo
from converter.music.notation.model import GivenMetre, MetreSign
from converter.music.notation.scene import SPACE
from converter.music.notation.signatures import COMMON_METRES
from exporters.model.score import Metre

COMMON_TIME = Metre(4, 4, printed=False)
UNPRINTED_CHANGE_COST = 14.0  # more than three bars that do not fit
RARE_UNPRINTED_COST = 2.0
MISREAD_SIGN_COST = 7.0
MAX_MISFIT = 4.0  # one bar has no more say than this
UNMARKED_TUPLETS_COST = 2.5  # forgiven, for such a bar is no witness against a printed metre
CARRIED_WEIGHT = 0.9  # of a time signature on an earlier page
LOOK_AROUND = 6  # bars; a length that none of them has is not tried
MAX_BAR_QUARTERS = 24
# Of music without a time signature, to be taken as unmetred.
MAX_CLEAR_COST = 0.4  # of its rhythm, for each event
MAX_USUAL_QUARTERS = 8
MIN_AGREEING_SHARE = 0.34  # of bars with one length


class BarMetre(NamedTuple):
    metre: Metre | None  # None in unmetred music
    signed: bool = False  # a time signature stands here
    runner_up: tuple[Metre, float] | None = None  # from here on, with its margin, if that is close


def settle_metres(
    problems: Sequence[RhythmProblem], opening: Metre | None, memo: Memo
) -> list[BarMetre]:
    bars = [problem.bar for problem in problems]
    choices = [problem.choices for problem in problems]
    signs = [memo(_sign_before, *pair) for pair in zip([None, *bars], bars, strict=False)]
    if opening and signs and not signs[0]:
        signs[0] = MetreSign(bars[0].left, {opening: 0.0}, CARRIED_WEIGHT if opening.printed else 0)
    given = {
        index: each.metre
        for index, bar in enumerate(bars)
        for each in bar.line.notation.given
        if isinstance(each, GivenMetre) and bar.holds(each.x)
    }
    if not (opening or given) and _is_unmetred(problems, signs):
        return [BarMetre(None)] * len(bars)
    lengths = [problem.estimate(None).length for problem in problems]
    printed = [m for sign in signs if sign for m, cost in sign.costs.items() if cost < 6]
    inferred = [m for length in Counter(lengths) for m in _metres_of(length, choices, lengths)]
    metres = list(dict.fromkeys([*printed, *inferred, COMMON_TIME]))
    expected = _lengths_announced(signs)

    @cache
    def misfit(index: int, length: int) -> float:
        if length == lengths[index] or not lengths[index]:
            return 0.0
        problem = problems[index]
        around = lengths[max(index - LOOK_AROUND, 0) : index + LOOK_AROUND]
        if length != expected[index] and around.count(length) < 2:
            return min(MAX_MISFIT, problem.short_cost if length > lengths[index] else inf)
        rhythm = problem.solve(length) if length == expected[index] else problem.estimate(length)
        excess = rhythm.cost - problem.estimate(None).cost
        if length == expected[index] and any(placed.ratio for placed in rhythm.placed):
            excess -= UNMARKED_TUPLETS_COST
        return min(max(excess, 0.0), MAX_MISFIT)

    ticks = [ticks_of(metre.quarters) for metre in metres]
    unsigned = [_sign_costs(None, metre, first=False) for metre in metres]
    costs = np.array([[misfit(index, length) for length in ticks] for index in range(len(bars))])
    costs = costs.reshape(len(bars), len(metres), 1) + np.array(unsigned)
    for index, sign in enumerate(signs):
        if sign or not index:
            costs[index] += np.subtract([_sign_costs(sign, m, not index) for m in metres], unsigned)
    found = cheapest_path(costs, None, memo)
    path = [metres[state] for state in found.states]
    close = {
        step: (metres[other], margin)
        for step, other, margin in found.close_calls
        if ticks[other] != ticks[found.states[step]]
    }
    signed = [
        sign is not None and sign.weight > thresholds.METRE_PRESENCE.even and metre in sign.costs
        for metre, sign in zip(path, signs, strict=True)
    ]
    printed_changes = accumulate(signed[i] and path[i] != path[i - 1] for i in range(len(path)))
    return [
        BarMetre(
            metre,
            given[index].printed if index in given else signed[index],
            None if is_given else close.get(index),
        )
        for index, (metre, is_given) in enumerate(overruled(path, given, list(printed_changes)))
    ]


def _is_unmetred(problems: Sequence[RhythmProblem], signs: Sequence[MetreSign | None]) -> bool:
    """No time signature, and either clear bars that do not agree, or notes without stems."""
    if any(sign and sign.weight > thresholds.METRE_PRESENCE.even for sign in signs):
        return False
    notes = [event for problem in problems for event in problem.bar.events if event.heads]
    if notes and fmean(event.is_stemless for event in notes) > 0.5:
        return True
    rhythms = [rhythm for problem in problems if (rhythm := problem.estimate(None)).length]
    if not rhythms or median(r.cost / len(r.placed) for r in rhythms) > MAX_CLEAR_COST:
        return False
    if median(rhythm.length for rhythm in rhythms) > MAX_USUAL_QUARTERS * TICKS:
        return True
    ((_, agreeing),) = Counter(rhythm.length for rhythm in rhythms).most_common(1)
    return agreeing < MIN_AGREEING_SHARE * len(rhythms)


def _sign_before(previous: PrintedBar | None, bar: PrintedBar) -> MetreSign | None:
    """The time signature at the head of a bar, or else the warning that ends the system before."""
    end = min((e.x + SPACE / 2 for e in bar.events if e.absent_cost > 3), default=bar.right)
    signs = [sign for sign in bar.line.notation.metres if bar.left < sign.x < end]
    if bar.first and previous:
        signs += [s for s in previous.line.notation.metres if s.x > previous.right]
    return max(signs, key=lambda sign: sign.weight, default=None)


def _lengths_announced(signs: Sequence[MetreSign | None]) -> list[int | None]:
    lengths: list[int | None] = []
    length = None
    for sign in signs:
        if sign and sign.weight > thresholds.METRE_PRESENCE.even:
            length = ticks_of(next(iter(sign.costs)).quarters)
        lengths.append(length)
    return lengths


def _sign_costs(sign: MetreSign | None, metre: Metre, first: bool) -> tuple[float, float]:
    if sign is None:
        unprinted = 0.0 if first else UNPRINTED_CHANGE_COST
        rarity = RARE_UNPRINTED_COST * ((metre.beats, metre.unit) not in COMMON_METRES)
        return 0.0, unprinted + rarity + 1.0 * metre.printed
    presence = thresholds.METRE_PRESENCE(sign.weight)
    read = min(sign.costs.get(metre, MISREAD_SIGN_COST), MISREAD_SIGN_COST - 0.1 * metre.printed)
    new = read + (0.0 if first else 1.0 + max(-2 * presence, 0.0))
    return min(max(presence, 0.0), new), new


def _metres_of(length: int, choices: Sequence[Sequence[Choice]], lengths: list[int]) -> list[Metre]:
    """The metre that bars of one length suggest, if any. Their beams tell 6/8 from 3/4."""
    quarters = Fraction(length, TICKS)
    if not 1 <= quarters <= MAX_BAR_QUARTERS or (2 * quarters).denominator > 1:
        return []
    if quarters % 3:
        return [unprinted_metre(quarters)]
    groups: Counter[tuple[int, int]] = Counter()
    for index, own in enumerate(choices):
        for choice in own if lengths[index] == length else ():
            if choice.beam is not None:
                groups[index, choice.beam] += choice.lengths[0].ticks
    in_threes = 2 * sum(total == 3 * TICKS // 2 for total in groups.values()) > len(groups)
    return [unprinted_metre(quarters, 8 if in_threes else 4)]


def unprinted_metre(quarters: Fraction, unit: int = 4) -> Metre:
    """A metre of a given length, in the longest notes up to 1/`unit` that count it."""
    unit = max(unit, 4 * quarters.denominator)
    return Metre(int(quarters * unit / 4), unit, printed=False)
