"""A drawing's strokes as loose pieces, which annotations cut and take."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from converter.drawing.annotations.plane import Axis, geometry_of, vertices, xy
from exporters.model.drawing import Entity
from exporters.model.shapes import Arc, Line, Polyline, Shape, Text


@dataclass(eq=False)
class Piece:
    """A line or an arc, which may be part of a polyline, or a whole entity of another shape."""

    shape: Shape
    entity: Entity  # that it came from
    geometry: shapely.Geometry
    slot: int  # shared by the pieces that one piece is cut into

    @cached_property
    def ends(self) -> tuple[complex, complex]:
        if isinstance(self.shape, Line | Arc):
            return complex(*self.shape.start), complex(*self.shape.end)
        points = vertices(self.geometry)
        return complex(points[0]), complex(points[-1])

    @cached_property
    def length(self) -> float:
        return float(self.geometry.length)

    @cached_property
    def axis(self) -> Axis:
        return Axis.through(*self.ends)

    @property
    def heading(self) -> complex:
        return self.axis.heading

    def as_entity(self) -> Entity:
        whole = self.shape is self.entity.shape
        return self.entity if whole else replace(self.entity, shape=self.shape, box=None)


class Linework:
    """The pieces that nothing has taken yet."""

    def __init__(self, entities: Iterable[Entity], tolerance: float) -> None:
        self._tolerance = tolerance
        self._slots: list[list[Piece]] = []
        for entity in entities:
            shape = entity.shape
            if not isinstance(shape, Text):
                for part in shape.pieces if isinstance(shape, Polyline) else [shape]:
                    self._slots.append([self._piece(part, entity, len(self._slots))])
        self._whole = [piece.geometry for (piece,) in self._slots]
        self._tree = shapely.STRtree(self._whole)
        self.changed: set[int] = set()  # the ids of entities that were cut or taken from
        self.loose_ends: list[complex] = []  # where taken pieces began and ended

    def __iter__(self) -> Iterator[Piece]:
        return (piece for slot in self._slots for piece in slot)

    def near(self, geometry: shapely.Geometry, distance: float) -> list[Piece]:
        slots = np.sort(self._tree.query(geometry, "dwithin", distance)).tolist()
        pieces = (piece for slot in slots for piece in self._slots[slot])
        return [
            p
            for p in pieces
            if p.geometry is self._whole[p.slot] or p.geometry.dwithin(geometry, distance)
        ]

    def within(self, area: shapely.Geometry) -> list[Piece]:
        shapely.prepare(area)
        return [piece for piece in self.near(area, 0) if area.covers(piece.geometry)]

    def take(self, piece: Piece) -> Entity:
        self._slots[piece.slot].remove(piece)
        self.changed.add(piece.entity.id)
        self.loose_ends += piece.ends
        return piece.as_entity()

    def take_part(self, piece: Piece, first: float, last: float, scrap: float) -> Entity:
        """Take a line between two distances from its start, and any end shorter than `scrap`."""
        head = [first] if first > scrap else []
        tail = [last] if last < piece.length - scrap else []
        return self.take(self.cut(piece, head + tail)[len(head)])

    def cut(self, piece: Piece, distances: Sequence[float]) -> list[Piece]:
        """Parts that are left side by side become one line again."""
        if not distances:
            return [piece]
        start, end = piece.ends
        points = map(xy, (start, *(piece.axis.at(complex(each)) for each in distances), end))
        parts = [self._piece(Line(*pair), piece.entity, piece.slot) for pair in pairwise(points)]
        slot = self._slots[piece.slot]
        slot[slot.index(piece) : slot.index(piece) + 1] = parts
        return parts

    def _piece(self, shape: Shape, entity: Entity, slot: int) -> Piece:
        return Piece(shape, entity, geometry_of(shape, self._tolerance), slot)
