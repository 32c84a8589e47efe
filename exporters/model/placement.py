"""Shift, turn and scale shapes."""

import cmath
from dataclasses import replace
from typing import TypeVar, assert_never, cast

from exporters.model.drawing import Drawing
from exporters.model.shapes import (
    Arc,
    Circle,
    Dot,
    Ellipse,
    Fill,
    Line,
    Point,
    Polyline,
    Shape,
    Spline,
    Text,
)

AnyShape = TypeVar("AnyShape", bound=Shape)


def rescaled(drawing: Drawing, scale: float) -> Drawing:
    """The same sheet of paper, read at another scale."""
    factor = scale / drawing.scale
    return replace(
        drawing,
        scale=scale,
        size=_mapped(drawing.size, factor, 0),
        entities=tuple(replace(e, shape=placed(e.shape, factor)) for e in drawing.entities),
        doubts=tuple(replace(d, at=_mapped(d.at, factor, 0)) for d in drawing.doubts),
    )


def placed(shape: AnyShape, factor: complex, offset: complex = 0) -> AnyShape:
    """Map each point x + iy to factor * (x + iy) + offset."""
    return cast(AnyShape, _placed(shape, factor, offset))


def _placed(shape: Shape, factor: complex, offset: complex) -> Shape:
    def at(point: Point) -> Point:
        return _mapped(point, factor, offset)

    match shape:
        case Line() | Arc():
            return replace(shape, start=at(shape.start), end=at(shape.end))
        case Circle(centre, radius):
            return Circle(at(centre), radius * abs(factor))
        case Ellipse(centre, major):
            return replace(shape, centre=at(centre), major=_mapped(major, factor, 0))
        case Spline(controls):
            return Spline(tuple(map(at, controls)))
        case Polyline(pieces):
            return Polyline(tuple(placed(piece, factor, offset) for piece in pieces))
        case Fill(outlines):
            return Fill(tuple(placed(outline, factor, offset) for outline in outlines))
        case Dot(point):
            return Dot(at(point))
        case Text(text, point, height, width, angle):
            size, turn = cmath.polar(factor)
            return Text(text, at(point), height * size, width * size, angle + turn)
        case _:
            assert_never(shape)


def _mapped(point: Point, factor: complex, offset: complex) -> Point:
    moved = factor * complex(*point) + offset
    return moved.real, moved.imag
