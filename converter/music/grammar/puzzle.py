"""One bar's rhythm as a problem, which is put to the search with several lengths of bar."""

from converter.music.grammar.bars import PrintedBar
from converter.music.grammar.choices import list_choices
from converter.music.grammar.search import Effort, Frame, Rhythm, search
from converter.music.notation.scene import SPACE

QUICK = Effort(width=3, excess=2.0)
THOROUGH = Effort(width=32, excess=10.0)
GOOD_ENOUGH = 2.5  # a quick search that needed no more than this is believed
MAX_STEPS = 3000  # events times width, however crowded the bar
# Of a bar's being shorter than its metre:
SHORT_AT_SECTION = 0.3  # where a pickup, or the bar that makes up for one, is at home
SHORT_AT_BREAK = 4.0  # a bar may be broken between two systems
SHORT_ELSEWHERE = 7.0


class Puzzle:
    def __init__(self, bar: PrintedBar, previous: PrintedBar | None, triplet_habit: bool) -> None:
        self.bar = bar
        self.choices = list_choices(bar, triplet_habit)
        self.short_cost = _short_cost(bar, previous)
        self._glances: dict[int | None, Rhythm] = {}

    def glance(self, length: int | None) -> Rhythm:
        """A quick reading for a metre of so many ticks, or for none."""
        if length not in self._glances:
            self._glances[length] = self._search(length, QUICK)
        return self._glances[length]

    def solve(self, length: int) -> Rhythm:
        free = self.glance(None)
        quick = free if free.length == length else self.glance(length)
        width = min(THOROUGH.width, MAX_STEPS // max(len(self.choices), 1))
        if quick.cost <= GOOD_ENOUGH or width <= QUICK.width:
            return quick
        thorough = self._search(length, Effort(width, THOROUGH.excess, quick.cost + 0.5))
        return min(thorough, quick, key=lambda rhythm: rhythm.cost)

    def _search(self, length: int | None, effort: Effort) -> Rhythm:
        return search(self.choices, Frame(length, self.bar.right / SPACE, self.short_cost), effort)


def _short_cost(bar: PrintedBar, previous: PrintedBar | None) -> float:
    barlines = [bar.barline, bar.before, previous and previous.barline]
    if previous is None or any(line and line.style != "regular" for line in barlines):
        return SHORT_AT_SECTION
    return SHORT_AT_BREAK if bar.first or bar.last else SHORT_ELSEWHERE
