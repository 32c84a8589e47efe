"""Rival rows, from the lettering's ink itself: blots of like height that stand side by side.

The network's rows can break up in dense notes, stop short, or run across a stack of figures. A
chain is only a proposal, and is taken where it reads better.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace
from statistics import median

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from converter.drawing.ink.layers import InkLayers, TextRow
from converter.page.components import find_components
from converter.runtime.arrays import Floats, Indices, Mask, Points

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
        boxes = _boxes(ends / heading, starts)
        heights, widths = (boxes[:, 2:] - boxes[:, :2]).T
        tall = heights >= SMALLEST_SHARE * low
        # A long hyphen is given a letter's height, so that it links the two halves of its word.
        hyphens = ~tall & (widths > 3 * heights) & (widths >= SMALLEST_SHARE * low)
        boxes[hyphens] += np.outer(widths[hyphens] / 2, (-1, 0, 1, 0))
        boxes, own, tall = (each[tall | hyphens] for each in (boxes, shares, tall))
        for linked in _linked(boxes, own >= MIN_LETTERING_SHARE):
            if not len(members := linked[tall[linked]]):
                continue
            is_enough = is_square or len(members) >= MIN_SLANTED_BLOTS
            is_seen = own[members].mean() >= MIN_LETTERING_SHARE
            if is_enough and (is_seen or (is_square and len(members) >= MIN_UNSEEN_BLOTS)):
                chain = _row(boxes[members], heading, is_square)
                chain = chain if is_seen else replace(chain, confidence=UNSEEN_CONFIDENCE)
                if abs(cmath.phase(chain.heading / heading)) <= math.pi / 2 / HEADINGS:
                    chains.append(chain)
    return chains


def _boxes(points: Points, starts: Indices) -> Floats:
    """The top, left, bottom and right of each blot, whose points begin at one of `starts`."""
    sides = np.column_stack([points.imag, points.real])
    return np.hstack(
        [np.minimum.reduceat(sides, starts) - 0.5, np.maximum.reduceat(sides, starts) + 0.5]
    )


def _linked(boxes: Floats, is_lettering: Mask) -> Iterator[Indices]:
    """The members of each chain that runs to the right."""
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


def _row(boxes: Floats, heading: complex, is_square: bool) -> TextRow:
    """A row along one of the sheet's axes must be long to show a slope of its own."""
    top, left, bottom, right = boxes.T
    height = sorted((bottom - top).tolist())[round(0.7 * (len(boxes) - 1))]
    is_full = bottom - top >= FULL_HEIGHT_SHARE * height
    along, across = (left + right)[is_full] / 2, (top + bottom)[is_full] / 2
    ends = np.array([left.min(), right.max()])
    if along.max() - along.min() > (TELLING_HEIGHTS if is_square else 1) * height:
        levels = np.polyval(np.polyfit(along, across, 1), ends)
    else:
        levels = np.full(2, median(across.tolist()))
    start, end = ((ends + 1j * levels) * heading).tolist()
    return TextRow(start, end, height, CONFIDENCE)
