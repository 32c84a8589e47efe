"""Cut systems into bars."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from converter.geometry.boxes import Box, union
from converter.geometry.warp import Warp
from converter.music import ids
from converter.music.layout.model import Barline, Staff
from converter.music.memo import Memo
from converter.music.notation.model import BarRepeat, Event, PageNotation, SystemNotation
from converter.music.notation.scene import SPACE
from converter.music.parts import Slot
from exporters.model import drawing

FINAL_STYLES = ("light-heavy", "heavy-heavy", "heavy")
SURE_EVENT_COST = 2.0  # of denying it; a stretch without such an event may be no bar
MIN_EMPTY_BAR_SPACES = 6.0  # beyond its signatures


@dataclass(frozen=True, eq=False)
class PlacedSystem:
    """A system in its place in the piece."""

    notation: SystemNotation
    slots: tuple[Slot, ...]  # for each staff
    page: int
    warp: Warp
    starts: Literal["system", "page"]
    number: int  # in the book

    def id_of(self, serial: int) -> int:
        return ids.placed_id(self.number, serial)

    def to_scan(self, box: Box) -> drawing.Rect:
        return self._known_boxes.get(box) or self.warp.boxes_to_scan([box])[0]

    @cached_property
    def _known_boxes(self) -> dict[Box, drawing.Rect]:
        """All at once, which is a hundred times quicker."""
        events = self.notation.events
        boxes = [
            box for event in events for box in (event.box, *(head.box for head in event.heads))
        ]
        boxes += (sign.box for sign in self.notation.signs)
        return dict(zip(boxes, self.warp.boxes_to_scan(boxes), strict=True))


@dataclass(frozen=True, eq=False)
class PrintedBar:
    """The stretch of a system between two barlines, with any signatures that lead up to it."""

    line: PlacedSystem
    left: float
    right: float
    events: tuple[Event, ...]
    before: Barline | None  # the last barline before its notes, if the system has one
    barline: Barline
    first: bool  # in its system
    last: bool
    multi_rest: int = 0  # the number of bars that rest from this one on
    repeats: tuple[BarRepeat, ...] = ()  # on staves that hold no events

    @property
    def id(self) -> int:
        return self.line.id_of(ids.bar_serial(self.left))

    @cached_property
    def boxes(self) -> list[drawing.Rect]:
        """On the scan: that of each staff, and last the whole system's."""
        system = self.line.notation.system
        staves = [staff.widened(5) for staff in system.staves]
        boxes = [Box(self.left, staff.top, self.right, staff.bottom) for staff in staves]
        return self.line.warp.boxes_to_scan([*boxes, union(boxes)])

    def holds(self, x: float) -> bool:
        """Whether a place in the system is this bar's, counting the margins."""
        return (self.first or self.left <= x) and (self.last or x < self.right)

    def cut(self, x: float) -> "tuple[PrintedBar, PrintedBar]":
        """The two bars on either side of a barline that was not seen."""
        unseen = Barline((x,) * len(self.line.slots), printed=False)
        earlier = tuple(event for event in self.events if event.x < x)
        later = tuple(event for event in self.events if event.x >= x)
        return (
            replace(self, right=x, events=earlier, barline=unseen, last=False),
            replace(self, left=x, events=later, before=unseen, first=False),
        )

    def joined(self, later: "PrintedBar") -> "PrintedBar":
        """One bar of two, when the stroke between them was no barline."""
        events = self.events + later.events
        return replace(later, left=self.left, events=events, before=self.before, first=self.first)


def lay_out(
    pages: Sequence[PageNotation], slots: Sequence[tuple[Slot, ...]], first: int, memo: Memo
) -> list[PlacedSystem]:
    """`slots` are those of all the book's systems, of which these pages start with the `first`."""
    lines: list[PlacedSystem] = []
    for page_index, page in enumerate(pages):
        for index, notation in enumerate(page.systems):
            number = first + len(lines)
            starts: Literal["system", "page"] = "system" if index else "page"
            line = PlacedSystem(notation, slots[number], page_index, page.warp, starts, number)
            lines.append(memo.kept((notation, line.slots, page_index), line))
    return lines


def cut_into_bars(line: PlacedSystem) -> list[PrintedBar]:
    system = line.notation.system
    stretches = list(_stretches(line.notation))
    kept = [index for index, events in enumerate(stretches) if _is_bar(line, index, events)]
    bars: list[PrintedBar] = []
    for index in kept:
        barline = system.barlines[index]
        before = system.barlines[index - 1] if index else None
        left = bars[-1].right if bars else system.left
        ends = index == kept[0], index == kept[-1]
        bar = PrintedBar(line, left, barline.x, stretches[index], before, barline, *ends)
        bars += _unfold(_with_repeats(bar))
    return bars


def _with_repeats(bar: PrintedBar) -> PrintedBar:
    """Only a sign that has its staff to itself stands for the whole bar."""
    played = {event.staff for event in bar.events if event.absent_cost > SURE_EVENT_COST}
    signs = bar.line.notation.bar_repeats
    repeats = {s.staff: s for s in signs if bar.left < s.x < bar.right and s.staff not in played}
    events = tuple(event for event in bar.events if event.staff not in repeats)
    return replace(bar, events=events, repeats=tuple(repeats.values()))


def _unfold(bar: PrintedBar) -> list[PrintedBar]:
    """A bar, or all the bars that its multi-bar rest stands for."""
    counts = [rest.bars for rest in bar.line.notation.multi_rests if bar.holds(rest.x)]
    if not counts or any(e.heads and e.absent_cost > SURE_EVENT_COST for e in bar.events):
        return [bar]
    bars, rest = [], replace(bar, events=())
    start = min(_signatures_end(bar.line.notation, bar.left, bar.right) + SPACE, bar.right - SPACE)
    count = counts[0]
    for remaining in range(count, 1, -1):
        first, rest = rest.cut(bar.right - (bar.right - start) * (remaining - 1) / count)
        bars.append(replace(first, multi_rest=remaining))
    return [*bars, replace(rest, multi_rest=1)]


def _stretches(notation: SystemNotation) -> Iterator[tuple[Event, ...]]:
    system = notation.system
    edges = [system.bars(staff) for staff in range(len(system.staves))]
    starts = {sign.staff: sign.x + SPACE for sign in notation.clef_signs if sign.opens}
    events = [event for event in notation.events if event.x > starts.get(event.staff, 0)]
    events = [event for event in events if not _is_drum_clef(event, system.staves[event.staff])]
    for index in range(len(system.barlines)):
        yield tuple(e for e in events if edges[e.staff][index][0] <= e.x < edges[e.staff][index][1])


def _is_drum_clef(event: Event, staff: Staff) -> bool:
    """Its two bars are just like long rests."""
    is_long_rest = not event.heads and event.quarters > 4
    return staff.kind == "percussion" and is_long_rest and event.x < staff.left + 3 * SPACE


def _is_bar(line: PlacedSystem, index: int, events: tuple[Event, ...]) -> bool:
    """Signatures before a repeat sign, or after the last barline, make no bar."""
    notation = line.notation
    left, right = notation.system.bars(0)[index]
    if any(event.absent_cost > SURE_EVENT_COST for event in events):
        return True
    stand_ins = [rest.x for rest in notation.multi_rests] + [s.x for s in notation.bar_repeats]
    if any(left < x < right for x in stand_ins):
        return True
    start = _signatures_end(notation, left, right)
    barlines = notation.system.barlines
    # A semibreve needs little room, and worn ones are faint.
    is_plain = index > 0 and start == left and barlines[index].style == "regular"
    if is_plain and barlines[index].printed and any(event.heads for event in events):
        return True
    return barlines[index].printed and right - start > MIN_EMPTY_BAR_SPACES * SPACE


def _signatures_end(notation: SystemNotation, left: float, right: float) -> float:
    signatures = notation.clef_signs, notation.key_accidentals, notation.metres
    places = (sign.x for signs in signatures for sign in signs)
    return max((x for x in places if left < x < right), default=left)
