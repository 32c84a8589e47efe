"""Rival rows, from the lettering's ink itself: blots of like height that stand side by side.

The network's rows can break up in dense notes, stop short, or run across a stack of figures. A
chain is only a proposal, and is taken where it reads better.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from converter.drawing.ink.layers import InkLayers, TextRow
from converter.page.components import find_components
from converter.runtime.arrays import Floats, Indices, Mask

# Against the heights of the network's rows, a letter is within these factors.
SMALLEST_SHARE, LARGEST_SHARE = 0.55, 1.5
MAX_HEIGHT_RATIO = 1.6
MIN_OVERLAP = 0.7  # of the lower blot's height
MAX_GAP_HEIGHTS = 1.0
MAX_STRAY_GAP_HEIGHTS = 0.45  # to a free blot that the network took for line work
MIN_LETTERING_SHARE = 0.3
NEIGHBOURS = 8
CONFIDENCE = 0.45  # of a chain where the network saw no row


def find_chains(layers: InkLayers) -> list[TextRow]:
    if not layers.rows:
        return []
    low, high = np.quantile([row.height for row in layers.rows], (0.1, 0.9))
    ink = layers.lettering.copy()
    whole = find_components(ink | layers.line_work | layers.solids)
    whole.paint(ink, whole.extents < LARGEST_SHARE * high, True)
    blots = find_components(ink)
    shares = blots.overlaps(layers.lettering) / blots.areas
    chains = []
    for boxes, is_level in (blots.boxes, True), (blots.boxes[:, [1, 0, 3, 2]], False):
        tall = boxes[:, 2] - boxes[:, 0] >= SMALLEST_SHARE * low
        for members in _linked(boxes[tall], shares[tall] >= MIN_LETTERING_SHARE):
            if shares[tall][members].mean() >= MIN_LETTERING_SHARE:
                chains.append(_row(boxes[tall][members], is_level))
    return chains


def _linked(boxes: Indices, is_lettering: Mask) -> Iterator[Indices]:
    """The boxes are top, left, bottom and right, for rows that run to the right."""
    if not len(boxes):
        return
    top, left, bottom, right = boxes.T
    heights, levels = bottom - top, (top + bottom) / 2
    starts = KDTree(np.column_stack([left, 2 * levels]))
    _, near = starts.query(np.column_stack([right, 2 * levels]), range(1, NEIGHBOURS + 1))
    one, other = np.repeat(np.arange(len(boxes)), NEIGHBOURS), near.ravel().clip(max=len(boxes) - 1)
    lower, higher = np.sort([heights[one], heights[other]], axis=0)
    overlap = np.minimum(bottom[one], bottom[other]) - np.maximum(top[one], top[other])
    gap = np.maximum(left[other] - right[one], left[one] - right[other])
    widest = np.where(
        is_lettering[one] & is_lettering[other], MAX_GAP_HEIGHTS, MAX_STRAY_GAP_HEIGHTS
    )
    links = (higher < MAX_HEIGHT_RATIO * lower) & (overlap > MIN_OVERLAP * lower)
    links &= gap < widest * higher
    graph = coo_array((np.ones(links.sum()), (one[links], other[links])), (len(boxes),) * 2)
    _, groups = connected_components(graph, directed=False)
    yield from np.split(np.argsort(groups, kind="stable"), np.bincount(groups).cumsum()[:-1])


def _row(boxes: Indices, is_level: bool) -> TextRow:
    top, left, bottom, right = boxes.T - 0.5
    height = float(np.quantile(bottom - top, 0.7))
    is_full = bottom - top >= 0.9 * height
    ends = np.array([left.min(), right.max()])
    levels = _levels((left + right)[is_full] / 2, (top + bottom)[is_full] / 2, ends, height)
    start, end = (ends + 1j * levels if is_level else (levels + 1j * ends)[::-1]).tolist()
    return TextRow(start, end, height, CONFIDENCE)


def _levels(along: Floats, across: Floats, ends: Floats, height: float) -> Floats:
    """A long row shows its own slope."""
    if np.ptp(along) < 6 * height:
        return np.full(2, np.median(across))
    return np.asarray(np.polyval(np.polyfit(along, across, 1), ends))
