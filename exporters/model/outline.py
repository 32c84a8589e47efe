"""Curves as runs of points, for formats and programs that lack the curve."""

import cmath
import math
from collections.abc import Iterable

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

Stroke = Line | Arc | Circle | Ellipse | Spline | Polyline

MAX_STEPS = 2000  # a curve; bounds the work on a file with absurd sizes
QUARTER_TURN = math.pi / 2


def flatten(curve: Stroke, tolerance: float) -> list[Point]:
    """Points whose chords stay within `tolerance` of the curve. Its own ends are kept exactly."""
    match curve:
        case Line(start, end):
            return [start, end]
        case Arc(start, end, sweep):
            steps = _steps(curve.radius * sweep**2, tolerance)
            return [start, *(curve.at(step / steps) for step in range(1, steps)), end]
        case Circle(centre, radius):
            return flatten(Ellipse(centre, (radius, 0), 1), tolerance)
        case Ellipse(major=major, first=first, sweep=sweep):
            steps = _steps(math.hypot(*major) * sweep**2, tolerance)
            points = [curve.at(first + sweep * step / steps) for step in range(steps + 1)]
            return [*points[:-1], points[0]] if curve.closed else points
        case Spline(controls):
            spans = (controls[index : index + 4] for index in range(0, len(controls) - 1, 3))
            return _joined([_flatten_bezier(span, tolerance) for span in spans])
        case Polyline(pieces):
            return _joined([flatten(piece, tolerance) for piece in pieces])


def bounds(shapes: Iterable[Shape], tolerance: float = 0.02) -> tuple[float, float, float, float]:
    """Left, bottom, right and top of at least one shape."""
    points = [point for shape in shapes for point in _extremes(shape, tolerance)]
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def drawn_size(shapes: Iterable[Shape]) -> tuple[float, float]:
    """The width and height of what is drawn. Stray dots count only if there is nothing else."""
    listed = list(shapes)
    counted = [shape for shape in listed if not isinstance(shape, Dot)] or listed
    left, bottom, right, top = bounds(counted) if counted else (0, 0, 0, 0)
    return right - left, top - bottom


def halves(circle: Circle) -> Polyline:
    (x, y), radius = circle.centre, circle.radius
    east, west = (x + radius, y), (x - radius, y)
    return Polyline((Arc(east, west, math.pi), Arc(west, east, math.pi)))


def reach(shape: Shape, tolerance: float) -> list[Point]:
    """Points along all that a shape covers."""
    match shape:
        case Dot(at):
            return [at]
        case Fill(outlines):
            return [point for outline in outlines for point in flatten(outline, tolerance)]
        case Text(_, at, height, width, angle):
            corners = (complex(x, y) for x in (0, width) for y in (0, height))
            turned = (complex(*at) + corner * cmath.rect(1, angle) for corner in corners)
            return [(corner.real, corner.imag) for corner in turned]
        case _:
            return flatten(shape, tolerance)


def _extremes(shape: Shape, tolerance: float) -> list[Point]:
    """As few points as have the shape's bounds."""
    match shape:
        case Line():
            return [shape.start, shape.end]
        case Polyline(parts) | Fill(parts):
            return [point for part in parts for point in _extremes(part, tolerance)]
        case Circle((x, y), radius):
            return [(x - radius, y - radius), (x + radius, y + radius)]
        case Arc(start, end, sweep):
            # It is farthest out wherever it runs level or upright.
            first = math.atan2(end[1] - start[1], end[0] - start[0]) - sweep / 2
            low, high = sorted((first / QUARTER_TURN, (first + sweep) / QUARTER_TURN))
            quarters = range(math.ceil(low), math.ceil(high))
            return [start, end, *(shape.at((k * QUARTER_TURN - first) / sweep) for k in quarters)]
        case _:
            return reach(shape, tolerance)


def _flatten_bezier(span: tuple[Point, ...], tolerance: float) -> list[Point]:
    a, b, c, d = (complex(*point) for point in span)
    steps = _steps(6 * max(abs(a - 2 * b + c), abs(b - 2 * c + d)), tolerance)
    inner = (
        (1 - t) ** 3 * a + 3 * (1 - t) * t * ((1 - t) * b + t * c) + t**3 * d
        for t in (step / steps for step in range(1, steps))
    )
    return [span[0], *((point.real, point.imag) for point in inner), span[3]]


def _steps(second_derivative: float, tolerance: float) -> int:
    """A chord over 1/n of the parameter strays by at most |f''| / 8n^2."""
    return max(4, math.ceil(min(MAX_STEPS, math.sqrt(second_derivative / (8 * tolerance)))))


def _joined(runs: list[list[Point]]) -> list[Point]:
    return [runs[0][0], *(point for run in runs for point in run[1:])]
