"""The bar numbers that are printed on a page settle the counts of its multi-bar rests."""

from dataclasses import replace
from itertools import pairwise

from converter.music.grammar.bars import PlacedSystem, cut_into_bars
from converter.music.notation.model import PageNotation, SystemNotation
from converter.music.words.bar_numbers import printed_number
from converter.music.words.model import PageText

UNREAD_COUNT_COST = 10.0  # of a count that no reader offered
# A lost barline or a split bar also puts the numbers out by one, so then a count must be likely.
MAX_COST_FOR_ONE_BAR = 2.0


def with_rests_recounted(page: PageNotation, text: PageText) -> PageNotation:
    if not any(system.multi_rests for system in page.systems):
        return page
    numbers = [printed_number(text, each.system.staves[0]) for each in page.systems]
    lacking = [
        following - number - _bars_in(system, page) if number and following else None
        for system, (number, following) in zip(
            page.systems, pairwise([*numbers, None]), strict=True
        )
    ]
    systems = []
    for system, bars, *around in zip(
        page.systems, lacking, [0, *lacking], [*lacking[1:], 0], strict=False
    ):
        # A misread number takes from one system what it gives to the next.
        is_sound = bars and -bars not in around
        systems.append(_with_more(system, bars) if bars and is_sound else system)
    return replace(page, systems=tuple(systems))


def _bars_in(system: SystemNotation, page: PageNotation) -> int:
    slots = tuple((staff, 0) for staff in range(len(system.system.staves)))
    return len(cut_into_bars(PlacedSystem(system, slots, 0, page.warp, "system", 0)))


def _with_more(system: SystemNotation, bars: int) -> SystemNotation:
    """The one rest that can best make up the difference does so."""
    costs = {
        index: rest.costs.get(rest.bars + bars, UNREAD_COUNT_COST)
        for index, rest in enumerate(system.multi_rests)
        if rest.bars + bars > 1
    }
    least = min(costs.values(), default=0.0)
    best = [index for index, cost in costs.items() if cost == least]
    if len(best) != 1 or (abs(bars) == 1 and least > MAX_COST_FOR_ONE_BAR) or system.voltas:
        return system
    rests = list(system.multi_rests)
    rests[best[0]] = replace(rests[best[0]], bars=rests[best[0]].bars + bars, costs={})
    return replace(system, multi_rests=tuple(rests))
