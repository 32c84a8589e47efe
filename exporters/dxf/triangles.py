"""R12 has no HATCH, so a fill is cut into SOLID triangles."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from ezdxf.math import Vec2, is_point_in_polygon_2d
from ezdxf.math.triangulation import mapbox_earcut_2d

from exporters.model.outline import flatten
from exporters.model.shapes import Fill, Point


def triangles(fill: Fill, flattening: float) -> Iterator[list[Point]]:
    """Rings inside an even number of others are solid, and the rest are holes."""
    rings = [Vec2.list(flatten(outline, flattening)) for outline in fill.outlines]
    around = _rings_around(rings)
    within = defaultdict(list)
    for ring, outer in zip(rings, around, strict=True):
        within[outer].append(ring)
    for index, ring in enumerate(rings):
        if len(around[index]) % 2 == 0:
            for triangle in mapbox_earcut_2d(ring, within[around[index] | {index}]):
                yield [(corner.x, corner.y) for corner in triangle]


def _rings_around(rings: Sequence[list[Vec2]]) -> list[frozenset[int]]:
    starts = np.array([tuple(ring[0]) for ring in rings])
    around: list[set[int]] = [set() for _ in rings]
    for index, ring in enumerate(rings):
        corners = np.array(list(map(tuple, ring)))
        in_box = ((corners.min(axis=0) <= starts) & (starts <= corners.max(axis=0))).all(axis=1)
        for other in np.flatnonzero(in_box).tolist():
            if other != index and is_point_in_polygon_2d(rings[other][0], ring) > 0:
                around[other].add(index)
    return list(map(frozenset, around))
