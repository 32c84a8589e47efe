"""Reading a mask along a line. The spelling level does this some thousand times a page."""

import numpy as np

from converter.runtime.arrays import Floats, Gray
from converter.runtime.compiled import compiled


def along(mask: Gray, start: complex, end: complex, reach: complex = 0) -> Floats:
    """A mask's probability at each pixel of a line, taking the best within `reach` of it."""
    return _along(mask, complex(start), complex(end), complex(reach))


def longest_gap(mask: Gray, start: complex, end: complex, reach: complex, least: float) -> int:
    """The most pixels in a row of such a line whose probability is below `least`."""
    return _longest_below(along(mask, start, end, reach), least)


@compiled
def _along(mask: Gray, start: complex, end: complex, reach: complex) -> Floats:
    best = np.zeros(int(abs(end - start)) + 2)
    steps = round(abs(reach))
    for index in range(len(best)):
        centre = start + (end - start) * index / (len(best) - 1)
        for step in range(-steps, steps + 1):
            point = centre + reach * step / max(steps, 1)
            row = min(max(int(point.imag + 0.5), 0), mask.shape[0] - 1)
            column = min(max(int(point.real + 0.5), 0), mask.shape[1] - 1)
            best[index] = max(best[index], mask[row, column] / 255)
    return best


@compiled
def _longest_below(values: Floats, least: float) -> int:
    longest = run = 0
    for value in values:
        run = run + 1 if value < least else 0
        longest = max(longest, run)
    return longest
