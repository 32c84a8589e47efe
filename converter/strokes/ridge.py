"""Move a skeleton from the middles of pixels to the middle of the ink, and measure its width.

A point x + iy is in pixels, with y down and whole numbers at the pixels' centres.
"""

import numpy as np

from converter.page.thickness import DEPTH_UNIT
from converter.runtime.arrays import Floats32, Gray, Indices, Points
from converter.runtime.compiled import lean, lean_inner
from converter.runtime.parallel import in_spans
from converter.strokes.chains import Chains, Pixels
from converter.strokes.shades import Shades, darkness_at

PROBE_STEP = 0.7
CHAINS_AT_A_TIME = 2000


def find_ridge(chains: Chains, shades: Shades, depth: Gray) -> tuple[Points, Floats32]:
    """For each pixel of the chains, the point midway between the stroke's edges, and their span.

    An edge is where the darkness has fallen to half. A pixel whose edges do not lie evenly about
    it, as in a junction, stays where it is, with the whole span as a warning.
    """
    count = len(chains.pixels)
    points, widths = np.empty(count, np.complex128), np.empty(count, np.float32)

    def measure(first: int, stop: int) -> None:
        _find_ridge(chains.pixels, chains.bounds[first : stop + 1], shades, depth, points, widths)

    in_spans(measure, len(chains), CHAINS_AT_A_TIME)
    return points, widths


@lean_inner
def depth_at(depth: Gray, point: complex) -> float:
    """How far the nearest pixel lies inside the ink; 0 on paper and off the page."""
    x, y = point.real + 0.5, point.imag + 0.5
    if not (0 <= x < depth.shape[1] and 0 <= y < depth.shape[0]):
        return 0.0
    return float(depth[int(y), int(x)] / DEPTH_UNIT)


@lean
def _find_ridge(
    pixels: Pixels, bounds: Indices, shades: Shades, depth: Gray, points: Points, widths: Floats32
) -> None:
    for chain in range(len(bounds) - 1):
        first, last = bounds[chain], bounds[chain + 1] - 1
        for at in range(first, last + 1):
            here = complex(pixels[at, 0], pixels[at, 1])
            radius = depth_at(depth, here)
            span = max(3, int(radius * 1.5))
            ahead, behind = min(at + span, last), max(at - span, first)
            dx, dy = pixels[ahead, 0] - pixels[behind, 0], pixels[ahead, 1] - pixels[behind, 1]
            normal = complex(-dy, dx) / np.sqrt(dx * dx + dy * dy) if dx or dy else 1 + 0j
            peak = max(darkness_at(shades, here + normal), darkness_at(shades, here - normal))
            peak = max(peak, darkness_at(shades, here))
            limit = 2 * radius + 3
            left = _edge(shades, depth, here, normal, peak / 2, limit)
            right = _edge(shades, depth, here, -normal, peak / 2, limit)
            shift = (left - right) / 2
            points[at] = here + normal * shift if abs(shift) <= 1 + radius / 4 else here
            widths[at] = max(left + right, 1.0)


@lean_inner
def _edge(
    shades: Shades, depth: Gray, start: complex, way: complex, half: float, limit: float
) -> float:
    before, distance = darkness_at(shades, start), 0.0
    outside = 0
    while distance < limit:
        point = start + way * (distance + PROBE_STEP)
        dark = darkness_at(shades, point)
        if dark < half:
            return distance + PROBE_STEP * max(before - half, 0.0) / max(before - dark, 1e-6)
        outside += depth_at(depth, point) == 0
        # Grey that the threshold called paper is the valley before the next line.
        if outside and (dark > before or outside > 2):
            return distance
        before, distance = dark, distance + PROBE_STEP
    return limit
