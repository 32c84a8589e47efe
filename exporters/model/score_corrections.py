"""What a person may say about a score that was misread. `converter.correct` applies these.

`note`, `chord`, `bar` and the like hold ids. A part is an index into `Score.parts`, and a staff
counts from 1 within its part, both as the score stood when the correction was made.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from exporters.model.score_values import Clef, Metre, Pitch


@dataclass(frozen=True, slots=True)
class SetPitch:
    """The note gets an accidental if it needs one, and later notes of its bar follow that."""

    note: int
    pitch: Pitch


@dataclass(frozen=True, slots=True)
class SetAccidental:
    """The sign that is printed before a note, in semitones. 0 is a natural."""

    note: int
    accidental: int | None = None


@dataclass(frozen=True, slots=True)
class SetTie:
    """Whether a note is tied to the next one of its pitch."""

    note: int
    tied: bool = True


@dataclass(frozen=True, slots=True)
class SetLength:
    """The written length of a chord or rest. Its base is in quarters."""

    chord: int
    base: Fraction
    dots: int = 0
    grace: bool = False


@dataclass(frozen=True, slots=True)
class SetVoice:
    """1 to 4, on the chord's own staff. A tuplet moves as a whole."""

    chord: int
    voice: int


@dataclass(frozen=True, slots=True)
class SetTuplet:
    """These chords are `actual` in the time of `normal`. With 1 and 1 they are in no tuplet."""

    chords: tuple[int, ...]
    actual: int = 3
    normal: int = 2


@dataclass(frozen=True, slots=True)
class AddNote:
    """A note or, without a pitch, a rest. It follows a chord in that chord's voice.

    If `after` is a bar, it opens that bar on the given part and staff.
    """

    after: int
    base: Fraction
    pitch: Pitch | None = None
    dots: int = 0
    part: int = 0
    staff: int = 1


@dataclass(frozen=True, slots=True)
class AddToChord:
    """One more note on a chord's stem. A rest becomes a note."""

    chord: int
    pitch: Pitch


@dataclass(frozen=True, slots=True)
class Remove:
    """A note, a chord, a rest, a syllable, a chord symbol or a direction is not there."""

    subject: int


@dataclass(frozen=True, slots=True)
class AddBarline:
    """A bar starts with this chord or rest."""

    chord: int


@dataclass(frozen=True, slots=True)
class RemoveBarline:
    """This bar is one with the bar before it."""

    bar: int


@dataclass(frozen=True, slots=True)
class SetClef:
    """It holds until the next change of clef.

    `at` is a chord, or a bar on the given part and staff.
    """

    at: int
    clef: Clef
    part: int = 0
    staff: int = 1


@dataclass(frozen=True, slots=True)
class SetKey:
    """Sharps, or flats when negative, until the next change of key.

    Without a part it is for all parts, and without a staff for all of its part's.
    """

    bar: int
    fifths: int
    part: int | None = None
    staff: int | None = None


@dataclass(frozen=True, slots=True)
class SetMetre:
    """It holds until the next printed change of metre."""

    bar: int
    metre: Metre


@dataclass(frozen=True, slots=True)
class SetStaffPart:
    """In a bar's system, which leaves staves out, one staff is another part's."""

    bar: int
    part: int
    to_part: int
    staff: int = 1
    to_staff: int = 1


@dataclass(frozen=True, slots=True)
class GroupStaves:
    """How many staves each part has, from the top: (1, 2) for a voice and a piano."""

    staves: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class SetInstrument:
    """A part's name. The program and the transposition follow from it unless they are given."""

    part: int
    name: str
    program: int | None = None
    transposition: tuple[int, int] | None = None


@dataclass(frozen=True, slots=True)
class SetWords:
    """The text of a syllable, a chord symbol or a direction.

    A syllable ends in a hyphen if its word goes on.
    """

    subject: int
    text: str


@dataclass(frozen=True, slots=True)
class AddWords:
    """A syllable under a chord, or a chord symbol, a direction or bass figures at its moment."""

    chord: int
    kind: Literal["lyric", "harmony", "direction", "figures"]
    text: str
    verse: int = 1


@dataclass(frozen=True, slots=True)
class SetMark:
    """Whether a chord has a mark of this kind, as `Mark` names them: "staccato", "fermata"..."""

    chord: int
    kind: str
    is_there: bool = True


@dataclass(frozen=True, slots=True)
class SetSlur:
    """A slur joins these chords. Without `to`, no slur starts or ends on this one."""

    chord: int
    to: int | None = None


@dataclass(frozen=True, slots=True)
class SetHeading:
    """What is not given stays as it is."""

    title: str | None = None
    composer: str | None = None


@dataclass(frozen=True, slots=True)
class AcceptReading:
    """What was read is right. `doubt` is a `ScoreDoubt`, or a `DoubtfulBar` with all of its own."""

    doubt: int


ScoreCorrection = (
    SetPitch
    | SetAccidental
    | SetTie
    | SetLength
    | SetVoice
    | SetTuplet
    | AddNote
    | AddToChord
    | Remove
    | AddBarline
    | RemoveBarline
    | SetClef
    | SetKey
    | SetMetre
    | SetStaffPart
    | GroupStaves
    | SetInstrument
    | SetWords
    | AddWords
    | SetHeading
    | AcceptReading
    | SetMark
    | SetSlur
)
