"""Corrections to a chord's marks and slurs, which change no note."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count
from typing import cast, get_args

from converter.music.corrections.checks import missing
from exporters.errors import UsageError
from exporters.model import score_corrections as say
from exporters.model.score import Chord, Mark, MarkKind, Score, Slur

MAX_OPEN_SLURS = 16  # MusicXML has no more numbers for them

Span = tuple[int, int, int]  # where a slur starts and stops among its part's chords, and its number


def with_marks(score: Score, correction: say.SetMark | say.SetSlur) -> Score:
    for number, part in enumerate(score.parts):
        chords = [
            chord
            for measure in part.measures
            for chord in sorted(measure.chords, key=lambda each: (each.onset, not each.grace))
        ]
        places = {chord.id: place for place, chord in enumerate(chords)}
        if (place := places.get(correction.chord)) is None:
            continue
        if isinstance(correction, say.SetMark):
            changed = [_marked(chords[place], correction)]
        elif correction.to is None:
            changed = list(_unslurred(chords, place))
        elif (other := places.get(correction.to, place)) != place:
            changed = list(_slurred(chords, *sorted((place, other))))
        else:
            raise UsageError("A slur joins two notes of one part. Select another for its end.")
        return _with_chords(score, number, {chord.id: chord for chord in changed})
    raise missing(correction.chord)


def _marked(chord: Chord, given: say.SetMark) -> Chord:
    if given.kind not in get_args(MarkKind):
        raise UsageError(f"{given.kind!r} is no mark. Give MusicXML's name, such as 'staccato'.")
    marks = tuple(mark for mark in chord.marks if mark.kind != given.kind)
    if not given.is_there:
        return replace(chord, marks=marks)
    if given.kind in ("tremolo", "fingering", "pluck"):
        raise UsageError(f"A {given.kind} can only be taken away. Add it in a notation program.")
    return replace(chord, marks=(*marks, Mark(cast(MarkKind, given.kind))))


def _spans(chords: list[Chord]) -> Iterator[Span]:
    """An end that has no partner is a span by itself."""
    started: dict[int, int] = {}
    for place, chord in enumerate(chords):
        for slur in sorted(chord.slurs, key=lambda each: each.edge == "start"):
            if slur.edge == "start":
                started[slur.number] = place
            else:
                yield started.pop(slur.number, place), place, slur.number
    yield from ((place, place, number) for number, place in started.items())


def _unslurred(chords: list[Chord], place: int) -> Iterator[Chord]:
    going = [span for span in _spans(chords) if place in span[:2]]
    ends = {(first, "start", n) for first, _, n in going}
    ends |= {(last, "stop", n) for _, last, n in going}
    for at in {at for at, *_ in ends}:
        kept = (each for each in chords[at].slurs if (at, each.edge, each.number) not in ends)
        yield replace(chords[at], slurs=tuple(kept))


def _slurred(chords: list[Chord], first: int, last: int) -> Iterator[Chord]:
    taken = {number for start, stop, number in _spans(chords) if start <= last and first <= stop}
    if (number := next(n for n in count(1) if n not in taken)) > MAX_OPEN_SLURS:
        raise UsageError("Too many slurs overlap there. Take one away first.")
    for place, end in (first, Slur("start", number)), (last, Slur("stop", number)):
        yield replace(chords[place], slurs=(*chords[place].slurs, end))


def _with_chords(score: Score, number: int, changed: Mapping[int, Chord]) -> Score:
    measures = tuple(
        replace(measure, chords=tuple(changed.get(each.id, each) for each in measure.chords))
        if any(each.id in changed for each in measure.chords)
        else measure
        for measure in score.parts[number].measures
    )
    part = replace(score.parts[number], measures=measures)
    return replace(score, parts=(*score.parts[:number], part, *score.parts[number + 1 :]))
