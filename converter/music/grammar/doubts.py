"""Which bars a person should compare with the scan, what in them, and what else it may be.

Each sign of trouble has a chance of meaning a wrong note. A bar is flagged when together they
make one likely enough.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import prod
from operator import itemgetter
from typing import NamedTuple

from converter.music import labels
from converter.music.doubts import Found
from converter.music.grammar.bars import PrintedBar
from converter.music.grammar.choices import ticks_of
from converter.music.grammar.key_signs import key_alter
from converter.music.grammar.pitches import HIGHEST_DEGREE
from converter.music.grammar.search import Placed
from converter.music.grammar.timeline import Timeline
from converter.music.grammar.timing import TimedBar
from converter.music.grammar.voices import Voiced
from converter.music.memo import Memo
from converter.music.notation.model import Event, Head
from converter.music.odds import chance_of, doubt_of
from converter.music.parts import PartPlan, Slot
from exporters.model import score_corrections as say
from exporters.model.score import Measure, Metre, Note, Part, Pitch, RunnerUp, ScoreDoubt, Value

FLAGGED_CHANCE = 0.29
EVEN_STRAIN, STRAIN_SCALE = 4.0, 1.5  # a rhythm of this cost is as likely wrong as right
LEAST_GRACE_DOUBT = 0.03
USUAL_DOUBT = 0.06
NAMED_CHANCE = 0.15  # a weaker reason is not worth a person's reading
MAX_RUNNERS_UP = 3
UNREAD = "a staff holds nothing that could be read"
NOTHING_TO_REPEAT = "a repeat sign has no bar before it to repeat"
SILENCED = "small notes were taken for a cue, and are silent, though the player has no rest"
UNEVEN = "the notes do not add up to the metre"
MENDED = "a length was changed to make the bar add up"
GUESSED_TUPLET = "a tuplet was assumed to make the bar add up"
STRAINED = "the rhythm does not fit the spacing"
SPACED = "the tablature has no stems, so its rhythm is guessed from the spacing"
UNCLEAR_METRE = "the metre is unclear"
UNCLEAR_COUNT = "the count of a multi-bar rest is unclear"
UNCLEAR_SYSTEM = "it is unclear which staves are played together"
UNCLEAR_PART = "a staff may be another part's"
GUESSED_KEYBOARD = "two staves without a brace were taken for one part"
UNCLEAR_LENGTH = "a note's length is unclear"
UNCLEAR_PITCH = "a pitch or an accidental is unclear"
UNCLEAR_SYMBOL = "a mark on the page may or may not be a note"


class Spelling(NamedTuple):
    """What became of a bar's heads."""

    notes: Mapping[int, Note]  # by id
    keys: Mapping[Slot, int]


class Trouble(NamedTuple):
    reason: str
    chance: float  # of a wrong note because of it
    describe: Callable[[str, Spelling], ScoreDoubt]  # few troubles become doubts


def _troubles_in(
    bar: TimedBar, voiced: tuple[Voiced, ...], unrepeated: frozenset[int]
) -> list[Trouble]:
    """Those to show: none, or the worst of each reason that counts and any others as bad.

    `unrepeated` are the staves that a repeat sign left empty.
    """
    by_reason = defaultdict(list)
    for trouble in (*_of_sums(bar, voiced, unrepeated), *_of_events(bar, voiced)):
        by_reason[trouble.reason].append(trouble)
    chances = {reason: _any_of([t.chance for t in own]) for reason, own in by_reason.items()}
    if _any_of(list(chances.values())) <= FLAGGED_CHANCE:
        return []
    ranked = sorted(chances, key=chances.__getitem__, reverse=True)
    shown = []
    for reason in [reason for reason in ranked if chances[reason] > NAMED_CHANCE] or ranked[:1]:
        worst, *others = sorted(by_reason[reason], key=lambda trouble: -trouble.chance)
        shown += [worst, *(other for other in others if other.chance > NAMED_CHANCE)]
    return shown


def find_doubts(
    timeline: Timeline, parts: Sequence[Part], keys: Mapping[Slot, Sequence[int]], memo: Memo
) -> Iterator[Found]:
    for index, (bar, voiced) in enumerate(zip(timeline.bars, timeline.voiced, strict=True)):
        measures = [part.measures[index] for part in parts]
        if bar.runner_up:
            yield _metre_doubt(index, bar, *bar.runner_up)
        unrepeated = frozenset(
            s.staff for s in bar.printed.repeats if _is_empty(bar, s.staff, measures)
        )
        if troubles := memo(_troubles_in, bar, voiced, unrepeated):
            notes = {n.id: n for each in measures for chord in each.chords for n in chord.notes}
            spelling = Spelling(notes, {slot: own[index] for slot, own in keys.items()})
            yield from (Found(index, t.chance, t.describe(t.reason, spelling)) for t in troubles)


def _metre_doubt(index: int, bar: TimedBar, other: Metre, margin: float) -> Found:
    printed = bar.printed
    runner_up = RunnerUp(labels.metre(other), say.SetMetre(printed.id, other))
    doubt = _staff_doubt(printed, 0, UNCLEAR_METRE)
    doubt = replace(doubt, about="metre", reading=labels.metre(bar.metre), runners_up=(runner_up,))
    return Found(index, chance_of(-margin), doubt)


def part_doubts(timeline: Timeline, plan: PartPlan) -> Iterator[Found]:
    """Staves that may be another part's, and staves that may be one part or two."""
    for index, bar in enumerate(each.printed for each in timeline.bars):
        if bar.first and (call := plan.close_calls.get(bar.line.number)):
            (part, staff), (other, to) = bar.line.slots[call.staff], plan.roster[call.row]
            move = say.SetStaffPart(bar.id, part, other, staff + 1, to + 1)
            doubt = _staff_doubt(bar, call.staff, UNCLEAR_PART)
            runners_up = (RunnerUp(f"part {other + 1}", move),)
            doubt = replace(doubt, about="part", reading=f"part {part + 1}", runners_up=runners_up)
            yield Found(index, chance_of(-call.margin), doubt)
        if bar.first and (chance := bar.line.notation.system.doubt):
            yield Found(index, chance, _staff_doubt(bar, 0, UNCLEAR_SYSTEM))
        if plan.is_guessed and not index and not bar.line.number:
            apart = (RunnerUp("two players", say.GroupStaves((1, 1))),)
            doubt = _staff_doubt(bar, 0, GUESSED_KEYBOARD)
            yield Found(0, 0.2, replace(doubt, about="part", reading="one part", runners_up=apart))


def _is_empty(bar: TimedBar, staff: int, measures: Sequence[Measure]) -> bool:
    part, number = bar.printed.line.slots[staff]
    return all(chord.staff != number + 1 for chord in measures[part].chords)


def _staff_doubt(bar: PrintedBar, staff: int, reason: str, _: Spelling | None = None) -> ScoreDoubt:
    part, number = bar.line.slots[staff]
    return ScoreDoubt(reason, "staff", part, number + 1, bar.id, bar.boxes[staff])


def _sum_doubt(bar: TimedBar, staff: int, reason: str, spelling: Spelling) -> ScoreDoubt:
    """It names the chord that could most easily have the length that would make the sum right."""
    timed = [(each, each.length) for each in bar.rhythm.placed if each.choice.staff == staff]
    lacking = ticks_of(bar.length) - max((each.end for each, length in timed if length), default=0)
    options = [
        ((ticks_of(other.value.quarters) - length.ticks != lacking, other.cost), each, other.value)
        for each, length in timed
        for other in each.choice.event.readings
        if length and other.value != length.value and other.value.actual == 1
    ]
    if not options:
        return _staff_doubt(bar.printed, staff, reason)
    _, placed, value = min(options, key=itemgetter(0))
    doubt = _length_doubt(bar.printed, placed, reason, spelling)
    label = labels.length(value, not placed.choice.event.heads)
    first = RunnerUp(label, say.SetLength(doubt.subject, value.base, value.dots))
    return replace(
        doubt, runners_up=tuple(dict.fromkeys((first, *doubt.runners_up)))[:MAX_RUNNERS_UP]
    )


def _beyond_usual(doubt: float) -> float:
    """No reading is ever ruled out, so even a clean head has some doubt, which means nothing."""
    return min(2 * max(doubt - USUAL_DOUBT, 0.0), 0.7)


def _any_of(chances: list[float]) -> float:
    return 1 - prod(1 - chance for chance in chances)


def _of_sums(
    bar: TimedBar, voiced: tuple[Voiced, ...], unrepeated: frozenset[int]
) -> Iterator[Trouble]:
    printed = bar.printed
    if printed.multi_rest:
        yield from _of_count(printed)
        return
    timed = [placed for placed in bar.rhythm.placed if placed.length]
    last = max(timed, key=lambda placed: placed.end, default=None)
    longest = partial(_sum_doubt, bar, last.choice.staff if last else 0)
    if bar.rhythm.length > ticks_of(bar.length) or bar.stretched:
        yield Trouble(UNEVEN, 0.95, longest)
    for staff, (part, _) in enumerate(printed.line.slots):
        own = [each for each in voiced if each.event.staff == staff]
        of_part = [each for each in voiced if each.part == part]
        here = partial(_staff_doubt, printed, staff)
        if staff in printed.line.notation.doubling:
            continue
        if any(sign.staff == staff for sign in printed.repeats):
            if staff in unrepeated:
                yield Trouble(NOTHING_TO_REPEAT, 0.95, here)
        elif not own:
            yield Trouble(UNREAD, 0.2 if of_part else 0.9, here)
        elif all(each.event.is_cue for each in own):
            yield Trouble(SILENCED, 0.5, here)
        elif not _fill(_with_crossings(own, of_part), bar):
            yield Trouble(
                UNEVEN, 0.25 if _fill(of_part, bar) else 0.8, partial(_sum_doubt, bar, staff)
            )
    spaced = [
        e for e in printed.events if e.is_stemless and e.heads and e.heads[0].fret is not None
    ]
    if len(spaced) > 1:
        yield Trouble(SPACED, 0.5, partial(_staff_doubt, printed, spaced[0].staff))
    yield Trouble(
        STRAINED, 0.8 * chance_of((bar.rhythm.cost - EVEN_STRAIN) / STRAIN_SCALE), longest
    )


def _of_count(bar: PrintedBar) -> Iterator[Trouble]:
    """The first bar of a multi-bar rest answers for its count."""
    for rest in bar.line.notation.multi_rests:
        if rest.bars == bar.multi_rest and len(rest.costs) > 1 and bar.left < rest.x:
            reading = "{} bars, or {}".format(*rest.costs)
            doubt = replace(_staff_doubt(bar, rest.staff, UNCLEAR_COUNT), reading=reading)
            yield Trouble(
                UNCLEAR_COUNT, 1.5 * doubt_of(rest.costs.values()), partial(_as_is, doubt)
            )


def _as_is(doubt: ScoreDoubt, _reason: str, _spelling: Spelling) -> ScoreDoubt:
    return doubt


def _with_crossings(own: list[Voiced], of_part: list[Voiced]) -> list[Voiced]:
    """A staff's notes, and those under the same beams on the other staff."""
    beams = {each.event.beam for each in own} - {None}
    return [*own, *(each for each in of_part if each.event.beam in beams)]


def _fill(voiced: list[Voiced], bar: TimedBar) -> bool:
    """Whether something sounds or rests at every moment of the bar."""
    reached = 0 * bar.length
    for each in sorted(voiced, key=lambda each: each.chord.onset):
        if each.chord.onset <= reached:
            reached = max(reached, each.end)
    return reached >= bar.length


def _of_events(bar: TimedBar, voiced: tuple[Voiced, ...]) -> Iterator[Trouble]:
    printed, written = bar.printed, {each.event for each in voiced}
    for placed in bar.rhythm.placed:
        event = placed.choice.event
        length = partial(_length_doubt if event in written else _absence_doubt, printed, placed)
        if placed.length is None and not placed.choice.skips_as_grace:
            chance = chance_of(event.absent_cost + 0.5) * (1 if event.heads else 0.3)
            yield Trouble(UNCLEAR_SYMBOL, chance, length)
            continue
        if placed.length is None:
            yield Trouble(
                UNCLEAR_LENGTH,
                max(1 - event.grace, LEAST_GRACE_DOUBT) * (not event.is_timed),
                length,
            )
        elif placed.length.value != event.readings[0].value:
            yield Trouble(MENDED, min(0.03 + 0.08 * placed.length.cost, 0.4), length)
        else:
            yield Trouble(UNCLEAR_LENGTH, 0.15 * doubt_of(r.cost for r in event.readings), length)
        if placed.ratio and placed.ends_tuplet and not event.tuplet:
            chance = 0.18 if placed.choice.beamed_before else 0.7
            yield Trouble(GUESSED_TUPLET, chance, partial(_tuplet_doubt, bar, placed))
        for head in event.heads if event in written else ():
            note = partial(_note_doubt, printed, event, head)
            yield Trouble(UNCLEAR_PITCH, _beyond_usual(head.step_doubt), note)
            if head.alter is None:
                sign = doubt_of(head.accidentals.values())
                yield Trouble(UNCLEAR_PITCH, _beyond_usual(sign), note)
            yield Trouble(UNCLEAR_SYMBOL, max(0.7 - head.weight, 0.0), note)


def _chord_doubt(
    bar: PrintedBar, event: Event, reason: str, reading: str, runners_up: list[RunnerUp]
) -> ScoreDoubt:
    line = bar.line
    part, staff = line.slots[event.staff]
    subject, box = line.id_of(event.serial), line.to_scan(event.box)
    others = tuple(runners_up[:MAX_RUNNERS_UP])
    return ScoreDoubt(reason, "chord", part, staff + 1, subject, box, reading, others)


def _other_lengths(bar: PrintedBar, event: Event, chosen: Value | None) -> list[RunnerUp]:
    chord = bar.line.id_of(event.serial)
    return [
        RunnerUp(
            labels.length(value, not event.heads), say.SetLength(chord, value.base, value.dots)
        )
        for value, *_ in event.readings
        if value != chosen and value.actual == 1
    ]


def _length_doubt(bar: PrintedBar, placed: Placed, reason: str, _: Spelling) -> ScoreDoubt:
    event, value = placed.choice.event, placed.length.value if placed.length else None
    reading = labels.length(value, not event.heads) if value else "grace note"
    return _chord_doubt(bar, event, reason, reading, _other_lengths(bar, event, value))


def _absence_doubt(bar: PrintedBar, placed: Placed, reason: str, _: Spelling) -> ScoreDoubt:
    event = placed.choice.event
    return _chord_doubt(bar, event, reason, "nothing", _other_lengths(bar, event, None))


def _tuplet_doubt(bar: TimedBar, last: Placed, reason: str, _: Spelling) -> ScoreDoubt:
    assert last.ratio
    by_choice, members = {placed.choice: placed for placed in bar.rhythm.placed}, [last]
    while (after := members[0].after) and not by_choice[after].ends_tuplet:
        members.insert(0, by_choice[after])
    chords = tuple(bar.printed.line.id_of(each.choice.event.serial) for each in members)
    reading = "{} in the time of {}".format(*last.ratio)
    plain = RunnerUp("no tuplet", say.SetTuplet(chords, 1, 1))
    return _chord_doubt(bar.printed, members[0].choice.event, reason, reading, [plain])


def _note_doubt(
    bar: PrintedBar, event: Event, head: Head, reason: str, spelling: Spelling
) -> ScoreDoubt:
    note, key = (
        spelling.notes[bar.line.id_of(head.serial)],
        spelling.keys[bar.line.slots[head.staff]],
    )
    others = _other_pitches(note, head, key) if reason == UNCLEAR_PITCH else []
    others = others or [RunnerUp("no note", say.Remove(note.id))]
    part, reading = bar.line.slots[event.staff][0], labels.pitch(note.pitch)
    return ScoreDoubt(reason, "note", part, note.staff, note.id, note.box, reading, tuple(others))


def _other_pitches(note: Note, head: Head, key: int) -> list[RunnerUp]:
    signs = [
        RunnerUp(labels.ACCIDENTALS[sign], say.SetAccidental(note.id, sign))
        for sign in sorted(head.accidentals, key=head.accidentals.__getitem__)
        if sign != note.accidental and sign != note.pitch.alter
    ]
    degrees = (note.pitch.degree + way for way in (head.leaning, -head.leaning))
    pitches = (
        Pitch.on(degree, key_alter(key, degree))
        for degree in degrees
        if 0 <= degree <= HIGHEST_DEGREE
    )
    steps = [RunnerUp(labels.pitch(pitch), say.SetPitch(note.id, pitch)) for pitch in pitches]
    step_first = head.step_doubt > doubt_of(head.accidentals.values())
    return [*steps[:1], *signs[:2]] if step_first else [*signs[:2], *steps[:1]]
