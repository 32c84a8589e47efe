"""What the rhythm search may do with each event of a bar, and at what cost.

Times are whole numbers of ticks here, for speed.
"""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from math import frexp, gcd, inf
from typing import NamedTuple

from converter.music.grammar.bars import PrintedBar
from converter.music.notation.model import Event
from converter.music.notation.scene import SPACE
from converter.music.odds import log_odds
from exporters.model.score import Value

TICKS = 2**9 * 9 * 5 * 7 * 11 * 13  # to a quarter: every tuplet of up to 16 notes divides it
Ratio = tuple[int, int]  # so many notes in the time of so many
TRIPLET = (3, 2)
WHOLE = Value(Fraction(4))

MAX_DISPLACEMENT_SPACES = 1.9  # of a chord that gives way to another voice on its staff
DOTTED_DISPLACEMENT_SPACES = 0.5  # more, where either chord has a dot
MAX_SAME_STEM_DISPLACEMENT_SPACES = 1.2  # further apart, a short note is simply followed
HOPELESS_COST = -2.0  # an event that is this cheap to deny is not worth the search
GRACE_TRUST = 1.8  # the size of a head is easy to see
IGNORED_TUPLET_COST = 4.0
UNPRINTED_TUPLET_COST = 5.0
BEAMED_TRIPLET_COST = 1.3  # of three or six equal notes under one beam
BEAMED_TUPLET_COST = 3.5  # of five, seven or more
LIKELY_TRIPLET_COST = 2.6
AFTER_REST_COST = 2.0  # a short rest and three notes are mostly a figure of four
PRINTED_ELSEWHERE_SHARE = 0.45  # of those costs, in a piece that prints triplets elsewhere


class Length(NamedTuple):
    ticks: int
    cost: float
    value: Value
    grid: int  # such a note normally starts on a multiple of this


@dataclass(frozen=True, slots=True, eq=False)
class Choice:
    """An event as the search sees it. Places are in spaces."""

    event: Event
    x: float
    reach: tuple[float, float]  # where it may count as standing, since voices push one another
    lead: float
    staff: int
    part: int
    shares_part: bool  # its part has other staves
    lengths: tuple[Length, ...]
    skip_cost: float  # of its taking no time
    skips_as_grace: bool
    beam: int | None
    beamed_before: bool
    beamed_after: bool
    tuplets: tuple[tuple[Ratio, float], ...]  # those that it may start
    plain_cost: float  # of its being in no tuplet
    forced_stem: bool  # its stem points the way that it would not in a lone voice
    may_fill: bool  # a whole rest, which stands for a bar of any length

    @property
    def is_whole_rest(self) -> bool:
        return self.may_fill and self.lengths[0].value == WHOLE


def ticks_of(quarters: Fraction | float) -> int:
    return int(quarters * TICKS)


def bar_rests(bar: PrintedBar) -> list[Event]:
    """Long rests that have a staff to themselves, and so fill the bar wherever they stand."""
    by_staff = defaultdict(list)
    for event in bar.events:
        by_staff[event.staff].append(event)
    rests = []
    for events in by_staff.values():
        surest = max(events, key=lambda event: event.absent_cost)
        alone = all(event is surest or event.absent_cost < 0.5 for event in events)
        shortest = WHOLE.base if surest.is_timed else 2  # a whole rest is often taken for a half
        if (
            alone
            and not (surest.heads or surest.is_repeat)
            and surest.readings[0].value.base >= shortest
        ):
            rests.append(surest)
    return rests


def list_choices(bar: PrintedBar, has_triplets: bool) -> list[Choice]:
    resting = {rest.staff for rest in bar_rests(bar)}
    events = [event for event in bar.events if event.staff not in resting]
    events = [event for event in events if event.absent_cost > HOPELESS_COST]
    choices = [_choice(bar, events, index, has_triplets) for index in range(len(events))]
    return _in_search_order(choices)


def _in_search_order(choices: list[Choice]) -> list[Choice]:
    """A whole rest may stand anywhere in its time, so it is taken straight after its staff's last
    event. One that a person added has no place on the page, and comes after the one it follows."""
    places: dict[Choice, float] = {}
    last: dict[int, float] = {}
    by_serial: dict[int | None, float] = {0: -inf}
    for choice in choices:
        place = last.get(choice.staff, -inf) if choice.is_whole_rest else choice.x
        place = by_serial.get(choice.event.follows, place)
        places[choice] = last[choice.staff] = by_serial[choice.event.serial] = place
    return sorted(choices, key=places.__getitem__)


def _choice(bar: PrintedBar, events: list[Event], index: int, has_triplets: bool) -> Choice:
    event = events[index]
    group = [e for e in events if e.beam == event.beam] if event.beam is not None else [event]
    grace_cost = -GRACE_TRUST * log_odds(event.grace) if event.heads else inf
    grace_cost = inf if event.is_timed and not event.is_grace else grace_cost
    skip_cost = min(event.absent_cost, grace_cost + max(-event.absent_cost, 0.0))
    lengths = tuple(
        Length(ticks_of(quarters), cost + max(-skip_cost, 0.0), value, _grid(quarters))
        for value, cost, quarters in event.readings
    )
    part = bar.line.slots[event.staff][0]
    pushed = [e.x for e in events[max(index - 8, 0) : index + 9] if _push_apart(event, e)]
    sign = event.tuplet
    before = next((e for e in reversed(events[:index]) if e.staff == event.staff), None)
    follows_rest = before is not None and not before.heads and before.quarters <= 2 * event.quarters
    alternates = event.readings[0].value.actual > 1
    return Choice(
        event=event,
        x=event.x / SPACE,
        reach=(min([event.x, *pushed]) / SPACE, max([event.x, *pushed]) / SPACE),
        lead=event.lead / SPACE,
        staff=event.staff,
        part=part,
        shares_part=sum(slot[0] == part for slot in bar.line.slots) > 1,
        lengths=lengths,
        skip_cost=max(skip_cost, 0.0),
        skips_as_grace=grace_cost < event.absent_cost or (event.is_grace and event.absent_cost > 0),
        beam=event.beam,
        beamed_before=event is not group[0],
        beamed_after=event is not group[-1],
        tuplets=()
        if alternates
        else _tuplets(event, group, events[index + 1 :], has_triplets, follows_rest),
        plain_cost=IGNORED_TUPLET_COST * sign.weight**2 / sum(e.tuplet == sign for e in events)
        if sign
        else 0.0,
        forced_stem=_has_forced_stem(group),
        may_fill=not event.heads and any(value == WHOLE for value, _, _ in event.readings),
    )


def _grid(quarters: float) -> int:
    undotted = 2.0 ** (frexp(quarters)[1] - 1)
    return ticks_of(min(undotted, 1.0) / 2)


def _push_apart(event: Event, other: Event) -> bool:
    """Whether two voices of one staff would collide if they stood above one another."""
    if other is event or other.staff != event.staff or other.is_grace:
        return False
    widest = MAX_DISPLACEMENT_SPACES + DOTTED_DISPLACEMENT_SPACES * any(
        e.readings[0].value.dots for e in (event, other)
    )
    if abs(other.x - event.x) > widest * SPACE or not (event.heads and other.heads):
        return False
    if event.beam is not None and event.beam == other.beam:
        return False
    if event.stem == other.stem:
        held = min(event, other, key=lambda each: each.x).quarters >= 2
        return held or abs(other.x - event.x) < MAX_SAME_STEM_DISPLACEMENT_SPACES * SPACE
    up, down = (event, other) if event.stem == "up" or other.stem == "down" else (other, event)
    return up.heads[0].step <= down.heads[-1].step + 1


def _has_forced_stem(group: list[Event]) -> bool:
    steps = [head.step for event in group for head in event.heads]
    if not steps or group[0].stem is None:
        return False
    above_middle = (min(steps) + max(steps)) / 2 - 4
    return above_middle > 0.5 if group[0].stem == "up" else above_middle < -0.5


def _tuplets(
    event: Event, group: list[Event], later: list[Event], has_triplets: bool, follows_rest: bool
) -> tuple[tuple[Ratio, float], ...]:
    costs = {
        TRIPLET: _triplet_cost(event, group, later)
        * (PRINTED_ELSEWHERE_SHARE if has_triplets else 1.0)
    }
    if follows_rest and len(group) == 3:
        costs[TRIPLET] += AFTER_REST_COST
    if (
        event is group[0]
        and len(group) > 4
        and len(group) % 3
        and len(group).bit_count() > 1
        and _all_equal(group)
    ):
        costs = {ratio: BEAMED_TUPLET_COST + c for ratio, c in _ratios(len(group))} | costs
    if event.tuplet:
        for ratio, cost in _ratios(event.tuplet.number):
            unprinted = costs.get(ratio, UNPRINTED_TUPLET_COST)
            costs[ratio] = cost + unprinted * (1 - event.tuplet.weight) ** 2
    return tuple(costs.items())


def _triplet_cost(event: Event, group: list[Event], later: list[Event]) -> float:
    if not event.heads:
        after = [e for e in later if e.staff == event.staff and e.beam is not None][:1]
        group = [event, *(e for e in later if after and e.beam == after[0].beam)]
    rest = group[group.index(event) :]
    if len(group) % 3 and _all_equal(group):
        return UNPRINTED_TUPLET_COST
    if len(rest) % 3 == 0 and _all_equal(rest):
        return BEAMED_TRIPLET_COST if event is group[0] else LIKELY_TRIPLET_COST
    if len(rest) > 2 and _all_equal(rest[:3]) and not _all_equal(group):
        return LIKELY_TRIPLET_COST
    return UNPRINTED_TUPLET_COST


def _all_equal(events: list[Event]) -> bool:
    return len({event.quarters for event in events}) == 1


def _ratios(number: int) -> list[tuple[Ratio, float]]:
    """What a tuplet's number may stand for, in lowest terms."""
    below = 1 << (number.bit_length() - 1)
    if number == below:
        normals = {3 * below // 4: 0.0} if number > 2 else {3: 0.0}
    elif number == 3 * below // 2:
        normals = {below: 0.0}
    else:
        normals = {below: 0.0, 3 * below // 2: 0.7, 3 * below // 4: 1.0, 2 * below: 1.5}
    ratios = {(number // gcd(number, n), n // gcd(number, n)): c for n, c in normals.items()}
    return [(ratio, cost) for ratio, cost in ratios.items() if TICKS % ratio[0] == 0]
