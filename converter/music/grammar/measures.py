"""Write down each part's share of every bar."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby, islice

from converter.music.grammar.bars import PrintedBar
from converter.music.grammar.choices import WHOLE
from converter.music.grammar.clefs import Clefs, StaffClefs, clef_at
from converter.music.grammar.directions import place_directions
from converter.music.grammar.pitches import spell
from converter.music.grammar.repeats import repeated_bars, with_repeated_beats
from converter.music.grammar.slurs import find_phrases, number_slurs
from converter.music.grammar.timeline import Entry, Timeline
from converter.music.grammar.timing import TimedBar
from converter.music.ids import derived_id
from converter.music.memo import Memo
from converter.music.parts import Slot
from exporters.model import drawing
from exporters.model.score import (
    VOICES_PER_STAFF,
    Chord,
    Clef,
    ClefChange,
    Measure,
    Note,
    Part,
    Slur,
    StaffType,
)


def write_parts(
    timeline: Timeline,
    staves: Sequence[int],
    clefs: Clefs,
    keys: Mapping[Slot, Sequence[int]],
    types: Mapping[Slot, StaffType],
    memo: Memo,
) -> Iterator[Part]:
    phrases = {phrase: phrase.same_heads for phrase in find_phrases(timeline)}
    slurred = {heads for heads in phrases.values() if heads}
    notes = spell(timeline, clefs, keys, types, slurred, memo)
    slurs = number_slurs(
        phrase
        for phrase, heads in phrases.items()
        if not (heads and notes[phrase.first, heads[0]].tie_start)
    )
    directions = place_directions(timeline, memo)

    def chord_of(entry: Entry) -> Chord:
        own = tuple(notes[entry, head] for head in entry.voiced.event.heads)
        ends = tuple(slurs.get(entry, ()))
        return memo.under((entry, ends, *map(id, own)), lambda: _chord(entry, own, ends))

    for part, count in enumerate(staves):
        slots = tuple((part, staff) for staff in range(count))
        changes = [list(_clef_changes(timeline, clefs, slot, memo)) for slot in slots]
        measures: list[Measure] = []
        for index, (bar, entries) in enumerate(zip(timeline.bars, timeline.by_bar, strict=True)):
            chords = [chord_of(entry) for entry in entries if entry.voiced.part == part]
            chords = with_repeated_beats(timeline, index, chords, measures)
            chords += repeated_bars(timeline, index, part, measures)
            own_keys = tuple(keys[slot][index] for slot in slots)
            is_new = not index or own_keys != tuple(keys[slot][index - 1] for slot in slots)
            measure = Measure(
                chords=(*chords, *memo(_unprinted_rests, bar.printed, slots)),
                clefs=tuple(change for own in changes for change in own[index]),
                key=own_keys[0] if is_new else None,
                staff_keys=own_keys if is_new and len(set(own_keys)) > 1 else (),
                directions=tuple(directions.get((part, index), ())),
                boxes=tuple(_staff_box(bar.printed, slot) for slot in slots),
            )
            held = (*measure.chords, *measure.directions)
            signs = measure.clefs, measure.key, measure.staff_keys, measure.boxes
            measures.append(memo.kept((part, *signs, *map(id, held)), measure))
        own_types = tuple(types.get(slot, StaffType()) for slot in slots)
        is_usual = not any(slot in types for slot in slots)
        yield Part(tuple(measures), count, staff_types=() if is_usual else own_types)


def _chord(entry: Entry, notes: tuple[Note, ...], slurs: tuple[Slur, ...]) -> Chord:
    if any(head.degree is not None for head in entry.voiced.event.heads):
        notes = tuple(sorted(notes, key=lambda note: note.pitch.degree))
    return replace(entry.voiced.chord, notes=notes, slurs=slurs)


def _unprinted_rests(bar: PrintedBar, slots: tuple[Slot, ...]) -> list[Chord]:
    """A staff that the system leaves out rests, and so does one under a multi-bar rest."""
    return [
        Chord(
            Fraction(0),
            WHOLE,
            voice=staff * VOICES_PER_STAFF + 1,
            staff=staff + 1,
            fills_bar=True,
            id=derived_id(bar.id, "rest", part, staff),
        )
        for part, staff in slots
        if bar.multi_rest or (part, staff) not in bar.line.slots
    ]


def _staff_box(bar: PrintedBar, slot: Slot) -> drawing.Rect | None:
    return bar.boxes[bar.line.slots.index(slot)] if slot in bar.line.slots else None


def _clef_changes(
    timeline: Timeline, clefs: Clefs, slot: Slot, memo: Memo
) -> Iterator[list[ClefChange]]:
    """For each bar, the clefs that come into force. One before a barline is the next bar's."""
    current: Clef | None = None
    for bar, entries in zip(timeline.bars, timeline.by_bar, strict=True):
        line = bar.printed.line
        if slot in line.slots:
            staff = line.slots.index(slot)
            seen = memo(_clefs_in, bar, entries, staff, clefs.on(line)[staff])
        else:
            seen = {Fraction(0): current or clefs.first(slot)}
        changes = []
        for onset, clef in seen.items():
            if clef != current:
                changes.append(ClefChange(current := clef, slot[1] + 1, onset))
        yield changes


def _clefs_in(
    bar: TimedBar, entries: tuple[Entry, ...], staff: int, clefs: StaffClefs
) -> dict[Fraction, Clef]:
    """The clef at the start of a bar, and at each moment from which another holds."""
    own = [each.voiced for each in entries if each.voiced.event.staff == staff]
    own.sort(key=lambda voiced: (voiced.chord.onset, voiced.event.x))
    seen = {Fraction(0): clef_at(clefs, own[0].event.x if own else bar.printed.left + 1)}
    for voiced in own:
        if voiced.event.heads and voiced.chord.onset < bar.length:
            seen[voiced.chord.onset] = clef_at(clefs, voiced.event.x)
    return {
        onset: clef for clef, run in groupby(seen, seen.__getitem__) for onset in islice(run, 1)
    }
