"""Rests for the bars in which nothing was read, so that the editor has something to select."""

from dataclasses import replace
from fractions import Fraction

from converter.music import ids
from exporters.model.score import VOICES_PER_STAFF, Bar, Chord, Measure, Score, Value


def with_bar_rests(score: Score) -> Score:
    parts = (
        replace(
            part,
            measures=tuple(
                _filled(*each, n) for each in zip(part.measures, score.bars, strict=True)
            ),
        )
        for n, part in enumerate(score.parts)
    )
    return replace(score, parts=tuple(parts))


def _filled(measure: Measure, bar: Bar, part: int) -> Measure:
    used = {chord.staff for chord in measure.chords}
    used |= {(chord.voice - 1) // VOICES_PER_STAFF + 1 for chord in measure.chords}
    rests = [
        Chord(
            Fraction(0),
            Value(Fraction(4)),
            voice=(staff - 1) * VOICES_PER_STAFF + 1,
            staff=staff,
            fills_bar=True,
            id=ids.derived_id(bar.id, "empty", part, staff),
        )
        for staff, box in enumerate(measure.boxes, start=1)
        if box and staff not in used
    ]
    return replace(measure, chords=(*measure.chords, *rests)) if rests else measure
