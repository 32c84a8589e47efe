"""The grey that strokes are measured in."""

from typing import NamedTuple

import numpy as np

from converter.runtime.arrays import Floats, Gray, Points
from converter.runtime.bitmaps import bit_at
from converter.runtime.compiled import compiled, lean, lean_inner


class Shades(NamedTuple):
    """A page with some pixels taken as white, which spares a large sheet a copy."""

    gray: Gray
    hidden: Gray = np.zeros((0, 0), np.uint8)  # the bits of a Bitmap

    def whitened(self) -> Gray:
        if not self.hidden.size:
            return self.gray
        return self.gray | np.uint8(255) * np.unpackbits(self.hidden, 1, self.gray.shape[1])


@lean
def darkness_at(shades: Shades, point: complex) -> float:
    x, y = point.real, point.imag
    if not (0 <= x < shades.gray.shape[1] - 1 and 0 <= y < shades.gray.shape[0] - 1):
        return 0.0
    column, row = int(x), int(y)
    right, down = x - column, y - row
    above = _level(shades, row, column) * (1 - right) + _level(shades, row, column + 1) * right
    row += 1
    below = _level(shades, row, column) * (1 - right) + _level(shades, row, column + 1) * right
    return float(255 - above * (1 - down) - below * down)


@compiled
def darknesses_at(shades: Shades, points: Points) -> Floats:
    darknesses = np.zeros(len(points))
    for at in range(len(points)):
        darknesses[at] = darkness_at(shades, points[at])
    return darknesses


@lean_inner
def _level(shades: Shades, row: int, column: int) -> int:
    return int(shades.gray[row, column] | 255 * bit_at(shades.hidden, row, column))
