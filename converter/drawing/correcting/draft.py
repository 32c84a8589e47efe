"""A drawing while it is being corrected. Its doubts go when what they are about is changed."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from converter.drawing.correcting.strokes import distance_to, landmarks
from exporters.errors import UsageError
from exporters.model.checks import check_entity, check_numbers
from exporters.model.drawing import Doubt, Drawing, Entity, Rect
from exporters.model.outline import bounds
from exporters.model.scan_frame import ScanFrame
from exporters.model.shapes import Point, Shape

# An editor knows a point to a tenth of a pixel, and outlines close only where ends are equal.
SNAP_PIXELS = 0.25
DOUBT_REACH_MM = 1.0  # on paper; a doubt that names no entity is about what lies this near
BOX_TOLERANCE_PIXELS = 0.5


class Draft:
    """Entities that no correction touches stay the same objects, so editors can tell them."""

    def __init__(self, drawing: Drawing) -> None:
        self.begin(drawing)

    def begin(self, drawing: Drawing) -> None:
        self.sheet = drawing  # for all but the entities, the doubts and the circuit
        self.frame = ScanFrame.of(drawing)
        self.entities = {entity.id: entity for entity in drawing.entities}
        self.doubts, self.circuit = drawing.doubts, drawing.circuit

    def drawing(self) -> Drawing:
        entities = tuple(self.entities.values())
        return replace(self.sheet, entities=entities, doubts=self.doubts, circuit=self.circuit)

    @property
    def pixel(self) -> float:
        """The side of one of the scan's pixels, in the drawing's millimetres."""
        return 1 / abs(self.frame.factor)

    def named(self, ids: Iterable[int]) -> list[Entity]:
        try:
            return [self.entities[each] for each in dict.fromkeys(ids)]
        except KeyError as missing:
            raise UsageError(f"The drawing has no entity {missing}. Choose another.") from None

    def snapped(self, point: Point, ids: Iterable[int]) -> Point:
        marks = (mark for entity in self.named(ids) for mark in landmarks(entity.shape))
        nearest = min(marks, key=lambda mark: math.dist(mark, point), default=point)
        return nearest if math.dist(nearest, point) <= SNAP_PIXELS * self.pixel else point

    def put(self, entity: Entity) -> None:
        """In the place of the one with its id."""
        self.entities[entity.id] = entity
        self.settle(lambda doubt: entity.id in doubt.entities)

    def reshape(self, entity: Entity, shape: Shape) -> None:
        self.put(self._sound(replace(entity, shape=shape)))

    def add(self, entities: Iterable[Entity]) -> None:
        for fresh, entity in enumerate(entities, max(self.entities, default=0) + 1):
            self.entities[fresh] = self._sound(replace(entity, id=fresh))

    def remove(self, entities: Sequence[Entity]) -> None:
        gone = {entity.id for entity in entities}
        for each in gone:
            del self.entities[each]
        self.settle(lambda doubt: not gone.isdisjoint(doubt.entities))

    def settle(self, is_settled: Callable[[Doubt], bool]) -> None:
        self.doubts = tuple(doubt for doubt in self.doubts if not is_settled(doubt))

    def settle_at(self, points: Iterable[Point]) -> None:
        places, reach = list(points), DOUBT_REACH_MM * self.sheet.scale
        self.settle(lambda d: not d.entities and any(math.dist(d.at, p) <= reach for p in places))

    def settle_on(self, shapes: Sequence[Shape]) -> None:
        reach = DOUBT_REACH_MM * self.sheet.scale
        boxes = [(shape, bounds([shape], reach)) for shape in shapes]

        def is_on(x: float, y: float) -> bool:
            return any(
                left - reach <= x <= right + reach
                and bottom - reach <= y <= top + reach
                and distance_to(shape, (x, y), self.pixel) <= reach
                for shape, (left, bottom, right, top) in boxes
            )

        self.settle(lambda doubt: not doubt.entities and is_on(*doubt.at))

    def box_of(self, shape: Shape) -> Rect:
        """In the scan's pixels."""
        left, bottom, right, top = bounds([shape], BOX_TOLERANCE_PIXELS * self.pixel)
        corners = (self.frame.point((x, y)) for x in (left, right) for y in (bottom, top))
        xs, ys = zip(*((round(x), round(y)) for x, y in corners), strict=True)
        return min(xs), min(ys), max(xs) + 1 - min(xs), max(ys) + 1 - min(ys)

    def _sound(self, entity: Entity) -> Entity:
        try:
            check_numbers(entity)
            check_entity(entity)
        except ValueError as error:
            raise UsageError(f"That would spoil the drawing: {error}.") from error
        return replace(entity, confidence=1.0, box=self.box_of(entity.shape))
