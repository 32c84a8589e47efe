"""Each shape as the DXF entity that a drafter would have drawn.

The group codes are those of the DXF reference, and in its order, which AutoCAD insists on.
"""

import cmath
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import assert_never

from ezdxf.lldxf import const

from exporters.dxf.records import SUBCLASS, Records, Tag, Tags
from exporters.dxf.triangles import triangles
from exporters.model.outline import flatten, halves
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
from exporters.spelling import one_line
from exporters.typeface import stretch

Pen = dict[int, str | float]  # by these group codes
LAYER, LINE_TYPE, WEIGHT, LINE_TYPE_SCALE = 8, 6, 370, 48

TEXT_STYLE = "UNSCAN"
MIN_FITTED_LETTERS = 4  # fewer, fitted to their width, are distorted by any other font
STRETCH_RANGE = 0.01, 100.0  # that AutoCAD accepts
FLAGS = 70
ORIGIN = (10, 0.0), (20, 0.0), (30, 0.0)
FACING_UP = (210, 0.0), (220, 0.0), (230, 1.0)


@dataclass(frozen=True)
class EntityWriter:
    records: Records
    per_mm: float
    flattening: float
    options: WriteOptions

    def add(self, shape: Shape, pen: Pen) -> None:
        for kind, body in self._entities(shape, dashed=LINE_TYPE in pen):
            self.records.add(kind, pen.items(), body)

    def _entities(self, shape: Shape, dashed: bool) -> Iterator[tuple[str, Tags]]:
        at, r12 = self._point, self.options.r12
        match shape:
            case Line(start, end):
                yield "LINE", [(SUBCLASS, "AcDbLine"), *at(start), *at(end, 11)]
            case Arc():
                yield "ARC", self._arc(shape)
            case Circle(centre, radius):
                yield "CIRCLE", self._circle(centre, radius)
            case Ellipse() | Spline() if r12:
                yield from self._entities(
                    Polyline.through(*flatten(shape, self.flattening)), dashed
                )
            case Ellipse():
                yield "ELLIPSE", self._ellipse(shape)
            case Spline():
                yield "SPLINE", self._spline(shape)
            case Polyline():
                yield from self._polyline(shape, dashed)
            case Fill() if r12:
                for a, b, c in triangles(shape, self.flattening):
                    yield "SOLID", [*at(a), *at(b, 11), *at(c, 12), *at(c, 13)]
            case Fill():
                yield "HATCH", self._hatch(shape)
            case Dot(point):
                yield "POINT", [(SUBCLASS, "AcDbPoint"), *at(point)]
            case Text():
                yield "TEXT", self._text(shape)
            case _:
                assert_never(shape)

    def _circle(self, centre: Point, radius: float) -> Tags:
        return (SUBCLASS, "AcDbCircle"), *self._point(centre), (40, radius * self.per_mm)

    def _arc(self, arc: Arc) -> Iterator[Tag]:
        centre = arc.centre
        yield from (*self._circle(centre, arc.radius), (SUBCLASS, "AcDbArc"))
        ends = (arc.start, arc.end) if arc.sweep > 0 else (arc.end, arc.start)  # anticlockwise
        for code, end in zip((50, 51), ends, strict=True):
            yield code, math.degrees(cmath.phase(complex(*end) - complex(*centre))) % 360

    def _ellipse(self, ellipse: Ellipse) -> Iterator[Tag]:
        first, sweep = (0.0, math.tau) if ellipse.closed else (ellipse.first, ellipse.sweep)
        yield SUBCLASS, "AcDbEllipse"
        yield from (*self._point(ellipse.centre), *self._point(ellipse.major, 11))
        yield from ((40, ellipse.ratio), (41, first), (42, first + sweep))

    def _spline(self, spline: Spline) -> Iterator[Tag]:
        """Triple knots make a cubic B-spline of the Bezier curves, exactly."""
        controls, spans = spline.controls, len(spline.controls) // 3
        knots = [0, *(knot for knot in range(spans + 1) for _ in range(3)), spans]
        yield from ((SUBCLASS, "AcDbSpline"), (FLAGS, 0), (71, 3))
        yield from ((72, len(knots)), (73, len(controls)), (74, 0))
        yield from ((40, float(knot)) for knot in knots)
        for control in controls:
            yield from self._point(control)

    def _polyline(self, polyline: Polyline, dashed: bool) -> Iterator[tuple[str, Tags]]:
        if not self.options.polylines:
            for piece in polyline.pieces:
                yield from self._entities(piece, dashed)
            return
        # Without PLINEGEN, dashes start again at every vertex.
        flags = const.LWPOLYLINE_PLINEGEN * dashed | const.LWPOLYLINE_CLOSED * polyline.closed
        vertices = self._vertices(polyline)
        if self.options.r12:
            yield "POLYLINE", [(66, 1), *ORIGIN, (FLAGS, flags)]
            for x, y, bulge in vertices:
                yield "VERTEX", [x, y, (30, 0.0), bulge]
            yield "SEQEND", []
        else:
            head: Tags = (SUBCLASS, "AcDbPolyline"), (90, len(vertices)), (FLAGS, flags)
            tags = [tag for vertex in vertices for tag in vertex if tag != (42, 0)]
            yield "LWPOLYLINE", [*head, *tags]

    def _hatch(self, fill: Fill) -> Iterator[Tag]:
        yield from ((SUBCLASS, "AcDbHatch"), *ORIGIN, *FACING_UP, (2, "SOLID"), (FLAGS, 1), (71, 0))
        yield 91, len(fill.outlines)
        for index, outline in enumerate(fill.outlines):
            vertices = self._vertices(halves(outline) if isinstance(outline, Circle) else outline)
            place = const.BOUNDARY_PATH_DEFAULT if index else const.BOUNDARY_PATH_EXTERNAL
            yield 92, place | const.BOUNDARY_PATH_POLYLINE
            yield from ((72, 1), (73, 1), (93, len(vertices)))  # with bulges, and closed
            yield from (tag for vertex in vertices for tag in vertex)
            yield 97, 0
        yield 75, const.HATCH_STYLE_NESTED  # the even-odd rule
        yield from ((76, const.HATCH_TYPE_PREDEFINED), (98, 0))

    def _text(self, text: Text) -> Iterator[Tag]:
        least, most = STRETCH_RANGE
        yield from ((SUBCLASS, "AcDbText"), *self._point(text.at), (40, text.height * self.per_mm))
        yield from ((1, escaped(text.text)), (50, math.degrees(text.angle) % 360))
        yield from ((41, min(max(round(stretch(text), 3), least), most)), (7, TEXT_STYLE))
        if len(text.text) >= MIN_FITTED_LETTERS and text.width:
            end = complex(*text.at) + cmath.rect(text.width, text.angle)
            yield from ((72, const.FIT), *self._point((end.real, end.imag), 11))
        yield SUBCLASS, "AcDbText"

    def _vertices(self, polyline: Polyline) -> list[tuple[Tag, Tag, Tag]]:
        """x, y and the bulge of the piece that starts there."""
        starts = [(piece.start, getattr(piece, "sweep", 0)) for piece in polyline.pieces]
        last = [] if polyline.closed else [(polyline.pieces[-1].end, 0)]
        return [
            ((10, x * self.per_mm), (20, y * self.per_mm), (42, math.tan(sweep / 4)))
            for (x, y), sweep in starts + last
        ]

    def _point(self, point: Point, code: int = 10) -> Tags:
        x, y = point
        return (code, x * self.per_mm), (code + 10, y * self.per_mm), (code + 20, 0.0)


def escaped(text: str) -> str:
    """Keep TEXT from reading a caret, %% or a backslash as the start of a code."""
    text = one_line(text).replace("^", "^ ")
    text = re.sub("%{2,}", lambda run: "%%%" * len(run[0]), text)
    return re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text)
