"""Each shape as the DXF entity that a drafter would have drawn.

The group codes are those of the DXF reference, and in its order, which AutoCAD insists on.
"""

import cmath
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import assert_never

from ezdxf.lldxf import const

from exporters.dxf.lettering import TextStyles, escaped, escaped_lines
from exporters.dxf.paragraphs import Paragraph
from exporters.dxf.pens import LINE_TYPE, Pen
from exporters.dxf.records import OWNER, SUBCLASS, Link, Records, Tag, Tags
from exporters.dxf.trapezoids import trapezoids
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
from exporters.typeface import stretch

MIN_FITTED_LETTERS = 4  # fewer, fitted to their width, are distorted by any other font
STRETCH_RANGE = 0.01, 100.0  # that AutoCAD accepts
# Of characters, so that a value keeps within 250 bytes. An escape is never split.
MTEXT_CHUNK = re.compile(r"(?:[\\^].|.){1,60}")
TOP_LEFT, LEFT_TO_RIGHT, EXACT_SPACING = 1, 1, 2
FLAGS = 70
ORIGIN = (10, 0.0), (20, 0.0), (30, 0.0)
FACING_UP = (210, 0.0), (220, 0.0), (230, 1.0)


@dataclass(frozen=True)
class EntityWriter:
    records: Records
    per_mm: float
    flattening: float
    options: WriteOptions
    styles: TextStyles

    def add(self, shape: Shape | Paragraph, pen: Pen, link: Link | None = None) -> None:
        for kind, body in self._entities(shape, dashed=LINE_TYPE in pen):
            self.records.add(kind, pen.items(), body, link)

    def point(self, point: Point, code: int = 10) -> Tags:
        x, y = point
        return (code, x * self.per_mm), (code + 10, y * self.per_mm), (code + 20, 0.0)

    def area(
        self, outlines: Sequence[Polyline | Circle], pattern: str, sources: Sequence[Link] = ()
    ) -> Iterator[Tag]:
        """A HATCH, up to the type of its pattern. It follows `sources`, one for each outline."""
        yield from ((SUBCLASS, "AcDbHatch"), *ORIGIN, *FACING_UP, (2, pattern))
        yield from ((FLAGS, int(pattern == "SOLID")), (71, int(bool(sources))), (91, len(outlines)))
        for index, outline in enumerate(outlines):
            vertices = self._vertices(halves(outline) if isinstance(outline, Circle) else outline)
            place = const.BOUNDARY_PATH_DEFAULT if index else const.BOUNDARY_PATH_EXTERNAL
            yield 92, place | const.BOUNDARY_PATH_POLYLINE
            yield from ((72, 1), (73, 1), (93, len(vertices)))  # with bulges, and closed
            yield from (tag for vertex in vertices for tag in vertex)
            yield from ((97, 1), (OWNER, sources[index].handle)) if sources else [(97, 0)]
        yield 75, const.HATCH_STYLE_NESTED  # the even-odd rule

    def _entities(self, shape: Shape | Paragraph, dashed: bool) -> Iterator[tuple[str, Tags]]:
        at, r12 = self.point, self.options.r12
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
                for a, b, c, d in trapezoids(shape, self.flattening):
                    yield "SOLID", [*at(a), *at(b, 11), *at(c, 12), *at(d, 13)]
            case Fill(outlines):
                solid = (76, const.HATCH_TYPE_PREDEFINED), (98, 0)
                yield "HATCH", [*self.area(outlines, "SOLID"), *solid]
            case Dot(point):
                yield "POINT", [(SUBCLASS, "AcDbPoint"), *at(point)]
            case Text():
                yield "TEXT", self._text(shape)
            case Paragraph():
                yield "MTEXT", self._paragraph(shape)
            case _:
                assert_never(shape)

    def _circle(self, centre: Point, radius: float) -> Tags:
        return (SUBCLASS, "AcDbCircle"), *self.point(centre), (40, radius * self.per_mm)

    def _arc(self, arc: Arc) -> Iterator[Tag]:
        centre = arc.centre
        yield from (*self._circle(centre, arc.radius), (SUBCLASS, "AcDbArc"))
        ends = (arc.start, arc.end) if arc.sweep > 0 else (arc.end, arc.start)  # anticlockwise
        for code, end in zip((50, 51), ends, strict=True):
            yield code, math.degrees(cmath.phase(complex(*end) - complex(*centre))) % 360

    def _ellipse(self, ellipse: Ellipse) -> Iterator[Tag]:
        first, sweep = (0.0, math.tau) if ellipse.closed else (ellipse.first, ellipse.sweep)
        yield SUBCLASS, "AcDbEllipse"
        yield from (*self.point(ellipse.centre), *self.point(ellipse.major, 11))
        yield from ((40, ellipse.ratio), (41, first), (42, first + sweep))

    def _spline(self, spline: Spline) -> Iterator[Tag]:
        """Triple knots make a cubic B-spline of the Bezier curves, exactly."""
        controls, spans = spline.controls, len(spline.controls) // 3
        knots = [0, *(knot for knot in range(spans + 1) for _ in range(3)), spans]
        yield from ((SUBCLASS, "AcDbSpline"), (FLAGS, 0), (71, 3))
        yield from ((72, len(knots)), (73, len(controls)), (74, 0))
        yield from ((40, float(knot)) for knot in knots)
        for control in controls:
            yield from self.point(control)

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

    def _text(self, text: Text) -> Iterator[Tag]:
        least, most = STRETCH_RANGE
        yield from ((SUBCLASS, "AcDbText"), *self.point(text.at), (40, text.height * self.per_mm))
        yield from ((1, escaped(text.text)), (50, math.degrees(text.angle) % 360))
        yield 41, min(max(round(stretch(text), 3), least), most)
        yield 7, self.styles.name(text.text)
        if len(text.text) >= MIN_FITTED_LETTERS and text.width:
            end = complex(*text.at) + cmath.rect(text.width, text.angle)
            yield from ((72, const.FIT), *self.point((end.real, end.imag), 11))
        yield SUBCLASS, "AcDbText"

    def _paragraph(self, paragraph: Paragraph) -> Iterator[Tag]:
        *leading, last = MTEXT_CHUNK.findall(escaped_lines(paragraph.lines))
        yield from ((SUBCLASS, "AcDbMText"), *self.point(paragraph.at))
        yield from ((40, paragraph.height * self.per_mm), (41, 0.0))  # no width, so no wrapping
        yield from ((71, TOP_LEFT + paragraph.alignment), (72, LEFT_TO_RIGHT))
        yield from (*((3, chunk) for chunk in leading), (1, last))
        least, most = STRETCH_RANGE
        yield (
            7,
            self.styles.name("".join(paragraph.lines), min(max(paragraph.stretch, least), most)),
        )
        yield from ((11, math.cos(paragraph.angle)), (21, math.sin(paragraph.angle)), (31, 0.0))
        yield from ((73, EXACT_SPACING), (44, paragraph.spacing))

    def _vertices(self, polyline: Polyline) -> list[tuple[Tag, Tag, Tag]]:
        """x, y and the bulge of the piece that starts there."""
        starts = [(piece.start, getattr(piece, "sweep", 0)) for piece in polyline.pieces]
        last = [] if polyline.closed else [(polyline.pieces[-1].end, 0)]
        return [
            ((10, x * self.per_mm), (20, y * self.per_mm), (42, math.tan(sweep / 4)))
            for (x, y), sweep in starts + last
        ]
