"""Tell each entity which symbol or net it belongs to."""

import cmath
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, groupby
from typing import NamedTuple

import numpy as np

from converter.drawing.circuit.canvas import Canvas
from converter.drawing.circuit.inventory import Item, as_point
from converter.drawing.circuit.wires import Wiring
from converter.geometry.boxes import around, grown
from exporters.model.drawing import Entity
from exporters.model.outline import bounds
from exporters.model.shapes import Arc, Dot, Line, Polyline, Shape, Text

MARGIN_MODULES = 0.1
TOLERANCE_PIXELS = 0.5
ON_WIRE_PENS = 1.5


class _Owner(NamedTuple):
    symbol: str = ""
    net: str = ""


class Owners:
    def __init__(
        self, items: Sequence[Item], wiring: Wiring, nets: Mapping[int, str], canvas: Canvas
    ) -> None:
        """`nets` are by wire."""
        self._wiring, self._nets, self._reach = wiring, nets, ON_WIRE_PENS * canvas.pen + 1
        self._names = [item.symbol.name for item in items]
        boxes = [grown(item.box, MARGIN_MODULES * canvas.module) for item in items]
        self._boxes = np.array(boxes).reshape(-1, 4)
        self._labels = {word.entity: item.symbol.name for item in items for word in item.words}
        pins = [(n, complex(*pin.at)) for n, item in enumerate(items) for pin in item.symbol.pins]
        self._pins = np.array([at for _, at in pins], complex)
        self._pin_owners = np.array([owner for owner, _ in pins], int)

    def of_strokes(self, strokes: Sequence[Entity]) -> Iterator[Entity]:
        """A stroke is parted where it enters a symbol, and where it passes to another net."""
        for entity in strokes:
            shape = entity.shape
            if entity.dashes or not isinstance(shape, Line | Polyline):
                yield replace(entity, **self._owner(shape)._asdict())
                continue
            whole = shape.pieces if isinstance(shape, Polyline) else (shape,)
            pieces = [part for piece in whole for part in self._cut_at_pins(piece)]
            owners = list(map(self._owner, pieces))
            # A corner may be too short to have a strand of its own.
            owners = list(accumulate(owners, _or_before, initial=_first_net(owners)))[1:]
            for owner, run in groupby(zip(pieces, owners, strict=True), lambda pair: pair[1]):
                first, *rest = (piece for piece, _ in run)
                parted = Polyline((first, *rest)) if rest else first
                yield replace(entity, shape=parted, **owner._asdict())

    def of_texts(self, texts: Sequence[Entity]) -> list[Entity]:
        """A symbol has its labels, and whatever is written inside it."""
        return [
            replace(entity, symbol=self._labels.get(index) or self._holding(_middle(entity.shape)))
            for index, entity in enumerate(texts)
        ]

    def _cut_at_pins(self, piece: Line | Arc) -> list[Line | Arc]:
        """A straight line that runs in at one pin of a symbol and out at another."""
        start, end = complex(*piece.start), complex(*piece.end)
        if isinstance(piece, Arc) or start == end:
            return [piece]
        length, places = abs(end - start), (self._pins - start) / (end - start)
        passed = (np.abs(places.imag) * length < self._reach) & (np.abs(places.real - 0.5) < 0.5)
        passed &= np.bincount(self._pin_owners, passed)[self._pin_owners] > 1
        cuts = (start + share * (end - start) for share in np.unique(places.real[passed]).tolist())
        return list(Polyline.through(piece.start, *map(as_point, cuts), piece.end).pieces)

    def _owner(self, shape: Shape) -> _Owner:
        """The symbol that holds it, or else the net of the strand under its middle."""
        if symbol := self._holding(shape):
            return _Owner(symbol=symbol)
        wiring, middle = self._wiring, complex(*_middle(shape).at)
        _, strands = wiring.within(around(middle, 2 * self._reach * (1 + 1j)))
        wires = (wiring.joined[strand] for strand in strands.tolist())
        named = [self._nets[wire] for wire in wires if wire in self._nets]
        return _Owner(net=max(named, key=named.count, default=""))

    def _holding(self, shape: Shape) -> str:
        reach, boxes = np.array(bounds([shape], TOLERANCE_PIXELS)), self._boxes
        holds = (boxes[:, :2] <= reach[:2]).all(axis=1) & (boxes[:, 2:] >= reach[2:]).all(axis=1)
        return self._names[int(holds.argmax())] if holds.any() else ""


def _first_net(owners: Sequence[_Owner]) -> _Owner:
    return _Owner(net=next((owner.net for owner in owners if any(owner)), ""))


def _or_before(before: _Owner, owner: _Owner) -> _Owner:
    return owner if any(owner) else _Owner(net=before.net)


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
