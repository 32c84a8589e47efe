"""What a shape is and its true size, in words."""

import math
from functools import partial
from itertools import pairwise
from typing import assert_never

from exporters.model.annotations import Annotation, Dimension, Hatch, Leader
from exporters.model.outline import Stroke, bounds, flatten
from exporters.model.shapes import (
    Arc,
    Circle,
    Dot,
    Ellipse,
    Fill,
    Line,
    Polyline,
    Shape,
    Spline,
    Text,
)
from exporters.units import MM_PER_INCH, Units

TOLERANCE_MM = 0.01


def describe(shape: Shape, units: Units) -> tuple[str, str]:
    """A shape's kind, and its measures."""
    length = partial(_in_units, units)
    match shape:
        case Line(start, end):
            slope = math.atan2(end[1] - start[1], end[0] - start[0])
            angle = round(math.degrees(slope), 1) % 180
            return "Line", f"{length(math.dist(start, end))} long, at {angle:.1f}°"
        case Arc():
            sweep = abs(math.degrees(shape.sweep))
            return "Arc", f"radius {length(shape.radius)}, through {sweep:.1f}°"
        case Circle(_, radius):
            return "Circle", f"diameter {length(2 * radius)}"
        case Ellipse(_, major, ratio):
            axis = 2 * math.hypot(*major)
            kind = "Ellipse" if shape.closed else "Elliptical arc"
            return kind, f"axes {length(axis)} and {length(axis * ratio)}"
        case Spline() | Polyline():
            return type(shape).__name__, f"{length(_length(shape))} long"
        case Fill():
            left, bottom, right, top = bounds([shape])
            return "Fill", f"{length(right - left)} by {length(top - bottom)}"
        case Dot():
            return "Dot", ""
        case Text(text, _, height):
            return "Label", f"“{text}”, {length(height)} high"
        case _:
            assert_never(shape)


def describe_annotation(annotation: Annotation, printed: str, units: Units) -> tuple[str, str]:
    match annotation:
        case Dimension(kind=kind, measurement=size):
            drawn = f"{math.degrees(size):.1f}°" if kind == "angle" else _in_units(units, size)
            figure = f"reads “{printed}”, " if printed else ""
            return f"{kind.capitalize()} dimension", f"{figure}measures {drawn}"
        case Leader():
            return "Leader", ""
        case Hatch(families=families):
            return "Hatch", " and ".join(
                f"{_in_units(units, each.spacing)} apart at {math.degrees(each.angle) % 180:.0f}°"
                for each in families
            )
        case _:
            assert_never(annotation)


def _in_units(units: Units, mm: float) -> str:
    return f"{mm / MM_PER_INCH:,.3f} in" if units == "in" else f"{mm:,.2f} mm"


def _length(curve: Stroke) -> float:
    return sum(math.dist(*chord) for chord in pairwise(flatten(curve, TOLERANCE_MM)))
