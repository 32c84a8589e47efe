"""Dimensions, leaders and hatches: what some of a drawing's entities mean together.

An annotation adds meaning and draws nothing. Its members, the entities that carry its id, are the
whole picture. It keeps a checksum of their geometry, so that it lapses when a program moves, drops
or copies one of them.
"""

import math
import struct
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Literal, TypeVar

from exporters.model.shapes import Circle, Point, Polyline, Shape, Text

DIMENSION_LAYER, HATCH_LAYER, FRAME_LAYER = "DIMENSIONS", "HATCHES", "FRAME"

DimensionKind = Literal["linear", "aligned", "radius", "diameter", "angle"]
Terminator = Literal["arrow", "tick", "dot"]


@dataclass(frozen=True, slots=True)
class Dimension:
    """Owns its lines, its terminators and the rows of its printed text, in reading order.

    `tips` are the ends of the dimension line: for a radius the centre and a point of the arc, for
    a diameter two opposite points, and for an angle the ends of its arc, anticlockwise.
    """

    id: int  # above 0, and unique among the drawing's annotations
    kind: DimensionKind
    tips: tuple[Point, Point]
    origins: tuple[Point, Point]  # where each extension line starts; its tip if it has none
    terminator: Terminator = "arrow"
    terminator_size: float = 0.0
    vertex: Point | None = None  # of an angle
    checksum: int = 0

    @property
    def measurement(self) -> float:
        """What the geometry gives, whatever is printed: a length, or an angle in radians."""
        if self.vertex is None:
            return math.dist(*self.tips)
        first, last = (math.atan2(y - self.vertex[1], x - self.vertex[0]) for x, y in self.tips)
        return (last - first) % math.tau


@dataclass(frozen=True, slots=True)
class Leader:
    """Owns its line and its terminator. The note that it leads from stays an ordinary label."""

    id: int
    points: tuple[Point, ...]  # from the terminator to the note
    terminator: Terminator = "arrow"
    terminator_size: float = 0.0
    checksum: int = 0


@dataclass(frozen=True, slots=True)
class HatchFamily:
    """Evenly spaced parallel lines."""

    angle: float
    spacing: float  # at right angles to the lines
    through: Point  # any point of any one line


@dataclass(frozen=True, slots=True)
class Hatch:
    """Owns its strokes. Its outlines are closed and not drawn; one inside another is an island."""

    id: int
    outlines: tuple[Polyline | Circle, ...]
    families: tuple[HatchFamily, ...]  # two for crossed hatching
    checksum: int = 0


Annotation = Dimension | Leader | Hatch
AnyAnnotation = TypeVar("AnyAnnotation", bound=Annotation)


def bound(annotation: AnyAnnotation, shapes: Iterable[Shape]) -> AnyAnnotation:
    """The annotation, made valid for members of just these shapes."""
    return replace(annotation, checksum=checksum(shapes))


def checksum(shapes: Iterable[Shape]) -> int:
    """Order does not count. Nor does text, which may be corrected: writers show it as it stands."""
    rows = (list(_numbers(shape)) for shape in shapes if not isinstance(shape, Text))
    return sum(zlib.crc32(struct.pack(f"<{len(row)}d", *row)) for row in rows) % 2**32


def _numbers(value: object) -> Iterator[object]:
    if is_dataclass(value):
        value = [getattr(value, field.name) for field in fields(value)]
    if isinstance(value, tuple | list):
        for item in value:
            yield from _numbers(item)
    else:
        yield value or 0.0  # a file may lose the sign of a zero
