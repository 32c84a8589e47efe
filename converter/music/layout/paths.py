"""Cheapest paths across a table of costs, which is how faint and wandering lines are held.

A path moves at most one row a column. Stable paths are those of dos Santos Cardoso, Capela,
Rebelo, Guedes and Pinto da Costa, "Staff detection with stable paths", which Castro took to grey.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from converter.runtime.arrays import Floats, Floats32, Indices, Table
from converter.runtime.compiled import compiled


def cheapest_path(costs: Floats | Floats32, step_cost: float) -> Indices:
    """The row in each column of the best path from the left edge to the right."""
    totals, moves = _sweep(np.ascontiguousarray(costs.T, np.float64), float(step_cost))
    return np.asarray(_walk_back(moves, np.array([totals.argmin()], np.int64))[0])


def stable_paths(costs: Floats, step_cost: float) -> Indices:
    """All paths, one a row, that are the best way across from either of their own two ends."""
    columns = np.ascontiguousarray(costs.T, np.float64)
    ends = np.arange(len(costs), dtype=np.int64)
    to_right = _walk_back(_sweep(columns, float(step_cost))[1], ends)
    to_left = _walk_back(_sweep(columns[::-1].copy(), float(step_cost))[1], ends)
    return np.asarray(to_right[to_left[to_right[:, 0], 0] == ends])


@compiled
def _sweep(costs: Table, step_cost: float) -> tuple[Floats, NDArray[np.int8]]:
    """The least cost of reaching each row of the last column, and the move into every cell."""
    columns, rows = costs.shape
    totals = costs.copy()
    moves = np.zeros((columns, rows), np.int8)
    for column in range(1, columns):
        for row in range(rows):
            best = totals[column - 1, row]
            for move in (-1, 1):
                if 0 <= row + move < rows and totals[column - 1, row + move] + step_cost < best:
                    best, moves[column, row] = totals[column - 1, row + move] + step_cost, move
            totals[column, row] += best
    return totals[columns - 1], moves


@compiled
def _walk_back(moves: Annotated[NDArray[np.int8], 2], ends: Indices) -> Indices:
    paths = np.empty((len(ends), len(moves)), np.int64)
    for index in range(len(ends)):
        row = ends[index]
        for column in range(len(moves) - 1, -1, -1):
            paths[index, column] = row
            row += moves[column, row]
    return paths
