"""The rows of lettering that may belong to a dimension."""

import cmath
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from converter.drawing.annotations.figures import (
    QUALIFIER,
    Figure,
    are_limits,
    as_limit_of,
    parse_figure,
)
from converter.drawing.annotations.plane import Axis, geometry_of, turn_between, vertices
from converter.runtime.arrays import Points
from exporters.model.drawing import Entity
from exporters.model.shapes import Text

MAX_ROW_GAP_HEIGHTS, MAX_WORD_GAP_HEIGHTS = 1.0, 1.5
MAX_ROW_TURN = math.radians(12)
MAX_ROWS = 6
# A row is beside another if it reaches into this band of the other's height.
BAND_BOTTOM_HEIGHTS = 0.2
BAND_TOP_HEIGHTS = 0.8
NOTE_WORD = re.compile(r"PLACES|PLCS|SPACES|HOLES|(BSC|REF|TYP)\b|^[±+-] ?[\d.,]+$|^0$")


@dataclass(frozen=True, eq=False)
class Row:
    entity: Entity
    text: Text
    figure: Figure | None
    box: shapely.Geometry
    corners: Points

    @property
    def axis(self) -> Axis:
        """The baseline."""
        return Axis(complex(*self.text.at), cmath.rect(1, self.text.angle))

    @property
    def middle(self) -> complex:
        return self.axis.at(complex(self.text.width, self.text.height) / 2)

    def span(self, axis: Axis) -> tuple[complex, complex]:
        """The lowest and the highest of its coordinates along and across an axis."""
        local = axis.local(self.corners)
        along, across = local.real.tolist(), local.imag.tolist()
        return complex(min(along), min(across)), complex(max(along), max(across))


class Rows:
    def __init__(self, entities: Iterable[Entity]) -> None:
        self.all: list[Row] = []
        for entity in entities:
            if isinstance(text := entity.shape, Text):
                box = geometry_of(text, text.height)
                self.all.append(Row(entity, text, parse_figure(text.text), box, vertices(box)))
        self._tree = shapely.STRtree([row.box for row in self.all])
        self.taken: set[Row] = set()
        heights = [row.text.height for row in self.all if row.figure]
        self.height = float(np.median(heights or [row.text.height for row in self.all] or [0]))

    def near(self, geometry: shapely.Geometry, distance: float) -> list[Row]:
        return [self.all[n] for n in np.sort(self._tree.query(geometry, "dwithin", distance))]

    def free_near(self, geometry: shapely.Geometry, distance: float) -> list[Row]:
        return [row for row in self.near(geometry, distance) if row not in self.taken]

    def with_limit(self, row: Row) -> list[Row]:
        """Take a row, and the other limit if that stands above or below it."""
        limits = [each for each in self._neighbours(row) if _are_limits(row, each)]
        caption = [row, *sorted(limits, key=lambda each: abs(each.middle - row.middle))[:1]]
        self.taken.update(caption)
        return caption

    def with_notes(self, caption: Sequence[Row]) -> list[Row]:
        """Also take its tolerances and notes, once no other dimension wants them."""
        rows = list(caption)
        for row in rows:
            for other in self._neighbours(row):
                if len(rows) < MAX_ROWS and _continues(row, other):
                    rows.append(other)
                    self.taken.add(other)
        return in_reading_order(rows)

    def _neighbours(self, row: Row) -> list[Row]:
        near = self.free_near(row.box, MAX_WORD_GAP_HEIGHTS * row.text.height)
        return [
            other
            for other in near
            if other is not row
            and turn_between(other.axis.heading, row.axis.heading) < MAX_ROW_TURN
            and (_is_stacked(row, other) or _is_beside(row, other))
        ]


def in_reading_order(rows: Sequence[Row]) -> list[Row]:
    def place(row: Row) -> tuple[int, float]:
        local = rows[0].axis.local(row.middle) / rows[0].text.height
        return -math.floor(local.imag), local.real

    return sorted(rows, key=place)


def _is_stacked(row: Row, other: Row) -> bool:
    (low, high), height = other.span(row.axis), row.text.height
    overlap = min(high.real, row.text.width) - max(low.real, 0)
    gap = max(low.imag - height, -high.imag)
    shorter = min(row.text.width, other.text.width)
    return overlap > shorter / 2 and -height / 2 < gap < MAX_ROW_GAP_HEIGHTS * height


def _is_beside(row: Row, other: Row) -> bool:
    low, high = other.span(row.axis)
    return (
        low.imag < BAND_TOP_HEIGHTS * row.text.height
        and high.imag > BAND_BOTTOM_HEIGHTS * row.text.height
    )


def _are_limits(row: Row, other: Row) -> bool:
    if not (row.figure and other.figure):
        return False
    is_worn = as_limit_of(row.text.text, other.figure) or as_limit_of(other.text.text, row.figure)
    return bool(is_worn or are_limits(row.figure, other.figure)) and _is_stacked(row, other)


def _continues(row: Row, other: Row) -> bool:
    said = other.text.text.upper()
    if (
        said.startswith("=")
        or NOTE_WORD.search(said)
        or (not other.figure and QUALIFIER.match(said))
    ):
        return True
    # A figure under a figure: a limit that was misread, or the height of an opening.
    return bool(row.figure and other.figure) and _is_stacked(row, other)
