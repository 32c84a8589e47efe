"""By how much a sheet was turned on the scanner, from its level and upright lines."""

import math

import numpy as np

from converter.runtime.arrays import Points

WINDOW = math.radians(0.25)  # lines within this of an angle agree with it
LEAST_SKEW_PIXELS = 0.25  # over the longest of them


def skew_of(lines: Points, quorum: float, most: float) -> float:
    """Each line is a step from end to end. A `quorum` of their length must agree."""
    angles = np.angle(lines**4) / 4
    order = np.argsort(angles)
    angles, lengths = angles[order], np.abs(lines[order])
    total = np.concatenate([[0], lengths.cumsum()])
    low, high = (np.searchsorted(angles, angles + way * WINDOW) for way in (-1, 1))
    support = (total[high] - total[low]) * (np.abs(angles) < most)
    if not len(angles) or support.max() < quorum * total[-1]:
        return 0.0
    agreed = slice(low[support.argmax()], high[support.argmax()])
    skew = float(np.average(angles[agreed], weights=lengths[agreed] ** 2))
    return skew if abs(skew) * lengths[agreed].max() > LEAST_SKEW_PIXELS else 0.0
