"""R12 has no HATCH, so a fill is cut into SOLID trapezoids, by a line that sweeps up the sheet."""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from exporters.model.outline import flatten
from exporters.model.shapes import Fill, Point


class _Edge(NamedTuple):
    low: Point
    high: Point

    def x_at(self, y: float) -> float:
        (x0, y0), (x1, y1) = self
        return x0 + (x1 - x0) * (y - y0) / (y1 - y0)


def trapezoids(fill: Fill, flattening: float) -> Iterator[tuple[Point, Point, Point, Point]]:
    """Lower left, lower right, upper left and upper right. The even-odd rule makes the holes."""
    edges = [
        _Edge(a, b) if a[1] < b[1] else _Edge(b, a)
        for outline in fill.outlines
        for a, b in pairwise(flatten(outline, flattening))
        if a[1] != b[1]
    ]
    starting, ending = defaultdict(list), defaultdict(list)
    for index, edge in enumerate(edges):
        starting[edge.low[1]].append(index)
        ending[edge.high[1]].append(index)
    levels = sorted({*starting, *ending})
    crossed: list[int] = []  # the edges that the line crosses, from the left
    floors: dict[tuple[int, int], float] = {}  # where the strip between two of them began
    for y, above in zip(levels, levels[1:] + levels[-1:], strict=True):
        for index in ending[y]:
            crossed.remove(index)
        middle = (y + above) / 2
        for index in starting[y]:
            insort(crossed, index, key=lambda each: edges[each].x_at(middle))
        strips = set(zip(crossed[::2], crossed[1::2], strict=True))
        for strip in sorted(floors.keys() - strips):
            floor, left, right = floors.pop(strip), edges[strip[0]], edges[strip[1]]
            a, b, c, d = ((side.x_at(at), at) for at in (floor, y) for side in (left, right))
            yield a, b, c, d
        floors |= dict.fromkeys(strips.difference(floors), y)
