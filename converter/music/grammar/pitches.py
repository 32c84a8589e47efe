"""Spell every head: by its clef, its key, the accidentals before it and the tie that reaches it."""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

from converter.geometry.boxes import Box
from converter.music.grammar.bars import PlacedSystem
from converter.music.grammar.clefs import Clefs, StaffClefs, clef_at
from converter.music.grammar.key_signs import SHARP_ORDER, degree_of, key_alter
from converter.music.grammar.timeline import Entry, Timeline
from converter.music.memo import Memo
from converter.music.notation.model import Head
from converter.music.odds import doubt_of
from converter.music.parts import Slot
from exporters.model.score import Note, Pitch, StaffType

Pairs = Container[tuple[Head, Head]]

HIGHEST_DEGREE = 69  # B9, where MusicXML's octaves end
USUAL_FIFTHS = 3  # beyond the key: as far as the leading note of its relative minor
REMOTE_COST = 0.6  # for each further fifth
NEEDLESS_COST = 0.5  # of an accidental that changes nothing
SURE_HEAD_WEIGHT = 0.7
TIE_CHANCES = 1.0  # the least sum of the chances that a tie leaves one head and reaches the other
GAP_CHANCES = 0.6  # asked on top of that when the second head does not start as the first ends
# Ties crowd inside a chord, where many are lost. A repeated chord is seldom held only in part.
SURE_TIE_CHANCES, HELD_CHORD_CHANCES = 1.3, 0.9


class PlacedHead(NamedTuple):
    """A head, with the white key that it stands for, counted from C0."""

    head: Head
    entry: Entry
    line: PlacedSystem
    printed: int
    sounding: int  # after octave lines
    tablature: StaffType | None = None


def spell(
    timeline: Timeline,
    clefs: Clefs,
    keys: Mapping[Slot, Sequence[int]],
    types: Mapping[Slot, StaffType],
    slurred: Pairs,
    memo: Memo,
) -> dict[tuple[Entry, Head], Note]:
    """`slurred` are neighbouring heads on one step with a curve between them."""
    lines = [bar.printed.line for bar in timeline.bars]
    heads = [
        head
        for line, entries in zip(lines, timeline.by_bar, strict=True)
        for head in memo(_placed_heads, line, entries, clefs.on(line), *map(types.get, line.slots))
    ]
    tied_from = _find_ties(heads, slurred, memo)
    tied_on = set(tied_from.values())
    notes: dict[tuple[Entry, Head], Note] = {}
    in_force: dict[tuple[int, int, int], int] = {}
    for each in heads:
        head, entry = each.head, each.entry
        place = entry.bar, head.staff, each.printed
        key = keys[each.line.slots[head.staff]][entry.bar]
        earlier = tied_from.get(each)
        tied = notes[earlier.entry, earlier.head].pitch.alter if earlier else None
        note = memo(_note, each, key, in_force.get(place), tied, each in tied_on)
        if note.accidental is not None:
            in_force[place] = note.accidental
        notes[entry, head] = note
    return _without_false_ties(notes, tied_from)


def _note(each: PlacedHead, key: int, signed: int | None, tied: int | None, ties: bool) -> Note:
    """`signed` is the alteration by an earlier accidental, and `tied` that of a tie's start."""
    head, entry = each.head, each.entry
    part, staff = each.line.slots[head.staff]
    alter = key_alter(key, each.printed) if signed is None else signed
    costs = _accidental_costs(head, each.printed, alter, key)
    accidental = min(costs, key=costs.__getitem__)
    held = alter if tied is None else tied
    if head.alter is not None and head.alter != accidental:
        accidental = None if head.alter == held else head.alter
    alter = held if accidental is None else accidental
    sure = (1 - head.step_doubt) * (1 - _alter_doubt(costs, alter, accidental))
    note = Note(
        Pitch.on(min(max(each.sounding, 0), HIGHEST_DEGREE), alter),
        staff=staff + 1 if part == entry.voiced.part else entry.voiced.chord.staff,
        accidental=accidental,
        tie_start=ties,
        tie_stop=tied is not None,
        confidence=round(sure * _chance_of_head(head, entry), 3),
        box=each.line.to_scan(head.box),
        id=each.line.id_of(head.serial),
        head=head.shape,
    )
    return _fretted(note, head, each.tablature) if each.tablature else note


def _fretted(note: Note, head: Head, staff: StaffType) -> Note:
    """A pitch that a person has given moves along its string, and off it if it is too low."""
    open_key = _open_key(head, staff)
    is_given = head.degree is not None or head.alter is not None
    pitch = note.pitch if is_given else Pitch.of_key(fret_key(head, staff))
    note = replace(note, pitch=pitch, accidental=None)
    if pitch.midi < open_key:
        return note
    return replace(note, string=staff.lines - _line_of(head, staff), fret=pitch.midi - open_key)


def fret_key(head: Head, staff: StaffType) -> int:
    return _open_key(head, staff) + (head.fret or 0)


def _line_of(head: Head, staff: StaffType) -> int:
    return min(max(head.step // 2, 0), staff.lines - 1)


def _open_key(head: Head, staff: StaffType) -> int:
    return staff.tuning[_line_of(head, staff)].midi + staff.capo


def _chance_of_head(head: Head, entry: Entry) -> float:
    """A chord's confidence is that of its surest head."""
    surest = max(other.weight for other in entry.voiced.event.heads)
    return entry.voiced.chord.confidence * min(head.weight / min(surest, SURE_HEAD_WEIGHT), 1.0)


def _accidental_costs(head: Head, degree: int, alter: int, key: int) -> dict[int | None, float]:
    """An accidental is the rarer the further round the circle of fifths it leads from the key."""
    costs = dict(head.accidentals)
    for semitones in costs:
        if semitones is not None:
            fifths = SHARP_ORDER.index(degree % 7) + 7 * semitones - key
            remote = max(-fifths, fifths - 6, USUAL_FIFTHS) - USUAL_FIFTHS
            costs[semitones] += REMOTE_COST * remote + NEEDLESS_COST * (semitones == alter)
    return costs


def _alter_doubt(costs: Mapping[int | None, float], alter: int, chosen: int | None) -> float:
    """Readings that would leave the pitch as it is raise no doubt."""
    return doubt_of(cost for sign, cost in costs.items() if sign == chosen or sign != alter)


def _placed_heads(
    line: PlacedSystem,
    entries: tuple[Entry, ...],
    clefs: tuple[StaffClefs, ...],
    *types: StaffType | None,
) -> list[PlacedHead]:
    """A bar's heads in the order of reading. Of two in unison, one with an accidental is first."""
    shifts = [span for span in line.notation.spans if span.direction.kind == "octave-shift"]
    heads = [(entry, head) for entry in entries for head in entry.voiced.event.heads]
    placed = []
    for entry, head in sorted(heads, key=_reading_order):
        over = (s for s in shifts if s.staff == head.staff and s.left < head.x < s.right)
        octaves = next((round(span.direction.amount) for span in over), 0)
        degree = degree_of(head.step, clef_at(clefs[head.staff], head.x))
        staff = types[head.staff]
        if tablature := staff if staff and staff.tuning else None:
            degree = Pitch.of_key(fret_key(head, tablature)).degree
            octaves = 0
        degree = degree if head.degree is None else head.degree - 7 * octaves
        placed.append(PlacedHead(head, entry, line, degree, degree + 7 * octaves, tablature))
    return placed


def _reading_order(pair: tuple[Entry, Head]) -> tuple[object, ...]:
    entry, head = pair
    grace = entry.voiced.chord.grace is not None
    return entry.start, not grace, head.x if grace else 0, -head.accidentals[None]


def _find_ties(heads: list[PlacedHead], slurred: Pairs, memo: Memo) -> dict[PlacedHead, PlacedHead]:
    """For each head that a tie reaches, the head that it leaves."""
    earlier: dict[tuple[int, int], list[PlacedHead]] = defaultdict(list)
    ties: dict[PlacedHead, PlacedHead] = {}
    used: set[tuple[PlacedSystem, Box]] = set()  # a head that two voices share has one tie
    for each in heads:
        own = earlier[each.entry.voiced.part, each.sounding]
        chances = {
            other: memo(_tie_chances, other, each) + 2 * ((other.head, each.head) in slurred)
            for other in own[-3:]
            if other.entry.bar >= each.entry.bar - 1
            and (other.line, other.head.box) not in used
            and other.head.tied is not False
        }
        best = max(chances, key=chances.__getitem__, default=None)
        if best and chances[best] > TIE_CHANCES:
            ties[each] = best
            used.add((best.line, best.head.box))
        own.append(each)
    return ties


def _tie_chances(first: PlacedHead, second: PlacedHead) -> float:
    one, other = first.entry, second.entry
    in_order = one.start < other.start or (one.voiced.chord.grace and first.head.x < second.head.x)
    if not in_order or other.bar > one.bar + 1 or one.voiced.event is other.voiced.event:
        return 0.0
    if first.head.tied:
        return inf if one.end == other.start else 0.0
    chances = first.head.tie_out + second.head.tie_in
    if one.end != other.start:
        return chances - GAP_CHANCES
    left, right = one.voiced.event, other.voiced.event
    if not left.repeats(right):
        return chances
    pairs = zip(left.heads, right.heads, strict=True)
    is_held = any(start.tie_out + stop.tie_in > SURE_TIE_CHANCES for start, stop in pairs)
    return chances + HELD_CHORD_CHANCES * is_held


def _without_false_ties(
    notes: dict[tuple[Entry, Head], Note], ties: Mapping[PlacedHead, PlacedHead]
) -> dict[tuple[Entry, Head], Note]:
    """A curve to the same step with another accidental is a slur."""
    for second, first in ties.items():
        start, stop = (first.entry, first.head), (second.entry, second.head)
        if notes[start].pitch != notes[stop].pitch:
            notes[start] = replace(notes[start], tie_start=False)
            notes[stop] = replace(notes[stop], tie_stop=False)
    return notes
