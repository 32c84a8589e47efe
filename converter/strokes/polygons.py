"""Perrotti's control lines: a polygon that follows a chain, found in one pass."""

import numpy as np

from converter.runtime.arrays import Indices, Points
from converter.runtime.compiled import compiled


@compiled
def control_polygon(points: Points, slack: float) -> Indices:
    """The indices of the polygon's corners, with both ends.

    Two control lines fan out from a corner and close in on the chain, passing within `slack` of
    it. The next corner is the last point before the chain crosses one of them or turns back.
    The paper closes the lines at every power of two, which suits short strokes only; here they
    close at every step.
    """
    corners = [0]
    left = right = 0j
    farthest = 0.0
    at = 1
    while at < len(points):
        ray = points[at] - points[corners[-1]]
        reach = np.sqrt(ray.real**2 + ray.imag**2)
        crossed = (ray * np.conj(left)).imag > 0 or (ray * np.conj(right)).imag < 0
        if crossed or reach < farthest - slack:
            corners.append(at - 1)
            left = right = 0j
            farthest = 0.0
            continue
        if reach > slack:
            opening = complex(np.sqrt(reach**2 - slack**2), slack)
            if not left or (ray * opening * np.conj(left)).imag < 0:
                left = ray * opening
            if not right or (ray * np.conj(opening * right)).imag > 0:
                right = ray * np.conj(opening)
        farthest = max(farthest, reach)
        at += 1
    if len(points) > 1:
        corners.append(len(points) - 1)
    return np.array(corners)
