"""Find the samples near a point, from compiled code."""

from typing import NamedTuple

import numpy as np

from converter.runtime.arrays import Indices, Points, SmallIndices
from converter.runtime.compiled import compiled, lean

MOST_NEIGHBOURS = 1024


class Grid(NamedTuple):
    points: Points
    cell: float
    columns: int
    rows: int
    bounds: Indices  # of each cell, row by row, within `order`
    order: SmallIndices


def make_grid(points: Points, shape: tuple[int, ...], cell: float) -> Grid:
    rows, columns = int(shape[0] / cell) + 1, int(shape[1] / cell) + 1
    return Grid(points, cell, columns, rows, *_sort_into_cells(points, cell, columns, rows))


@lean
def find_near(grid: Grid, point: complex, radius: float, found: Indices) -> int:
    """Write the indices of the samples within a radius into `found`, and count them."""
    left = max(int((point.real - radius) / grid.cell), 0)
    right = min(int((point.real + radius) / grid.cell), grid.columns - 1)
    top = max(int((point.imag - radius) / grid.cell), 0)
    bottom = min(int((point.imag + radius) / grid.cell), grid.rows - 1)
    count = 0
    for row in range(top, bottom + 1 if left <= right else 0):
        cell = row * grid.columns
        for at in range(grid.bounds[cell + left], grid.bounds[cell + right + 1]):
            gap = grid.points[grid.order[at]] - point
            if gap.real**2 + gap.imag**2 <= radius**2 and count < len(found):
                found[count] = grid.order[at]
                count += 1
    return count


@compiled
def _sort_into_cells(
    points: Points, cell: float, columns: int, rows: int
) -> tuple[Indices, SmallIndices]:
    cells = np.empty(len(points), np.int32)
    bounds = np.zeros(rows * columns + 2, np.int64)
    for at in range(len(points)):
        row = min(max(int(points[at].imag / cell), 0), rows - 1)
        cells[at] = row * columns + min(max(int(points[at].real / cell), 0), columns - 1)
        bounds[cells[at] + 2] += 1
    for at in range(1, len(bounds)):
        bounds[at] += bounds[at - 1]
    order = np.empty(len(points), np.int32)
    for at in range(len(points)):
        order[bounds[cells[at] + 1]] = at
        bounds[cells[at] + 1] += 1
    return bounds[:-1], order
