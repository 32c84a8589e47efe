"""The edges of solid ink."""

import numpy as np

from converter.runtime.arrays import Indices, Mask, Points
from converter.runtime.compiled import compiled


def trace_contours(mask: Mask) -> list[Points]:
    """Each ring of edges between ink and paper, as the middles of the pixels' sides."""
    points, bounds = _trace(np.pad(mask, 1))
    return np.split(points - (1 + 1j), bounds[1:-1]) if len(points) else []


@compiled
def _trace(mask: Mask) -> tuple[Points, Indices]:
    traced = np.zeros(mask.shape, np.bool_)  # the top side of each pixel
    points, bounds = [0j], [0]
    for row in range(1, mask.shape[0]):
        for column in range(mask.shape[1]):
            if not mask[row, column] or mask[row - 1, column] or traced[row, column]:
                continue
            x, y, dx, dy = column, row, 1, 0  # the paper is on the left: at (dy, -dx)
            while not (dx == 1 and traced[y, x]):
                traced[y, x] |= dx == 1
                points.append(complex(x + dy / 2, y - dx / 2))
                if mask[y + dy - dx, x + dx + dy]:
                    x, y, dx, dy = x + dx + dy, y + dy - dx, dy, -dx
                elif mask[y + dy, x + dx]:
                    x, y = x + dx, y + dy
                else:
                    dx, dy = -dy, dx
            bounds.append(len(points) - 1)
    return np.array(points)[1:], np.array(bounds)
