"""Dimensions of radii, diameters and angles, and the leaders that are none of these."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from converter.drawing.annotations.captions import Row, Rows
from converter.drawing.annotations.figures import Sign, sign_in_words
from converter.drawing.annotations.ink import Ink
from converter.drawing.annotations.linework import Linework, Piece
from converter.drawing.annotations.plane import (
    Axis,
    meeting,
    off_square,
    path,
    slant_between,
    spot,
    unit,
    vertices,
)
from converter.drawing.annotations.terminators import Terminator
from exporters.model.shapes import Arc, Circle, Line, Spline

MIN_SCORE = 0.65  # of an arrow that no length confirms
MAX_BREAK_HEIGHTS, MAX_BREAK_SLANT = 2.0, math.radians(6)
MAX_HEAD_PENS = 12
MAX_SHAFT_TURN = math.radians(20)
MAX_RADIAL_SLANT = math.radians(15)
MAX_LEADER_PIECES = 6
MIN_LEADER_ARROWS = 1.5  # from its tip to its end, in lengths of its arrow
MIN_LEADER_SLANT = math.radians(5)  # an arrow that runs square to the sheet shows flow or a view
MAX_NOTE_GAP_HEIGHTS = 1.6
MAX_ANGLE_REACH_HEIGHTS = 25.0  # from an angle's figure to its arrows
MAX_ANGLE_ERROR = math.radians(4)
MAX_LEG_RATIO = 1.15  # between the distances of an angle's tips from its vertex


@dataclass(frozen=True)
class Callout:
    """An arrow, and the strokes that lead from it to a row of lettering."""

    arrow: Terminator
    points: list[complex]
    pieces: list[Piece]
    row: Row


@dataclass(frozen=True)
class Angle:
    arrows: tuple[Terminator, Terminator]  # anticlockwise about the vertex
    vertex: complex
    row: Row


def find_callout(
    arrow: Terminator, way: complex, rows: Rows, linework: Linework, ink: Ink
) -> Callout | None:
    """`way` leads from the tip towards the note: back along the arrow, or on through an arc."""
    points, pieces = [arrow.at], list[Piece]()
    end = arrow.base if (way / arrow.heading).real < 0 else arrow.at
    while len(pieces) < MAX_LEADER_PIECES:
        piece = _straight_on(end, way, pieces, linework, ink.pen, MAX_BREAK_HEIGHTS * rows.height)
        if piece and len(points) > 1:
            points.pop()
        if not (piece := piece or _round_the_corner(end, pieces, linework, ink.pen)):
            break
        pieces.append(piece)
        points += [each for each in _onward(piece, points[-1]) if abs(each - points[-1]) > ink.pen]
        if len(points) < 2:
            return None
        end, way = points[-1], unit(points[-1] - points[-2])
    if not pieces or abs(end - arrow.at) < MIN_LEADER_ARROWS * arrow.size:
        return None
    # A note stands at the end, or on the last stroke as on a shelf.
    shelf = path(*points[-2:])
    near = [
        row
        for row in rows.free_near(shelf, MAX_NOTE_GAP_HEIGHTS * rows.height)
        if row.box.distance(spot(end)) < MAX_NOTE_GAP_HEIGHTS * row.text.height
        or (row.figure and row.box.distance(shelf) < row.text.height)
    ]
    if not near or slant_between(points[1] - arrow.at, arrow.heading) > 2 * MAX_SHAFT_TURN:
        return None
    return Callout(arrow, points, pieces, min(near, key=lambda row: row.box.distance(spot(end))))


def is_leader(callout: Callout, square: complex) -> bool:
    slants = off_square(callout.arrow.heading, square) > MIN_LEADER_SLANT
    return slants and callout.arrow.score >= MIN_SCORE


def sign_of(row: Row, rows: Rows) -> Sign:
    """The word DIA may stand apart from a pair of limits."""
    if not row.figure or row.figure.sign:
        return row.figure.sign if row.figure else ""
    beside = " ".join(each.text.text for each in rows.near(row.box, 1.5 * row.text.height))
    return sign_in_words(beside)


def circle_pointed_at(arrow: Terminator, linework: Linework, pen: float) -> Circle | None:
    """The circle, or that of the arc, that an arrow meets along a radius."""
    found = []
    for piece in linework.near(spot(arrow.at), 2 * pen):
        if isinstance(shape := piece.shape, Arc | Circle) and shape.radius > 2 * pen:
            slant = slant_between(arrow.at - complex(*shape.centre), arrow.heading)
            if slant < MAX_RADIAL_SLANT:
                found.append((slant, Circle(shape.centre, shape.radius)))
    return min(found, key=lambda pair: pair[0])[1] if found else None


def find_angles(
    arrows: Sequence[Terminator], rows: Rows, linework: Linework, ink: Ink
) -> Iterator[Angle]:
    """Two arrows on one arc, whose legs enclose the angle that a figure near the arc states."""
    for row in rows.all:
        if row in rows.taken or not row.figure or row.figure.sign != "angle":
            continue
        reach = MAX_ANGLE_REACH_HEIGHTS * row.text.height
        near = [a for a in arrows if a.score >= MIN_SCORE and abs(a.at - row.middle) < reach]
        legs = [(arrow, leg) for arrow in near if (leg := _leg(arrow, linework, ink.pen))]
        wanted = math.radians(row.figure.value)
        angles = [a for pair in combinations(legs, 2) if (a := _angle(*pair, wanted, row))]
        if angles:
            yield min(angles, key=lambda each: sum(abs(a.at - row.middle) for a in each.arrows))


def _angle(
    one: tuple[Terminator, Axis], other: tuple[Terminator, Axis], wanted: float, row: Row
) -> Angle | None:
    if (vertex := meeting(one[1], other[1])) is None:
        return None
    for first, last in (one[0], other[0]), (other[0], one[0]):
        start, end = first.at - vertex, last.at - vertex
        shorter, longer = sorted((abs(start), abs(end)))
        if not first.size < longer < MAX_LEG_RATIO * shorter:
            return None
        opposed = (first.heading / start).imag * (last.heading / end).imag < 0
        by_the_arc = row.box.distance(spot(vertex).buffer(longer).boundary) < 3 * row.text.height
        fits = abs(cmath.phase(end / start) % math.tau - wanted) < MAX_ANGLE_ERROR
        if opposed and by_the_arc and fits:
            return Angle((first, last), vertex, row)
    return None


def _leg(arrow: Terminator, linework: Linework, pen: float) -> Axis | None:
    lines = [
        piece
        for piece in linework.near(spot(arrow.at), 1.5 * pen)
        if isinstance(piece.shape, Line)
        and slant_between(piece.heading, 1j * arrow.heading) < MAX_SHAFT_TURN
    ]
    return max(lines, key=lambda piece: piece.length).axis if lines else None


def _straight_on(
    end: complex, way: complex, used: Sequence[Piece], linework: Linework, pen: float, gap: float
) -> Piece | None:
    """The line that goes on from `end`. Drafters break a leader where it crosses other lines."""
    axis, found = Axis(end, way), []
    for piece in linework.near(path(end, end + gap * way), 1.5 * pen):
        if piece in used or not isinstance(piece.shape, Line) or piece.length < pen:
            continue
        near, far = sorted(map(axis.local, piece.ends), key=lambda local: local.real)
        in_line = slant_between(piece.heading, way) < MAX_BREAK_SLANT + pen / piece.length
        if in_line and far.real > 2 * pen and near.real > -2 * gap:
            found.append((near.real, piece))
    return min(found, key=lambda pair: pair[0])[1] if found else None


def _round_the_corner(
    end: complex, used: Sequence[Piece], linework: Linework, pen: float
) -> Piece | None:
    """The one stroke that starts at `end`. The first may start within the head."""
    onward = [
        piece
        for piece in linework.near(spot(end), 1.5 * pen)
        if piece not in used
        and piece.length > 2 * pen
        and isinstance(piece.shape, Line | Arc | Spline)
    ]
    reach = 2 * pen if used else MAX_HEAD_PENS * pen
    starts_here = len(onward) == 1 and min(abs(each - end) for each in onward[0].ends) < reach
    return onward[0] if starts_here else None


def _onward(piece: Piece, start: complex) -> list[complex]:
    """Its points after the end that is nearer to `start`."""
    points: list[complex] = vertices(piece.geometry.simplify(piece.length / 100)).tolist()
    return (points if abs(points[0] - start) <= abs(points[-1] - start) else points[::-1])[1:]
