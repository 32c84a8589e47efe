"""Tell each entity which symbol or net it belongs to."""

import cmath
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from converter.drawing.circuit.inventory import Item
from converter.drawing.circuit.wires import Wiring
from converter.geometry.boxes import around, grown
from exporters.model.drawing import Entity
from exporters.model.outline import bounds
from exporters.model.shapes import Arc, Dot, Line, Polyline, Shape, Text

MARGIN_MODULES = 0.1
TOLERANCE_PIXELS = 0.5
ON_WIRE_PENS = 1.5


class Owners:
    def __init__(self, items: Sequence[Item], module: float) -> None:
        self._names = [item.symbol.name for item in items]
        boxes = [grown(item.box, MARGIN_MODULES * module) for item in items]
        self._boxes = np.array(boxes).reshape(-1, 4)
        self._labels = {word.entity: item.symbol.name for item in items for word in item.words}

    def of_strokes(self, strokes: Sequence[Entity]) -> Iterator[Entity]:
        """A polyline that runs from a wire on into a symbol is parted there."""
        for entity in strokes:
            if not isinstance(entity.shape, Polyline) or entity.dashes:
                yield replace(entity, symbol=self._holding(entity.shape))
                continue
            for name, run in groupby(entity.shape.pieces, self._holding):
                first, *rest = run
                yield replace(
                    entity, shape=Polyline((first, *rest)) if rest else first, symbol=name
                )

    def of_texts(self, texts: Sequence[Entity]) -> list[Entity]:
        """A symbol has its labels, and whatever is written inside it."""
        return [
            replace(entity, symbol=self._labels.get(index) or self._holding(_middle(entity.shape)))
            for index, entity in enumerate(texts)
        ]

    def _holding(self, shape: Shape) -> str:
        reach, boxes = np.array(bounds([shape], TOLERANCE_PIXELS)), self._boxes
        holds = (boxes[:, :2] <= reach[:2]).all(axis=1) & (boxes[:, 2:] >= reach[2:]).all(axis=1)
        return self._names[int(holds.argmax())] if holds.any() else ""


def with_net(entity: Entity, wiring: Wiring, nets: Mapping[int, str], pen: float) -> Entity:
    """`nets` are by wire. The strand under the entity's middle decides."""
    if entity.symbol:
        return entity
    middle = complex(*_middle(entity.shape).at)
    _, owners = wiring.within(around(middle, 2 * (ON_WIRE_PENS * pen + 1) * (1 + 1j)))
    named = [nets[wire] for owner in owners.tolist() if (wire := wiring.joined[owner]) in nets]
    return replace(entity, net=max(named, key=named.count)) if named else entity


def _middle(shape: Shape) -> Dot:
    match shape:
        case Polyline(pieces):
            return _middle(max(pieces, key=lambda p: abs(complex(*p.end) - complex(*p.start))))
        case Line(start, end):  # not the very middle, which is where crossings like to be
            at = 0.57 * complex(*start) + 0.43 * complex(*end)
        case Arc():
            at = complex(*shape.at(0.25))
        case Text(_, start, height, width, angle):
            at = complex(*start) + cmath.rect(0.5, angle) * complex(width, -height)
        case _:
            left, top, right, bottom = bounds([shape], TOLERANCE_PIXELS)
            at = complex(left + right, top + bottom) / 2
    return Dot((at.real, at.imag))
