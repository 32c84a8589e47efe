"""Write a drawing as pen movements."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import chain, groupby, pairwise
from typing import assert_never

from exporters.errors import UsageError
from exporters.model.annotations import Annotation, Dimension, Hatch, Leader
from exporters.model.checks import MAX_LENGTH, MIN_LENGTH
from exporters.model.circuit import PinName, Symbol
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
from exporters.stacking import Annotated, grouped_layers, rgb

VERSIONS = 1, 2  # the second adds colours, hidden layers and annotations
RATIO_DECIMALS = 8  # for ratios and angles, whose error grows with the shape
SIZE_DIGITS = 3  # that a size keeps however small it is, since it may not become zero
DIGITS_OF_A_FLOAT = 17
FARTHEST_STEP_MM = 1e10  # beyond this, floats lose the last decimal and steps do not add up
NEARLY_WHOLE_TURN = math.tau - 0.01


def gks_bytes(drawing: Drawing, options: WriteOptions) -> bytes:
    return "".join(f"{line}\n" for line in _lines(drawing, _Pen(options.relative))).encode("ascii")


def _lines(drawing: Drawing, pen: "_Pen") -> Iterator[str]:
    layers = grouped_layers(drawing)
    annotated = [item for items in layers.values() for item in items if isinstance(item, Annotated)]
    needs_more = annotated or drawing.hidden_layers or any(e.colour for e in drawing.entities)
    yield f"UNSCAN_GKS {VERSIONS[bool(needs_more)]}"
    yield _sizes("SHEET", *drawing.size)
    yield _sizes("SCALE", drawing.scale, decimals=RATIO_DECIMALS)
    yield f"CAD_UNITS {drawing.units}"
    yield from (f"HIDDEN {json.dumps(name)}" for name in drawing.hidden_layers)
    for name, items in layers.items():
        if entities := [item for item in items if isinstance(item, Entity)]:
            yield from _segment(name, pen.entities(entities))
    for annotation, members in annotated:
        name = f"{type(annotation).__name__.upper()} {annotation.id}"
        yield from _segment(name, _annotation(annotation, pen), _on_layers(members, pen))
    net_of = drawing.circuit.net_names() if drawing.circuit else {}
    for symbol, members in drawing.groups:
        yield from _segment(symbol.name, _symbol(symbol, net_of), _on_layers(members, pen))
    yield "END"


def _segment(name: str, *parts: Iterable[str]) -> Iterator[str]:
    return chain([f"SEGMENT {json.dumps(name)}"], *parts, ["END_SEGMENT"])


def _on_layers(entities: Iterable[Entity], pen: "_Pen") -> Iterator[str]:
    for layer, run in groupby(entities, lambda entity: entity.layer):
        yield f"LAYER {json.dumps(layer)}"
        yield from pen.entities(run)


def _symbol(symbol: Symbol, net_of: Mapping[PinName, str]) -> Iterator[str]:
    yield f"{_words('SYMBOL', *symbol.at)} {json.dumps(symbol.kind)}"
    yield f"VALUE {json.dumps(symbol.value)}"
    for pin in symbol.pins:
        yield f"{_words('PIN', *pin.at)} {json.dumps(pin.name)}"
        yield f"NET {json.dumps(net_of[symbol.name, pin.name])}"


def _annotation(annotation: Annotation, pen: "_Pen") -> Iterator[str]:
    match annotation:
        case Dimension(kind=kind, tips=tips, origins=origins, vertex=vertex):
            distinct = (*tips, vertex) if vertex else tips
            head = _words(
                "DIMENSION", *chain(*tips, *origins, vertex or ()), decimals=_apart(distinct)
            )
            yield f"{head} {json.dumps(kind)}"
        case Leader(points=points):
            yield _words("LEADER", *chain(*points), decimals=_apart(points))
        case Hatch(outlines=outlines, families=families):
            for each in families:
                head = _words("HATCH", *each.through)
                head = _words(head, _degrees(each.angle), decimals=RATIO_DECIMALS)
                yield _sizes(head, each.spacing, decimals=RATIO_DECIMALS)
            yield from pen.area("BOUNDARY", outlines)
    if not isinstance(annotation, Hatch):
        head = _words("TERMINATOR", annotation.terminator_size)
        yield f"{head} {json.dumps(annotation.terminator)}"


class _Pen:
    """Remembers its place and its attributes, as the reader will."""

    def __init__(self, relative: bool) -> None:
        self._relative = relative
        self._at = Decimal(0), Decimal(0)
        self._attributes = ["WIDTH 0", "DASHES", "COLOUR"]

    def entities(self, entities: Iterable[Entity]) -> Iterator[str]:
        for entity in entities:
            before = self._attributes
            self._attributes = [
                _words("WIDTH", entity.width),
                _sizes("DASHES", *entity.dashes),
                _words("COLOUR", *(rgb(entity.colour) if entity.colour else ())),
            ]
            yield from (line for line in self._attributes if line not in before)
            yield from self.draw(entity.shape)

    def area(self, keyword: str, outlines: Iterable[Polyline | Circle]) -> Iterator[str]:
        yield keyword
        for outline in outlines:
            # One piece alone would be read as a line, which closes nothing.
            if isinstance(outline, Polyline) and len(outline.pieces) == 1:
                yield from self.draw(Polyline(outline.pieces * 2))
            else:
                yield from self.draw(outline)
        yield f"END_{keyword}"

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
                yield _sizes(self._to("CIRCLE", centre), radius)
            case Ellipse(centre, major, ratio, first, sweep):
                decimals = _decimals(math.hypot(*major), DECIMALS)
                head = _words(self._to("ELLIPSE", centre), *major, decimals=decimals)
                head = _sizes(head, ratio, decimals=RATIO_DECIMALS)
                if not shape.closed:
                    head = _words(head, _degrees(first), decimals=RATIO_DECIMALS)
                    head = _sizes(head, math.degrees(sweep), decimals=RATIO_DECIMALS)
                yield head
            case Spline(controls):
                yield self._to("MOVE", controls[0])
                for index in range(1, len(controls), 3):
                    yield self._to("CURVE", *controls[index : index + 3])
            case Fill(outlines):
                yield from self.area("FILL", outlines)
            case Dot(point):
                yield self._to("POINT", point)
            case Text(text, at, height, width, angle):
                head = _words(_sizes(self._to("TEXT", at), height), width, _degrees(angle))
                yield f"{head} {json.dumps(text)}"
            case _:
                assert_never(shape)

    def _path(self, pieces: tuple[Line | Arc, ...]) -> Iterator[str]:
        yield self._to("MOVE", pieces[0].start)
        for piece in pieces:
            if isinstance(piece, Line):
                yield self._to("LINE", piece.end)
            elif abs(piece.sweep) > NEARLY_WHOLE_TURN:  # its ends may round to one point
                yield self._to("ARC", piece.at(0.25), piece.at(0.5))
                yield self._to("ARC", piece.at(0.75), piece.end)
            else:
                yield self._to("ARC", piece.at(0.5), piece.end)

    def _to(self, primitive: str, *points: Point) -> str:
        """Steps join rounded places, so that errors never add up."""
        if (farthest := max(map(abs, chain(*points)))) > MAX_LENGTH:
            raise UsageError(
                f"An arc reaches {farthest:g} mm, over the limit of {MAX_LENGTH:g} for .gks. "
                "Mend its sweep."
            )
        absolute = _words(f"{primitive}_ABS", *chain(*points))
        if not self._relative:
            return absolute
        places = [*self._at, *map(Decimal, absolute.split()[1:])]
        steps = [after - before for before, after in zip(places, places[2:], strict=False)]
        self._at = places[-2], places[-1]
        if max(map(abs, places)) > FARTHEST_STEP_MM:
            return absolute
        return " ".join([f"{primitive}_REL", *(f"{step.normalize():zf}" for step in steps)])


def _is_polygon(polyline: Polyline) -> bool:
    pieces = polyline.pieces
    return polyline.closed and len(pieces) > 2 and all(isinstance(each, Line) for each in pieces)


def rectangle_corners(first: Point, opposite: Point) -> list[Point]:
    return [first, (opposite[0], first[1]), opposite, (first[0], opposite[1])]


def _words(head: str, *values: float, decimals: int = DECIMALS) -> str:
    return " ".join([head, *(number(value, decimals) for value in values)])


def _sizes(head: str, *sizes: float, decimals: int = DECIMALS) -> str:
    return " ".join([head, *(number(size, _decimals(size, decimals)) for size in sizes)])


def _decimals(size: float, usual: int) -> int:
    """Enough to tell a size from zero. Near the least that is allowed, no digit may be lost."""
    if size <= 0 or size >= 10 ** (SIZE_DIGITS - 1 - usual):
        return usual
    digits = SIZE_DIGITS if size > 10 * MIN_LENGTH else DIGITS_OF_A_FLOAT
    return digits - 1 - math.floor(math.log10(size))


def _apart(points: Sequence[Point]) -> int:
    """Enough decimals to keep neighbours apart."""
    neighbours = pairwise([*points, points[0]])
    return max(_decimals(math.dist(*pair), DECIMALS) for pair in neighbours)


def _degrees(angle: float) -> float:
    return math.degrees(math.fmod(angle, math.tau))
