"""A recognised score: what is printed, what it sounds like, and where on the scan it was read.

A score is a grid. `Score.bars` holds what all parts share between two barlines, and each part
has one `Measure` for each bar. Times are fractions of a quarter note, from the start of the bar.
Words that name a mark are MusicXML's own, so that writers need no tables.

An `id` is unique in its score, and lasts through corrections. It is 0 until one is given.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Literal

from exporters.model.drawing import Rect
from exporters.model.score_corrections import ScoreCorrection
from exporters.model.score_readings import Readings
from exporters.model.score_values import SEMITONES as SEMITONES
from exporters.model.score_values import STEPS as STEPS
from exporters.model.score_values import Clef as Clef
from exporters.model.score_values import Metre as Metre
from exporters.model.score_values import Pitch as Pitch
from exporters.model.score_values import Value as Value

Side = Literal["above", "below"]
Edge = Literal["start", "stop"]
BeamPart = Literal["begin", "continue", "end", "forward hook", "backward hook"]
BarlineStyle = Literal[
    "regular", "dashed", "light-light", "light-heavy", "heavy-light", "heavy-heavy", "none"
]
MarkKind = Literal[
    "staccato",
    "staccatissimo",
    "accent",
    "strong-accent",
    "tenuto",
    "breath-mark",
    "fermata",
    "arpeggiate",
    "trill-mark",
    "mordent",
    "inverted-mordent",
    "turn",
    "inverted-turn",
    "tremolo",
    "fingering",
    "up-bow",
    "down-bow",
    "pluck",
]
HeadShape = Literal[
    "x", "circle-x", "slash", "diamond", "triangle", "square", "do", "re", "mi", "fa", "la", "ti"
]
DirectionKind = Literal[
    "dynamics",  # text: "pp", "sfz"...
    "crescendo",  # hairpins: one direction starts it, another stops it
    "diminuendo",
    "pedal",
    "octave-shift",  # amount: octaves by which the notes sound above their printed place
    "segno",
    "coda",
    "jump",  # text: "D.C. al Fine", "D.S.", "Fine", "To Coda"...
    "words",
    "tempo",  # text: the words; amount: quarters a minute; beat: the metronome mark's note
    "rehearsal",
]
FigureSign = Literal["sharp", "flat", "natural", "plus", "backslash"]
DoubtKind = Literal["note", "chord", "staff", "clef", "key", "metre", "part", "instrument", "words"]

HAIRPINS = ("crescendo", "diminuendo")
ORNAMENTS = ("trill-mark", "mordent", "inverted-mordent", "turn", "inverted-turn", "tremolo")
VOICES_PER_STAFF = 4


@dataclass(frozen=True, slots=True)
class Note:
    pitch: Pitch
    staff: int = 1  # within its part, from 1
    accidental: int | None = None  # the printed sign, in semitones; 0 is a natural
    tie_start: bool = False
    tie_stop: bool = False
    confidence: float = 1.0
    box: Rect | None = None  # of the head, on the page of its bar
    id: int = field(default=0, compare=False)
    head: HeadShape | None = None  # where it is not the usual oval
    string: int | None = None  # in tablature, from 1 on the top line
    fret: int | None = None
    drum: int | None = None  # its General MIDI key; `pitch` then only says where it is printed


@dataclass(frozen=True, slots=True)
class Mark:
    """A sign that belongs to one chord or rest."""

    kind: MarkKind
    side: Side | None = None
    text: str = ""  # a fingering's digit or letter, or the number of a tremolo's strokes
    edge: Edge | None = None  # of a tremolo between two chords


@dataclass(frozen=True, slots=True)
class Slur:
    """One end of a slur. Slurs of a part that overlap in time have different numbers."""

    edge: Edge
    number: int = 1
    side: Side | None = None


@dataclass(frozen=True, slots=True)
class Tuplet:
    """The first or last member of a tuplet; the ratio is in each member's value."""

    edge: Edge
    printed: bool = True  # False when it was inferred from beams and metre
    bracket: bool = False


@dataclass(frozen=True, slots=True)
class Lyric:
    text: str
    verse: int = 1
    syllabic: Literal["single", "begin", "middle", "end"] = "single"
    extended: bool = False
    box: Rect | None = None
    id: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Chord:
    """The notes on one stem, lowest first, or a rest when there are none."""

    onset: Fraction
    value: Value
    notes: tuple[Note, ...] = ()
    voice: int = 1  # 1 to 4 belong to the part's first staff, 5 to 8 to its second
    staff: int = 1
    grace: Literal["plain", "slashed"] | None = None  # takes no time, before the chord at `onset`
    fills_bar: bool = False  # a rest as long as its bar, whatever its value
    stem: Literal["up", "down"] | None = None
    beams: tuple[BeamPart, ...] = ()  # the eighths' beam first
    tuplet: Tuplet | None = None
    marks: tuple[Mark, ...] = ()
    slurs: tuple[Slur, ...] = ()
    lyrics: tuple[Lyric, ...] = ()
    confidence: float = 1.0
    box: Rect | None = None  # of the heads or the rest
    id: int = field(default=0, compare=False)
    is_stemless: bool = False  # as in chant
    is_cue: bool = False  # it shows what another part has, and does not sound


@dataclass(frozen=True, slots=True)
class ClefChange:
    clef: Clef
    staff: int = 1
    onset: Fraction = Fraction(0)


@dataclass(frozen=True, slots=True)
class Direction:
    """A sign or words that belong to a moment rather than to a chord."""

    kind: DirectionKind
    onset: Fraction = Fraction(0)
    staff: int = 1
    side: Side = "above"
    edge: Edge = "start"  # of a hairpin, a pedal mark or an octave line
    text: str = ""
    amount: float = 0.0
    beat: Value | None = None
    box: Rect | None = None
    id: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Degree:
    """A note that a chord symbol adds to its kind, or alters in it: the b9 of C7b9."""

    number: int
    alter: int = 0
    change: Literal["add", "alter"] = "add"


@dataclass(frozen=True, slots=True)
class Barre:
    """One finger across the strings from `first` to `last`, as a frame's frets count them."""

    fret: int
    first: int
    last: int


@dataclass(frozen=True, slots=True)
class Frame:
    """A chord diagram."""

    frets: tuple[int | None, ...]  # from the string at the left; 0 is open and None is not played
    first_fret: int = 1  # at the top of the grid
    shown_frets: int = 4
    barres: tuple[Barre, ...] = ()


@dataclass(frozen=True, slots=True)
class Harmony:
    """A chord symbol. Its root and bass are a step and an alteration."""

    root: tuple[str, int]
    kind: str = "major"  # a MusicXML kind-value; with "none", for N.C., the root means nothing
    text: str = ""  # the kind as printed: "m7"
    bass: tuple[str, int] | None = None
    onset: Fraction = Fraction(0)
    degrees: tuple[Degree, ...] = ()
    box: Rect | None = None
    id: int = field(default=0, compare=False)
    frame: Frame | None = None


@dataclass(frozen=True, slots=True)
class Figure:
    """An interval above the bass. A sign without a number alters the third."""

    number: int | None = None
    prefix: FigureSign | None = None
    suffix: FigureSign | None = None


@dataclass(frozen=True, slots=True)
class FiguredBass:
    """The figures that stand in one stack, from the top down."""

    figures: tuple[Figure, ...]
    onset: Fraction = Fraction(0)
    staff: int = 1
    box: Rect | None = None
    id: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Measure:
    """One part's share of a bar. Chords of a voice are in order and never overlap."""

    chords: tuple[Chord, ...] = ()
    clefs: tuple[ClefChange, ...] = ()
    key: int | None = None  # sharps, or flats when negative, where the key is set or changes
    directions: tuple[Direction, ...] = ()
    harmonies: tuple[Harmony, ...] = ()
    boxes: tuple[Rect | None, ...] = ()  # for each staff, its five lines; None when not printed
    staff_keys: tuple[int, ...] = ()  # with `key`, where its staves have keys of their own
    figures: tuple[FiguredBass, ...] = ()


@dataclass(frozen=True, slots=True)
class Ending:
    """A bar's place under a first- or second-time bracket."""

    numbers: tuple[int, ...]
    starts: bool = True
    stops: bool = True
    closed: bool = True  # the bracket ends in a hook


@dataclass(frozen=True, slots=True)
class Bar:
    """What all parts share between two barlines."""

    number: int  # as a musician counts: a pickup is 0, and both halves of a split bar share one
    length: Fraction  # no voice is longer; less than the metre in a pickup
    metre: Metre | None = None  # where it is set or changes; unmetred music has none
    counted: bool = True  # False for a pickup and for the second half of a split bar
    starts: Literal["system", "page"] | None = None
    repeat_start: bool = False
    repeat_end: bool = False
    ending: Ending | None = None
    barline: BarlineStyle = "regular"  # at its right
    multi_rest: int = 0  # on the first bar of a multi-bar rest, the number of bars
    page: int = 0  # index into `Score.pages`
    box: Rect | None = None  # across the whole system
    id: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class StaffType:
    lines: int = 5
    tuning: tuple[Pitch, ...] = ()  # a tablature's open strings, from the bottom line
    capo: int = 0  # the fret from which the others are counted


@dataclass(frozen=True, slots=True)
class Part:
    measures: tuple[Measure, ...]
    staves: int = 1
    name: str = ""
    program: int | None = None  # General MIDI, from 1
    transposition: tuple[int, int] = (0, 0)  # steps and semitones from written to sounding
    is_backing: bool = False  # it plays quietly, while another part is rehearsed
    staff_types: tuple[StaffType, ...] = ()  # for each staff, if any is not the usual five lines

    def staff_type(self, staff: int) -> StaffType:
        return self.staff_types[staff - 1] if self.staff_types else StaffType()


@dataclass(frozen=True, slots=True)
class PartGroup:
    """Parts under one bracket, by their indices."""

    first: int
    last: int
    symbol: Literal["bracket", "brace"] = "bracket"


@dataclass(frozen=True, slots=True)
class Movement:
    first_bar: int  # index into `Score.bars`
    title: str = ""


@dataclass(frozen=True, slots=True)
class ScorePage:
    """A scanned page that holds music."""

    name: str
    number: int  # within its file, from 1
    pixels: tuple[int, int]  # width, height


@dataclass(frozen=True, slots=True)
class RunnerUp:
    """Another reading, in words, and the correction that takes it."""

    label: str
    correction: ScoreCorrection


@dataclass(frozen=True, slots=True)
class ScoreDoubt:
    """One thing to check in a bar."""

    reason: str
    about: DoubtKind
    part: int = 0  # index into `Score.parts`
    staff: int = 1
    subject: int = 0  # the id of the note, chord or words, or else of the bar
    box: Rect | None = None
    reading: str = ""  # what was read, in words
    runners_up: tuple[RunnerUp, ...] = ()  # the likeliest first
    risk: float = 0.5  # an estimate of the chance that the reading is wrong
    id: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class DoubtfulBar:
    """A bar that a person should compare with the scan."""

    bar: int  # index into `Score.bars`
    reasons: tuple[str, ...]
    details: tuple[ScoreDoubt, ...] = ()
    id: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class SymbolCandidate:
    """A symbol that the detector proposed, whether or not the reading used it."""

    name: str
    page: int
    box: Rect
    weight: float


@dataclass(frozen=True, slots=True)
class Score:
    parts: tuple[Part, ...]
    bars: tuple[Bar, ...]
    title: str = ""
    composer: str = ""
    groups: tuple[PartGroup, ...] = ()
    movements: tuple[Movement, ...] = (Movement(0),)
    pages: tuple[ScorePage, ...] = ()
    doubts: tuple[DoubtfulBar, ...] = ()
    skipped: tuple[str, ...] = ()  # a sentence for each page or staff that was left out
    candidates: tuple[SymbolCandidate, ...] = ()
    corrections: tuple[ScoreCorrection, ...] = ()  # those that it has had, in order
    readings: Readings | None = field(default=None, compare=False, repr=False)

    @property
    def systems(self) -> list[range]:
        """The indices of the bars on each line of the scan."""
        firsts = [index for index, bar in enumerate(self.bars) if bar.starts or not index]
        return [range(*ends) for ends in pairwise([*firsts, len(self.bars)])]

    @property
    def movement_bars(self) -> list[range]:
        """The indices of the bars of each movement."""
        firsts = sorted({0, *(movement.first_bar for movement in self.movements)})
        return [range(*ends) for ends in pairwise([*firsts, len(self.bars)])]
