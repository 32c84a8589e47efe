"""The area that a hatch fills, bounded by the drawing's own strokes wherever it has them."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np
import shapely

from converter.drawing.annotations.linework import Piece
from converter.drawing.annotations.plane import geometry_of, path, unit, vertices, xy
from exporters.model.drawing import Entity
from exporters.model.shapes import Arc, Circle, Dot, Line, Polyline

CLOSE_PENS = 1.5  # strokes are drawn out by this much, to close the gaps at their ends
MIN_COVERED_SHARE = 0.35
# A face's corners are bare for about a spacing. Little more of it may be.
BARE_SPACINGS, MAX_BARE_SHARE = 1.3, 0.06
SLIT_SPACINGS = 1.05  # half the width of a slit
SAME_OUTLINE_PENS = 0.8
MAX_SPILT_SHARE = 0.05  # of the area seen, in a face that counts as empty
MAX_ARC_HALF_TURNS = 1.5  # the ends of a fuller arc fix its centre badly


def faces_of(strokes: Sequence[Piece], pen: float) -> list[shapely.Geometry]:
    """The areas that strokes enclose."""
    lines = [
        _drawn_out(piece, CLOSE_PENS * pen) for piece in strokes if not isinstance(piece.shape, Dot)
    ]
    return list(shapely.get_parts(shapely.polygonize([shapely.union_all(lines)])))


def hatched_area(
    seen: shapely.Geometry,
    spacing: float,
    faces: Sequence[shapely.Geometry],
    bare: Sequence[shapely.Geometry],
    labels: shapely.Geometry,
    pen: float,
) -> tuple[shapely.Geometry, float]:
    """The area `seen` between strokes, rounded out to whole faces, and its share in such faces."""
    explained = shapely.union(seen, labels).buffer(BARE_SPACINGS * spacing, 2)
    filled, empty = [], list(bare)
    for face in faces:
        if not face.intersects(seen):
            continue
        covered = face.intersection(seen).area / face.area
        if (
            covered >= MIN_COVERED_SHARE
            and face.difference(explained).area < MAX_BARE_SHARE * face.area
        ):
            filled.append(face)
        elif (
            face.intersection(seen).area < MAX_SPILT_SHARE * seen.area
            and covered < MIN_COVERED_SHARE
        ):
            empty.append(face)
    enclosed = shapely.union_all(filled).difference(shapely.union_all(bare))
    rest = _without_slits(seen, spacing).difference(shapely.union_all([enclosed, *empty]))
    rest = rest.buffer(-pen / 2, join_style="mitre").buffer(pen / 2 * 1.01, join_style="mitre")
    open_parts = [
        part.simplify(pen / 2) for part in shapely.get_parts(rest) if part.area > spacing**2 / 2
    ]
    area = shapely.union_all([enclosed, *open_parts])
    parts = [
        _without_pinholes(part, (2 * pen) ** 2)
        for part in _polygons(area)
        if part.area > pen * spacing and not part.buffer(-min(pen, spacing / 2), 1).is_empty
    ]
    area = shapely.MultiPolygon(parts)
    return area, enclosed.area / area.area if parts else 0.0


def outlines_of(
    area: shapely.Geometry, strokes: Sequence[Piece], pixel: float
) -> tuple[Polyline, ...]:
    """Its rings, with arcs again where they follow arcs."""
    curves = [piece for piece in strokes if isinstance(piece.shape, Arc | Circle)]
    tree = shapely.STRtree([piece.geometry for piece in curves])
    outlines = []
    for ring in shapely.get_rings(_polygons(area)):
        points = vertices(shapely.remove_repeated_points(ring, pixel / 100))
        middles = (points[:-1] + points[1:]) / 2
        edges, hits = tree.query(shapely.points(middles.real, middles.imag), "dwithin", pixel / 100)
        on = dict(zip(edges.tolist(), hits.tolist(), strict=True))
        pieces: list[Line | Arc] = []
        count = len(middles)  # a ring may start in the middle of an arc
        start = next((n for n in range(count) if on.get(n) != on.get((n - 1) % count)), 0)
        for curve, group in groupby(np.roll(range(count), -start).tolist(), on.get):
            edges = list(group)
            run = points[[*edges, edges[-1] + 1]].tolist()
            pieces += _straight(run, pixel) if curve is None else _round(run, curves[curve], pixel)
        outlines.append(Polyline(tuple(pieces)))
    return tuple(outlines)


class ClosedShapes:
    """The drawing's closed outlines, which a hatch's boundary should be where it can."""

    def __init__(self, entities: Sequence[Entity], pen: float) -> None:
        shapes = (entity.shape for entity in entities)
        self._shapes = [
            s for s in shapes if isinstance(s, Circle) or (isinstance(s, Polyline) and s.closed)
        ]
        self._tree = shapely.STRtree([geometry_of(shape, pen / 10) for shape in self._shapes])
        self._pen = pen

    def like(self, outline: Polyline | Circle) -> Polyline | Circle:
        ring = geometry_of(outline, self._pen / 10)
        for index in np.sort(self._tree.query(ring)):
            if (
                ring.hausdorff_distance(self._tree.geometries[index])
                < SAME_OUTLINE_PENS * self._pen
            ):
                return self._shapes[int(index)]
        return outline


def _polygons(area: shapely.Geometry) -> list[shapely.Polygon]:
    return [part for part in shapely.get_parts(area) if isinstance(part, shapely.Polygon)]


def _without_slits(area: shapely.Geometry, spacing: float) -> shapely.Geometry:
    """A stroke that was traced badly leaves one between its neighbours."""
    closed = area.buffer(SLIT_SPACINGS * spacing, join_style="mitre")
    return shapely.union(area, closed.buffer(-SLIT_SPACINGS * spacing, join_style="mitre"))


def _without_pinholes(polygon: shapely.Polygon, least: float) -> shapely.Polygon:
    holes = [ring for ring in polygon.interiors if shapely.Polygon(ring).area > least]
    return shapely.Polygon(polygon.exterior, holes)


def _drawn_out(piece: Piece, by: float) -> shapely.Geometry:
    if not isinstance(piece.geometry, shapely.LineString) or piece.geometry.is_closed:
        return piece.geometry
    points = vertices(piece.geometry).tolist()
    before, after = (end + by * unit(end - inner) for end, inner in (points[:2], points[:-3:-1]))
    return path(before, *points, after)


def _straight(run: list[complex], pixel: float) -> Iterator[Line]:
    points = vertices(path(*run).simplify(pixel / 4)).tolist()
    return (Line(xy(start), xy(end)) for start, end in pairwise(points))


def _round(run: list[complex], curve: Piece, pixel: float) -> Iterator[Line | Arc]:
    assert isinstance(curve.shape, Arc | Circle)
    spokes = np.array(run) - complex(*curve.shape.centre)
    sweep = sum(map(cmath.phase, spokes[1:] / spokes[:-1]))
    if len(run) < 3 or abs(sweep) < 1e-3:
        yield from _straight(run, pixel)
    elif abs(sweep) > MAX_ARC_HALF_TURNS * math.pi:
        yield from _round(run[: len(run) // 2 + 1], curve, pixel)
        yield from _round(run[len(run) // 2 :], curve, pixel)
    else:
        yield Arc(xy(run[0]), xy(run[-1]), sweep)
