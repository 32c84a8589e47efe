"""Settle metres, mend barlines by them, and give every bar its rhythm and its length."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from math import ceil

from converter.music.grammar.bars import PrintedBar
from converter.music.grammar.choices import TICKS, ticks_of
from converter.music.grammar.metres import settle_metres, unprinted_metre
from converter.music.grammar.rhythm_problem import SHORT_AT_SECTION, RhythmProblem, problem_of
from converter.music.grammar.search import Rhythm
from converter.music.memo import Memo
from converter.music.notation.scene import SPACE
from exporters.model.score import Metre

MAX_MENDING_COST = 6.0  # of the readings on the strength of which a barline is added or dropped
BARLINE_ROOM_SPACES = 2.0  # between the notes on either side; voices of one beat stand closer
LONG_BAR_SHARE = Fraction(3, 2)  # of its metre; so much more is a cadenza and no slip


@dataclass(frozen=True, eq=False)
class TimedBar:
    printed: PrintedBar
    metre: Metre
    signed: bool  # a time signature stands here
    rhythm: Rhythm
    length: Fraction
    stretched: bool = False  # its metre was made up to hold its notes

    @property
    def is_short(self) -> bool:
        return self.length < self.metre.quarters


def time_bars(
    bars: Sequence[PrintedBar], has_triplets: bool, opening: Metre | None, memo: Memo
) -> list[TimedBar]:
    """`has_triplets` is whether the piece prints any, and `opening` the metre of earlier pages."""
    problems = [
        problem_of(bar, previous, has_triplets, memo)
        for previous, bar in pairwise([None, *bars])
        if bar
    ]
    metres = settle_metres(problems, opening)
    mended = list(_mend_barlines(problems, [ticks_of(metre.quarters) for metre, _ in metres]))
    if mended != list(bars):
        known = {problem.bar: problem for problem in problems}
        pairs = zip([None, *mended], mended, strict=False)
        problems = [
            known.get(bar) or problem_of(bar, previous, has_triplets, memo)
            for previous, bar in pairs
        ]
        metres = settle_metres(problems, opening)
    timed = [
        TimedBar(
            problem.bar, metre, signed, problem.solve(ticks_of(metre.quarters)), metre.quarters
        )
        for problem, (metre, signed) in zip(problems, metres, strict=True)
    ]
    sized = (_with_length(timed, index, problem) for index, problem in enumerate(problems))
    return [memo.kept((b.printed, b.metre, b.signed, id(b.rhythm), b.length), b) for b in sized]


def _mend_barlines(problems: list[RhythmProblem], lengths: list[int]) -> Iterator[PrintedBar]:
    """Cut a bar that holds two, and join two that hold one between them."""
    index = 0
    while index < len(problems):
        problem, length = problems[index], lengths[index]
        index += 1
        if index < len(problems) and _are_one_bar(problem, problems[index], length):
            yield problem.bar.joined(problems[index].bar)
            index += 1
            continue
        bar = problem.bar
        is_whole = any(bar.left < x < bar.right for x in bar.line.notation.unbarred)
        for x in () if is_whole else _lost_barlines(problem.estimate(None), length):
            whole, bar = bar.cut(x)
            yield whole
        yield bar


def _are_one_bar(first: RhythmProblem, second: RhythmProblem, length: int) -> bool:
    if first.bar.last or first.bar.barline.is_given:
        return False
    if min(first.short_cost, second.short_cost) == SHORT_AT_SECTION:
        return False
    one, other = first.estimate(None), second.estimate(None)
    sure = one.cost + other.cost < MAX_MENDING_COST
    return sure and 0 < one.length < length and one.length + other.length == length


def _lost_barlines(free: Rhythm, length: int) -> Iterator[float]:
    if free.length % length or free.cost > MAX_MENDING_COST * free.length / length:
        return
    timed = [placed for placed in free.placed if placed.length]
    for time in range(length, free.length, length):
        before = [placed for placed in timed if placed.onset < time]
        after = [placed.choice.event.x for placed in timed if placed.onset >= time]
        if before and after and all(placed.end <= time for placed in before):
            left = max(placed.choice.event.x for placed in before)
            if min(after) - left > BARLINE_ROOM_SPACES * SPACE:
                yield (left + min(after)) / 2


def _with_length(bars: list[TimedBar], index: int, problem: RhythmProblem) -> TimedBar:
    """A bar keeps its metre's length, so that it shifts no other, unless it is meant not to."""
    bar = bars[index]
    reached, full = Fraction(bar.rhythm.length, TICKS), bar.metre.quarters
    if not any(placed.length for placed in bar.rhythm.placed):
        return bar
    if reached >= LONG_BAR_SHARE * full:
        quarters = Fraction(ceil(2 * reached), 2)
        return TimedBar(bar.printed, unprinted_metre(quarters), False, bar.rhythm, quarters, True)
    neighbours = [*bars[max(index - 1, 0) : index], *bars[index + 1 : index + 2]]
    completed = any(other.rhythm.length + bar.rhythm.length == full * TICKS for other in neighbours)
    meant = completed or problem.short_cost == SHORT_AT_SECTION or index == len(bars) - 1
    return replace(bar, length=reached) if meant and reached < full else bar
