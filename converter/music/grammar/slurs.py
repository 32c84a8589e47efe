"""Join slurs across systems, and number those that overlap."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

from converter.music.grammar.bars import PlacedSystem
from converter.music.grammar.timeline import Entry, Timeline
from converter.music.notation.model import Head
from converter.music.parts import Slot
from exporters.model.score import Side, Slur

MAX_NUMBER = 16  # MusicXML's limit
RESTRUCK = ("staccato", "staccatissimo", "tenuto")  # under a slur, these repeat the note


class Phrase(NamedTuple):
    first: Entry
    last: Entry
    side: Side

    @property
    def same_heads(self) -> tuple[Head, Head] | None:
        """The heads that it would tie, if it is a tie drawn as loosely as a slur."""
        one, other = self.first.voiced.event, self.last.voiced.event
        if self.first.end != self.last.start or any(m.kind in RESTRUCK for m in one.marks):
            return None
        if self.first.voiced.chord.value.actual > 1 or not one.repeats(other):
            return None  # a tuplet has an arc of its own
        outer = -1 if self.side == "above" else 0
        return one.heads[outer], other.heads[outer]


def find_phrases(timeline: Timeline) -> list[Phrase]:
    return [phrase for phrase in dict.fromkeys(_phrases(timeline)) if _is_playable(phrase)]


def number_slurs(phrases: Iterable[Phrase]) -> dict[Entry, list[Slur]]:
    ends: dict[Entry, list[Slur]] = defaultdict(list)
    numbered: list[tuple[Phrase, int]] = []
    for phrase in sorted(phrases, key=lambda phrase: phrase.first.start):
        numbered = [pair for pair in numbered if pair[0].last.bar >= phrase.first.bar]
        taken = {number for other, number in numbered if _clash(other, phrase)}
        number = next(number for number in count(1) if number not in taken)
        if number <= MAX_NUMBER:
            numbered.append((phrase, number))
            ends[phrase.first].append(Slur("start", number, phrase.side))
            ends[phrase.last].append(Slur("stop", number))
    return ends


def _is_playable(phrase: Phrase) -> bool:
    first, last = phrase.first, phrase.last
    in_order = first.start < last.start or (first.start == last.start and first.voiced.chord.grace)
    return bool(in_order) and first is not last and first.voiced.part == last.voiced.part


def _clash(earlier: Phrase, later: Phrase) -> bool:
    """A file gives each bar voice by voice, so slurs of two voices clash if they share a bar."""
    ends = earlier.first, earlier.last, later.first, later.last
    if earlier.first.voiced.part != later.first.voiced.part:
        return False
    return (
        len({end.voiced.chord.voice for end in ends}) > 1 or earlier.last.start >= later.first.start
    )


def _phrases(timeline: Timeline) -> Iterator[Phrase]:
    """A slur that leaves a system ends where one enters the next, or else with its own system."""
    waiting: list[tuple[Slot, Phrase]] = []
    for line in timeline.by_line:
        leaving = []
        for arc in line.notation.arcs:
            slot, chords = line.slots[arc.staff], _chords(timeline, line, arc.staff)
            first, last = (
                timeline.of_chord.get(line.id_of(end)) if end else None
                for end in (arc.first, arc.last)
            )
            if not chords or (arc.first and not first) or (arc.last and not last):
                continue
            if first is None:
                partners = [pair for pair in waiting if pair[0] == slot]
                partner = max(partners, key=lambda pair: pair[1].side == arc.side, default=None)
                if partner:
                    waiting.remove(partner)
                first = partner[1].first if partner else chords[0]
            if last:
                yield Phrase(first, last, arc.side)
            else:
                leaving.append((slot, Phrase(first, chords[-1], arc.side)))
        for slot, phrase in waiting:
            following = (
                _chords(timeline, line, line.slots.index(slot)) if slot in line.slots else []
            )
            stranded = phrase.first is phrase.last and following
            yield phrase._replace(last=following[0]) if stranded else phrase
        waiting = leaving
    yield from (phrase for _, phrase in waiting)


def _chords(timeline: Timeline, line: PlacedSystem, staff: int) -> list[Entry]:
    return [entry for entry in timeline.on_staff(line, staff) if entry.voiced.event.heads]
