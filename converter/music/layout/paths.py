"""The cheapest path across a table of costs, which is how faint and wandering lines are held."""

import numpy as np

from converter.arrays import Floats, Indices
from converter.compiled import compiled


def cheapest_path(costs: Floats, step_cost: float) -> Indices:
    """The row in each column of the best path that moves at most one row a column."""
    return _cheapest_path(np.ascontiguousarray(costs.T, np.float64), float(step_cost))


@compiled
def _cheapest_path(costs: Floats, step_cost: float) -> Indices:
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
    path = np.empty(columns, np.int64)
    path[-1] = totals[-1].argmin()
    for column in range(columns - 1, 0, -1):
        path[column - 1] = path[column] + moves[column, path[column]]
    return path
