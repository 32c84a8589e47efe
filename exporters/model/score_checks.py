"""What writers take for granted of a score. Each check raises a ValueError that says what is wrong.

The bounds lie far beyond real music. They are there to keep a slip in a saved file from hanging
a writer, or from making a file that editors call corrupt.
"""

from collections.abc import Iterator
from fractions import Fraction

from exporters.model.drums import DRUM_NAMES
from exporters.model.score import (
    STEPS,
    VOICES_PER_STAFF,
    Bar,
    Chord,
    ClefChange,
    Direction,
    FiguredBass,
    Frame,
    Harmony,
    Measure,
    Part,
    Score,
    StaffType,
    Value,
)

MAX_STAVES = 16  # of one part
MAX_BAR_QUARTERS = 1024
MAX_COUNT = 256  # of a metre's beats, or of a tuplet's notes
MAX_UNIT = 128  # of a metre
BASES = {Fraction(16, 2**halvings) for halvings in range(10)}  # from a long to a 128th
MAX_DOTS = 4
MAX_ALTER = 2  # semitones
MAX_FIFTHS = 7
OCTAVES = range(-1, 11)
MAX_SHIFT = 3  # octaves, of a clef or an octave line
MAX_TRANSPOSITION = 60  # steps or semitones
SLOWEST, FASTEST = 0.01, 10_000  # quarters a minute
TREMOLO_STROKES = {"", *"012345678"}
PROGRAMS = range(1, 129)
LINES = range(1, 6)
STRINGS, FRETS = range(1, 13), range(100)


def check_score(score: Score) -> None:
    if fault := next(_faults(score), None):
        raise ValueError(fault)


def _faults(score: Score) -> Iterator[str]:
    bars, parts = range(len(score.bars)), range(len(score.parts))
    if not bars or not parts:
        yield "a score needs a part and a bar"
    named = [doubt.bar for doubt in score.doubts] + [each.first_bar for each in score.movements]
    if not all(bar in bars for bar in named):
        yield "a doubt or a movement names a missing bar"
    if not all(each.part in parts for doubt in score.doubts for each in doubt.details):
        yield "a doubt names a missing part"
    if not all(0 <= group.first <= group.last < len(parts) for group in score.groups):
        yield "a group names a missing part"
    for bar in score.bars:
        yield from (f"{what} of bar {bar.number} is impossible" for what in _in_bar(bar, score))
    for part in score.parts:
        if len(part.measures) != len(bars):
            yield "each part has one measure for each bar"
        if not 1 <= part.staves <= MAX_STAVES:
            yield f"a part has 1 to {MAX_STAVES} staves"
        if part.program is not None and part.program not in PROGRAMS:
            yield f"a part's program runs from {PROGRAMS[0]} to {PROGRAMS[-1]}"
        if max(map(abs, part.transposition)) > MAX_TRANSPOSITION:
            yield "a part's transposition is impossible"
        if len(part.staff_types) not in (0, part.staves) or not all(
            map(_is_staff, part.staff_types)
        ):
            yield "a part's staff types are impossible"
        for bar, measure in zip(score.bars, part.measures, strict=True):
            for what in _in_measure(measure, part):
                yield f"{what} in bar {bar.number} is impossible"
            for voice in _crowded_voices(measure, bar):
                yield f"voice {voice} overlaps itself in bar {bar.number}, or runs past its end"


def _in_bar(bar: Bar, score: Score) -> Iterator[str]:
    if not 0 < bar.length <= MAX_BAR_QUARTERS:
        yield "the length"
    if bar.metre and not (0 < bar.metre.beats <= MAX_COUNT and 0 < bar.metre.unit <= MAX_UNIT):
        yield "the metre"
    if bar.ending and min(bar.ending.numbers, default=0) < 1:
        yield "the ending"
    if not 0 <= bar.multi_rest <= len(score.bars):
        yield "the multi-bar rest"
    if not 0 <= bar.page < max(len(score.pages), 1):
        yield "the page"


def _in_measure(measure: Measure, part: Part) -> Iterator[str]:
    placed: list[Chord | ClefChange | Direction | FiguredBass]
    placed = [*measure.chords, *measure.clefs, *measure.directions, *measure.figures]
    staves = [each.staff for each in placed]
    staves += (note.staff for chord in measure.chords for note in chord.notes)
    if not all(1 <= staff <= part.staves for staff in staves):
        yield "a staff"
    if not all(1 <= chord.voice <= VOICES_PER_STAFF * part.staves for chord in measure.chords):
        yield "a voice"
    onsets = [each.onset for each in placed] + [each.onset for each in measure.harmonies]
    if not all(0 <= onset <= MAX_BAR_QUARTERS for onset in onsets):
        yield "an onset"
    if max(map(abs, (measure.key or 0, *measure.staff_keys))) > MAX_FIFTHS:
        yield "the key"
    if measure.staff_keys and (measure.key is None or len(measure.staff_keys) != part.staves):
        yield "the key of a staff"
    if any(c.clef.line not in LINES or abs(c.clef.octave) > MAX_SHIFT for c in measure.clefs):
        yield "a clef"
    if not all(map(_is_playable, measure.harmonies)):
        yield "a chord symbol"
    if not all(_is_drawable(each.frame) for each in measure.harmonies if each.frame):
        yield "a chord diagram"
    if not all(stack.figures for stack in measure.figures):
        yield "an empty stack of figures"
    for direction in measure.directions:
        yield from _in_direction(direction)
    for chord in measure.chords:
        yield from _in_chord(chord)


def _in_direction(direction: Direction) -> Iterator[str]:
    if direction.beat and not _is_written(direction.beat):
        yield "a metronome mark's beat"
    if (
        direction.kind == "tempo"
        and direction.amount
        and not SLOWEST <= direction.amount <= FASTEST
    ):
        yield "a tempo"
    if direction.kind == "octave-shift" and abs(direction.amount) > MAX_SHIFT:
        yield "an octave line"


def _in_chord(chord: Chord) -> Iterator[str]:
    if not _is_written(chord.value):
        yield "a value"
    for note in chord.notes:
        if not _is_step(note.pitch.step) or note.pitch.octave not in OCTAVES:
            yield "a pitch"
        if max(abs(note.accidental or 0), abs(note.pitch.alter)) > MAX_ALTER:
            yield "an accidental"
        if note.drum is not None and note.drum not in DRUM_NAMES:
            yield "a drum"
        if (note.string is None) != (note.fret is None):
            yield "a string without a fret, or a fret without a string,"
        elif note.string is not None and (note.string not in STRINGS or note.fret not in FRETS):
            yield "a string or a fret"
    if any(mark.kind == "tremolo" and mark.text not in TREMOLO_STROKES for mark in chord.marks):
        yield "a tremolo"
    if any(slur.number < 1 for slur in chord.slurs):
        yield "a slur's number"
    if any(lyric.verse < 1 for lyric in chord.lyrics):
        yield "a verse's number"


def _crowded_voices(measure: Measure, bar: Bar) -> Iterator[int]:
    ends: dict[int, Fraction] = {}
    for chord in measure.chords:
        length = bar.length if chord.fills_bar else 0 if chord.grace else chord.value.quarters
        if not ends.get(chord.voice, 0) <= chord.onset <= bar.length - length:
            yield chord.voice
        ends[chord.voice] = chord.onset + length


def _is_written(value: Value) -> bool:
    is_ratio = all(0 < count <= MAX_COUNT for count in (value.actual, value.normal))
    return value.base in BASES and 0 <= value.dots <= MAX_DOTS and is_ratio


def _is_staff(staff: StaffType) -> bool:
    is_tuned = len(staff.tuning) in (0, staff.lines) and all(
        _is_step(each.step) and each.octave in range(10) and abs(each.alter) <= MAX_ALTER
        for each in staff.tuning
    )
    return staff.lines in STRINGS and staff.capo in FRETS and is_tuned


def _is_playable(harmony: Harmony) -> bool:
    notes = filter(None, (harmony.root, harmony.bass))
    return all(_is_step(step) and abs(alter) <= MAX_ALTER for step, alter in notes) and all(
        degree.number > 0 and abs(degree.alter) <= MAX_ALTER for degree in harmony.degrees
    )


def _is_drawable(frame: Frame) -> bool:
    played = [fret for fret in frame.frets if fret is not None]
    return (
        min(frame.first_fret, frame.shown_frets, len(played)) > 0
        and min(played) >= 0
        and all(0 <= barre.first < barre.last < len(frame.frets) for barre in frame.barres)
    )


def _is_step(step: str) -> bool:
    return len(step) == 1 and step in STEPS
