"""Each shape as the DXF entity that a drafter would have drawn."""

import cmath
import math
import re
from collections.abc import Iterator
from typing import Any, assert_never

from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts.base import BaseLayout
from ezdxf.lldxf import const
from ezdxf.math import Vec2, is_point_in_polygon_2d
from ezdxf.math.triangulation import mapbox_earcut_2d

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

Attributes = dict[str, Any]

TEXT_STYLE = "UNSCAN"
MIN_FITTED_LETTERS = 4  # fewer, fitted to their width, are distorted by any other font
STRETCH_RANGE = 0.01, 100.0  # that AutoCAD accepts


class EntityWriter:
    def __init__(
        self, space: BaseLayout, per_mm: float, flattening: float, options: WriteOptions
    ) -> None:
        self._space = space
        self._per_mm = per_mm
        self._flattening = flattening
        self._options = options

    def add(self, shape: Shape, attributes: Attributes) -> None:
        space, at = self._space, self._in_units
        match shape:
            case Line(start, end):
                space.add_line(at(start), at(end), attributes)
            case Arc():
                self._add_arc(shape, attributes)
            case Circle(centre, radius):
                space.add_circle(at(centre), radius * self._per_mm, attributes)
            case Ellipse() | Spline() if self._options.r12:
                self.add(Polyline.through(*flatten(shape, self._flattening)), attributes)
            case Ellipse(centre, major, ratio, first, sweep):
                first, last = (0, math.tau) if shape.closed else (first, first + sweep)
                space.add_ellipse(at(centre), at(major), ratio, first, last, dxfattribs=attributes)
            case Spline(controls):
                # Triple knots make a cubic B-spline of the Bezier curves, exactly.
                spans = len(controls) // 3
                knots = [0, *(knot for knot in range(spans + 1) for _ in range(3)), spans]
                space.add_open_spline(list(map(at, controls)), 3, knots, attributes)
            case Polyline():
                self._add_polyline(shape, attributes)
            case Fill() if self._options.r12:
                for triangle in _triangles(shape, self._flattening):
                    space.add_solid([at((each.x, each.y)) for each in triangle], attributes)
            case Fill():
                self._add_hatch(shape, attributes)
            case Dot(point):
                space.add_point(at(point), attributes)
            case Text():
                self._add_text(shape, attributes)
            case _:
                assert_never(shape)

    def _add_arc(self, arc: Arc, attributes: Attributes) -> None:
        centre = complex(*arc.centre)
        ends = (arc.start, arc.end) if arc.sweep > 0 else (arc.end, arc.start)  # anticlockwise
        first, last = (math.degrees(cmath.phase(complex(*end) - centre)) % 360 for end in ends)
        radius = arc.radius * self._per_mm
        self._space.add_arc(self._in_units(arc.centre), radius, first, last, dxfattribs=attributes)

    def _add_polyline(self, polyline: Polyline, attributes: Attributes) -> None:
        if not self._options.polylines:
            for piece in polyline.pieces:
                self.add(piece, attributes)
            return
        # Without this flag, dashes start again at every vertex.
        flags = const.LWPOLYLINE_PLINEGEN if "linetype" in attributes else 0
        vertices, attributes = self._vertices(polyline), attributes | {"flags": flags}
        if self._options.r12:
            self._space.add_polyline2d(
                vertices, "xyb", close=polyline.closed, dxfattribs=attributes
            )
            return
        # All at once: given one by one, each vertex would copy those before it.
        entity = self._space.add_lwpolyline((), close=polyline.closed, dxfattribs=attributes)
        entity.lwpoints.extend([(x, y, 0, 0, bulge) for x, y, bulge in vertices])

    def _add_hatch(self, fill: Fill, attributes: Attributes) -> None:
        hatch = self._space.add_hatch(const.BYLAYER, attributes)
        hatch.dxf.hatch_style = const.HATCH_STYLE_NESTED  # the even-odd rule
        for index, outline in enumerate(fill.outlines):
            path = halves(outline) if isinstance(outline, Circle) else outline
            flags = const.BOUNDARY_PATH_DEFAULT if index else const.BOUNDARY_PATH_EXTERNAL
            hatch.paths.add_polyline_path(self._vertices(path), flags=flags)

    def _add_text(self, text: Text, attributes: Attributes) -> None:
        least, most = STRETCH_RANGE
        style = {"style": TEXT_STYLE, "width": min(max(round(stretch(text), 3), least), most)}
        entity = self._space.add_text(
            escaped(text.text),
            height=text.height * self._per_mm,
            rotation=math.degrees(text.angle) % 360,
            dxfattribs=attributes | style,
        )
        start = Vec2(self._in_units(text.at))
        if len(text.text) >= MIN_FITTED_LETTERS and text.width:
            end = start + Vec2.from_angle(text.angle, text.width * self._per_mm)
            entity.set_placement(start, end, TextEntityAlignment.FIT)
        else:
            entity.set_placement(start)

    def _vertices(self, polyline: Polyline) -> list[tuple[float, float, float]]:
        """x, y and the bulge of the piece that starts there."""
        vertices = [
            (*self._in_units(piece.start), math.tan(getattr(piece, "sweep", 0) / 4))
            for piece in polyline.pieces
        ]
        last = [] if polyline.closed else [(*self._in_units(polyline.pieces[-1].end), 0.0)]
        return vertices + last

    def _in_units(self, point: Point) -> Point:
        return point[0] * self._per_mm, point[1] * self._per_mm


def escaped(text: str) -> str:
    """Keep TEXT from reading a caret, %% or a backslash as the start of a code."""
    text = one_line(text).replace("^", "^ ")
    text = re.sub("%{2,}", lambda run: "%%%" * len(run[0]), text)
    return re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text)


def _triangles(fill: Fill, flattening: float) -> Iterator[list[Vec2]]:
    """R12 has no HATCH. Rings inside an even number of others are solid, the rest are holes."""
    rings = [Vec2.list(flatten(outline, flattening)) for outline in fill.outlines]
    around = [
        {
            index
            for index, other in enumerate(rings)
            if other is not ring and is_point_in_polygon_2d(ring[0], other) > 0
        }
        for ring in rings
    ]
    for index, ring in enumerate(rings):
        if len(around[index]) % 2 == 0:
            inside = around[index] | {index}
            holes = [hole for hole, outer in zip(rings, around, strict=True) if outer == inside]
            yield from map(list, mapbox_earcut_2d(ring, holes))
