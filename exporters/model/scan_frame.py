"""The way from a drawing's millimetres back to the pixels of its scan."""

import cmath
import math
from dataclasses import dataclass, replace

from exporters.model.drawing import Drawing, Entity
from exporters.model.placement import AnyShape, placed
from exporters.model.shapes import Dot, Point

PIXELS_PER_MM_WITHOUT_SCAN = 12


@dataclass(frozen=True, slots=True)
class ScanFrame:
    """Pixels run y down, and their centres have whole coordinates."""

    pixels: tuple[int, int]  # width, height
    pixels_per_mm: float  # on paper
    factor: complex
    offset: complex

    @classmethod
    def of(cls, drawing: Drawing) -> "ScanFrame":
        width, height = drawing.size
        if drawing.source:
            (columns, rows), turn = drawing.source.pixels, math.radians(drawing.source.turned)
            per_mm = (columns + rows) / (width + height)  # which a quarter turn exchanges
        else:
            per_mm, turn = PIXELS_PER_MM_WITHOUT_SCAN / drawing.scale, 0.0
            columns, rows = math.ceil(width * per_mm), math.ceil(height * per_mm)
        factor = cmath.rect(per_mm, turn)
        offset = complex(columns - 1, rows - 1) / 2 - factor * complex(width, -height) / 2
        return cls((columns, rows), per_mm * drawing.scale, factor, offset)

    def shape(self, shape: AnyShape) -> AnyShape:
        return placed(shape, self.factor, self.offset, flip=True)

    def point(self, point: Point) -> Point:
        return self.shape(Dot(point)).at

    def entity(self, entity: Entity) -> Entity:
        return replace(
            entity,
            shape=self.shape(entity.shape),
            width=entity.width * self.pixels_per_mm,
            dashes=tuple(length * self.pixels_per_mm for length in entity.dashes),
        )
