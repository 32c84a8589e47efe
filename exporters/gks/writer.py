"""Write a drawing as pen movements."""

import json
import math
from collections.abc import Iterator
from itertools import groupby
from typing import assert_never

from exporters.model.drawing import Drawing, Entity
from exporters.model.shapes import (
    Arc,
    Circle,
    Dot,
    Ellipse,
    Fill,
    Line,
    Point,
    Polyline,
    Shape,
    Spline,
    Text,
)
from exporters.options import WriteOptions
from exporters.spelling import DECIMALS, number

VERSION = 1
RATIO_DECIMALS = 8  # for ratios and angles, whose error grows with the shape


def gks_bytes(drawing: Drawing, options: WriteOptions) -> bytes:
    return "".join(f"{line}\n" for line in _lines(drawing, _Pen(options.relative))).encode("ascii")


def _lines(drawing: Drawing, pen: "_Pen") -> Iterator[str]:
    yield f"UNSCAN_GKS {VERSION}"
    yield _words("SHEET", *drawing.size)
    yield f"SCALE {number(drawing.scale, RATIO_DECIMALS)}"
    yield f"CAD_UNITS {drawing.units}"
    for name, entities in drawing.layers.items():
        yield f"SEGMENT {json.dumps(name)}"
        for entity in entities:
            yield from pen.attributes(entity)
            yield from pen.draw(entity.shape)
        yield "END_SEGMENT"
    net_of = drawing.circuit.net_names() if drawing.circuit else {}
    for symbol, entities in drawing.groups:
        yield f"SEGMENT {json.dumps(symbol.name)}"
        yield f"{_words('SYMBOL', *symbol.at)} {json.dumps(symbol.kind)}"
        yield f"VALUE {json.dumps(symbol.value)}"
        for pin in symbol.pins:
            yield f"{_words('PIN', *pin.at)} {json.dumps(pin.name)}"
            yield f"NET {json.dumps(net_of[symbol.name, pin.name])}"
        for layer, run in groupby(entities, lambda entity: entity.layer):
            yield f"LAYER {json.dumps(layer)}"
            for entity in run:
                yield from pen.attributes(entity)
                yield from pen.draw(entity.shape)
        yield "END_SEGMENT"
    yield "END"


class _Pen:
    """Remembers its place and its attributes, as the reader will."""

    def __init__(self, relative: bool) -> None:
        self._relative = relative
        self._at: Point = (0.0, 0.0)
        self._attributes = ["WIDTH 0", "DASHES"]

    def attributes(self, entity: Entity) -> list[str]:
        before = self._attributes
        self._attributes = [_words("WIDTH", entity.width), _words("DASHES", *entity.dashes)]
        return [line for line in self._attributes if line not in before]

    def draw(self, shape: Shape) -> Iterator[str]:
        match shape:
            case Line() | Arc():
                yield from self._path((shape,))
            case Polyline(pieces) if _is_polygon(shape):
                corners = [piece.start for piece in pieces]
                is_rectangle = corners == rectangle_corners(corners[0], corners[2])
                yield (
                    self._to("RECT", *corners[::2])
                    if is_rectangle
                    else self._to("POLYGON", *corners)
                )
            case Polyline(pieces):
                yield from self._path(pieces)
            case Circle(centre, radius):
                yield _words(self._to("CIRCLE", centre), radius)
            case Ellipse(centre, major, ratio, first, sweep):
                angles = () if shape.closed else (math.degrees(first), math.degrees(sweep))
                head = _words(self._to("ELLIPSE", centre), *major)
                yield _words(head, ratio, *angles, decimals=RATIO_DECIMALS)
            case Spline(controls):
                yield self._to("MOVE", controls[0])
                for index in range(1, len(controls), 3):
                    yield self._to("CURVE", *controls[index : index + 3])
            case Fill(outlines):
                yield "FILL"
                for outline in outlines:
                    yield from self.draw(outline)
                yield "END_FILL"
            case Dot(point):
                yield self._to("POINT", point)
            case Text(text, at, height, width, angle):
                head = _words(self._to("TEXT", at), height, width, math.degrees(angle))
                yield f"{head} {json.dumps(text)}"
            case _:
                assert_never(shape)

    def _path(self, pieces: tuple[Line | Arc, ...]) -> Iterator[str]:
        yield self._to("MOVE", pieces[0].start)
        for piece in pieces:
            if isinstance(piece, Line):
                yield self._to("LINE", piece.end)
            else:
                yield self._to("ARC", piece.at(0.5), piece.end)

    def _to(self, primitive: str, *points: Point) -> str:
        """Steps join rounded places, so that errors never add up."""
        values: list[float] = []
        for point in points:
            x, y = round(float(point[0]), DECIMALS), round(float(point[1]), DECIMALS)
            values += (x - self._at[0], y - self._at[1]) if self._relative else (x, y)
            self._at = x, y
        return _words(f"{primitive}_{'REL' if self._relative else 'ABS'}", *values)


def _is_polygon(polyline: Polyline) -> bool:
    pieces = polyline.pieces
    return polyline.closed and len(pieces) > 2 and all(isinstance(each, Line) for each in pieces)


def rectangle_corners(first: Point, opposite: Point) -> list[Point]:
    return [first, (opposite[0], first[1]), opposite, (first[0], opposite[1])]


def _words(head: str, *values: float, decimals: int = DECIMALS) -> str:
    return " ".join([head, *(number(value, decimals) for value in values)])
