"""Which bars a person should compare with the scan, and why.

Each sign of trouble has a chance of meaning a wrong note. A bar is flagged when together they
make one likely enough.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import prod

from converter.music.grammar.choices import ticks_of
from converter.music.grammar.timeline import Entry, Timeline
from converter.music.grammar.timing import TimedBar
from converter.music.odds import chance_of, doubt_of
from exporters.model.score import DoubtfulBar

Trouble = tuple[str, float]  # a reason, and the chance of a wrong note because of it

FLAGGED_CHANCE = 0.28
USUAL_DOUBT = 0.06
NAMED_CHANCE = 0.15  # a weaker reason is not worth a person's reading
UNREAD = "a staff holds nothing that could be read"
UNEVEN = "the notes do not add up to the metre"
MENDED = "a length was changed to make the bar add up"
GUESSED_TUPLET = "a tuplet was assumed to make the bar add up"
STRAINED = "the rhythm does not fit the spacing"
UNCLEAR_LENGTH = "a note's length is unclear"
UNCLEAR_PITCH = "a pitch or an accidental is unclear"
UNCLEAR_SYMBOL = "a mark on the page may or may not be a note"


def find_doubts(timeline: Timeline) -> Iterator[DoubtfulBar]:
    for index in range(len(timeline.bars)):
        chances = troubles(timeline, index)
        if _any_of(list(chances.values())) > FLAGGED_CHANCE:
            ranked = sorted(chances, key=chances.__getitem__, reverse=True)
            named = [reason for reason in ranked if chances[reason] > NAMED_CHANCE]
            yield DoubtfulBar(index, tuple(named or ranked[:1]))


def troubles(timeline: Timeline, index: int) -> dict[str, float]:
    bar, entries = timeline.bars[index], timeline.by_bar[index]
    chances = defaultdict(list)
    for reason, chance in (*_of_sums(bar, entries), *_of_events(bar)):
        chances[reason].append(chance)
    return {reason: _any_of(own) for reason, own in chances.items()}


def _beyond_usual(doubt: float) -> float:
    """No reading is ever ruled out, so even a clean head has some doubt, which means nothing."""
    return min(2 * max(doubt - USUAL_DOUBT, 0.0), 0.7)


def _any_of(chances: list[float]) -> float:
    return 1 - prod(1 - chance for chance in chances)


def _of_sums(bar: TimedBar, entries: list[Entry]) -> Iterator[Trouble]:
    if bar.printed.multi_rest:
        return
    slots = bar.printed.line.slots
    if bar.rhythm.length > ticks_of(bar.length) or bar.stretched:
        yield UNEVEN, 0.95
    for staff, (part, _) in enumerate(slots):
        own = [entry for entry in entries if entry.voiced.event.staff == staff]
        of_part = [entry for entry in entries if entry.voiced.part == part]
        if any(sign.staff == staff for sign in bar.printed.repeats):
            continue
        if not own:
            yield UNREAD, 0.2 if of_part else 0.9
        elif not _fill(own, bar):
            yield UNEVEN, 0.25 if _fill(of_part, bar) else 0.8
    yield STRAINED, 0.8 * chance_of(bar.rhythm.cost / 1.5 - 4.3)


def _fill(entries: list[Entry], bar: TimedBar) -> bool:
    """Whether something sounds or rests at every moment of the bar."""
    reached = 0 * bar.length
    for voiced in sorted((entry.voiced for entry in entries), key=lambda v: v.chord.onset):
        if voiced.chord.onset <= reached:
            reached = max(reached, voiced.end)
    return reached >= bar.length


def _of_events(bar: TimedBar) -> Iterator[Trouble]:
    for placed in bar.rhythm.placed:
        event = placed.choice.event
        if placed.length is None and not placed.choice.skips_as_grace:
            yield UNCLEAR_SYMBOL, chance_of(event.absent_cost + 0.5) * (1 if event.heads else 0.3)
            continue
        if placed.length is None:
            yield UNCLEAR_LENGTH, max(1 - event.grace, 0.1)
        elif placed.length.value != event.readings[0].value:
            yield MENDED, min(0.03 + 0.08 * placed.length.cost, 0.4)
        else:
            yield UNCLEAR_LENGTH, 0.15 * doubt_of(reading.cost for reading in event.readings)
        if placed.ratio and placed.ends_tuplet and not event.tuplet:
            yield GUESSED_TUPLET, 0.1 if placed.choice.beamed_before else 0.7
        for head in event.heads:
            yield UNCLEAR_PITCH, _beyond_usual(head.step_doubt)
            yield UNCLEAR_PITCH, _beyond_usual(doubt_of(head.accidentals.values()))
            yield UNCLEAR_SYMBOL, max(0.7 - head.weight, 0.0)
