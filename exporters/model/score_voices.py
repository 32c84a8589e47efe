"""Give each voice a staff of its own, as when a hymn on two staves is written out on four."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from typing import Literal

from exporters.model.score import VOICES_PER_STAFF, Chord, Lyric, Measure, Part, Score

Line = Literal["whole", "upper", "lower"]

MIN_SHARED_BARS = 0.25  # of those with notes, on a staff that holds two voices
CHOIR = ("Soprano", "Alto", "Tenor", "Bass")


def with_a_part_for_each_voice(score: Score) -> Score:
    """Where a staff holds two, one has its lowest notes and one the others. Unisons are shared."""
    lines = [
        (index, staff, line)
        for index, part in enumerate(score.parts)
        for staff in range(1, part.staves + 1)
        for line in _lines_on(part, staff)
    ]
    is_hymn = [line for *_, line in lines] == ["upper", "lower"] * 2
    is_hymn |= (
        len(lines) == len(CHOIR) and _has_lyrics(score) and not any(p.name for p in score.parts)
    )
    parts = []
    for number, (index, staff, line) in enumerate(lines):
        part, own = score.parts[index], [each for each in lines if each[0] == index]
        rank = f" {own.index((index, staff, line)) + 1}" * (len(own) > 1)
        name = CHOIR[number] if is_hymn else part.name and part.name + rank
        measures = [_measure(measure, staff, line) for measure in part.measures]
        if is_hymn or line != "whole":
            measures = list(_with_words(measures, score.parts if is_hymn else [part]))
        alone = replace(part, staves=1, staff_types=part.staff_types[staff - 1 : staff])
        parts.append(replace(alone, measures=_paired(measures), name=name))
    doubts = (
        replace(
            bar,
            details=tuple(
                replace(doubt, part=number, staff=1)
                for doubt in bar.details
                for number, line in enumerate(lines)
                if line[:2] == (doubt.part, doubt.staff)
            ),
        )
        for bar in score.doubts
    )
    return replace(score, parts=tuple(parts), groups=(), doubts=tuple(doubts))


def _has_lyrics(score: Score) -> bool:
    return any(c.lyrics for part in score.parts for each in part.measures for c in each.chords)


def _on_staff(measure: Measure, staff: int) -> list[Chord]:
    return [c for c in measure.chords if (c.voice - 1) // VOICES_PER_STAFF + 1 == staff]


def _lines_on(part: Part, staff: int) -> tuple[Line, ...]:
    bars = [own for m in part.measures if (own := [c for c in _on_staff(m, staff) if c.notes])]
    shared = sum(any(len(c.notes) > 1 or c.voice != own[0].voice for c in own) for own in bars)
    return ("upper", "lower") if shared > MIN_SHARED_BARS * len(bars) else ("whole",)


def _measure(measure: Measure, staff: int, line: Line) -> Measure:
    chords = _on_staff(measure, staff)
    if line == "whole":
        chords = [replace(c, voice=(c.voice - 1) % VOICES_PER_STAFF + 1) for c in chords]
    else:
        chords = _line(chords, line)
    return replace(
        measure,
        chords=tuple(
            replace(c, staff=1, notes=tuple(replace(note, staff=1) for note in c.notes))
            for c in chords
        ),
        clefs=tuple(replace(change, staff=1) for change in measure.clefs if change.staff == staff),
        key=measure.staff_keys[staff - 1] if measure.staff_keys else measure.key,
        staff_keys=(),
        directions=tuple(
            replace(sign, staff=1)
            for sign in measure.directions
            if sign.staff == staff or sign.kind == "dynamics"
        ),
        harmonies=measure.harmonies if staff == 1 and line != "lower" else (),
        figures=tuple(
            replace(each, staff=1)
            for each in measure.figures
            if each.staff == staff and line != "upper"
        ),
        boxes=measure.boxes[staff - 1 : staff],
    )


def _line(chords: list[Chord], line: Line) -> list[Chord]:
    """The upper line also keeps any voices between the two."""
    upper, lower = _outer(chords, 1), _outer(chords, -1)
    both = {id(chord) for chord in upper} & {id(chord) for chord in lower}
    if line == "lower":
        return [replace(c, notes=c.notes[:1], voice=1, stem=None) for c in lower]
    taken = {id(chord) for chord in (*upper, *lower)}
    between = [c for c in chords if id(c) not in taken and c.notes]
    voices = sorted({chord.voice for chord in between})[: VOICES_PER_STAFF - 1]
    return [
        *(
            replace(c, notes=(id(c) in both and c.notes[1:]) or c.notes, voice=1, stem=None)
            for c in upper
        ),
        *(replace(c, voice=2 + voices.index(c.voice)) for c in between if c.voice in voices),
    ]


def _outer(chords: list[Chord], way: int) -> list[Chord]:
    """At each free moment, the chord of the first voice that has one, or of the last."""
    line: list[Chord] = []
    free = Fraction(0)
    ordered = sorted(chords, key=lambda chord: (chord.onset, way * chord.voice))
    for onset, together in groupby(ordered, lambda chord: chord.onset):
        own = list(together)
        if onset >= free:
            line += [chord for chord in own if chord.voice == own[0].voice]
            if line[-1].fills_bar:
                break
            free = onset + (0 if line[-1].grace else line[-1].value.quarters)
    return line


def _with_words(measures: list[Measure], sources: Sequence[Part]) -> Iterator[Measure]:
    """All voices sing the words that are printed once, each at the moment that they stand at."""
    for index, measure in enumerate(measures):
        words: dict[Fraction, tuple[Lyric, ...]] = {
            chord.onset: chord.lyrics
            for part in reversed(sources)
            for chord in part.measures[index].chords
            if chord.lyrics
        }
        chords = (
            replace(chord, lyrics=chord.lyrics or words.get(chord.onset, ()))
            if chord.notes and chord.voice == 1 and not chord.grace
            else chord
            for chord in measure.chords
        )
        yield replace(measure, chords=tuple(chords))


def _paired(measures: list[Measure]) -> tuple[Measure, ...]:
    """Without the slurs whose other end went to another voice."""
    opened: dict[int, tuple[int, int]] = {}
    whole: set[tuple[int, int]] = set()
    for chord in (c for m in measures for c in sorted(m.chords, key=lambda c: c.onset)):
        for slur in sorted(chord.slurs, key=lambda slur: slur.edge == "start"):
            if slur.edge == "start":
                opened[slur.number] = id(chord), id(slur)
            elif slur.number in opened:
                whole |= {opened.pop(slur.number), (id(chord), id(slur))}

    def kept(chord: Chord) -> Chord:
        return replace(chord, slurs=tuple(s for s in chord.slurs if (id(chord), id(s)) in whole))

    return tuple(replace(each, chords=tuple(map(kept, each.chords))) for each in measures)
