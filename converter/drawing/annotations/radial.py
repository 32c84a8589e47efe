"""Dimensions of radii, diameters and angles, and the leaders that are none of these."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from converter.drawing.annotations.captions import Row, Rows
from converter.drawing.annotations.ink import Ink
from converter.drawing.annotations.linework import Linework, Piece
from converter.drawing.annotations.plane import (
    Axis,
    meeting,
    off_square,
    path,
    slant_between,
    spot,
    turn_between,
    unit,
    vertices,
)
from converter.drawing.annotations.terminators import Terminator
from exporters.model.shapes import Arc, Circle, Line, Spline

MIN_ARROW_SCORE = 0.55
MAX_SHAFT_TURN = math.radians(20)
MAX_RADIAL_SLANT = math.radians(15)
MAX_LEADER_PIECES = 4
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


def find_callout(arrow: Terminator, rows: Rows, linework: Linework, ink: Ink) -> Callout | None:
    if arrow.score < MIN_ARROW_SCORE or not (shaft := _shaft(arrow, linework, ink)):
        return None
    points, pieces = [arrow.at, *_onward(shaft, arrow.at)], [shaft]
    while len(pieces) < MAX_LEADER_PIECES:
        onward = [
            piece
            for piece in linework.near(spot(points[-1]), 1.5 * ink.pen)
            if piece not in pieces and piece.length > 2 * ink.pen
        ]
        if len(onward) != 1 or min(abs(end - points[-1]) for end in onward[0].ends) > 2 * ink.pen:
            break
        if not isinstance(onward[0].shape, Line | Arc | Spline):
            break
        pieces += onward
        points += _onward(onward[0], points[-1])
    # A note stands at the end, or on the last stroke as on a shelf.
    end, shelf = spot(points[-1]), path(*points[-2:])
    near = [
        row
        for row in rows.free_near(shelf, MAX_NOTE_GAP_HEIGHTS * rows.height)
        if row.box.distance(end) < MAX_NOTE_GAP_HEIGHTS * row.text.height
        or (row.figure and row.figure.sign and row.box.distance(shelf) < row.text.height)
    ]
    if not near or abs(points[-1] - arrow.at) < 1.5 * arrow.size:
        return None
    return Callout(arrow, points, pieces, min(near, key=lambda row: row.box.distance(end)))


def is_leader(callout: Callout, square: complex) -> bool:
    return len(callout.pieces) > 1 or off_square(callout.arrow.heading, square) > MIN_LEADER_SLANT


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
        near = [each for each in arrows if abs(each.at - row.middle) < reach]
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


def _shaft(arrow: Terminator, linework: Linework, ink: Ink) -> Piece | None:
    """The stroke that leaves the back of the head."""
    behind = arrow.base - arrow.heading * 2 * ink.pen
    for piece in linework.near(spot(behind), ink.pen):
        if not isinstance(piece.shape, Line | Arc | Spline):
            continue
        starts_here = min(abs(end - arrow.at) for end in piece.ends) < arrow.size + 3 * ink.pen
        way = unit(_onward(piece, arrow.at)[0] - arrow.at)
        curved = not isinstance(piece.shape, Line)
        if starts_here and (curved or turn_between(way, -arrow.heading) < MAX_SHAFT_TURN):
            return piece
    return None


def _onward(piece: Piece, start: complex) -> list[complex]:
    """Its points after the end that is nearer to `start`."""
    points: list[complex] = vertices(piece.geometry.simplify(piece.length / 100)).tolist()
    return (points if abs(points[0] - start) <= abs(points[-1] - start) else points[::-1])[1:]
