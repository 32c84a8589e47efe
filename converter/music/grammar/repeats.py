"""Write out what repeat signs stand for. Copies have the sign's box, and no ties at the ends."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from converter.music.grammar.timeline import Timeline
from converter.music.ids import derived_id
from exporters.model.drawing import Rect
from exporters.model.score import VOICES_PER_STAFF, Chord, Measure


def repeated_bars(
    timeline: Timeline, index: int, part: int, earlier: Sequence[Measure]
) -> Iterator[Chord]:
    bar = timeline.bars[index]
    for sign in bar.printed.repeats:
        owner, staff = bar.printed.line.slots[sign.staff]
        source = index - sign.bars
        if owner == part and source >= 0 and timeline.bars[source].length == bar.length:
            chords = earlier[source].chords
            own = [chord for chord in chords if (chord.voice - 1) // VOICES_PER_STAFF == staff]
            box = bar.printed.line.to_scan(sign.box)
            yield from _copies(own, Fraction(0), box, bar.printed.id)


def with_repeated_beats(
    timeline: Timeline, index: int, chords: list[Chord], earlier: Sequence[Measure]
) -> list[Chord]:
    """A sign that finds no whole chords in its length before it stays a rest."""
    signs = {e.voiced.chord.id for e in timeline.by_bar[index] if e.voiced.event.is_repeat}
    if not signs:
        return chords
    back = timeline.bars[index - 1].length
    before = [replace(c, onset=c.onset - back) for c in earlier[-1].chords] if earlier else []
    written: list[Chord] = []
    for chord in chords:
        start = chord.onset - chord.value.quarters
        beat = [
            each
            for each in (*before, *written)
            if each.voice == chord.voice and start <= each.onset < chord.onset
        ]
        is_whole = (
            sum(each.value.quarters for each in beat if not each.grace) == chord.onset - start
        )
        if chord.id in signs and is_whole:
            written += _copies(beat, chord.value.quarters, chord.box, chord.id)
        else:
            written.append(chord)
    return written


def _copies(
    chords: Sequence[Chord], later: Fraction, box: Rect | None, sign: int
) -> Iterator[Chord]:
    for chord in chords:
        onsets = [other.onset for other in chords if other.voice == chord.voice]
        notes = tuple(
            replace(
                note,
                box=box,
                id=derived_id(sign, note.id),
                tie_start=note.tie_start and chord.onset < max(onsets),
                tie_stop=note.tie_stop and chord.onset > min(onsets),
            )
            for note in chord.notes
        )
        identifier = derived_id(sign, chord.id)
        yield replace(
            chord, onset=chord.onset + later, notes=notes, slurs=(), box=box, id=identifier
        )
