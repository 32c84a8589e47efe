"""Entities as CGM's primitives and attributes."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import assert_never

from exporters.cgm.encoding import Element, coordinates, fixed_point, string, words
from exporters.model.drawing import DEFAULT_PEN_MM, Entity
from exporters.model.outline import flatten
from exporters.model.shapes import (
    Arc,
    Circle,
    Dot,
    Ellipse,
    Fill,
    Line,
    Point,
    Polyline,
    Spline,
    Text,
)
from exporters.spelling import one_line
from exporters.stacking import rgb
from exporters.typeface import stretch

# The standard's own line types. Many readers draw a type that the file defines as solid.
SOLID_LINE, DASH, DOT, DASH_DOT, DASH_DOT_DOT = 1, 2, 3, 4, 5
SOLID, EMPTY = 1, 4
COLOURS = Element.LINE_COLOUR, Element.EDGE_COLOUR, Element.FILL_COLOUR, Element.TEXT_COLOUR
FINAL_TEXT, DISCONTINUOUS = 1, 1

MAX_DOT_MM = 0.7
TOLERANCE_MM = 0.01  # on paper, for curves that are flattened
DIRECTION_UNITS = 2**24  # the length of a vector that gives only a direction
MAX_LENGTH_UNITS = 2**27
MAX_EXPANSION = 100
# More would split an element into partitions, which LibreOffice cannot read.
MAX_STEPS = 3000


class Plotter:
    """Remembers the attributes that are in force, as the reader will."""

    def __init__(self, mm_a_unit: float, scale: float, encoding: str) -> None:
        self._unit, self._scale, self._encoding = mm_a_unit, scale, encoding
        self._attributes: dict[Element, bytes] = {}

    def draw(self, entity: Entity) -> Iterator[bytes]:
        pen = (entity.width or DEFAULT_PEN_MM) * self._scale
        width, pattern = self._length(pen), words(_line_type(entity.dashes))
        yield from self.ink(entity.colour)
        shape = entity.shape
        match shape:
            case Text():
                yield from self._text(shape)
            case Dot(at):
                yield from self._interior(SOLID)
                yield Element.CIRCLE(self._points(at), self._length(pen / 2))
            case Fill():
                yield from self._interior(SOLID)
                yield from self._fill(shape)
            case Circle() | Ellipse(major=(_, 0)) if isinstance(shape, Circle) or shape.closed:
                # To CGM a closed curve is an area, drawn with the attributes of edges.
                yield from self._interior(EMPTY)
                yield from self._set({Element.EDGE_WIDTH: width, Element.EDGE_TYPE: pattern})
                yield self._closed_curve(shape)
            case _:
                assert not isinstance(shape, Circle)
                yield from self._set({Element.LINE_WIDTH: width, Element.LINE_TYPE: pattern})
                parts = list(self._open_curve(shape))
                if len(parts) > 1:
                    parts = [Element.BEGIN_COMPOUND_LINE(), *parts, Element.END_COMPOUND_LINE()]
                yield from parts

    def ink(self, colour: str) -> Iterator[bytes]:
        return self._set(dict.fromkeys(COLOURS, bytes(rgb(colour))))

    def turn(self, text: Text) -> bytes:
        """The matrix of a segment that turns a label about its start."""
        cosine, sine = (round(f(text.angle) * 2**16) / 2**16 for f in (math.cos, math.sin))
        shift = complex(*text.at) * (1 - complex(cosine, sine))
        linear = b"".join(map(fixed_point, (cosine, -sine, sine, cosine)))
        return linear + self._points((shift.real, shift.imag))

    def _closed_curve(self, shape: Circle | Ellipse) -> bytes:
        if isinstance(shape, Circle):
            return Element.CIRCLE(self._points(shape.centre), self._length(shape.radius))
        return Element.ELLIPSE(self._points(shape.centre, shape.at(0), shape.at(math.pi / 2)))

    def _open_curve(self, shape: Line | Arc | Ellipse | Spline | Polyline) -> Iterator[bytes]:
        match shape:
            case Arc(start, end, sweep) if shape.radius / self._unit < MAX_LENGTH_UNITS:
                rays = _rays(shape.centre, *((start, end) if sweep > 0 else (end, start)))
                radius = self._length(shape.radius)
                yield Element.CIRCULAR_ARC_CENTRE(self._points(shape.centre), rays, radius)
            case Ellipse():  # LibreOffice refuses a whole file for one ELLIPSE that is turned
                yield from self._open_curve(_ellipse_as_spline(shape))
            case Spline(controls):
                # Four points to each curve: LibreOffice refuses a file whose curves share theirs.
                spans = [controls[at : at + 4] for at in range(0, len(controls) - 1, 3)]
                for at in range(0, len(spans), MAX_STEPS // 4):
                    points = self._points(*chain(*spans[at : at + MAX_STEPS // 4]))
                    yield Element.POLYBEZIER(words(DISCONTINUOUS), points)
            case Polyline(pieces) if any(isinstance(piece, Arc) for piece in pieces):
                # CGM's arcs run anticlockwise, and LibreOffice lacks the one that is reversed.
                for piece in pieces:
                    if isinstance(piece, Arc) and piece.sweep < 0:
                        yield from self._open_curve(_arc_as_spline(piece))
                    else:
                        yield from self._open_curve(piece)
            case Line() | Polyline() | Arc():
                yield from self._polylines(flatten(shape, TOLERANCE_MM * self._scale))
            case _:
                assert_never(shape)

    def _fill(self, fill: Fill) -> Iterator[bytes]:
        rings = [flatten(outline, TOLERANCE_MM * self._scale) for outline in fill.outlines]
        if len(rings) > 1 or len(rings[0]) > MAX_STEPS:
            yield Element.BEGIN_FIGURE()
            for index, ring in enumerate(rings):
                yield from [Element.NEW_REGION()] if index else []
                yield from self._polylines(ring)
            yield Element.END_FIGURE()
        elif isinstance(disc := fill.outlines[0], Circle):
            yield self._closed_curve(disc)
        else:
            yield Element.POLYGON(self._points(*rings[0][:-1]))

    def _text(self, text: Text) -> Iterator[bytes]:
        """Level: `turn` gives its angle."""
        yield from self._set(
            {
                Element.CHARACTER_HEIGHT: self._length(text.height),
                Element.CHARACTER_EXPANSION_FACTOR: fixed_point(min(stretch(text), MAX_EXPANSION)),
            }
        )
        letters = string(one_line(text.text).encode(self._encoding))
        yield Element.TEXT(self._points(text.at), words(FINAL_TEXT), letters)

    def _polylines(self, points: Sequence[Point]) -> Iterator[bytes]:
        return (Element.POLYLINE(self._points(*run)) for run in _runs(points))

    def _interior(self, style: int) -> Iterator[bytes]:
        has_edge = words(style == EMPTY)
        return self._set({Element.INTERIOR_STYLE: words(style), Element.EDGE_VISIBILITY: has_edge})

    def _set(self, attributes: dict[Element, bytes]) -> Iterator[bytes]:
        for element, value in attributes.items():
            if self._attributes.get(element) != value:
                self._attributes[element] = value
                yield element(value)

    def _points(self, *points: Point) -> bytes:
        return coordinates(*(value / self._unit for point in points for value in point))

    def _length(self, mm: float) -> bytes:
        return coordinates(min(max(mm / self._unit, 1), MAX_LENGTH_UNITS))


def _line_type(dashes: tuple[float, ...]) -> int:
    marks = dashes[::2]
    if len(marks) == 1:
        return DOT if marks[0] <= MAX_DOT_MM else DASH
    return {0: SOLID_LINE, 2: DASH_DOT}.get(len(marks), DASH_DOT_DOT)


def _arc_as_spline(arc: Arc) -> Spline:
    """Worked from its chords, since a flat arc's centre is too far away to be exact."""
    count = math.ceil(abs(arc.sweep) / (math.tau / 8))
    step = arc.sweep / count
    handle = cmath.rect(1 / (3 * math.cos(step / 4) ** 2), step / 2)  # as a share of the chord
    controls = [complex(*arc.start)]
    for index in range(1, count + 1):
        start, end = controls[-1], complex(*arc.at(index / count))
        controls += start + (end - start) * handle.conjugate(), end - (end - start) * handle, end
    return Spline(tuple((control.real, control.imag) for control in controls))


def _ellipse_as_spline(ellipse: Ellipse) -> Spline:
    """Eighths of a turn stray by four millionths of the long radius."""
    count = max(math.ceil(ellipse.sweep / (math.tau / 8)), 1)
    step, centre = ellipse.sweep / count, complex(*ellipse.centre)
    controls: list[complex] = []
    for index in range(count + 1):
        parameter = ellipse.first + index * step
        point, ahead = (complex(*ellipse.at(parameter + turn)) for turn in (0, math.pi / 2))
        handle = (ahead - centre) * 4 / 3 * math.tan(step / 4)
        controls += point - handle, point, point + handle
    return Spline(tuple((control.real, control.imag) for control in controls[1:-1]))


def _rays(centre: Point, *ends: Point) -> bytes:
    angles = (cmath.phase(complex(*end) - complex(*centre)) for end in ends)
    rays = (cmath.rect(DIRECTION_UNITS, angle) for angle in angles)
    return coordinates(*(value for ray in rays for value in (ray.real, ray.imag)))


def _runs(points: Sequence[Point]) -> Iterator[Sequence[Point]]:
    return (points[at : at + MAX_STEPS + 1] for at in range(0, len(points) - 1, MAX_STEPS))
