"""A copy of one system's reading, changed so that it leaves the grammar no choice."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from converter.geometry.boxes import around, union
from converter.music import ids
from converter.music.corrections.checks import missing
from converter.music.grammar.key_signs import degree_of
from converter.music.layout.model import Barline
from converter.music.notation.model import (
    Event,
    GivenClef,
    GivenKey,
    GivenMetre,
    Head,
    Reading,
    Stem,
    SystemNotation,
    TupletSign,
)
from converter.music.notation.scene import MIDDLE_STEP, SPACE
from converter.music.parts import SystemPlan
from exporters.errors import UsageError
from exporters.model import score_corrections as say
from exporters.model.score import Clef, Pitch, Value
from exporters.model.score_corrections import ScoreCorrection

CERTAIN_COST = 30.0  # of going against a person's word
HEAD_SIZE = (1.2 + 1j) * SPACE
ADDED_GAP_SPACES = 2.5  # from an added note to its neighbour, where there is room
SAME_BARLINE_PIXELS = 0.5


def corrected_system(
    notation: SystemNotation, correction: ScoreCorrection, index: int, plan: SystemPlan
) -> SystemNotation:
    """`index` is the correction's among all, and `plan` the parts as they were when it was made."""
    serial = ids.added_serial(index)
    match correction:
        case say.SetPitch(note, pitch):
            return _with_head(notation, note, degree=pitch.degree, alter=pitch.alter)
        case say.SetAccidental(note, accidental):
            costs = {None: CERTAIN_COST, accidental: 0.0}
            return _with_head(notation, note, accidentals=costs, alter=None)
        case say.SetTie(note, tied):
            return _with_head(notation, note, tied=tied)
        case say.SetLength(chord, base, dots, grace):
            length = _length(base, dots)
            return _with_event(notation, chord, readings=length, grace=float(grace), is_timed=True)
        case say.SetVoice(chord, voice):
            return _with_event(notation, chord, voice=voice)
        case say.SetTuplet():
            return _with_tuplet(notation, correction)
        case say.AddNote():
            events = (*notation.events, _added(notation, correction, serial, plan))
            return replace(notation, events=tuple(sorted(events, key=lambda event: event.x)))
        case say.AddToChord(chord, pitch):
            event = _event(notation, chord)
            heads = (*event.heads, _head(notation, event.staff, event.x, pitch, serial))
            heads = tuple(sorted(heads, key=lambda head: -head.y))
            return _with_event(notation, chord, heads=heads, box=union(h.box for h in heads))
        case say.Remove(subject):
            return _without(notation, subject)
        case say.AddBarline(chord):
            return _with_barline(notation, _event(notation, chord))
        case say.RemoveBarline(bar):
            return _without_barline(notation, _bar_left(notation, bar))
        case say.SetClef(at, clef):
            staff, x = _clef_place(notation, at, correction, plan)
            return replace(notation, given=(*notation.given, GivenClef(x, staff, clef)))
        case say.SetKey(bar, fifths, part, number):
            rows = frozenset(
                row
                for row, slot in enumerate(plan.roster)
                if part in (None, slot[0]) and number in (None, slot[1] + 1)
            )
            key = GivenKey(_bar_left(notation, bar) + SAME_BARLINE_PIXELS, rows, fifths)
            return replace(notation, given=(*notation.given, key))
        case say.SetMetre(bar, metre):
            given = GivenMetre(_bar_left(notation, bar) + SAME_BARLINE_PIXELS, metre)
            return replace(notation, given=(*notation.given, given))
    raise TypeError(f"{correction} concerns no system")


def _event(notation: SystemNotation, subject: int) -> Event:
    """A note's id will do for its chord's."""
    serial = ids.serial_of(subject)
    for event in notation.events:
        if event.serial == serial or any(head.serial == serial for head in event.heads):
            return event
    raise missing(subject)


def _bar_left(notation: SystemNotation, bar: int) -> float:
    left = ids.bar_left(bar)
    if left is None or left >= notation.system.barlines[-1].x - SAME_BARLINE_PIXELS:
        raise missing(bar)
    return left


def _staff_of(correction: say.AddNote | say.SetClef, plan: SystemPlan) -> int:
    slot = correction.part, correction.staff - 1
    if slot not in plan.slots:
        raise UsageError("That staff is not printed in this system. Give a staff its part first.")
    return plan.slots.index(slot)


def _with_event(notation: SystemNotation, subject: int, **changes: Any) -> SystemNotation:
    old = _event(notation, subject)
    new = replace(old, absent_cost=CERTAIN_COST, **changes)
    return replace(notation, events=tuple(new if e is old else e for e in notation.events))


def _with_head(notation: SystemNotation, note: int, **changes: Any) -> SystemNotation:
    heads = _event(notation, note).heads
    if not any(head.serial == ids.serial_of(note) for head in heads):
        raise UsageError(f"{note} is a chord or a rest. Give the id of one note.")
    if "degree" in changes:
        changes["step_doubt"] = 0.0
    heads = tuple(
        replace(head, weight=1.0, **changes) if head.serial == ids.serial_of(note) else head
        for head in heads
    )
    return _with_event(notation, note, heads=heads)


def _length(base: Fraction, dots: int) -> tuple[Reading, ...]:
    value = Value(Fraction(base), dots)
    return (Reading(value, 0.0, float(value.quarters)),)


def _with_tuplet(notation: SystemNotation, tuplet: say.SetTuplet) -> SystemNotation:
    ratio = Fraction(tuplet.actual, tuplet.normal)
    first = _event(notation, tuplet.chords[0])
    centre, bracket = complex(first.x, first.y), first.beam is None
    sign = TupletSign(tuplet.actual, 1.0, centre, bracket) if ratio != 1 else None
    for chord in tuplet.chords:
        notation = _with_event(notation, chord, tuplet=sign, ratio=ratio.as_integer_ratio())
    return notation


def _without(notation: SystemNotation, subject: int) -> SystemNotation:
    event, serial = _event(notation, subject), ids.serial_of(subject)
    heads = tuple(head for head in event.heads if head.serial != serial)
    if heads and event.serial != serial:
        return _with_event(notation, subject, heads=heads, box=union(head.box for head in heads))
    events = (
        replace(other, follows=event.follows) if other.follows == event.serial else other
        for other in notation.events
        if other is not event
    )
    return replace(notation, events=tuple(events))


def _next_on_staff(notation: SystemNotation, staff: int, x: float) -> float:
    """Where the next chord or rest starts, or else the next barline stands."""
    events = (e for e in notation.events if e.staff == staff and e.x > x and e.absent_cost > 0)
    barlines = (barline.xs[staff] for barline in notation.system.barlines)
    stops = [*(e.box.left for e in events), *(at for at in barlines if at > x + SPACE / 2)]
    return max(min(stops, default=x), x + 2 * SAME_BARLINE_PIXELS)


def _added(notation: SystemNotation, added: say.AddNote, serial: int, plan: SystemPlan) -> Event:
    if ids.bar_left(added.after) is None:
        before = _event(notation, added.after)
        staff, left, follows, voice = before.staff, before.x, before.serial, before.voice
        x = left + min((_next_on_staff(notation, staff, left) - left) / 2, ADDED_GAP_SPACES * SPACE)
    else:
        staff, left = _staff_of(added, plan), _bar_left(notation, added.after)
        right, follows, voice = _next_on_staff(notation, staff, left), 0, None
        x = right - min((right - left) / 2, HEAD_SIZE.real)
    heads = (_head(notation, staff, x, added.pitch, serial + 1),) if added.pitch else ()
    middle = complex(x, notation.system.staves[staff].middle)
    stem: Stem = "up" if all(head.step < MIDDLE_STEP for head in heads) else "down"
    return Event(
        x,
        staff,
        union(head.box for head in heads) if heads else around(middle, HEAD_SIZE),
        _length(added.base, added.dots),
        CERTAIN_COST,
        serial,
        heads,
        stem=stem if heads and added.base < 4 else None,
        is_timed=True,
        voice=voice,
        follows=follows,
    )


def _head(notation: SystemNotation, staff: int, x: float, pitch: Pitch, serial: int) -> Head:
    """Its pitch is given. The nearest clef only says where to show it on the scan."""
    clefs = {s.x: min(s.costs, key=s.costs.__getitem__) for s in notation.clefs_on(staff)}
    clefs |= {g.x: g.clef for g in notation.given if isinstance(g, GivenClef) and g.staff == staff}
    clef = clefs.get(max((at for at in clefs if at < x), default=x), Clef("G", 2))
    step, lines = pitch.degree - degree_of(0, clef), notation.system.staves[staff]
    y = lines.bottom - step * lines.space / 2
    box = around(complex(x, y), HEAD_SIZE)
    return Head(x, y, box, staff, step, 1.0, serial=serial, degree=pitch.degree, alter=pitch.alter)


def _with_barline(notation: SystemNotation, first: Event) -> SystemNotation:
    system, start = notation.system, first.box.left
    left = max(edge for edge, _ in system.bars(first.staff) if edge <= first.x)
    earlier = [e.x for e in notation.events if left < e.x < start and e.absent_cost > 0]
    if not earlier:
        raise UsageError("A bar already starts there. Give a later chord or rest.")
    x = (max(earlier) + start) / 2
    barline = Barline((x,) * len(system.staves), is_given=True)
    barlines = tuple(sorted((*system.barlines, barline), key=lambda each: each.x))
    return replace(notation, system=replace(system, barlines=barlines))


def _without_barline(notation: SystemNotation, x: float) -> SystemNotation:
    system = notation.system
    if x < system.left + SAME_BARLINE_PIXELS:
        raise UsageError("That bar opens its system, so no barline stands before it. Give another.")
    barlines = tuple(each for each in system.barlines if abs(each.x - x) > SAME_BARLINE_PIXELS)
    system = replace(system, barlines=barlines)
    return replace(notation, system=system, unbarred=(*notation.unbarred, x))


def _clef_place(
    notation: SystemNotation, at: int, correction: say.SetClef, plan: SystemPlan
) -> tuple[int, float]:
    """Just before the first note that it governs, and so after any clef that was misread."""
    if ids.bar_left(at) is None:
        event = _event(notation, at)
        return event.staff, event.box.left
    staff = _staff_of(correction, plan)
    return staff, _next_on_staff(notation, staff, _bar_left(notation, at)) - SAME_BARLINE_PIXELS
