"""Shift, turn and scale shapes."""

import cmath
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar, assert_never, cast

from exporters.model.annotations import Annotation, Dimension, Hatch, HatchFamily, Leader, bound
from exporters.model.circuit import Circuit, Pin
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
    return replace(moved(drawing, factor), scale=scale, size=_mapped(drawing.size, factor, 0))


def moved(drawing: Drawing, factor: complex, offset: complex = 0) -> Drawing:
    """Map all that is on the sheet as `placed` does. Lapsed annotations are dropped."""

    def move(point: Point) -> Point:
        return _mapped(point, factor, offset)

    annotations = (
        bound(
            _moved_annotation(each, factor, offset), (placed(e.shape, factor, offset) for e in own)
        )
        for each, own in drawing.annotated
    )
    return replace(
        drawing,
        entities=tuple(replace(e, shape=placed(e.shape, factor, offset)) for e in drawing.entities),
        doubts=tuple(replace(doubt, at=move(doubt.at)) for doubt in drawing.doubts),
        circuit=drawing.circuit and moved_circuit(drawing.circuit, move),
        annotations=tuple(annotations),
    )


def moved_circuit(circuit: Circuit, move: Callable[[Point], Point]) -> Circuit:
    symbols = (
        replace(each, at=move(each.at), pins=tuple(Pin(p.name, move(p.at)) for p in each.pins))
        for each in circuit.symbols
    )
    return replace(circuit, symbols=tuple(symbols))


def placed(
    shape: AnyShape, factor: complex, offset: complex = 0, *, flip: bool = False
) -> AnyShape:
    """Map each point x + iy to factor * (x + iy) + offset, after negating y if `flip`."""
    return cast(AnyShape, _placed(shape, factor, offset, -1 if flip else 1))


def _placed(shape: Shape, factor: complex, offset: complex, sense: int) -> Shape:
    how = factor, offset, sense
    match shape:
        case Line():
            return Line(_mapped(shape.start, *how), _mapped(shape.end, *how))
        case Arc():
            return Arc(_mapped(shape.start, *how), _mapped(shape.end, *how), sense * shape.sweep)
        case Polyline(parts) | Fill(parts):
            mapped: tuple[Any, ...] = tuple(_placed(part, *how) for part in parts)
            return type(shape)(mapped)
        case Circle(centre, radius):
            return Circle(_mapped(centre, *how), radius * abs(factor))
        case Ellipse(centre, major, ratio, first, sweep):
            if sense < 0 and not shape.closed:
                first = -(first + sweep) % math.tau
            major = _mapped(major, factor, 0, sense)
            return Ellipse(_mapped(centre, *how), major, ratio, first, sweep)
        case Spline(controls):
            return Spline(tuple(_mapped(control, *how) for control in controls))
        case Dot(point):
            return Dot(_mapped(point, *how))
        case Text(text, at, height, width, angle):
            size, turn = cmath.polar(factor)
            return Text(text, _mapped(at, *how), height * size, width * size, sense * angle + turn)
        case _:
            assert_never(shape)


def _moved_annotation(annotation: Annotation, factor: complex, offset: complex) -> Annotation:
    def move(point: Point) -> Point:
        return _mapped(point, factor, offset)

    size, turn = cmath.polar(factor)
    match annotation:
        case Dimension(tips=tips, origins=origins, vertex=vertex):
            return replace(
                annotation,
                tips=(move(tips[0]), move(tips[1])),
                origins=(move(origins[0]), move(origins[1])),
                vertex=vertex and move(vertex),
                terminator_size=annotation.terminator_size * size,
            )
        case Leader(points=points, terminator_size=length):
            return replace(
                annotation, points=tuple(map(move, points)), terminator_size=length * size
            )
        case Hatch(outlines=outlines, families=families):
            return replace(
                annotation,
                outlines=tuple(placed(outline, factor, offset) for outline in outlines),
                families=tuple(
                    HatchFamily(each.angle + turn, each.spacing * size, move(each.through))
                    for each in families
                ),
            )
        case _:
            assert_never(annotation)


def _mapped(point: Point, factor: complex, offset: complex, sense: int = 1) -> Point:
    mapped = factor * complex(point[0], sense * point[1]) + offset
    return mapped.real, mapped.imag
