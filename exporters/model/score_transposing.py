"""Move a score to another key, or to the pitch at which it sounds."""

import re
from collections.abc import Sequence
from dataclasses import replace

from exporters.errors import UsageError
from exporters.model.score import SEMITONES, Chord, Harmony, Measure, Note, Part, Pitch, Score
from exporters.model.score_checks import MAX_ALTER, MAX_FIFTHS
from exporters.model.score_figures import moved_figures
from exporters.model.score_parts import detached

Interval = tuple[int, int]  # steps and semitones

CONCERT = "concert"
INTERVAL = re.compile(r"(?P<sign>[+-]?)(?P<quality>[PMmAd])(?P<number>[1-9][0-9]?)")
PERFECT_STEPS = (0, 3, 4)
PERFECT_QUALITIES = {"d": -1, "P": 0, "A": 1}
MAJOR_QUALITIES = {"d": -2, "m": -1, "M": 0, "A": 1}
MAX_NUMBER = 22  # three octaves
OCTAVES = range(10)


def transpose(score: Score, interval: str) -> Score:
    """Respell notes, keys and chord symbols by an interval such as "M2" or "-P5".

    With "concert", each transposing part is written as it sounds, octaves aside.
    """
    if interval == CONCERT:
        parts = [
            replace(_moved_part(part, part.transposition), transposition=(0, 0))
            if part.transposition[1] % 12
            else part
            for part in score.parts
        ]
    else:
        parts = [_moved_part(part, parse_interval(interval)) for part in score.parts]
    lost = _frames(score.parts) - _frames(parts)
    notice = [f"Left out {lost} chord diagrams, which do not fit the new key."] * bool(lost)
    return detached(replace(score, parts=tuple(parts), skipped=(*score.skipped, *notice)))


def _frames(parts: Sequence[Part]) -> int:
    return sum(bool(h.frame) for part in parts for each in part.measures for h in each.harmonies)


def parse_interval(text: str) -> Interval:
    if (match := INTERVAL.fullmatch(text)) and int(match["number"]) <= MAX_NUMBER:
        octaves, step = divmod(int(match["number"]) - 1, 7)
        qualities = PERFECT_QUALITIES if step in PERFECT_STEPS else MAJOR_QUALITIES
        if match["quality"] in qualities:
            sign = -1 if match["sign"] == "-" else 1
            semitones = 12 * octaves + SEMITONES[step] + qualities[match["quality"]]
            return sign * (7 * octaves + step), sign * semitones
    raise UsageError(
        f"{text!r} is no interval to transpose by. Give one such as M2, m3, P5 or -P8, or concert."
    )


def fifths_in(interval: Interval) -> int:
    """The sharps that a key gains."""
    steps, semitones = interval
    return 7 * semitones - 12 * steps


def moved_key(fifths: int, interval: Interval) -> tuple[int, Interval]:
    """The new key, and the interval, respelled if the key would have had over seven signs."""
    steps, semitones = interval
    while abs(key := fifths + fifths_in((steps, semitones))) > MAX_FIFTHS:
        steps += 1 if key > 0 else -1
    return key, (steps, semitones)


def _moved_part(part: Part, interval: Interval) -> Part:
    if any(n.drum for measure in part.measures for chord in measure.chords for n in chord.notes):
        return part
    measures, keys = [], [moved_key(0, interval)] * part.staves
    for index, measure in enumerate(part.measures):
        if measure.key is not None or not index:
            printed = measure.staff_keys or (measure.key or 0,) * part.staves
            keys = [moved_key(fifths, interval) for fifths in printed]
            staff_keys = tuple(key for key, _ in keys) if measure.staff_keys else ()
            measure = replace(measure, key=keys[0][0], staff_keys=staff_keys)
        measures.append(_moved_measure(measure, [own for _, own in keys]))
    return replace(part, measures=tuple(measures))


def _moved_measure(measure: Measure, intervals: list[Interval]) -> Measure:
    def moved(chord: Chord) -> Chord:
        notes = tuple(_moved_note(note, intervals[note.staff - 1]) for note in chord.notes)
        # A lone voice's stems follow its pitches, so an editor should set them anew.
        is_alone = all(c.voice == chord.voice for c in measure.chords if c.staff == chord.staff)
        return replace(chord, notes=notes, stem=None if is_alone else chord.stem)

    harmonies = tuple(_moved_harmony(harmony, intervals[0]) for harmony in measure.harmonies)
    figures = tuple(
        moved_figures(stack, measure, intervals[stack.staff - 1]) for stack in measure.figures
    )
    chords = tuple(map(moved, measure.chords))
    return replace(measure, chords=chords, harmonies=harmonies, figures=figures)


def _moved_pitch(pitch: Pitch, interval: Interval, most_alter: int) -> Pitch:
    degree, midi = pitch.degree + interval[0], pitch.midi + interval[1]
    while abs(alter := midi - Pitch.on(degree).midi) > most_alter:
        degree += 1 if alter > 0 else -1
    return Pitch.on(degree, alter)


def _moved_note(note: Note, interval: Interval) -> Note:
    pitch = _moved_pitch(note.pitch, interval, MAX_ALTER)
    if pitch.octave not in OCTAVES:
        raise UsageError("That would take notes beyond C0 to B9. Transpose by a smaller interval.")
    is_signed = note.accidental is not None or pitch.degree != note.pitch.degree + interval[0]
    if note.fret is not None:  # below the open string, an editor has to choose another
        fret = note.fret + interval[1]
        note = replace(note, fret=fret) if fret >= 0 else replace(note, string=None, fret=None)
    return replace(note, pitch=pitch, accidental=pitch.alter if is_signed else None)


def _moved_harmony(harmony: Harmony, interval: Interval) -> Harmony:
    def moved(step: str, alter: int) -> tuple[str, int]:
        pitch = _moved_pitch(Pitch(step, 4, alter), interval, most_alter=1)
        return pitch.step, pitch.alter

    if harmony.kind == "none":
        return harmony
    root, bass = moved(*harmony.root), harmony.bass and moved(*harmony.bass)
    frame = None if interval[1] % 12 else harmony.frame
    return replace(harmony, root=root, bass=bass, frame=frame)
