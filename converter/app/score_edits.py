"""What a key of the score editor means for the selected note, as corrections.

The browser says "a step up" or "a triplet from here". Which pitch that is, or which chords, is
settled here.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, Literal, assert_never

from converter.app.score_rests import with_bar_rests
from converter.music import ids
from converter.music.grammar.key_signs import degree_of, key_alter
from converter.music.notation.scene import MIDDLE_STEP
from exporters.errors import UsageError
from exporters.html.signs import Signs, signs_in_force
from exporters.json.codec import codec_for
from exporters.model import score_corrections as say
from exporters.model.score import STEPS, Chord, Measure, Metre, Note, Pitch, Score
from exporters.model.score_corrections import ScoreCorrection

METRE_SIGNS = {"c": Metre(4, 4, "common"), "c|": Metre(2, 2, "cut"), "¢": Metre(2, 2, "cut")}
FRET = re.compile("[0-9]{1,2}")
METRE = re.compile(r"([0-9]{1,2}) *[/ ] *([0-9]{1,2})")


@dataclass(frozen=True)
class Edit:
    """`note` is the id of a head, or of a rest's chord."""

    note: int
    action: Literal[
        "semitones",  # amount: up, or down when negative
        "steps",
        "octaves",
        "fret",  # text: as typed
        "letter",  # text: the step, in the nearest octave
        "stack",  # text: the step of one more head above, or a third higher without one
        "accidental",  # amount: semitones; a second time takes it away, as for dots and the rest
        "length",  # amount: the power of two, in quarters
        "double",  # amount: 1, or -1 to halve
        "dots",
        "grace",
        "tie",
        "voice",
        "tuplet",  # amount: how many
        "mark",  # text: its kind
        "unmark",  # text: its kind, or "slur"
        "slur",  # amount: the id of the chord at its other end
        "rest",
        "insert",  # amount: 1 after, -1 before; text: "rest" for a rest
        "remove",
        "barline",
        "metre",  # text: as typed
        "brace",  # whether its staff is of one part with the staff above
    ]
    amount: int = 0
    text: str = ""


def corrections_for(edit: Edit, score: Score) -> list[Any]:
    """As JSON."""
    encode = codec_for(ScoreCorrection).encode
    selected = _Selected.find(with_bar_rests(score), edit.note)
    edit = selected.as_meant(edit)
    return [encode(each) for each in selected.original.corrections(edit)]


@dataclass(frozen=True)
class _Selected:
    score: Score
    part: int
    bar: int
    chord: Chord
    note: Note | None

    @classmethod
    def find(cls, score: Score, wanted: int) -> "_Selected":
        for number, part in enumerate(score.parts):
            for bar, measure in enumerate(part.measures):
                for chord in measure.chords:
                    notes: Sequence[Note | None] = chord.notes or [None]
                    for note in notes:
                        if (note or chord).id == wanted:
                            return cls(score, number, bar, chord, note)
        raise UsageError("That note is no longer there. Select another.")

    @property
    def original(self) -> "_Selected":
        """A tablature under a staff follows that staff, so it is corrected there."""
        own = (self.note or self.chord).id
        if ids.is_derived(own):
            for part in self.score.parts:
                for chord in part.measures[self.bar].chords:
                    for source in [note.id for note in chord.notes] or [chord.id]:
                        if ids.derived_id(source, "tablature") == own:
                            return self.find(self.score, source)
        return self

    def as_meant(self, edit: Edit) -> Edit:
        """A fret is a semitone on its string, and a drum has only its place on the staff."""
        if edit.action == "fret":
            if (fret := self._head.fret) is None or not FRET.fullmatch(edit.text.strip()):
                raise UsageError("A fret is a number from 0 to 99, on a note of a tablature.")
            return replace(edit, action="semitones", amount=int(edit.text) - fret)
        is_drum = self.note is not None and self.note.drum is not None
        return replace(edit, action="steps") if is_drum and edit.action == "semitones" else edit

    def corrections(self, edit: Edit) -> Iterator[ScoreCorrection]:
        chord, value, amount = self.chord, self.chord.value, edit.amount
        length = say.SetLength(chord.id, value.base, value.dots, bool(chord.grace))
        match edit.action:
            case "semitones" | "fret":
                yield say.SetPitch(self._head.id, self._spelt(amount))
            case "steps":
                yield say.SetPitch(self._head.id, self._in_key(self._head.pitch.degree + amount))
            case "octaves":
                pitch = self._head.pitch
                yield say.SetPitch(self._head.id, replace(pitch, octave=pitch.octave + amount))
            case "letter":
                yield self._lettered(edit.text)
            case "stack":
                above = chord.notes[-1].pitch.degree + 1 if chord.notes else self._nearby_degree
                steps = (_letter_index(edit.text) - above) % 7 if edit.text else 1
                yield self._with_head(self._in_key(above + steps))
            case "accidental":
                sign = None if self._head.accidental == amount else amount
                yield say.SetAccidental(self._head.id, sign)
            case "length":
                yield self._lengthened(replace(length, base=_power_of_two(amount), dots=0))
            case "double":
                yield self._lengthened(replace(length, base=value.base * _power_of_two(amount)))
            case "dots":
                yield self._lengthened(replace(length, dots=0 if value.dots == amount else amount))
            case "grace":
                yield replace(length, chord=self._head.id, grace=not chord.grace)
            case "tie":
                yield say.SetTie(self._head.id, not self._head.tie_start)
            case "voice":
                yield say.SetVoice(chord.id, amount)
            case "tuplet":
                yield self._tuplet(amount)
            case "unmark" if edit.text == "slur":
                yield say.SetSlur(chord.id)
            case "mark" | "unmark":
                yield say.SetMark(chord.id, edit.text, edit.action == "mark")
            case "slur":
                yield say.SetSlur(chord.id, amount)
            case "rest":
                if self.note:
                    yield from (self._added(1, None), say.Remove(chord.id))
            case "insert":
                pitch = self.note.pitch if self.note else self._in_key(self._nearby_degree)
                yield self._added(amount, None if edit.text == "rest" else pitch)
            case "remove":
                if self._is_unprinted:
                    raise UsageError("Nothing was read here: this rest only fills the bar.")
                yield say.Remove((self.note or chord).id)
            case "barline":
                bar = self.score.bars[self.bar].id
                yield say.AddBarline(chord.id) if chord.onset else say.RemoveBarline(bar)
            case "metre":
                yield say.SetMetre(self.score.bars[self.bar].id, _metre_of(edit.text))
            case "brace":
                counts = [part.staves for part in self.score.parts]
                cuts = {0, *accumulate(counts)} ^ {self._slot} | {0}
                yield say.GroupStaves(tuple(b - a for a, b in pairwise(sorted(cuts))))
            case _:
                assert_never(edit.action)

    @property
    def _head(self) -> Note:
        if self.note is None:
            raise UsageError("That is for notes. Type a letter from A to G to make this rest one.")
        return self.note

    @property
    def _staff(self) -> int:
        return (self.note or self.chord).staff

    @property
    def _slot(self) -> int:
        return sum(part.staves for part in self.score.parts[: self.part]) + self._staff - 1

    @property
    def _measure(self) -> Measure:
        return self.score.parts[self.part].measures[self.bar]

    @property
    def _signs(self) -> Signs:
        return list(signs_in_force(self.score))[self.bar][self._slot]

    @property
    def _voice(self) -> list[Chord]:
        return [chord for chord in self._measure.chords if chord.voice == self.chord.voice]

    @property
    def _place(self) -> int:
        return [chord.id for chord in self._voice].index(self.chord.id)

    @property
    def _is_unprinted(self) -> bool:
        """A rest that stands in a bar in which nothing was read."""
        return self.note is None and ids.is_derived(self.chord.id)

    @property
    def _nearby_degree(self) -> int:
        """Its own, or that of the note before, or else the staff's middle line."""
        before = [chord.notes[-1] for chord in self._voice[: self._place] if chord.notes]
        note = self.note or (before[-1] if before else None)
        return note.pitch.degree if note else degree_of(MIDDLE_STEP, self._signs[0])

    def _in_key(self, degree: int) -> Pitch:
        """The pitch that a head has there without a sign of its own."""
        earlier = [
            (chord.onset, note.pitch)
            for chord in self._measure.chords
            for note in chord.notes
            if chord.onset < self.chord.onset and note.staff == self._staff
            if note.pitch.degree == degree and note.accidental is not None
        ]
        if earlier:
            return max(earlier, key=lambda pair: pair[0])[1]
        return Pitch.on(degree, key_alter(self._signs[1], degree))

    def _spelt(self, semitones: int) -> Pitch:
        """As the key has it if it can, or else natural, or sharp going up and flat going down."""
        pitch = self._head.pitch
        middle = pitch.degree + round(semitones * len(STEPS) / 12)
        near = (Pitch.on(middle + steps) for steps in range(-2, 3))
        spellings = (replace(each, alter=pitch.midi + semitones - each.midi) for each in near)
        return min(
            spellings,
            key=lambda it: (it != self._in_key(it.degree), abs(it.alter), -semitones * it.alter),
        )

    def _lettered(self, step: str) -> ScoreCorrection:
        near = self._nearby_degree
        pitch = self._in_key(near + (_letter_index(step) - near + 3) % 7 - 3)
        return say.SetPitch(self.note.id, pitch) if self.note else self._with_head(pitch)

    def _with_head(self, pitch: Pitch) -> ScoreCorrection:
        return self._added(1, pitch) if self._is_unprinted else say.AddToChord(self.chord.id, pitch)

    def _lengthened(self, length: say.SetLength) -> ScoreCorrection:
        if self._is_unprinted:
            return replace(self._added(1, None), base=length.base, dots=length.dots)
        return length

    def _added(self, side: int, pitch: Pitch | None) -> say.AddNote:
        earlier = self._voice[: self._place + (side > 0)]
        printed = [chord.id for chord in earlier if not ids.is_derived(chord.id)]
        after = printed[-1] if printed else self.score.bars[self.bar].id
        value = self.chord.value
        base, dots = (Fraction(1), 0) if self.chord.fills_bar else (value.base, value.dots)
        return say.AddNote(after, base, pitch, dots, self.part, self._staff)

    def _tuplet(self, count: int) -> say.SetTuplet:
        """From this chord on. A tuplet that it is in already is dissolved instead."""
        chords = [chord for chord in self._voice[self._place :] if not chord.grace]
        if self.chord.value.actual == count:
            return say.SetTuplet(tuple(chord.id for chord in self._own_tuplet()), 1, 1)
        written = (replace(chord.value, actual=1, normal=1).quarters for chord in chords)
        units = [total / count for total in accumulate(written)] if count > 1 else []
        fitting = [n for n, unit in enumerate(units) if n and _is_power_of_two(unit)]
        if not fitting:
            raise UsageError(f"The notes from here make no tuplet of {count}. Select its first.")
        last = next((n for n in fitting if units[n] == chords[0].value.base), fitting[0])
        normal = 3 if _is_power_of_two(Fraction(count)) else 1 << count.bit_length() - 1
        return say.SetTuplet(tuple(chord.id for chord in chords[: last + 1]), count, normal)

    def _own_tuplet(self) -> list[Chord]:
        voice, place = self._voice, self._place
        edges = [chord.tuplet and chord.tuplet.edge for chord in voice]
        first = max((n for n in range(place + 1) if edges[n] == "start"), default=place)
        last = min((n for n in range(place, len(voice)) if edges[n] == "stop"), default=place)
        return voice[first : last + 1]


def _letter_index(step: str) -> int:
    if step not in set(STEPS):
        raise UsageError(f"{step!r} names no note. Give a letter from A to G.")
    return STEPS.index(step)


def _power_of_two(exponent: int) -> Fraction:
    """Far beyond any length it stops growing, and the correction is refused for what it is."""
    return Fraction(2) ** max(min(exponent, 9), -9)


def _is_power_of_two(number: Fraction) -> bool:
    return (number.numerator * number.denominator).bit_count() == 1


def _metre_of(text: str) -> Metre:
    if sign := METRE_SIGNS.get(text.strip().lower()):
        return sign
    if figures := METRE.fullmatch(text.strip()):
        return Metre(int(figures[1]), int(figures[2]))
    raise UsageError(f"{text!r} is no metre. Write it like 3/4, or C, or C| for cut time.")
