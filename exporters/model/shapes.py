"""Plane geometry: x right, y up, angles in radians, anticlockwise."""

import cmath
import math
from dataclasses import dataclass
from itertools import pairwise

Point = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Line:
    start: Point
    end: Point


@dataclass(frozen=True, slots=True)
class Arc:
    """Held by its ends, not its centre, so that neighbours can share them exactly."""

    start: Point
    end: Point
    sweep: float  # negative when clockwise; neither zero nor a whole turn

    @property
    def centre(self) -> Point:
        start, end = complex(*self.start), complex(*self.end)
        centre = (start + end) / 2 + 0.5j * (end - start) / math.tan(self.sweep / 2)
        return centre.real, centre.imag

    @property
    def radius(self) -> float:
        return math.dist(self.start, self.end) / (2 * abs(math.sin(self.sweep / 2)))

    def at(self, share: float) -> Point:
        """The point that lies this share of the way along."""
        start, end = complex(*self.start), complex(*self.end)
        chord = math.sin(share * self.sweep / 2) / math.sin(self.sweep / 2)
        point = start + (end - start) * cmath.rect(chord, (share - 1) * self.sweep / 2)
        return point.real, point.imag


@dataclass(frozen=True, slots=True)
class Circle:
    centre: Point
    radius: float


@dataclass(frozen=True, slots=True)
class Ellipse:
    """A whole ellipse, or its arc anticlockwise from the parameter `first` through `sweep`."""

    centre: Point
    major: Point  # from the centre to an end of the long axis
    ratio: float  # short axis over long axis
    first: float = 0.0
    sweep: float = math.tau

    @property
    def closed(self) -> bool:
        return math.isclose(self.sweep, math.tau)

    def at(self, parameter: float) -> Point:
        unit = cmath.rect(1, parameter)
        point = complex(*self.centre) + complex(*self.major) * complex(
            unit.real, self.ratio * unit.imag
        )
        return point.real, point.imag


@dataclass(frozen=True, slots=True)
class Spline:
    """A chain of cubic Bezier curves: 3n + 1 control points, of which every third is on it."""

    controls: tuple[Point, ...]


@dataclass(frozen=True, slots=True)
class Polyline:
    """Lines and arcs, each starting exactly where the one before it ends."""

    pieces: tuple[Line | Arc, ...]

    @classmethod
    def through(cls, *points: Point) -> "Polyline":
        """Straight pieces from each point to the next."""
        return cls(tuple(Line(start, end) for start, end in pairwise(points)))

    @property
    def closed(self) -> bool:
        return self.pieces[0].start == self.pieces[-1].end


@dataclass(frozen=True, slots=True)
class Fill:
    """A solid area. Its outlines are closed, and one inside another is a hole."""

    outlines: tuple[Polyline | Circle, ...]


@dataclass(frozen=True, slots=True)
class Dot:
    """A mark no larger than the pen that made it."""

    at: Point


@dataclass(frozen=True, slots=True)
class Text:
    """One line of lettering."""

    text: str
    at: Point  # the left end of its baseline
    height: float  # of a capital letter
    width: float  # along the baseline
    angle: float = 0.0


Shape = Line | Arc | Circle | Ellipse | Spline | Polyline | Fill | Dot | Text
