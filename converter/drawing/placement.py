"""From the scan's pixels to real millimetres, with y up."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass, replace

from converter.drawing.options import DrawingOptions
from converter.page.scan import Page
from exporters.model.drawing import Entity, Rect
from exporters.model.outline import bounds, drawn_size
from exporters.model.placement import AnyShape, placed
from exporters.model.shapes import Dot, Point, Shape

BOX_TOLERANCE = 0.5


@dataclass(frozen=True)
class Placement:
    """The map z -> conjugate(z) * factor + origin, where whole z are the pixels' centres."""

    factor: complex
    origin: complex
    paper_mm_per_pixel: float

    @property
    def scale(self) -> float:
        return abs(self.factor) / self.paper_mm_per_pixel

    def point(self, point: Point) -> Point:
        return self.shape(Dot(point)).at

    def entity(self, entity: Entity) -> Entity:
        mm = self.paper_mm_per_pixel
        return replace(
            entity,
            shape=self.shape(entity.shape),
            width=round(entity.width * mm, 2),
            dashes=tuple(round(length * mm, 2) for length in entity.dashes),
            confidence=round(entity.confidence, 3),
            box=box_of(entity.shape, entity.width),
        )

    def shape(self, shape: AnyShape) -> AnyShape:
        return placed(shape, self.factor, self.origin, flip=True)


def place_page(
    page: Page, entities: Sequence[Entity], turn: float, options: DrawingOptions
) -> Placement:
    """Turn the page anticlockwise about its centre, and bring it to the scale or width asked."""
    rows, columns = page.gray.shape
    mm = 1 / page.pixels_per_mm

    def placement(scale: float) -> Placement:
        factor = cmath.rect(mm * scale, turn)
        middle = complex(columns - 1, 1 - rows) / 2
        return Placement(factor, complex(columns, rows) / 2 * mm * scale - middle * factor, mm)

    if options.width_mm is None:
        return placement(options.scale)
    on_paper = placement(1)
    drawn, _ = drawn_size(on_paper.shape(entity.shape) for entity in entities)
    return placement(options.width_mm / max(drawn, mm))


def box_of(shape: Shape, width: float) -> Rect:
    """Of a stroke that is given in the scan's pixels."""
    left, top, right, bottom = bounds([shape], BOX_TOLERANCE)
    rim = width / 2
    column, row = max(round(left - rim), 0), max(round(top - rim), 0)
    return column, row, round(right + rim) + 1 - column, round(bottom + rim) + 1 - row
