"""Give dynamics, hairpins, pedal marks and octave lines their moments."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from converter.music.grammar.bars import PlacedSystem
from converter.music.grammar.timeline import Entry, Moment, Timeline
from converter.music.ids import derived_id
from converter.music.memo import Memo
from converter.music.notation.model import Sign, Span
from converter.music.notation.scene import SPACE
from converter.music.parts import Slot
from exporters.model.score import HAIRPINS, Direction

# A sign goes with its own staff's notes, unless others are this much nearer.
OTHER_STAFF_SPACES = 1.0
RUNS_ON_SPACES = 2.5  # a line that ends this near to the end of its system may go on in the next


class Stretch(NamedTuple):
    slot: Slot
    direction: Direction
    start: Moment
    stop: Moment


class _Placed(NamedTuple):
    part: int
    bar: int
    direction: Direction


class _Line(NamedTuple):
    signs: list[_Placed]
    stretches: list[
        tuple[Stretch, bool, bool]
    ]  # and whether each may come from, or go on to, another


def place_directions(timeline: Timeline, memo: Memo) -> dict[tuple[int, int], list[Direction]]:
    """The directions of each part and bar."""
    placed: dict[tuple[int, int], list[Direction]] = defaultdict(list)
    lines = [memo(_on_line, line, tuple(own)) for line, own in timeline.by_line.items()]
    ends = [
        end
        for stretch in one_at_a_time(_stretches(lines))
        for end in memo.under(
            (id(stretch.direction), stretch.slot, stretch.start, stretch.stop),
            partial(_ends, stretch),
        )
    ]
    for part, bar, direction in (*ends, *(sign for own in lines for sign in own.signs)):
        placed[part, bar].append(direction)
    return _with_pedals_paired(placed, timeline)


def _placed(slot: Slot, moment: Moment, direction: Direction) -> _Placed:
    return _Placed(slot[0], moment.bar, replace(direction, onset=moment.onset, staff=slot[1] + 1))


def _ends(stretch: Stretch) -> tuple[_Placed, _Placed]:
    slot, direction, start, stop = stretch
    return _placed(slot, start, direction), _placed(slot, stop, replace(direction, edge="stop"))


def _on_line(line: PlacedSystem, entries: Sequence[Entry]) -> _Line:
    found = _Line([], [])
    for sign in line.notation.signs:
        if moment := _moment_of(entries, line, sign):
            identifier = derived_id(line.number, sign.direction.kind, sign.box)
            direction = replace(sign.direction, box=line.to_scan(sign.box), id=identifier)
            found.signs.append(_placed(line.slots[sign.staff], moment, direction))
    for span in sorted(line.notation.spans, key=lambda span: span.left):
        if stretch := _stretch(entries, line, span):
            opens = span.left < _of_part(entries, line, span.staff)[0].voiced.event.x - SPACE / 2
            runs_on = span.right > line.notation.system.right - RUNS_ON_SPACES * SPACE
            found.stretches.append((stretch, opens, runs_on))
    return found


def one_at_a_time(stretches: Iterable[Stretch]) -> list[Stretch]:
    """End each hairpin, or line, where the next on its staff begins: editors pair them by staff."""
    lanes: dict[tuple[Slot, bool], list[Stretch]] = defaultdict(list)
    for stretch in sorted(stretches, key=lambda stretch: stretch.start):
        lane = lanes[stretch.slot, stretch.direction.kind in HAIRPINS]
        if lane and lane[-1].stop > stretch.start:
            lane[-1] = lane[-1]._replace(stop=stretch.start)
        lane.append(stretch)
    return [stretch for lane in lanes.values() for stretch in lane if stretch.start < stretch.stop]


def _start(entry: Entry) -> Moment:
    return Moment(entry.bar, entry.voiced.chord.onset)


def _end(entry: Entry) -> Moment:
    return Moment(entry.bar, entry.voiced.end)


def _of_part(on_line: Sequence[Entry], line: PlacedSystem, staff: int) -> list[Entry]:
    return [entry for entry in on_line if entry.voiced.part == line.slots[staff][0]]


def _nearest(entries: list[Entry], x: float, staff: int) -> Entry:
    def distance(entry: Entry) -> float:
        event = entry.voiced.event
        elsewhere = (event.staff != staff) + 2 * (not event.heads)
        return abs(event.x - x) + OTHER_STAFF_SPACES * SPACE * elsewhere

    return min(entries, key=distance)


def _moment_of(on_line: Sequence[Entry], line: PlacedSystem, sign: Sign) -> Moment | None:
    entries = _of_part(on_line, line, sign.staff)
    if not entries:
        return None
    earlier = [entry for entry in entries if entry.voiced.event.x < sign.x + SPACE]
    if sign.direction.edge == "stop" and earlier:
        return _end(earlier[-1])
    return _start(_nearest(entries, sign.x, sign.staff))


def _stretches(lines: Iterable[_Line]) -> Iterator[Stretch]:
    running: list[Stretch] = []
    for line in lines:
        earlier, running = running, []
        for stretch, opens_line, runs_on in line.stretches:
            for other in earlier if opens_line else ():
                if (other.slot, other.direction.kind) == (stretch.slot, stretch.direction.kind):
                    earlier.remove(other)
                    stretch = stretch._replace(start=other.start)
                    break
            if runs_on:
                running.append(stretch)
            else:
                yield stretch
        yield from earlier
    yield from running


def _stretch(on_line: Sequence[Entry], line: PlacedSystem, span: Span) -> Stretch | None:
    if span.direction.kind == "octave-shift":
        entries = [entry for entry in on_line if entry.voiced.event.staff == span.staff]
        under = [entry for entry in entries if span.left < entry.voiced.event.x < span.right]
    else:
        entries = _of_part(on_line, line, span.staff)
        under = [_nearest(entries, span.left + SPACE / 2, span.staff)] if entries else []
        under += [
            e for e in entries if under[0].voiced.event.x < e.voiced.event.x < span.right - SPACE
        ]
    if not under or _start(under[0]) >= _end(under[-1]):
        return None
    return Stretch(line.slots[span.staff], span.direction, _start(under[0]), _end(under[-1]))


def _with_pedals_paired(
    placed: dict[tuple[int, int], list[Direction]], timeline: Timeline
) -> dict[tuple[int, int], list[Direction]]:
    """Editors drop a pedal mark that is never released, and stumble over a release too many."""
    down: dict[int, tuple[int, Direction]] = {}

    def release(part: int, bar: int, onset: Fraction) -> None:
        _, press = down.pop(part)
        placed[part, bar].insert(0, replace(press, edge="stop", onset=onset, box=None, id=0))

    for (part, bar), directions in sorted(placed.items()):
        for pedal in sorted((d for d in directions if d.kind == "pedal"), key=_releases_first):
            if pedal.edge == "stop" and not down.pop(part, None):
                directions.remove(pedal)
            elif pedal.edge == "start":
                if part in down:
                    release(part, bar, pedal.onset)
                down[part] = bar, pedal
    for part, (bar, _) in list(down.items()):
        release(part, bar, timeline.bars[bar].length)
    return {key: sorted(directions, key=_releases_first) for key, directions in placed.items()}


def _releases_first(direction: Direction) -> tuple[Fraction, bool]:
    return direction.onset, direction.edge == "start"
