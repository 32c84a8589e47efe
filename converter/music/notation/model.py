"""What a page says before bars are added up. It holds no pixels.

Coordinates are the flat page's. A staff is an index within its system, and a step counts lines
and spaces up from the bottom line. A cost is a negative logarithm of odds: 0 for the likeliest
reading, 2.3 for one that is ten times less likely.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from converter.geometry.boxes import Box
from converter.geometry.warp import Warp
from converter.music.layout.model import System
from exporters.model.score import Clef, Direction, HeadShape, Mark, Metre, ScorePage, Side, Value

Stem = Literal["up", "down"]


@dataclass(eq=False, slots=True)
class Head:
    x: float
    y: float
    box: Box
    staff: int
    step: int
    weight: float  # how sure it is that a head stands here
    step_doubt: float = 0.0  # the chance that its step is another
    accidentals: Mapping[int | None, float] = field(default_factory=lambda: {None: 0.0})  # costs
    tie_out: float = 0.0  # the chance that a tie leaves it
    tie_in: float = 0.0
    leaning: int = 1  # from its step to the next likeliest
    serial: int = 0  # see `ids`
    shape: HeadShape | None = None
    fret: int | None = None  # in tablature, where each string is a line
    # What a person has said of it.
    degree: int | None = None
    alter: int | None = None
    tied: bool | None = None


class Reading(NamedTuple):
    value: Value
    cost: float
    quarters: float  # of the value; exact, and much quicker to add than fractions

    def alternating(self) -> "Reading":
        """For one of a tremolo's two chords, which together last as long as each is written."""
        return Reading(replace(self.value, actual=2), 0.0, self.quarters / 2)


@dataclass(frozen=True, slots=True)
class TupletSign:
    """A digit over some events. `weight` is the chance that it is no fingering."""

    number: int
    weight: float
    centre: complex
    bracket: bool = False


@dataclass(eq=False, slots=True)
class Event:
    """The heads on one stem, or a rest, with every length that it may have."""

    x: float  # the middle of the heads that stand on the usual side of the stem
    staff: int
    box: Box  # of the heads or the rest
    readings: tuple[Reading, ...]  # cheapest first
    absent_cost: float  # of there being nothing here
    serial: int = 0  # see `ids`
    heads: tuple[Head, ...] = ()  # lowest first
    stem: Stem | None = None
    tip: complex = 0j  # the free end of the stem
    grace: float = 0.0  # the chance that it is small, which makes a chord a grace note
    slashed: bool = False
    beam: int | None = None  # shared by the events under one beam
    lead: float = 0.0  # the width of the accidentals before it
    tuplet: TupletSign | None = None
    marks: list[Mark] = field(default_factory=list)
    is_stemless: bool = False  # as in chant, and most tablature
    is_cue: bool = False
    is_repeat: bool = False  # a sign for the beat before it
    # What a person has said of it.
    is_timed: bool = False  # its one reading is right
    voice: int | None = None
    ratio: tuple[int, int] | None = None
    follows: int | None = None  # if it was added, the serial of the event before it, or 0

    @property
    def y(self) -> float:
        return (self.box.top + self.box.bottom) / 2

    @property
    def quarters(self) -> float:
        """Its likeliest length."""
        return self.readings[0].quarters

    @property
    def is_grace(self) -> bool:
        return self.grace > 0.5 and bool(self.heads)

    def repeats(self, other: "Event") -> bool:
        """Whether the two have their heads on the same steps."""
        return [(h.step, h.fret) for h in self.heads] == [(h.step, h.fret) for h in other.heads]


@dataclass(frozen=True, slots=True)
class ClefSign:
    x: float
    staff: int
    costs: Mapping[Clef, float]
    weight: float
    opens: bool  # it stands at the start of its staff


@dataclass(frozen=True, slots=True)
class KeyAccidental:
    """An accidental that stands before the first note of a bar."""

    x: float
    staff: int
    step: int
    chances: Mapping[int, float]  # of its being a sharp (1), flat or natural of a key signature


@dataclass(frozen=True, slots=True)
class MetreSign:
    """The time signatures that stand above one another in a system."""

    x: float
    costs: Mapping[Metre, float]
    weight: float


@dataclass(frozen=True, slots=True)
class MultiRest:
    x: float
    staff: int
    bars: int
    costs: Mapping[int, float] = field(default_factory=dict)  # of each count that it may have


@dataclass(frozen=True, slots=True)
class BarRepeat:
    """The sign like a per cent, by which a staff plays an earlier bar again."""

    x: float
    staff: int
    box: Box
    bars: int = 1  # back to that bar


@dataclass(frozen=True, slots=True)
class Arc:
    """A slur. An end is an event's serial, or None where it runs on to another system."""

    first: int | None
    last: int | None
    staff: int
    side: Side


@dataclass(frozen=True, slots=True)
class Sign:
    """A direction whose moment is still a place, and whose staff is one of the system's."""

    x: float
    staff: int
    direction: Direction
    box: Box


@dataclass(frozen=True, slots=True)
class Span:
    """A hairpin or an octave line."""

    left: float
    right: float
    staff: int
    direction: Direction


@dataclass(frozen=True, slots=True)
class Volta:
    left: float
    right: float
    numbers: tuple[int, ...]  # empty when none could be read
    closed: bool


class GivenClef(NamedTuple):
    x: float
    staff: int
    clef: Clef


class GivenKey(NamedTuple):
    x: float
    rows: frozenset[int]  # among all the score's staves, for a system may leave some out
    fifths: int


class GivenMetre(NamedTuple):
    x: float
    metre: Metre


@dataclass(frozen=True, eq=False, slots=True)
class SystemNotation:
    system: System
    events: tuple[Event, ...] = ()  # from left to right
    clef_signs: tuple[ClefSign, ...] = ()
    key_accidentals: tuple[KeyAccidental, ...] = ()
    metres: tuple[MetreSign, ...] = ()
    multi_rests: tuple[MultiRest, ...] = ()
    bar_repeats: tuple[BarRepeat, ...] = ()
    arcs: tuple[Arc, ...] = ()
    signs: tuple[Sign, ...] = ()
    spans: tuple[Span, ...] = ()
    voltas: tuple[Volta, ...] = ()
    doubling: tuple[int, ...] = ()  # tablature staves that show the notes of the staff above
    frets: tuple[Head, ...] = ()  # of those staves
    # What a person has said of it.
    given: tuple[GivenClef | GivenKey | GivenMetre, ...] = ()
    unbarred: tuple[float, ...] = ()  # no barline stands here

    def clefs_on(self, staff: int) -> list[ClefSign]:
        return [sign for sign in self.clef_signs if sign.staff == staff]

    def opening_key(self, staff: int) -> int:
        """The sure sharps, less the flats, before the first barline."""
        signs = (sign for sign in self.key_accidentals if sign.staff == staff)
        first = [sign for sign in signs if sign.x < self.system.barlines[0].x]
        return sum(round(sign.chances[1]) - round(sign.chances[-1]) for sign in first)

    @property
    def clefs(self) -> tuple[str | None, ...]:
        """The letter of the clef that opens each staff."""
        opening = {
            sign.staff: min(sign.costs, key=sign.costs.__getitem__).sign
            for sign in self.clef_signs
            if sign.opens
        }
        return tuple(opening.get(staff) for staff in range(len(self.system.staves)))


@dataclass(frozen=True, slots=True)
class PageNotation:
    page: ScorePage
    warp: Warp
    systems: tuple[SystemNotation, ...]
