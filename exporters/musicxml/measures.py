"""A part's measures: signatures, barlines, and each voice in turn."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from math import lcm
from typing import NamedTuple

from lxml import etree

from exporters.model.score import (
    VOICES_PER_STAFF,
    Bar,
    Chord,
    ClefChange,
    Direction,
    FiguredBass,
    Harmony,
    Measure,
    Metre,
    Part,
    Score,
    StaffType,
    Value,
)
from exporters.musicxml.chords import add_chord
from exporters.musicxml.directions import add_direction, add_harmony
from exporters.musicxml.elements import Element, add
from exporters.musicxml.figures import add_figures

Item = ClefChange | Direction | Harmony | Chord


class _Voice(NamedTuple):
    """A staff's clefs, directions and figures travel with the voice that `leads` it."""

    chords: Sequence[Chord]
    signs: Sequence[Item] = ()
    leads: bool = False
    hidden: bool = False
    figures: Sequence[FiguredBass] = ()


@dataclass
class _Cursor:
    """MusicXML has one position in a measure, which notes advance and `backup` rewinds."""

    measure: Element
    divisions: int
    part_id: str
    at: Fraction = Fraction(0)

    def ticks(self, quarters: Fraction) -> int:
        return int(quarters * self.divisions)

    def move_to(self, onset: Fraction) -> None:
        if onset != self.at:
            step = add(self.measure, "forward" if onset > self.at else "backup")
            add(step, "duration", self.ticks(abs(onset - self.at)))
            self.at = onset


def part_id(index: int) -> str:
    return f"P{index + 1}"


def divisions_of(score: Score) -> int:
    """How finely a quarter must be divided."""
    return lcm(*{time.denominator for time in _times(score)})


def measures_of(score: Score, part_index: int, divisions: int) -> Iterator[Element]:
    part = score.parts[part_index]
    titles = {movement.first_bar: movement.title for movement in score.movements}
    for index, (bar, measure) in enumerate(zip(score.bars, part.measures, strict=True)):
        implicit = {} if bar.counted else {"implicit": "yes"}
        element = etree.Element("measure", {"number": str(bar.number), **implicit})
        if index and bar.starts:
            add(element, "print", **{f"new_{bar.starts}": "yes"})
        _add_left_barline(element, bar)
        _add_attributes(element, bar, measure, part, divisions if index == 0 else None)
        if part_index == 0 and titles.get(index):
            add_direction(element, Direction("words", text=titles[index]))
        _add_voices(_Cursor(element, divisions, part_id(part_index)), bar, measure, part)
        _add_right_barline(element, bar)
        yield element


def _times(score: Score) -> Iterator[Fraction]:
    """Every moment and length that has to be a whole number of divisions."""
    yield from (bar.length for bar in score.bars)
    for part in score.parts:
        for measure in part.measures:
            yield from (item.onset for item in _signs(measure))
            yield from (stack.onset for stack in measure.figures)
            for chord in measure.chords:
                yield from (chord.onset, Fraction(0) if chord.grace else chord.value.quarters)


def _signs(measure: Measure) -> list[ClefChange | Direction | Harmony]:
    """What stands between the chords; clefs at the barline belong to the attributes."""
    return [*(c for c in measure.clefs if c.onset), *measure.directions, *measure.harmonies]


def _add_voices(cursor: _Cursor, bar: Bar, measure: Measure, part: Part) -> None:
    # Grace notes that end a bar come last, or MuseScore hands them to the next voice's chord.
    for voice in sorted(_voices(measure, part), key=lambda voice: bool(voice.chords[-1].grace)):
        items: list[Item] = [*voice.signs, *voice.chords]
        for item in sorted(items, key=lambda item: item.onset):
            _add_item(cursor, item, bar, part, voice)
        if voice.leads:  # or editors shorten the bar to fit a voice that lacks a note
            cursor.move_to(bar.length)


def _voices(measure: Measure, part: Part) -> Iterator[_Voice]:
    by_voice = sorted(measure.chords, key=lambda chord: chord.voice)
    voices = {number: list(chords) for number, chords in groupby(by_voice, lambda c: c.voice)}
    for staff in range(1, part.staves + 1):
        first = (staff - 1) * VOICES_PER_STAFF + 1
        own = [voices[n] for n in range(first, first + VOICES_PER_STAFF) if n in voices]
        silence = Chord(Fraction(0), Value(Fraction(4)), voice=first, staff=staff, fills_bar=True)
        signs = [sign for sign in _signs(measure) if getattr(sign, "staff", 1) == staff]
        figures = [stack for stack in measure.figures if stack.staff == staff]
        yield _Voice(own[0] if own else [silence], signs, True, not own, figures)
        yield from map(_Voice, own[1:])


def _add_item(cursor: _Cursor, item: Item, bar: Bar, part: Part, voice: _Voice) -> None:
    cursor.move_to(item.onset)
    match item:
        case ClefChange():
            _add_clef(add(cursor.measure, "attributes"), item, part)
        case Direction():
            add_direction(cursor.measure, item)
        case Harmony():
            add_harmony(cursor.measure, item)
        case Chord():
            length = bar.length if item.fills_bar else item.value.quarters
            if not item.grace:
                add_figures(
                    cursor.measure, voice.figures, cursor.at, cursor.at + length, cursor.ticks
                )
            add_chord(cursor.measure, item, cursor.ticks(length), cursor.part_id, voice.hidden)
            cursor.at += 0 if item.grace else length


def _add_attributes(
    parent: Element, bar: Bar, measure: Measure, part: Part, divisions: int | None
) -> None:
    """`divisions` is given for the first measure alone, which also describes the part."""
    attributes = add(parent, "attributes")
    if divisions:
        add(attributes, "divisions", divisions)
    for staff, fifths in enumerate(measure.staff_keys, start=1):
        add(add(attributes, "key", number=staff), "fifths", fifths)
    if measure.key is not None and not measure.staff_keys:
        add(add(attributes, "key"), "fifths", measure.key)
    if bar.metre:
        _add_metre(attributes, bar.metre)
    if divisions and part.staves > 1:
        add(attributes, "staves", part.staves)
    for change in measure.clefs:
        if not change.onset:
            _add_clef(attributes, change, part)
    for number, ruling in enumerate(part.staff_types if divisions else (), start=1):
        _add_staff_details(attributes, ruling, number)
    if divisions and any(part.transposition):
        _add_transposition(attributes, *part.transposition)
    if bar.multi_rest:
        add(add(attributes, "measure-style"), "multiple-rest", bar.multi_rest)
    if not len(attributes):
        parent.remove(attributes)


def _add_metre(attributes: Element, metre: Metre) -> None:
    hidden = None if metre.printed else "no"
    time = add(attributes, "time", symbol=metre.symbol, print_object=hidden)
    add(time, "beats", metre.beats)
    add(time, "beat-type", metre.unit)


def _add_clef(attributes: Element, change: ClefChange, part: Part) -> None:
    clef = add(attributes, "clef", number=change.staff if part.staves > 1 else None)
    add(clef, "sign", change.clef.sign)
    add(clef, "line", change.clef.line)
    if change.clef.octave:
        add(clef, "clef-octave-change", change.clef.octave)


def _add_staff_details(attributes: Element, staff: StaffType, number: int) -> None:
    if staff == StaffType():
        return
    details = add(attributes, "staff-details", number=number)
    add(details, "staff-lines", staff.lines)
    for line, pitch in enumerate(staff.tuning, start=1):
        tuning = add(details, "staff-tuning", line=line)
        add(tuning, "tuning-step", pitch.step)
        if pitch.alter:
            add(tuning, "tuning-alter", pitch.alter)
        add(tuning, "tuning-octave", pitch.octave)
    if staff.capo:
        add(details, "capo", staff.capo)


def _add_transposition(attributes: Element, steps: int, semitones: int) -> None:
    octaves = int(steps / 7)
    transpose = add(attributes, "transpose")
    add(transpose, "diatonic", steps - 7 * octaves)
    add(transpose, "chromatic", semitones - 12 * octaves)
    if octaves:
        add(transpose, "octave-change", octaves)


def _add_left_barline(parent: Element, bar: Bar) -> None:
    opens_ending = bar.ending is not None and bar.ending.starts
    if not (bar.repeat_start or opens_ending):
        return
    barline = add(parent, "barline", location="left")
    if bar.repeat_start:
        add(barline, "bar-style", "heavy-light")
    if bar.ending and opens_ending:
        numbers = _ending_numbers(bar.ending.numbers)
        add(barline, "ending", f"{numbers}.", number=numbers, type="start")
    if bar.repeat_start:
        add(barline, "repeat", direction="forward")


def _add_right_barline(parent: Element, bar: Bar) -> None:
    barline = add(parent, "barline", location="right")
    if bar.repeat_end or bar.barline != "regular":
        add(barline, "bar-style", "light-heavy" if bar.repeat_end else bar.barline)
    if bar.ending and bar.ending.stops:
        kind = "stop" if bar.ending.closed else "discontinue"
        add(barline, "ending", number=_ending_numbers(bar.ending.numbers), type=kind)
    if bar.repeat_end:
        # Without a count, MuseScore stops after two passes, whatever the endings say.
        passes = max(bar.ending.numbers) + 1 if bar.ending else 2
        add(barline, "repeat", direction="backward", times=passes if passes > 2 else None)
    if not len(barline):
        parent.remove(barline)


def _ending_numbers(numbers: tuple[int, ...]) -> str:
    return ", ".join(map(str, numbers))
