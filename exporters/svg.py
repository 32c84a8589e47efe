"""SVG at true size, with an Inkscape layer for each of the drawing's."""

import base64
import io
import math
from typing import Any, assert_never

import svgwrite
from svgwrite.extensions import Inkscape

from exporters.model.circuit import Symbol
from exporters.model.drawing import DEFAULT_PEN_MM, SYMBOL_LAYER, Drawing, Entity
from exporters.model.outline import halves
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
from exporters.pictures import Underlay
from exporters.spelling import number, one_line
from exporters.stacking import UNDERLAY_LAYER, Annotated, grouped_layers, is_tint
from exporters.typeface import CAP_HEIGHT, FAMILIES, stretch
from exporters.units import UNITS_PER_MM

PEN = {"fill": "none", "stroke": "black", "stroke_linecap": "round", "stroke_linejoin": "round"}
SOLID = {"fill": "black", "stroke": "none"}
UNDERLAY_OPACITY = 0.4
LONGEST_ARC_HALF_TURNS = 0.9  # a longer arc is written as two


def svg_bytes(drawing: Drawing, options: WriteOptions | None = None) -> bytes:
    """User units are millimetres. y is flipped in the numbers, so that no transform is needed."""
    per_mm = UNITS_PER_MM[drawing.units]
    size = [number(side * per_mm, 6) + drawing.units for side in drawing.size]
    view = "0 0 " + " ".join(map(number, drawing.size))
    document = svgwrite.Drawing(size=size, viewBox=view, debug=False)
    inkscape, writer = Inkscape(document), _ElementWriter(document, drawing)
    if options and options.underlay:
        layer = document.add(inkscape.layer(UNDERLAY_LAYER, locked=True, id="underlay"))
        layer.add(writer.image(options.underlay))
    layers = sorted(grouped_layers(drawing).items(), key=lambda each: not any(map(_tint, each[1])))
    for index, (name, items) in enumerate(layers, 1):
        layer = document.add(inkscape.layer(one_line(name), id=f"layer{index}", **PEN))
        if name in drawing.hidden_layers:
            layer["style"] = "display:none"
        for item in sorted(items, key=lambda item: not _tint(item)):
            layer.add(writer.element(item) if isinstance(item, Entity) else writer.annotation(item))
    if groups := drawing.groups:
        layer = document.add(inkscape.layer(SYMBOL_LAYER, id="symbols", **PEN))
        for index, (symbol, entities) in enumerate(groups, 1):
            layer.add(writer.symbol(symbol, entities))["id"] = f"symbol{index}"
        if SYMBOL_LAYER in drawing.hidden_layers:
            layer["style"] = "display:none"
    stream = io.StringIO()
    document.write(stream)
    # One element a line. Markup in lettering is escaped, so that this cannot match there.
    return stream.getvalue().replace("><", ">\n<").encode() + b"\n"


def _tint(item: Entity | Annotated) -> bool:
    return isinstance(item, Entity) and is_tint(item)


class _ElementWriter:
    def __init__(self, document: svgwrite.Drawing, drawing: Drawing) -> None:
        self._make = document
        self._top = drawing.size[1]
        self._scale = drawing.scale

    def image(self, underlay: Underlay) -> Any:
        (columns, rows), across, up = underlay.pixels, underlay.across, underlay.up
        steps = across[0] / columns, -across[1] / columns, -up[0] / rows, up[1] / rows
        top_left = self._flipped((underlay.corner[0] + up[0], underlay.corner[1] + up[1]))
        return self._make.image(
            f"data:image/png;base64,{base64.b64encode(underlay.image).decode()}",
            size=underlay.pixels,
            transform=f"matrix({' '.join([*(number(step, 10) for step in steps), *top_left])})",
            opacity=UNDERLAY_OPACITY,
        )

    def annotation(self, item: Annotated) -> Any:
        kind = type(item.annotation).__name__.lower()
        group = self._make.g(id=f"{kind}{item.annotation.id}", class_=kind)
        for entity in item.members:
            group.add(self.element(entity))
        return group

    def symbol(self, symbol: Symbol, entities: list[Entity]) -> Any:
        group = self._make.g()
        group["inkscape:label"] = group["data-designator"] = one_line(symbol.name)
        group["data-kind"], group["data-value"] = one_line(symbol.kind), one_line(symbol.value)
        for entity in entities:
            group.add(self.element(entity))
        return group

    def element(self, entity: Entity) -> Any:
        pen = (entity.width or DEFAULT_PEN_MM) * self._scale
        element = self._shape(entity.shape, pen)
        is_stroke = not isinstance(entity.shape, Fill | Dot | Text)
        if entity.colour:
            element["stroke" if is_stroke else "fill"] = entity.colour
        if is_tint(entity):  # a layer may lie over another whose lines cross its tints
            element["style"] = "mix-blend-mode:multiply"
        if is_stroke:
            element["stroke-width"] = number(pen)
            if entity.dashes:
                # Dashes were measured as inked, and round caps would lengthen them.
                lengths = (number(length * self._scale) for length in entity.dashes)
                element.update({"stroke-dasharray": " ".join(lengths), "stroke-linecap": "butt"})
        return element

    def _shape(self, shape: Shape, pen: float) -> Any:
        make, at = self._make, self._flipped
        match shape:
            case Line(start, end):
                return make.line(at(start), at(end))
            case Arc():
                return make.path(self._path(Polyline((shape,))))
            case Circle(centre, radius):
                return make.circle(at(centre), number(radius))
            case Ellipse():
                return self._ellipse(shape)
            case Spline(controls):
                first, *rest = map(self._pair, controls)
                closing = " Z" if controls[0] == controls[-1] else ""
                return make.path(f"M {first} C {' '.join(rest)}{closing}")
            case Polyline():
                return make.path(self._path(shape))
            case Fill(outlines):
                paths = (halves(each) if isinstance(each, Circle) else each for each in outlines)
                return make.path(" ".join(map(self._path, paths)), fill_rule="evenodd", **SOLID)
            case Dot(point):
                return make.circle(at(point), number(pen / 2), **SOLID)
            case Text():
                return self._text(shape)
            case _:
                assert_never(shape)

    def _path(self, polyline: Polyline) -> str:
        steps = [f"M {self._pair(polyline.pieces[0].start)}", *map(self._step, polyline.pieces)]
        return " ".join([*steps, "Z"] if polyline.closed else steps)

    def _step(self, piece: Line | Arc) -> str:
        if isinstance(piece, Line):
            return f"L {self._pair(piece.end)}"
        # An SVG arc finds its centre from its ends, which is ill-conditioned near a half turn
        # and near a whole one: rounding would move it visibly.
        ends = (
            [piece.at(0.5), piece.end]
            if abs(piece.sweep) > LONGEST_ARC_HALF_TURNS * math.pi
            else [piece.end]
        )
        radius = number(piece.radius)
        return " ".join(
            f"A {radius},{radius} 0 0 {piece.sweep < 0:d} {self._pair(e)}" for e in ends
        )

    def _ellipse(self, ellipse: Ellipse) -> Any:
        long = math.hypot(*ellipse.major)
        radii = number(long), number(long * ellipse.ratio)
        tilt = number(-math.degrees(math.atan2(ellipse.major[1], ellipse.major[0])))
        if ellipse.closed:
            turn = f"rotate({tilt} {self._pair(ellipse.centre)})"
            return self._make.ellipse(self._flipped(ellipse.centre), radii, transform=turn)
        parameters = (ellipse.first + ellipse.sweep * third / 3 for third in range(4))
        first, *rest = (self._pair(ellipse.at(parameter)) for parameter in parameters)
        arcs = (f"A {','.join(radii)} {tilt} 0 0 {point}" for point in rest)
        return self._make.path(f"M {first} {' '.join(arcs)}")

    def _text(self, text: Text) -> Any:
        # Stretched by a transform, since Inkscape and plotters' programs disagree on textLength.
        place = f"translate({self._pair(text.at)}) rotate({number(-math.degrees(text.angle))})"
        element = self._make.text(
            one_line(text.text),
            transform=f"{place} scale({number(stretch(text))},1)",
            font_family=FAMILIES,
            font_size=number(text.height / CAP_HEIGHT),
            **SOLID,
        )
        element["xml:space"] = "preserve"
        return element

    def _flipped(self, point: Point) -> tuple[str, str]:
        return number(point[0]), number(self._top - point[1])

    def _pair(self, point: Point) -> str:
        return ",".join(self._flipped(point))
