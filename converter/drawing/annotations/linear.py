"""Linear and aligned dimensions.

Every pair of terminators on one line, with every row that could be its figure, is a candidate.
Its score adds up the two terminators, the row's position, and, once the best candidates have
shown the sheet's scale, whether the figure agrees with the length. The best are taken first.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from converter.drawing.annotations.captions import Row, Rows
from converter.drawing.annotations.ink import Ink
from converter.drawing.annotations.linework import Linework, Piece
from converter.drawing.annotations.plane import Axis, path, slant_between, spot
from converter.drawing.annotations.stops import CROSSING_SCORE, find_stops, is_crossed
from converter.drawing.annotations.terminators import Terminator
from exporters.model.shapes import Line

MIN_SCORE, SURE_SCORE, MIN_LONE_ARROW_SCORE = 2.0, 2.4, 0.6
AGREEMENT_SCORE, DISAGREEMENT_SCORE = 1.0, -0.15
UNREAD_SCORE = -0.45  # for a row that is no figure
FADED_SCORE = -0.6  # for a line that a poor copy has lost altogether
SKIPPED_SCORE = -0.6  # for each terminator that a candidate passes over
MAX_UNREAD_LETTERS = 12
MAX_PARTNERS = 8  # the nearest arrows in line with one, of either sense
MAX_ARROW_TURN = math.radians(14)
MAX_FADED_SLANT = math.radians(3)  # of an arrow, where no line shows which other it belongs to
MAX_ROW_SLANT = math.radians(10)
MAX_ARROW_RATIO = 2.2  # between the sizes of a pair
MIN_INKED_SHARE = 0.75
MIN_INSIDE_SPAN_SHARE = 0.8  # of the two arrows' lengths together
# Two spans are on one line within this offset, plus this share of the distance along it.
IN_LINE_PENS = 2
IN_LINE_SHARE = 0.01
MAX_OVERLAP_PENS = 3
MAX_IN_BREAK_OFFSET_SHARE = 0.35  # of a row's extent across the line
ARROW_AT_STOP_PENS = 1.5
PASSED_CROSSING_SCORE = 0.05
MIN_MARKED_SCORE = 0.1  # of a stop that it costs something to skip
MAX_PASSED_SCORE = 1.6  # of all the stops between a figure and an end of its span
# In heights of the sheet's figures:
MAX_OUTSIDE_SPAN = 16.0  # between arrows that point at each other
MAX_TAIL, MAX_ELBOW, MAX_TAIL_GAP = 14.0, 3.5, 1.9
MAX_LIFT = 1.3  # from a line to the figure that stands on it
MIN_LINE = 1.5  # the length of one with ticks or dots


@dataclass(frozen=True)
class Span:
    """Two terminators, and how far the line runs on outside each."""

    ends: tuple[Terminator, Terminator]
    tails: tuple[float, float] = (0.0, 0.0)
    penalty: float = 0.0
    elbows: tuple[float, float] = (0.0, 0.0)  # how far each tail then runs to the left

    @property
    def axis(self) -> Axis:
        return Axis.through(self.ends[0].at, self.ends[1].at)

    @property
    def chord(self) -> complex:
        return self.ends[1].at - self.ends[0].at

    @property
    def length(self) -> float:
        return abs(self.chord)

    @property
    def score(self) -> float:
        return self.ends[0].score + self.ends[1].score + self.penalty


@dataclass(frozen=True)
class Candidate:
    span: Span
    row: Row
    score: float


# Whether a row, as it was read or in another reading, agrees with the length of a span.
Agreement = Callable[[Row, Span], bool]


def list_candidates(
    arrows: Sequence[Terminator], figures: Sequence[Row], rows: Rows, linework: Linework, ink: Ink
) -> list[Candidate]:
    """Ticks and dots are looked for by these `figures` alone."""
    spans = _arrow_spans(arrows, rows, ink)
    found = [each for span in spans for each in _captioned(span, rows)]
    settled = {each.row for each in found if each.score >= SURE_SCORE}
    figures = [row for row in figures if row not in settled]
    return found + list(_between_stops(figures, arrows, rows, linework, ink))


def completed_by_scale(
    arrows: Sequence[Terminator], rows: Rows, lengths: Callable[[Row], list[float]], ink: Ink
) -> Iterator[Candidate]:
    """From one arrow, a figure says where to look for a tip whose arrow is blotted or missing."""
    for arrow in (each for each in arrows if each.score >= MIN_LONE_ARROW_SCORE):
        tail = ink.run(arrow.at, -arrow.heading, ink.diagonal, 2 * ink.pen)
        shaft = path(arrow.at + arrow.heading * 3 * rows.height, arrow.at - arrow.heading * tail)
        for row in rows.free_near(shaft, 2 * rows.height):
            for length in lengths(row):
                for sense in (-1, 1) if length < MAX_OUTSIDE_SPAN * rows.height else (-1,):
                    expected = arrow.at + sense * arrow.heading * length
                    at = is_crossed(expected, arrow.heading, 0.02 * length + ink.pen, ink)
                    if at is None or abs(at - arrow.at) < ink.pen:
                        continue
                    other = Terminator("crossing", at, CROSSING_SCORE)
                    if span := _span(arrow, other, sense < 0, rows, ink):
                        yield from _candidate(span, row)


def choose(
    candidates: Sequence[Candidate],
    rows: Rows,
    pen: float,
    agrees: Agreement | None = None,
    least: float = MIN_SCORE,
) -> list[tuple[Span, list[Row]]]:
    """The best that neither overlap nor share a row. Their rows are taken."""
    scored = ((_final_score(each, agrees), each) for each in candidates)
    chosen: list[tuple[Span, list[Row]]] = []
    for score, candidate in sorted(scored, key=lambda pair: -pair[0]):
        if score < least:
            break
        span, row = candidate.span, candidate.row
        if row not in rows.taken and not any(_clash(span, other, pen) for other, _ in chosen):
            chosen.append((span, rows.with_limit(row)))
    return chosen


def _final_score(candidate: Candidate, agrees: Agreement | None) -> float:
    if agrees is None:
        return candidate.score
    agreed = agrees(candidate.row, candidate.span)
    return candidate.score + (AGREEMENT_SCORE if agreed else DISAGREEMENT_SCORE)


def _clash(one: Span, other: Span, pen: float) -> bool:
    """They overlap on one line, or they take one lump of ink for arrows of opposite senses."""
    start, end = (one.axis.local(each.at) for each in other.ends)
    low, high = sorted((start.real, end.real))
    slack = IN_LINE_PENS * pen + IN_LINE_SHARE * max(abs(low), abs(high))
    if max(abs(start.imag), abs(end.imag)) > slack:
        return False
    overlap = min(high, one.length) - max(low, 0)
    if overlap > min(MAX_OVERLAP_PENS * pen, one.length / 2, other.length / 2):
        return True
    pairs = ((a, b) for a in one.ends for b in other.ends if a.is_arrow and b.is_arrow)
    return any(
        abs(a.at + a.base - b.at - b.base) < a.size and (a.heading / b.heading).real < 0
        for a, b in pairs
    )


def _arrow_spans(arrows: Sequence[Terminator], rows: Rows, ink: Ink) -> Iterator[Span]:
    tips, headings = (np.array([getattr(a, name) for a in arrows]) for name in ("at", "heading"))
    sizes = np.array([arrow.size for arrow in arrows])
    seen = set()
    for index, arrow in enumerate(arrows):
        local = Axis(arrow.at, arrow.heading).local(tips)
        in_line = np.abs(local.imag) < ink.pen + np.abs(local.real) * math.tan(MAX_ARROW_TURN / 3)
        turns = headings / arrow.heading
        in_line &= np.abs(turns.imag) < math.sin(MAX_ARROW_TURN)
        facing = (turns.real < 0) & (np.abs(np.log(sizes / arrow.size)) < math.log(MAX_ARROW_RATIO))
        behind = local.real < -MIN_INSIDE_SPAN_SHARE * (sizes + arrow.size)
        ahead = (local.real > ink.pen) & (local.real < MAX_OUTSIDE_SPAN * rows.height)
        for inside, side in (True, behind), (False, ahead):
            others = sorted(np.flatnonzero(in_line & side).tolist(), key=lambda n: abs(local[n]))
            for rank, other in enumerate(others[:MAX_PARTNERS]):
                if not facing[other] or (other, index) in seen:
                    continue
                seen.add((index, other))
                chord = Axis.through(arrow.at, arrows[other].at)
                passed = sum(
                    arrows[n].score ** 2
                    for n in others[:rank]
                    if abs(chord.local(arrows[n].at).imag) < ink.pen
                    and abs(arrows[n].at - arrows[other].at) > 2 * ink.pen
                )
                if passed < 1 and (span := _span(arrow, arrows[other], inside, rows, ink)):
                    yield replace(span, penalty=span.penalty + SKIPPED_SCORE * passed)


def _span(one: Terminator, other: Terminator, inside: bool, rows: Rows, ink: Ink) -> Span | None:
    """`inside` arrows need a line between them, but for where lettering stands in it."""
    axis, height, penalty = Axis.through(one.at, other.at), rows.height, 0.0
    if not rows.near(path(one.at, other.at), MAX_TAIL * height):
        return None
    if inside:
        points, inked = ink.along(one.at, other.at)
        along, shown = axis.local(points).real, np.ones(len(points), bool)
        for row in rows.near(path(one.at, other.at), 0.7 * height):
            low, high = row.span(axis)
            shown &= inked | (along < low.real - height) | (along > high.real + height)
        share = inked[shown].mean() if shown.any() else 0
        is_aimed = other.is_arrow and slant_between(one.heading, axis.heading) < MAX_FADED_SLANT
        if share < MIN_INKED_SHARE / 2 and not is_aimed:
            return None
        penalty = max(2 * min(float(share) - MIN_INKED_SHARE, 0), FADED_SCORE)
    first, last = (
        ink.run(end.at, way, MAX_TAIL * height, 2 * ink.pen)
        for end, way in ((one, -axis.heading), (other, axis.heading))
    )
    corners = one.at - first * axis.heading, other.at + last * axis.heading
    elbows = [_elbow(corner, axis.heading, height, ink) for corner in corners]
    return Span((one, other), (first, last), penalty, (elbows[0], elbows[1]))


def _elbow(corner: complex, heading: complex, height: float, ink: Ink) -> float:
    left, right = (ink.run(corner, s * heading, MAX_ELBOW * height, ink.pen) for s in (1j, -1j))
    return left - right


def _captioned(span: Span, rows: Rows) -> Iterator[Candidate]:
    line = path(
        span.axis.at(complex(-span.tails[0])), span.axis.at(complex(span.length + span.tails[1]))
    )
    for row in rows.near(line, MAX_TAIL_GAP * rows.height + max(map(abs, span.elbows))):
        yield from _candidate(span, row)


def _candidate(span: Span, row: Row) -> Iterator[Candidate]:
    is_length = row.figure and row.figure.sign != "angle"
    if not is_length and len(row.text.text) > MAX_UNREAD_LETTERS:
        return
    if (place := _position_score(span, row)) > 0:
        yield Candidate(span, row, span.score + place + (0 if is_length else UNREAD_SCORE))


def _position_score(span: Span, row: Row) -> float:
    """From 0 to 1: how like a drafter's habit it is to put this span's figure there."""
    axis, height = span.axis, row.text.height
    low, high = row.span(axis)
    middle, clearance = (low + high) / 2, max(low.imag, -high.imag, 0) / height
    parallel = slant_between(row.axis.heading, axis.heading) < MAX_ROW_SLANT
    stands_on = parallel and row.axis.local(axis.at(complex(middle.real))).imag < 0
    if 0 < middle.real < span.length:
        centred = max(1 - abs(2 * middle.real - span.length) / (0.5 * span.length + height), 0)
        off_line = abs(middle.imag) / (high.imag - low.imag)
        if off_line < MAX_IN_BREAK_OFFSET_SHARE:  # in a break of the line
            return 0.9 + 0.1 * centred - 0.5 * off_line
        if clearance > MAX_LIFT:
            return 0.0
        if stands_on:
            return 0.55 + 0.45 * centred - 0.1 * clearance
        return 0.45 + 0.2 * centred - 0.3 * clearance
    before = middle.real <= 0
    tail = span.tails[0 if before else 1]
    near, far = (
        (-high.real, -low.real) if before else (low.real - span.length, high.real - span.length)
    )
    if stands_on and clearance < MAX_LIFT and far < tail + height:
        return 0.6 - 0.05 * near / height
    end = axis.at(complex(-tail if before else span.length + tail, span.elbows[0 if before else 1]))
    gap = float(row.box.distance(spot(end))) / height
    if gap > MAX_TAIL_GAP or tail < height / 2:
        return 0.0
    return 0.85 - 0.15 * gap - 0.015 * tail / height


def _between_stops(
    figures: Sequence[Row], arrows: Sequence[Terminator], rows: Rows, linework: Linework, ink: Ink
) -> Iterator[Candidate]:
    """Dimensions with ticks or dots, looked for along the lines that figures stand on or in."""
    known: dict[Piece, list[Terminator]] = {}
    heads = shapely.STRtree([spot(arrow.at) for arrow in arrows])
    for row in figures:
        for piece in linework.near(row.box, MAX_LIFT * row.text.height):
            if not isinstance(piece.shape, Line) or piece.length < MIN_LINE * row.text.height:
                continue
            if slant_between(piece.heading, row.axis.heading) > MAX_ROW_SLANT:
                continue
            if piece not in known:
                known[piece] = [
                    _or_arrow(
                        stop,
                        piece.heading,
                        [
                            arrows[n]
                            for n in heads.query(
                                spot(stop.at), "dwithin", ARROW_AT_STOP_PENS * ink.pen
                            )
                        ],
                    )
                    for stop in _stops_of(piece, rows, ink)
                ]
            for span in _spans_about(row, piece.axis, known[piece]):
                yield from _candidate(span, row)


def _or_arrow(stop: Terminator, heading: complex, near: Sequence[Terminator]) -> Terminator:
    along = (each for each in near if slant_between(each.heading, heading) < MAX_ARROW_TURN)
    return max([stop, *along], key=lambda each: each.score)


def _stops_of(piece: Piece, rows: Rows, ink: Ink) -> list[Terminator]:
    """The line goes on for as long as its ink does, and across a figure that breaks it."""
    limit, extents = ink.diagonal, []
    for end, way in zip(piece.ends, (-piece.heading, piece.heading), strict=True):
        axis, run = Axis(end, way), ink.run(end, way, limit, 2 * ink.pen)
        for row in rows.near(spot(end + way * run), rows.height):
            low, high = row.span(axis)
            if row.figure and low.imag < 0 < high.imag and high.real > run:
                beyond = ink.run(axis.at(complex(high.real)), way, limit, 1.5 * rows.height)
                run = high.real + beyond if beyond > rows.height else run
        extents.append(run)
    return find_stops(piece.axis, -extents[0], piece.length + extents[1], rows.height, ink)


def _spans_about(row: Row, axis: Axis, stops: Sequence[Terminator]) -> Iterator[Span]:
    middle = axis.local(row.middle).real
    split = sum(axis.local(stop.at).real < middle for stop in stops)
    marked = [stop.score if stop.kind != "crossing" else PASSED_CROSSING_SCORE for stop in stops]

    def choices(indices: range) -> list[int]:
        """Plain crossings may be many, as on hatching. Marked stops are not passed far."""
        passed = np.cumsum([0, *(marked[index] for index in indices)])
        return [
            index
            for index, before in zip(indices, passed, strict=False)
            if before < MAX_PASSED_SCORE
        ]

    for first in choices(range(split - 1, -1, -1)):
        for last in choices(range(split, len(stops))):
            one, other = stops[first], stops[last]
            if not (one.is_arrow and other.is_arrow):
                skipped = sum(
                    score for score in marked[first + 1 : last] if score > MIN_MARKED_SCORE
                )
                yield Span((one, other), penalty=SKIPPED_SCORE * skipped)
