"""Rival rows, from the lettering's ink itself: blots of like height that stand side by side.

The network's rows can break up in dense notes, stop short, or run across a stack of figures. A
chain is only a proposal, and is taken where it reads better.
"""

import cmath
import math
from collections.abc import Sequence
from statistics import linear_regression, median

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from converter.drawing.ink.layers import InkLayers, TextRow
from converter.page.components import find_components
from converter.runtime.arrays import Floats, Indices, Mask, Points
from converter.runtime.parallel import thread_count

# Against the heights of the network's rows, a letter is within these factors.
SMALLEST_SHARE, LARGEST_SHARE = 0.55, 1.5
MAX_HEIGHT_RATIO = 1.6
MIN_OVERLAP = 0.7  # of the lower blot's height
MAX_GAP_HEIGHTS = 1.0
MAX_STRAY_GAP_HEIGHTS = 0.45  # to a free blot that the network took for line work
MIN_LETTERING_SHARE = 0.3
HEADINGS = 12  # over half a turn
MIN_SLANTED_BLOTS = 3
FULL_HEIGHT_SHARE = 0.88
TELLING_HEIGHTS = 6
NEIGHBOURS = 8
CONFIDENCE = 0.45  # of a chain where the network saw no row
# And where it saw no lettering either, as in a number that is mostly noughts.
UNSEEN_CONFIDENCE, MIN_UNSEEN_BLOTS = 0.2, 3


def find_chains(layers: InkLayers) -> list[TextRow]:
    if not layers.rows:
        return []
    low, high = np.quantile([row.height for row in layers.rows], (0.1, 0.9))
    ink = layers.lettering
    whole = find_components(ink | layers.line_work | layers.solids)
    blots = find_components(ink | whole.bitmap(ink.shape, whole.extents < LARGEST_SHARE * high))
    del whole
    shares = blots.overlaps(layers.lettering) / blots.areas
    if not len(shares):
        return []
    order = np.argsort(blots.labels, kind="stable")
    rows, firsts, stops = blots.runs[order].T
    ends = np.column_stack([firsts, stops - 1]).ravel() + 1j * np.repeat(rows, 2)
    starts = 2 * np.searchsorted(blots.labels[order], np.arange(len(shares)))
    chains = []
    for turn in range(HEADINGS):
        heading = 1j ** (-2 * turn / HEADINGS)
        is_square = 2 * turn % HEADINGS == 0
        boxes = _boxes(ends * heading.conjugate(), starts)
        heights, widths = (boxes[:, 2:] - boxes[:, :2]).T
        tall = heights >= SMALLEST_SHARE * low
        # A long hyphen is given a letter's height, so that it links the two halves of its word.
        hyphens = ~tall & (widths > 3 * heights) & (widths >= SMALLEST_SHARE * low)
        boxes[hyphens] += np.outer(widths[hyphens] / 2, (-1, 0, 1, 0))
        boxes, own, tall = (each[tall | hyphens] for each in (boxes, shares, tall))
        groups = _linked(boxes, own >= MIN_LETTERING_SHARE)[tall]
        boxes, counts = boxes[tall], np.bincount(groups)
        is_seen = np.bincount(groups, own[tall]) >= MIN_LETTERING_SHARE * counts
        least = np.where(is_seen, 1, MIN_UNSEEN_BLOTS) if is_square else MIN_SLANTED_BLOTS
        members, stops = boxes[np.argsort(groups, kind="stable")], counts.cumsum()
        for group in np.flatnonzero((counts >= least) & (is_seen | is_square)).tolist():
            confidence = CONFIDENCE if is_seen[group] else UNSEEN_CONFIDENCE
            linked = members[stops[group] - counts[group] : stops[group]].tolist()
            chain = TextRow(*_course(linked, heading, is_square), confidence)
            if abs(cmath.phase(chain.heading / heading)) <= math.pi / 2 / HEADINGS:
                chains.append(chain)
    return chains


def _boxes(points: Points, starts: Indices) -> Floats:
    """The top, left, bottom and right of each blot, whose points begin at one of `starts`."""
    sides = points.imag, points.real
    least = (np.minimum.reduceat(side, starts) - 0.5 for side in sides)
    return np.column_stack([*least, *(np.maximum.reduceat(side, starts) + 0.5 for side in sides)])


def _linked(boxes: Floats, is_lettering: Mask) -> Indices:
    """For each blot, the number of its chain. Chains run to the right."""
    if not len(boxes):
        return np.empty(0, np.int64)
    top, left, bottom, right = boxes.T
    heights, levels = bottom - top, (top + bottom) / 2
    starts = KDTree(np.column_stack([left, 2 * levels]), balanced_tree=False)
    ends = np.column_stack([right, 2 * levels])
    _, near = starts.query(ends, range(1, NEIGHBOURS + 1), workers=thread_count())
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
    return np.asarray(connected_components(graph, directed=False)[1], np.int64)


def _course(
    boxes: Sequence[list[float]], heading: complex, is_square: bool
) -> tuple[complex, complex, float]:
    """A row's ends and height. One along the sheet's axes must be long to show its own slope."""
    height = sorted(bottom - top for top, _, bottom, _ in boxes)[round(0.7 * (len(boxes) - 1))]
    full = [box for box in boxes if box[2] - box[0] >= FULL_HEIGHT_SHARE * height]
    along = [(left + right) / 2 for _, left, _, right in full]
    across = [(top + bottom) / 2 for top, _, bottom, _ in full]
    is_telling = max(along) - min(along) > (TELLING_HEIGHTS if is_square else 1) * height
    slope, level = linear_regression(along, across) if is_telling else (0, median(across))
    ends = min(box[1] for box in boxes), max(box[3] for box in boxes)
    start, end = (complex(x, level + slope * x) * heading for x in ends)
    return start, end, height
