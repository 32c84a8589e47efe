"""How wide the ink is: the usual pen, the depth at each pixel, and the parts too wide for a pen."""

import numpy as np

from converter.runtime.arrays import Gray, Indices, Mask
from converter.runtime.bitmaps import Bitmap, bit_at
from converter.runtime.compiled import compiled
from converter.runtime.parallel import in_bands

# A depth map counts thirds of a pixel: the 3-4 chamfer distance to the paper.
DEPTH_UNIT = 3
LONGEST_CROSSING = 96
# This share of each side is left out if it can be: a scanner's border is no stroke.
MARGIN = 0.1
FEWEST_RUNS = 200


def pen_width(ink: Mask | Bitmap) -> float:
    """The width in pixels of the usual stroke, from the runs that cross the strokes."""
    bits = Bitmap.of(ink).bits
    counts = _count_runs(bits, ink.shape[1], MARGIN)[:-1]
    if counts.sum() < FEWEST_RUNS:
        counts = _count_runs(bits, ink.shape[1], 0.0)[:-1]
    if not counts.any():
        return 1.0
    # Weighting by length keeps dust from outvoting the lines of a sparse sheet.
    shares = np.cumsum(counts * np.minimum(np.arange(len(counts)), 4))
    return float(np.interp(0.4 * shares[-1], shares, np.arange(len(counts)) + 0.5).clip(1))


def depth_map(ink: Mask | Bitmap) -> Gray:
    """The distance from each pixel of ink to the paper. The page's edge counts as paper."""
    return in_bands(_depth_map, ink, 256 // DEPTH_UNIT, np.uint8)


@compiled
def _depth_map(ink: Mask) -> Gray:
    rows, columns = ink.shape
    depth = np.zeros(ink.shape, np.uint8)
    for y in range(rows):
        for x in range(columns):
            if not ink[y, x]:
                continue
            if 0 < y < rows - 1 and 0 < x < columns - 1:
                straight = min(depth[y, x - 1], depth[y - 1, x]) + 3
                slanted = min(depth[y - 1, x - 1], depth[y - 1, x + 1]) + 4
                depth[y, x] = min(straight, slanted, 255)
            else:
                depth[y, x] = 3
    for y in range(rows - 2, 0, -1):
        for x in range(columns - 2, 0, -1):
            if depth[y, x] > 3:
                straight = min(depth[y, x + 1], depth[y + 1, x]) + 3
                slanted = min(depth[y + 1, x - 1], depth[y + 1, x + 1]) + 4
                depth[y, x] = min(straight, slanted, depth[y, x])
    return depth


def wide_parts(depth: Gray, width: float, spread: float = 1.0) -> Mask:
    """The ink into which a disc of this width fits: an opening.

    The disc is painted `spread` times larger than it was fitted, which takes in its fringe.
    """
    least = min(round((width + 1) / 2 * DEPTH_UNIT), 250)
    return _paint_discs(depth, least, least / DEPTH_UNIT * spread)


@compiled
def _paint_discs(depth: Gray, least: int, radius: float) -> Mask:
    rows, columns = depth.shape
    wide = np.zeros(depth.shape, np.bool_)
    for y in range(rows):
        for x in range(columns):
            if depth[y, x] < least:
                continue
            wide[y, x] = True
            if depth[y, x] >= least + 4:  # not on the rim of the core
                continue
            for v in range(max(0, y - int(radius)), min(rows, y + int(radius) + 1)):
                half = int(np.sqrt(radius**2 - (v - y) ** 2))
                for u in range(max(0, x - half), min(columns, x + half + 1)):
                    wide[v, u] = depth[v, u] > 0
    return wide


@compiled
def _count_runs(bits: Gray, columns: int, margin: float) -> Indices:
    rows = len(bits)
    top, left = int(margin * rows), int(margin * columns)
    counts = np.zeros(LONGEST_CROSSING + 1, np.int64)
    stride = 1 + int(np.sqrt(rows * columns)) // 600
    heights = np.zeros(columns, np.int64)
    for y in range(top, rows - top):
        for x in range(left, columns - left, stride):
            if bit_at(bits, y, x):
                heights[x] += 1
            elif heights[x]:
                counts[min(heights[x], LONGEST_CROSSING)] += 1
                heights[x] = 0
        length = 0
        for x in range(left, columns - left if y % stride == 0 else 0):
            if bit_at(bits, y, x):
                length += 1
            elif length:
                counts[min(length, LONGEST_CROSSING)] += 1
                length = 0
    return counts
