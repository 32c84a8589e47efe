"""Settle metres, mend barlines by them, and give every bar its rhythm and its length."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import ceil

from converter.music.grammar.bars import PrintedBar
from converter.music.grammar.choices import TICKS, WHOLE, ticks_of
from converter.music.grammar.metres import BarMetre, settle_metres, unprinted_metre
from converter.music.grammar.rhythm_problem import SHORT_AT_SECTION, RhythmProblem, problem_of
from converter.music.grammar.search import Rhythm
from converter.music.memo import Memo
from converter.music.notation.scene import SPACE
from exporters.model.score import Metre

MAX_MENDING_COST = 6.0  # of the readings on the strength of which a barline is added or dropped
BARLINE_ROOM_SPACES = 2.0  # between the notes on either side; voices of one beat stand closer
FINEST_FREE = 8  # parts of a quarter, to which an unmetred bar is rounded up
# A piece is loosely aligned if so many of its bars are strained, yet easy to read staff by staff.
LOOSE_SHARE, MIN_LOOSE_BARS = 0.15, 3
STRAINED_COST, EASED_COST = 4.0, 3.0
APART_COST = 1.0
LONG_BAR_SHARE = Fraction(3, 2)  # of its metre; so much more is a cadenza and no slip


@dataclass(frozen=True, eq=False)
class TimedBar:
    printed: PrintedBar
    metre: Metre
    signed: bool  # a time signature stands here
    rhythm: Rhythm
    length: Fraction
    stretched: bool = False  # its metre was made up to hold its notes
    is_free: bool = False  # the music has no metre, and `metre` only holds the bar's length
    runner_up: tuple[Metre, float] | None = None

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
    metres = settle_metres(problems, opening, memo)
    lengths = [memo(_ticks_in, metre) for metre, *_ in metres if metre]
    mended = list(_mend_barlines(problems, lengths) if lengths else bars)
    if mended != list(bars):
        known = {problem.bar: problem for problem in problems}
        pairs = zip([None, *mended], mended, strict=False)
        problems = [
            known.get(bar) or problem_of(bar, previous, has_triplets, memo)
            for previous, bar in pairs
        ]
        metres = settle_metres(problems, opening, memo)
    loose = _is_loosely_aligned(problems, metres)
    timed = [
        memo.under(
            (problem.bar, problem.short_cost, metre, loose), partial(_timed, problem, metre, loose)
        )
        for problem, metre in zip(problems, metres, strict=True)
    ]
    return [
        memo(
            _with_length,
            bar,
            problem.short_cost,
            index == len(timed) - 1,
            *timed[max(index - 1, 0) : index],
            *timed[index + 1 : index + 2],
        )
        for index, (bar, problem) in enumerate(zip(timed, problems, strict=True))
    ]


def _ticks_in(metre: Metre) -> int:
    return ticks_of(metre.quarters)


def _is_loosely_aligned(problems: list[RhythmProblem], metres: Sequence[BarMetre]) -> bool:
    """Eighteenth-century engravers, and many copyists, spaced each staff by itself."""
    least = max(LOOSE_SHARE * len(problems), MIN_LOOSE_BARS)
    metred = ((p, _ticks_in(m)) for p, (m, *_) in zip(problems, metres, strict=True) if m)
    strained = [(p, length) for p, length in metred if p.solve(length).cost > STRAINED_COST]
    if len(strained) < least:
        return False
    return sum(_is_eased(problem, length) for problem, length in strained) >= least


def _is_eased(problem: RhythmProblem, length: int) -> bool:
    apart = problem.solve_apart(length).cost
    return apart < STRAINED_COST and apart + EASED_COST < problem.solve(length).cost


def _timed(problem: RhythmProblem, settled: BarMetre, is_loose: bool) -> TimedBar:
    metre, signed, runner_up = settled
    if metre:
        rhythm = problem.solve(_ticks_in(metre))
        if (
            is_loose
            and (apart := problem.solve_apart(_ticks_in(metre))).cost + APART_COST < rhythm.cost
        ):
            rhythm = apart
        return TimedBar(problem.bar, metre, signed, rhythm, metre.quarters, runner_up=runner_up)
    rhythm = problem.estimate(None)
    length = Fraction(ceil(Fraction(FINEST_FREE * rhythm.length, TICKS)), FINEST_FREE) or WHOLE.base
    return TimedBar(problem.bar, unprinted_metre(length), False, rhythm, length, is_free=True)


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


def _with_length(
    bar: TimedBar, short_cost: float, is_last: bool, *neighbours: TimedBar
) -> TimedBar:
    """A bar keeps its metre's length, so that it shifts no other, unless it is meant not to."""
    reached, full = Fraction(bar.rhythm.length, TICKS), bar.metre.quarters
    if bar.is_free or not any(placed.length for placed in bar.rhythm.placed):
        return bar
    if reached >= LONG_BAR_SHARE * full:
        quarters = Fraction(ceil(2 * reached), 2)
        return TimedBar(bar.printed, unprinted_metre(quarters), False, bar.rhythm, quarters, True)
    completed = any(other.rhythm.length + bar.rhythm.length == full * TICKS for other in neighbours)
    meant = completed or short_cost == SHORT_AT_SECTION or is_last
    return replace(bar, length=reached) if meant and reached < full else bar
