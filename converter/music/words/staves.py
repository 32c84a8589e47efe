"""The score's printed staves, back on their flat pages, so that words can find their notes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from converter.geometry.boxes import Box
from converter.music import ids
from converter.music.grammar.timeline import Moment
from converter.music.layout.model import Staff, System
from converter.music.memo import Memo
from converter.music.words.model import SPACE, PageText
from exporters.model import drawing
from exporters.model.score import Chord, Score


class PrintedChord(NamedTuple):
    """A chord or a rest, and where it is printed."""

    x: float
    bar: int
    number: int  # among its measure's chords
    chord: Chord


@dataclass(eq=False)
class PrintedStaff:
    """One staff of one system."""

    page: PageText
    system: System
    staff: Staff
    part: int
    number: int  # within its part, from 1
    number_in_book: int  # of its system
    bars: dict[int, tuple[float, float]] = field(default_factory=dict)  # with their edges
    spots: list[PrintedChord] = field(default_factory=list)  # from left to right
    _on_scan: dict[Box, drawing.Rect] = field(default_factory=dict)

    @property
    def is_top(self) -> bool:
        return self.staff is self.system.staves[0]

    def bar_at(self, x: float) -> int:
        return min(self.bars, key=lambda bar: max(self.bars[bar][0] - x, x - self.bars[bar][1]))

    def moment_at(self, x: float) -> Moment:
        """That of the nearest note or rest in the bar."""
        bar = self.bar_at(x)
        spots = [spot for spot in self.spots if spot.bar == bar]
        nearest = min(spots, key=lambda spot: abs(spot.x - x), default=None)
        return Moment(bar, nearest.chord.onset if nearest else Fraction(0))

    def id_of(self, kind: str, box: Box) -> int:
        """For words in this place on the page."""
        return ids.derived_id(self.number_in_book, kind, box)

    def on_scan(self, box: Box) -> drawing.Rect:
        if box not in self._on_scan:
            (self._on_scan[box],) = self.page.warp.boxes_to_scan([box])
        return self._on_scan[box]


def find_staves(score: Score, pages: Sequence[PageText], memo: Memo) -> list[PrintedStaff]:
    """In reading order."""
    staves: list[PrintedStaff] = []
    for bars in score.systems:
        page = pages[score.bars[bars.start].page]
        # The grammar keeps each measure that it has made, so an identity stands for its contents.
        measures = (id(part.measures[bar]) for part in score.parts for bar in bars)
        staves += memo.under((id(page), bars, *measures), partial(_of_system, score, bars, page))
    return staves


def _of_system(score: Score, bars: range, page: PageText) -> list[PrintedStaff]:
    staves: dict[float, PrintedStaff] = {}
    places = _on_flat_page(list(_boxes(score, bars)), page)
    printed = [(system, staff) for system in page.systems for staff in system.staves]
    number = ids.system_of(score.bars[bars.start].id)
    for index, part, number_in_part, box in _printed_measures(score, bars):
        centre = places[box]
        system, staff = min(printed, key=lambda each: abs(each[1].middle - centre.imag))
        stave = staves.setdefault(
            staff.top, PrintedStaff(page, system, staff, part, number_in_part, number)
        )
        edges = system.bars(system.staves.index(staff))
        stave.bars[index] = min(edges, key=lambda e: max(e[0] - centre.real, centre.real - e[1]))
        stave.spots += [
            PrintedChord(places[chord.box].real, index, rank, chord)
            for rank, chord in enumerate(score.parts[part].measures[index].chords)
            if chord.box and chord.staff == number_in_part
        ]
    for stave in staves.values():
        stave.spots.sort(key=lambda spot: spot.x)
    return [staves[top] for top in sorted(staves)]


def neighbours(
    staves: Sequence[PrintedStaff], box: Box
) -> tuple[PrintedStaff | None, PrintedStaff | None]:
    """Of one page's staves, the one above a box and the one below it."""
    level = (box.top + box.bottom) / 2
    beside = [stave for stave in staves if box.right > stave.staff.left - 4 * SPACE]
    above = [stave for stave in beside if stave.staff.middle < level]
    return next(reversed(above), None), next(iter(beside[len(above) :]), None)


def _printed_measures(score: Score, bars: range) -> Iterator[tuple[int, int, int, drawing.Rect]]:
    for index in bars:
        for number, part in enumerate(score.parts):
            boxes = enumerate(part.measures[index].boxes, start=1)
            yield from ((index, number, staff, box) for staff, box in boxes if box)


def _boxes(score: Score, bars: range) -> Iterator[drawing.Rect]:
    for measure in (part.measures[index] for index in bars for part in score.parts):
        yield from filter(None, (*measure.boxes, *(chord.box for chord in measure.chords)))


def _on_flat_page(boxes: list[drawing.Rect], page: PageText) -> dict[drawing.Rect, complex]:
    """The middles of boxes of the scan, by undoing the page's warp."""
    middles = np.array([complex(x + width / 2, y + height / 2) for x, y, width, height in boxes])
    return dict(zip(boxes, page.warp.to_flat(middles).tolist(), strict=True))
