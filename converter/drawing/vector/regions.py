"""Areas of the page: what a fill covers, and where a path shows."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from converter.drawing.vector.joining import Run
from converter.drawing.vector.pieces import ROUND, Piece, ends_of, part_of, points_at, points_of
from converter.geometry.boxes import Box, grown
from converter.page.artwork import Clip, PaintedPath, Subpath
from converter.runtime.arrays import Points
from exporters.model.outline import flatten, reach
from exporters.model.shapes import Line, Point, Shape

Region = Any  # one of shapely's geometries

WHITE = "#ffffff"
# In units of the page's rounding, which is 0.03 mm. Arrowheads and letters do not cut lines.
SMALLEST_COLOURED_COVER = 200**2
CURVE_STEPS = 200


def filled_region(subpaths: Sequence[Subpath], even_odd: bool, rounding: float) -> Region:
    rings = [ring for each in subpaths if len(ring := points_of(each, rounding)) > 2]
    if not rings:
        return shapely.Polygon()
    if len(rings) == 1 and (polygon := shapely.Polygon(_columns(rings[0]))).is_valid:
        return polygon
    rings = [np.append(ring, ring[0]) for ring in rings]
    edges = shapely.union_all([shapely.LineString(_columns(ring)) for ring in rings])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(edges)))
    inner = shapely.get_coordinates(shapely.point_on_surface(faces)) @ [1, 1j]
    windings = np.zeros(len(faces), int)
    tree = shapely.STRtree(shapely.points(_columns(inner)))
    for ring in rings:
        near = tree.query(shapely.LineString(_columns(ring)))
        spokes = ring - inner[near, None]
        turns = np.angle(spokes[:, 1:] * spokes[:, :-1].conj()).sum(axis=1)
        windings[near] += np.rint(turns / (2 * np.pi)).astype(int)
    return shapely.union_all(faces[(windings % 2 if even_odd else windings) != 0])


class Visibility:
    """What clipping, the sheet's edge and fills that are painted later leave to be seen."""

    def __init__(
        self, sheet: Box, covers: Sequence[tuple[PaintedPath, Region]], rounding: float
    ) -> None:
        self._sheet, self._rounding = shapely.box(*sheet), rounding
        self._windows: dict[tuple[int, ...], Region] = {}
        smallest = SMALLEST_COLOURED_COVER * rounding**2
        self._covers = [
            (path, shapely.intersection(region, self._window(path.clip)))
            for path, region in covers
            if path.opaque and (path.fill == WHITE or region.area > smallest)
        ]
        self._tree = shapely.STRtree([region for _, region in self._covers])
        self._grounds = shapely.STRtree([each for path, each in covers if path.fill != WHITE])

    def region(
        self, box: Box, clip: Clip, order: int, colour: str, rim: float = 0
    ) -> Region | None:
        """The part of a box in which paint shows, or None for all of it.

        A stroke along a cover's edge still shows, by the `rim` of its width.
        """
        area, window = shapely.box(*box), self._window(clip)
        near = [self._covers[index] for index in self._tree.query(area, "intersects")]
        covers = [each for path, each in near if path.order > order and path.fill != colour]
        if not covers and window.covers(area):
            return None
        shown = shapely.intersection(window, area.buffer(1 + rim, join_style="mitre"))
        cover = shapely.union_all(covers)
        return shown.difference(cover.buffer(-rim, join_style="mitre") if rim else cover)

    def shows(self, point: Point, clip: Clip, order: int, colour: str) -> bool:
        region = self.region(grown(Box(*point, *point), 1e-6), clip, order, colour)
        return region is None or bool(shapely.intersects_xy(region, *point))

    def has_ground(self, shape: Shape) -> bool:
        """Whether white paint would show there, on a fill."""
        points = shapely.MultiPoint(reach(shape, self._rounding))
        return bool(len(self._grounds.query(points, "intersects")))

    def _window(self, clip: Clip) -> Region:
        """PDFium does not tell a clip's rule, and only even-odd makes sense of nested paths."""
        key = tuple(map(id, clip))
        if key not in self._windows:
            regions = (filled_region(path, True, self._rounding) for path in clip)
            window = shapely.intersection_all([self._sheet, *regions])
            self._windows[key] = window.buffer(ROUND * self._rounding / 10, join_style="mitre")
            shapely.prepare(self._windows[key])
        return self._windows[key]


def polygons_of(region: Region) -> list[Region]:
    parts = shapely.get_parts(shapely.get_parts(region))
    return [part for part in parts if isinstance(part, shapely.Polygon) and not part.is_empty]


def within(run: Run, region: Region) -> Iterator[Run]:
    """The parts of a run that lie in a region. A curve that is cut stays the same curve."""
    area = shapely.MultiPolygon(polygons_of(region))
    kept: Run = []
    for part in (part for piece in run if not area.is_empty for part in _parts_within(piece, area)):
        if kept and ends_of(kept[-1])[1] != ends_of(part)[0]:
            yield kept
            kept = []
        kept.append(part)
    if kept:
        yield kept


def box_of(run: Run, rounding: float) -> Box:
    xs, ys = zip(*(point for piece in run for point in flatten(piece, rounding)), strict=True)
    return Box(min(xs), min(ys), max(xs) + 1e-9, max(ys) + 1e-9)


def _parts_within(piece: Piece, area: Region) -> Iterator[Piece]:
    shares = np.linspace(0, 1, 2 if isinstance(piece, Line) else CURVE_STEPS)
    points = points_at(piece, shares)
    line = shapely.LineString(_columns(points))
    crossings = shapely.points(shapely.get_coordinates(line.intersection(area.boundary)))
    along = np.concatenate([[0], np.abs(np.diff(points)).cumsum()])
    cuts = np.interp(shapely.line_locate_point(line, crossings), along, shares).round(9)
    for first, last in pairwise(sorted({0.0, 1.0, *cuts.tolist()})):
        middle = points_at(piece, np.array([(first + last) / 2]))[0]
        if last - first > 1e-5 and shapely.intersects_xy(area, middle.real, middle.imag):
            yield part_of(piece, first, last)


def _columns(points: Points) -> Any:
    return np.column_stack([points.real, points.imag])
