"""The places where the geometry may not be what was drawn."""

from collections.abc import Sequence

import numpy as np

from converter.drawing.fills.outlines import xy
from converter.drawing.fitting.grid import MOST_NEIGHBOURS, find_near, make_grid
from converter.drawing.fitting.sketch import Sketch, lengths_of
from converter.drawing.joints.junctions import FREE, Joints
from converter.runtime.arrays import Mask
from exporters.model.drawing import Doubt
from exporters.model.outline import bounds
from exporters.model.shapes import Fill

# Shorter pieces are lettering and texture, where nobody expects exact shapes or closed outlines.
SHORTEST_PENS = 20
NEAR_MISS_PENS = 4
# A fill with this many holes is more likely a tangle of strokes than a drawn area.
TANGLE_HOLES = 3


def list_doubts(
    sketch: Sketch, joints: Joints, mended: Sequence[complex], fills: Sequence[Fill]
) -> list[Doubt]:
    pieces, noise = sketch.pieces, sketch.noise
    long = pieces["alive"] & (lengths_of(pieces) > SHORTEST_PENS * noise.pen)
    astray = long & (pieces["error"] > max(noise.tolerance, noise.pen / 3))
    tangles = [bounds([fill], 1) for fill in fills if len(fill.outlines) > TANGLE_HOLES]
    places = {
        "a break in the ink was bridged": mended,
        "two ends nearly meet, and were left apart": _near_misses(sketch, joints, long),
        "this shape strays from its ink": pieces["anchor"][astray].tolist(),
        "strokes run together here, and were kept as a filled area": [
            complex(left + right, top + bottom) / 2 for left, top, right, bottom in tangles
        ],
    }
    return [Doubt(reason, xy(point)) for reason, points in places.items() for point in points]


def _near_misses(sketch: Sketch, joints: Joints, long: Mask) -> list[complex]:
    """Free ends that are close, but neither side by side nor facing across a drawn gap."""
    pieces, reach = sketch.pieces, NEAR_MISS_PENS * sketch.noise.pen
    solid = long & ~pieces["closed"] & (pieces["pattern"] < 0)
    ends = np.flatnonzero(np.repeat(solid, 2) & (joints.mates == FREE))
    points, near = joints.points[ends], np.empty(MOST_NEIGHBOURS, np.int64)
    turns = pieces["curvature"][ends // 2] * pieces["span"][ends // 2, ends & 1]
    headings = pieces["heading"][ends // 2] * np.exp(1j * turns)
    grid = make_grid(points, sketch.depth.shape, 4 * reach)
    return [
        complex(point + points[other]) / 2
        for end, point in enumerate(points.tolist())
        for other in near[: find_near(grid, point, reach, near)].tolist()
        if other > end
        and points[other] != point
        and abs((headings[end] / headings[other]).imag) > 0.5
    ]
