"""A page's filled paths as entities."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np
import shapely

from converter.drawing.vector.joining import outline_of
from converter.drawing.vector.pieces import as_arcs, pieces_of, points_of, xy
from converter.drawing.vector.regions import WHITE, Region, Visibility, filled_region, polygons_of
from converter.geometry.boxes import Box
from converter.page.artwork import PaintedPath, Subpath
from exporters.model.drawing import Entity
from exporters.model.shapes import Circle, Fill, Line, Polyline

# Word processors and typesetters print a rule as a thin rectangle.
WIDEST_RULE, SHORTEST_RULE = 25, 200  # of the page's rounding, which is 0.03 mm
SHORTEST_RULE_WIDTHS = 15


def filled_regions(
    paths: Sequence[PaintedPath], rounding: float
) -> list[tuple[PaintedPath, Region]]:
    """CAD programs print an area as a run of triangles, which becomes one region again."""

    def mesh_of(path: PaintedPath) -> object:
        is_mesh = all(len(sub) <= 3 and max(map(len, sub)) == 2 for sub in path.subpaths)
        return (path.fill, path.layer, path.opaque, path.clip) if is_mesh else path.order

    regions = []
    for _, group in groupby(paths, mesh_of):
        if filled := [path for path in group if path.fill]:
            parts = [filled_region(path.subpaths, path.even_odd, rounding) for path in filled]
            regions.append((filled[-1], shapely.union_all(parts) if parts[1:] else parts[0]))
    return [(path, region) for path, region in regions if region.area]


def list_fills(
    regions: Sequence[tuple[PaintedPath, Region]], visible: Visibility, rounding: float
) -> Iterator[Entity]:
    for path, whole in regions:
        if path.fill == WHITE:
            continue
        shown = visible.region(Box(*whole.bounds), path.clip, path.order, path.fill)
        own = {frozenset(points_of(each, rounding).tolist()): each for each in path.subpaths}
        for polygon in polygons_of(whole if shown is None else whole.intersection(shown)):
            if polygon.area < rounding**2:
                continue
            rings = (polygon.exterior, *polygon.interiors)
            outlines = (_outline(ring, own, rounding) for ring in rings)
            fill = Fill(tuple(outline for outline in outlines if outline))
            if fill.outlines:
                yield _as_rule(Entity(fill, path.layer, colour=path.fill), polygon, rounding)


def _outline(
    ring: Region, own: dict[frozenset[complex], Subpath], rounding: float
) -> Polyline | Circle | None:
    """From the path's own curves where nothing has cut them."""
    points = (shapely.get_coordinates(ring) @ [1, 1j]).tolist()
    spans = own.get(frozenset(points)) or tuple(pairwise(points))
    closed = (*spans, (spans[-1][-1], spans[0][0]))
    pieces = [arc for piece in pieces_of(closed, rounding) for arc in as_arcs(piece, rounding)]
    return outline_of(pieces, rounding) if len(pieces) > 1 else None


def _as_rule(fill: Entity, polygon: Region, rounding: float) -> Entity:
    left, top, right, bottom = polygon.bounds
    width, length = sorted((right - left, bottom - top))
    shortest = max(SHORTEST_RULE * rounding, SHORTEST_RULE_WIDTHS * width)
    if (
        width > WIDEST_RULE * rounding
        or length < shortest
        or not np.isclose(polygon.area, width * length)
    ):
        return fill
    middle, half = complex(left + right, top + bottom) / 2, length / 2
    reach = half if right - left > bottom - top else 1j * half
    return replace(fill, shape=Line(xy(middle - reach), xy(middle + reach)), width=width)
