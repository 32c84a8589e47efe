"""One bar's rhythm as a problem, which is put to the search with several lengths of bar."""

from collections import defaultdict
from copy import copy
from dataclasses import replace
from functools import cached_property
from math import inf

from converter.music.grammar.bars import PrintedBar
from converter.music.grammar.choices import Choice, list_choices
from converter.music.grammar.costs import OFF_PACE
from converter.music.grammar.search import Effort, Frame, Rhythm, search
from converter.music.memo import Memo
from converter.music.notation.model import Event
from converter.music.notation.scene import SPACE

QUICK = Effort(width=3, excess=2.0)
# Each is made if the best reading so far costs more than its number. The last keeps a reading
# that gives up one misread voice alive until the other staves have spoken for it.
FURTHER_EFFORTS = (2.5, Effort(width=20, excess=7.0)), (15.0, Effort(width=80, excess=15.0))
MAX_STEPS = 3000  # events times width, however crowded the bar
# Of a bar's being shorter than its metre:
SHORT_AT_SECTION = 0.8  # where a pickup, or the bar that makes up for one, is at home
SHORT_AT_BREAK = 4.0  # a bar may be broken between two systems
SHORT_ELSEWHERE = 7.0


class RhythmProblem:
    def __init__(self, bar: PrintedBar, short_cost: float, has_triplets: bool) -> None:
        self.bar = bar
        self.choices = list_choices(bar, has_triplets)
        self.short_cost = short_cost
        self._frame = Frame(None, bar.right / SPACE, self.short_cost)
        self._estimates: dict[int | None, Rhythm] = {}
        self._solutions: dict[int, Rhythm] = {}
        self._apart: dict[int, Rhythm] = {}
        self._has_triplets = has_triplets

    def estimate(self, length: int | None) -> Rhythm:
        """A quick reading for a metre of so many ticks, or for none."""
        if length not in self._estimates:
            self._estimates[length] = self._search(length, QUICK)
        return self._estimates[length]

    def solve(self, length: int) -> Rhythm:
        """The best reading that a bounded search finds."""
        if length not in self._solutions:
            self._solutions[length] = self._solve(length)
        return self._solutions[length]

    def solve_apart(self, length: int) -> Rhythm:
        """Each staff by itself, for a print whose notes do not stand above one another."""
        if length not in self._apart:
            staves: dict[int, list[Event]] = defaultdict(list)
            beams: dict[int | None, int] = {}
            for event in self.bar.events:
                staff = (
                    event.staff if event.beam is None else beams.setdefault(event.beam, event.staff)
                )
                staves[staff].append(event)
            bars = (replace(self.bar, events=tuple(own)) for own in staves.values())
            own = [
                RhythmProblem(b, self.short_cost, self._has_triplets).solve(length) for b in bars
            ]
            self._apart[length] = Rhythm(
                tuple(placed for rhythm in own for placed in rhythm.placed),
                max((rhythm.length for rhythm in own), default=length),
                sum(rhythm.cost for rhythm in own),
                min((rhythm.margin for rhythm in own), default=inf),
            )
        return self._apart[length]

    def _solve(self, length: int) -> Rhythm:
        free = self.estimate(None)
        best = free if free.length == length else self.estimate(length)
        # While a person is changing lengths, a bar that does not add up is to be expected.
        is_edited = any(event.is_timed for event in self.bar.events)
        for believed, effort in FURTHER_EFFORTS[: 1 if is_edited else None]:
            width = min(effort.width, MAX_STEPS // max(len(self.choices), 1))
            if best.cost <= believed or width <= QUICK.width:
                break
            found = self._search(length, Effort(width, effort.excess, best.cost + OFF_PACE))
            best = min(found, best, key=lambda rhythm: rhythm.cost)
        return best

    def _search(self, length: int | None, effort: Effort) -> Rhythm:
        pace = (
            None
            if length is None
            else {
                choice: [length - left for left in own] for choice, own in self._time_left.items()
            }
        )
        return search(self.choices, self._frame._replace(length=length, pace=pace), effort)

    @cached_property
    def _time_left(self) -> dict[Choice, set[int]]:
        """From each event to the end of the bar, read as printed and also without tuplets."""
        rhythms = [self.estimate(None)]
        if any(placed.ratio for placed in rhythms[0].placed):
            plain = [replace(choice, tuplets=()) for choice in self.choices]
            rhythms.append(search(plain, self._frame, QUICK))
        left = defaultdict(set)
        for rhythm in rhythms:
            for choice, placed in zip(self.choices, rhythm.placed, strict=True):
                if placed.length:
                    left[choice].add(rhythm.length - placed.onset)
        return left


def problem_of(
    bar: PrintedBar, previous: PrintedBar | None, has_triplets: bool, memo: Memo
) -> RhythmProblem:
    """A bar with the same events as one that was solved before shares that one's solutions."""
    short_cost = _short_cost(bar, previous)
    key = bar.events, bar.right, bar.line.slots, short_cost, has_triplets
    problem = copy(memo.under(key, lambda: RhythmProblem(bar, short_cost, has_triplets)))
    problem.bar = bar
    return problem


def _short_cost(bar: PrintedBar, previous: PrintedBar | None) -> float:
    barlines = [bar.barline, bar.before, previous and previous.barline]
    if previous is None or any(line and line.style != "regular" for line in barlines):
        return SHORT_AT_SECTION
    return SHORT_AT_BREAK if bar.first or bar.last else SHORT_ELSEWHERE
