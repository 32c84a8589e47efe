"""Tablature under a staff: the notes give it its rhythm, and the frets check the notes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from converter.music import labels
from converter.music.doubts import Found
from converter.music.grammar.bars import PlacedSystem
from converter.music.grammar.pitches import fret_key
from converter.music.grammar.timeline import Entry, Timeline
from converter.music.ids import derived_id
from converter.music.notation.model import Head
from converter.music.notation.scene import SPACE
from converter.music.notation.tablature import UNDER_NOTE_SPACES
from converter.music.parts import Slot
from converter.music.tunings import fitted_tuning
from exporters.model import score_corrections as say
from exporters.model.score import (
    VOICES_PER_STAFF,
    Chord,
    Note,
    Part,
    Pitch,
    RunnerUp,
    ScoreDoubt,
)

DISAGREES = "a note and its fret disagree"
DISAGREEMENT_RISK = 0.5


def with_doubling(parts: Sequence[Part], timeline: Timeline) -> tuple[list[Part], list[Found]]:
    parts, doubts = list(parts), list[Found]()
    lines = [line for line in timeline.by_line if line.notation.doubling]
    for slot in sorted({line.slots[staff] for line in lines for staff in line.notation.doubling}):
        staves = {
            line: staff
            for line in lines
            for staff in line.notation.doubling
            if line.slots[staff] == slot
        }
        doubled = _Doubling(parts, timeline, slot, staves)
        parts[slot[0]] = doubled.part()
        doubts += doubled.doubts
    return parts, doubts


class _Doubling:
    def __init__(
        self,
        parts: Sequence[Part],
        timeline: Timeline,
        slot: Slot,
        staves: Mapping[PlacedSystem, int],
    ) -> None:
        self._parts, self._timeline, self._slot, self._staves = parts, timeline, slot, staves
        self._held: dict[Pitch, Note] = {}
        self.doubts: list[Found] = []
        strings = parts[slot[0]].staff_types[slot[1]].lines
        self._type = fitted_tuning(strings, self._votes())

    def part(self) -> Part:
        part, staff = self._parts[self._slot[0]], self._slot[1]
        measures = [
            replace(measure, chords=(*measure.chords, *map(self._copy, self._above(bar))))
            for bar, measure in enumerate(part.measures)
        ]
        types = (*part.staff_types[:staff], self._type, *part.staff_types[staff + 1 :])
        return replace(part, measures=tuple(measures), staff_types=types)

    def _above(self, bar: int) -> Iterator[tuple[int, Chord, list[Head]]]:
        """The chords of the staff above, each with the frets that stand under it."""
        line = self._timeline.bars[bar].printed.line
        if (staff := self._staves.get(line)) is None:
            return
        part, number = line.slots[staff - 1]
        for chord in self._parts[part].measures[bar].chords:
            if (chord.voice - 1) // VOICES_PER_STAFF == number and not chord.is_cue:
                yield bar, chord, _frets_under(self._timeline.of_chord.get(chord.id), line, staff)

    def _votes(self) -> Iterator[tuple[int, int]]:
        for bar in range(len(self._timeline.bars)):
            for _, chord, frets in self._above(bar):
                if len(frets) == len(chord.notes):
                    pairs = zip(sorted(frets, key=lambda f: f.step), chord.notes, strict=True)
                    yield from ((f.step // 2, n.pitch.midi - (f.fret or 0)) for f, n in pairs)

    def _copy(self, above: tuple[int, Chord, list[Head]]) -> Chord:
        bar, chord, frets = above
        staff = self._slot[1]
        return replace(
            chord,
            notes=tuple(self._fretted(bar, note, frets) for note in chord.notes),
            voice=(chord.voice - 1) % VOICES_PER_STAFF + 1 + staff * VOICES_PER_STAFF,
            staff=staff + 1,
            stem=None,
            is_stemless=True,
            beams=(),
            marks=(),
            slurs=(),
            lyrics=(),
            id=derived_id(chord.id, "tablature"),
        )

    def _fretted(self, bar: int, note: Note, frets: list[Head]) -> Note:
        line, key = self._timeline.bars[bar].printed.line, note.pitch.midi
        copy = replace(note, staff=self._slot[1] + 1, accidental=None, head=None)
        copy = replace(copy, id=derived_id(note.id, "tablature"))
        nearest = min(frets, key=lambda fret: abs(fret_key(fret, self._type) - key), default=None)
        is_played = nearest is not None and fret_key(nearest, self._type) == key
        if note.tie_stop and not is_played and (held := self._held.get(note.pitch)):
            return replace(copy, string=held.string, fret=held.fret)
        if not is_played:
            self._doubt(bar, note, nearest)
        if nearest is None:
            return copy
        string = self._type.lines - nearest.step // 2
        fret = (nearest.fret or 0) + key - fret_key(nearest, self._type)
        copy = replace(copy, box=line.to_scan(nearest.box))
        self._held[note.pitch] = replace(copy, string=string, fret=fret) if fret >= 0 else copy
        return self._held[note.pitch]

    def _doubt(self, bar: int, note: Note, fret: Head | None) -> None:
        line = self._timeline.bars[bar].printed.line
        part, staff = line.slots[self._staves[line] - 1]
        others = [Pitch.of_key(fret_key(fret, self._type))] if fret else []
        runners_up = tuple(RunnerUp(labels.pitch(p), say.SetPitch(note.id, p)) for p in others)
        reading = labels.pitch(note.pitch)
        doubt = ScoreDoubt(
            DISAGREES, "note", part, staff + 1, note.id, note.box, reading, runners_up
        )
        self.doubts.append(Found(bar, DISAGREEMENT_RISK, doubt))


def _frets_under(entry: Entry | None, line: PlacedSystem, staff: int) -> list[Head]:
    if entry is None:
        return []
    x = entry.voiced.event.x
    near = [fret for fret in line.notation.frets if fret.staff == staff]
    closest = min(near, key=lambda fret: abs(fret.x - x), default=None)
    if closest is None or abs(closest.x - x) > UNDER_NOTE_SPACES * SPACE:
        return []
    return [fret for fret in near if abs(fret.x - closest.x) < SPACE / 2]
