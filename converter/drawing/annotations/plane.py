"""Points as x + iy, and their passage to and from the model and Shapely."""

import cmath
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import shapely

from converter.runtime.arrays import Points
from exporters.model.outline import flatten, reach
from exporters.model.shapes import Dot, Fill, Point, Shape, Text

OneOrMany = TypeVar("OneOrMany", complex, Points)


@dataclass(frozen=True, slots=True)
class Axis:
    """Coordinates that run along a line (real) and to its left (imaginary)."""

    origin: complex
    heading: complex  # of length 1

    @classmethod
    def through(cls, start: complex, end: complex) -> "Axis":
        return cls(start, unit(end - start))

    def local(self, point: OneOrMany) -> OneOrMany:
        return (point - self.origin) * self.heading.conjugate()

    def at(self, local: OneOrMany) -> OneOrMany:
        return self.origin + local * self.heading


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1 + 0j


def turn_between(one: complex, other: complex) -> float:
    """From 0 to pi."""
    return abs(cmath.phase(one * other.conjugate()))


def slant_between(one: complex, other: complex) -> float:
    """Between two lines that have no sense: from 0 to a right angle."""
    return turn_between(one * one, other * other) / 2


def off_square(heading: complex, square: complex = 1) -> float:
    """The angle to the nearer of two directions at right angles."""
    return turn_between(heading**4, square**4) / 4


def meeting(one: Axis, other: Axis) -> complex | None:
    sine = (other.heading * one.heading.conjugate()).imag
    return other.at(complex(-one.local(other.origin).imag / sine)) if abs(sine) > 1e-6 else None


def xy(point: complex) -> Point:
    return float(point.real), float(point.imag)


def spot(point: complex) -> shapely.Point:
    return shapely.Point(point.real, point.imag)


def path(*points: complex) -> shapely.LineString:
    return shapely.LineString([xy(point) for point in points])


def vertices(geometry: shapely.Geometry) -> Points:
    return np.asarray(shapely.get_coordinates(geometry) @ (1, 1j), complex)


def geometry_of(shape: Shape, tolerance: float) -> shapely.Geometry:
    match shape:
        case Dot(at):
            return shapely.Point(at)
        case Text():
            return shapely.MultiPoint(reach(shape, tolerance)).convex_hull
        case Fill(outlines):
            return shapely.MultiLineString([flatten(outline, tolerance) for outline in outlines])
        case _:
            return shapely.LineString(flatten(shape, tolerance))
