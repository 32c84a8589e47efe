"""The piece once its rhythm is known: every chord with its bar and its moment."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from converter.music.grammar.bars import PlacedSystem
from converter.music.grammar.timing import TimedBar
from converter.music.grammar.voices import Voiced, voice_bar
from converter.music.memo import Memo


class Moment(NamedTuple):
    bar: int
    onset: Fraction


@dataclass(frozen=True, eq=False)
class Entry:
    bar: int
    voiced: Voiced
    start: Fraction  # from the start of the piece
    end: Fraction


class Timeline:
    def __init__(self, bars: Sequence[TimedBar], memo: Memo) -> None:
        self.bars = bars
        self.starts = list(accumulate((bar.length for bar in bars), initial=Fraction(0)))
        self.voiced = [memo(voice_bar, bar) for bar in bars]
        self.by_bar = [
            memo(_entries, voiced, index, self.starts[index])
            for index, voiced in enumerate(self.voiced)
        ]
        self.by_line: dict[PlacedSystem, list[Entry]] = defaultdict(list)  # each from left to right
        self._by_staff: dict[tuple[PlacedSystem, int], list[Entry]] = defaultdict(list)
        for bar, entries in zip(bars, self.by_bar, strict=True):
            self.by_line[bar.printed.line] += (ordered := memo(_left_to_right, entries))
            for entry in ordered:
                self._by_staff[bar.printed.line, entry.voiced.event.staff].append(entry)
        self.of_chord = {entry.voiced.chord.id: entry for own in self.by_bar for entry in own}

    def on_staff(self, line: PlacedSystem, staff: int) -> list[Entry]:
        return self._by_staff[line, staff]


def _entries(voiced: tuple[Voiced, ...], bar: int, start: Fraction) -> tuple[Entry, ...]:
    return tuple(Entry(bar, v, start + v.chord.onset, start + v.end) for v in voiced)


def _left_to_right(entries: tuple[Entry, ...]) -> list[Entry]:
    return sorted(entries, key=lambda entry: entry.voiced.event.x)
