"""The grammar: how unlikely each step of a bar's reading is. Places are in spaces."""

from collections.abc import Sequence
from math import inf, log
from typing import NamedTuple

from converter.music.grammar.choices import TICKS, Choice, Ratio

# Voices
BROKEN_BEAM = 4.0
BROKEN_TUPLET = 4.0
STRADDLING_TUPLET = 2.0  # it runs from one beam into the next
LIKELY_TUPLET = 3.0  # a cheaper one is free where it follows its like under one beam
SILENT_STAFF = 4.0  # its only voice stops short
SILENT_HAND = 2.2  # the same on a keyboard, where the other staff may have taken the voice over
LATE_STAFF, LATE_HAND = 3.2, 1.7  # the same, when it starts late
SECOND_VOICE = 0.9  # starts or stops beside another
NEEDLESS_VOICE = 2.0  # nothing about the stems says that the staff has two
TURNED_STEM = 0.6  # a voice changes stems although the staff has two
CHANGED_STAFF = 1.2
GIVEN_VOICE = 0.1  # of opening one that a person has named
# Time
GUESSED_ONSET = 1.5
OFF_GRID = 1.2
OFF_PACE = 2.5
UNEVEN_TUPLET = 1.2  # only a tuplet of equal notes is left unmarked
OVERRUN = 6.0
BEYOND_BAR = 2.5  # each further event
BAR_REST, PART_REST = 0.3, 0.4  # a whole rest for all of its bar, and for part of it
BAR_REST_FOR_BREVE = 5.0  # from 4/2 up, a whole rest keeps its own length
CENTRED_NOTE = 1.5
# Place
TOGETHER_SPACES = 0.45  # events this near count as above one another
APART_SPACES = 1.3
MISALIGNED = 3.0  # a space
MAX_MISALIGNED = 9.0
CROWDED = 5.0  # above one another, yet not together
BARLINE_ROOM = 0.8
SPACING_POWER = 0.55  # a note twice as long gets about half as much room again
SPACING_SLACK = 0.3  # in the logarithm of two neighbouring gaps' ratio
MAX_SPACING = 1.0


class Strand(NamedTuple):
    """A voice that is sounding."""

    end: int
    last: Choice
    beam: int | None = None  # one that has to go on
    ratio: Ratio | None = None  # of its last event
    tuplet_since: int | None = None  # the onset of a tuplet that is not yet full


class Column(NamedTuple):
    """The events that start together."""

    time: int
    x: float
    left: float
    right: float
    lead: float


def with_column(columns: tuple[Column, ...], choice: Choice, onset: int) -> tuple[Column, ...]:
    """The last three columns, which are all that any cost looks at."""
    if not columns or onset > columns[-1].time:
        return (*columns[-2:], Column(onset, choice.x, *choice.reach, choice.lead))
    last = columns[-1]
    if onset < last.time:
        return columns
    right = max(last.right, choice.reach[1])
    return (*columns[:-1], Column(onset, last.x, last.left, right, max(last.lead, choice.lead)))


def alignment(columns: tuple[Column, ...], choice: Choice, onset: int) -> float:
    """Events above one another start together, and later ones stand further right."""
    if not columns:
        return 0.0
    last = columns[-1]
    if onset > last.time:
        nearness = min(max(APART_SPACES - (choice.x - last.x), 0.0) / 0.9, 1.0)
        delay = min((onset - last.time) / (TICKS / 4), 1.0)
        room = spacing(columns, onset, choice.x, choice.lead)
        return CROWDED * nearness * max(delay**2, 0.2) + room
    own = next((column for column in columns if column.time == onset), None)
    if own is None:
        return min(1.0 + MISALIGNED * (choice.x - last.x), MAX_MISALIGNED)
    pushed = 0.25 * min(choice.x - own.x, APART_SPACES)
    off = max(choice.reach[0] - own.right - TOGETHER_SPACES, 0.0)
    slack = 1.0 if choice.event.stem else 0.6  # whole notes and rests are placed more freely
    return min(MISALIGNED * slack * off + pushed, MAX_MISALIGNED) + 1.5 * (own is not last)


def spacing(columns: tuple[Column, ...], time: int, x: float, lead: float) -> float:
    """Of two neighbouring gaps, the longer in time is the wider."""
    if len(columns) < 2 or time <= columns[-1].time:
        return 0.0
    first, second = columns[-2:]
    earlier, later = max(second.x - first.x, 0.5), max(x - second.x, 0.5)
    expected = SPACING_POWER * log((time - second.time) / (second.time - first.time))
    # An accidental may or may not have been given room of its own.
    widest = log(later / max(earlier - second.lead, 0.5))
    narrowest = log(max(later - lead, 0.5) / earlier)
    off = max(narrowest - expected, expected - widest, SPACING_SLACK) - SPACING_SLACK
    return min(2.0 * off, MAX_SPACING)


def stopping(strand: Strand, strands: Sequence[Strand], early: bool) -> float:
    """The cost of a voice's having no more events; `early` when its bar goes on."""
    cost = BROKEN_TUPLET * (strand.tuplet_since is not None)
    if not early:
        return cost
    cost += BROKEN_BEAM / 2 * (strand.beam is not None)
    longer = [other.last for other in strands if other.end > strand.end]
    if any(other.staff == strand.last.staff for other in longer):
        return cost + SECOND_VOICE
    if any(other.part == strand.last.part for other in longer):
        return cost + SILENT_HAND
    return cost + SILENT_STAFF


def cheapest_voice(
    strands: Sequence[Strand], choice: Choice, onset: int
) -> tuple[float, Strand | None]:
    """The voice that an event continues, or None when it is cheaper to open one."""
    beside = [s for s in strands if s.last.staff == choice.staff and s.end >= onset]
    cheapest, chosen = _opening(beside, choice, onset), None
    for strand in strands:
        if strand.end == onset and strand.last.part == choice.part:
            cost = _continuing(strand, choice, len(beside) > 1)
            if cost <= cheapest:
                cheapest, chosen = cost, strand
    return cheapest, chosen


def _opening(beside: Sequence[Strand], choice: Choice, onset: int) -> float:
    if choice.event.voice:
        return GIVEN_VOICE
    cost = BROKEN_BEAM * choice.beamed_before
    if not beside:
        return cost + (0.0 if onset == 0 else LATE_HAND if choice.shares_part else LATE_STAFF)
    stem = choice.event.stem
    others = [strand.last for strand in beside]
    if stem and any(other.event.stem == stem for other in others):
        cost += NEEDLESS_VOICE
    elif onset and not (choice.forced_stem or any(other.forced_stem for other in others)):
        cost += NEEDLESS_VOICE / 2
    return cost + (SECOND_VOICE if onset else 0.1)


def _continuing(strand: Strand, choice: Choice, polyphonic: bool) -> float:
    if choice.event.voice and strand.last.event.voice:
        return 0.0 if choice.event.voice == strand.last.event.voice else inf
    if strand.beam is not None and strand.beam == choice.beam:
        return 0.0
    cost = BROKEN_BEAM * choice.beamed_before
    if strand.beam is not None:
        cost += BROKEN_BEAM / 2 if choice.event.heads else 0.3
    if strand.last.staff != choice.staff:
        return cost + CHANGED_STAFF
    if not polyphonic:
        return cost
    last, event = strand.last.event, choice.event
    if last.stem and event.stem:
        cost += TURNED_STEM * (last.stem != event.stem)
    return cost + min(abs(last.y - event.y) / 400, 0.2)


def tuplet_options(
    choice: Choice, onset: int, before: Strand | None
) -> list[tuple[Ratio | None, float, int]]:
    """The ratios open to an event, each with its cost and the onset of its tuplet."""
    if ratio := choice.event.ratio:
        since = before.tuplet_since if before and before.ratio == ratio else None
        return [(None if ratio == (1, 1) else ratio, 0.0, onset if since is None else since)]
    if before and before.tuplet_since is not None:
        stray = before.last.event.tuplet is not None and choice.event.tuplet is None
        straddles = before.last.beamed_before and choice.beam not in (None, before.last.beam)
        cost = 0.5 * stray + STRADDLING_TUPLET * straddles
        return [(before.ratio, cost, before.tuplet_since), (None, BROKEN_TUPLET, onset)]
    options: list[tuple[Ratio | None, float, int]] = [(None, choice.plain_cost, onset)]
    for ratio, cost in choice.tuplets:
        if before and before.ratio == ratio:  # one tuplet follows another
            cost = 0.0 if choice.beamed_before and cost < LIKELY_TUPLET else cost / 3
        options.append((ratio, cost, onset))
    return options


def bar_rest(length: int) -> float:
    return BAR_REST if length < 8 * TICKS else BAR_REST_FOR_BREVE


def overrun(onset: int, end: int, length: int | None) -> float:
    if length is None or end <= length:
        return 0.0
    return OVERRUN if onset <= length else BEYOND_BAR
