"""Turn and unbend a scan until its staff lines are nearly level, and part an open book's pages."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import ndimage

from converter.geometry.warp import Warp
from converter.music.layout.field import fit_slopes
from converter.music.layout.lines import staff_lines
from converter.music.vocabulary import STAFF_SPACE
from converter.runtime.arrays import Gray, Mask, Points

MESH_PITCH = STAFF_SPACE
SLOPE_NODES = (8, 24)
SLOPE_STIFFNESS = 3.0
MIN_LINES = 3
# A gutter is a band that next to no line crosses. In a photo it may lean.
MIN_GUTTER = 6 * STAFF_SPACE
TIGHT_GUTTER, MANY_LINES = 9 * STAFF_SPACE // 2, 20  # so many do not all break by chance
GUTTER_SHARE_OF_LINES = 0.06
PAPER_EDGES = 2  # the top and the bottom of a book cross its gutter too
GUTTER_LEANS = np.linspace(-0.36, 0.36, 25)
# Beside a whole page, a narrower stretch is no page, or the part of one that the frame took in.
MIN_SHARE_OF_WIDEST_PAGE, MIN_SHARE_IF_CUT_OFF = 0.45, 0.92
FRAME_REACH = 4 * STAFF_SPACE

Span = tuple[float, float]


@dataclass(frozen=True)
class Levelled:
    warp: Warp  # back to the image that was levelled
    shape: tuple[int, int]


def level_pages(gray: Gray, is_sparse: bool = False) -> list[Levelled]:
    """One for each page of music in an image at the working scale, from left to right.

    A page of one-line staves `is_sparse`: its few lines may all be hidden at once, with no gutter.
    """
    lines = staff_lines(gray)
    if len(lines) < (1 if is_sparse else MIN_LINES):
        return []
    turn = np.exp(1j * np.median(np.angle(np.concatenate([np.diff(line) for line in lines]))))
    ends = np.array([line[[0, -1]] for line in lines])
    rows, columns = gray.shape
    cut_off = (np.minimum(ends.real, columns - ends.real) < FRAME_REACH).any(axis=1)
    lean = 0.0 if is_sparse else _gutter_lean(ends / turn)
    lines, ends = [_sheared(line / turn, -lean) for line in lines], _sheared(ends / turn, -lean)
    corners = _sheared(np.array([0, columns, 1j * rows, columns + 1j * rows]) / turn, -lean)
    pages, frame = [], (corners.real.min(), corners.real.max())
    for left, right in [frame] if is_sparse else _page_spans(ends, cut_off, frame):
        own = [line for line in lines if left <= line.real.mean() < right]
        field = fit_slopes(own, SLOPE_NODES, SLOPE_STIFFNESS)
        xs = np.arange(left, right + MESH_PITCH, MESH_PITCH)
        ys = np.arange(corners.imag.min(), corners.imag.max() + MESH_PITCH, MESH_PITCH)
        mesh = _sheared(xs + 1j * field.flow(xs, ys), lean) * turn
        shape = int(np.ptp(corners.imag)), int(right - left)
        pages.append(Levelled(Warp(mesh, MESH_PITCH), shape))
    return pages


def _sheared(points: Points, lean: float) -> Points:
    return points + lean * points.imag


def _gutter_lean(ends: Points) -> float:
    """The lean that opens the widest gutter, or none."""

    def width(lean: float) -> float:
        blocks = _blocks(_sheared(ends, -lean))
        return max((right[0] - left[1] for left, right in pairwise(blocks)), default=0.0)

    return float(max(sorted(GUTTER_LEANS, key=abs), key=width))


def _blocks(ends: Points) -> list[Span]:
    """The stretches of x between gutters, from the two ends of each line."""
    starts, stops = np.sort(ends.real, axis=0).T
    xs = np.arange(starts[0] - MIN_GUTTER, stops[-1] + MIN_GUTTER)
    crossings = np.searchsorted(starts, xs) - np.searchsorted(stops, xs)
    strays = max(GUTTER_SHARE_OF_LINES * crossings.max(), min(PAPER_EDGES, crossings.max() // 4))
    narrowest = TIGHT_GUTTER if crossings.max() >= MANY_LINES else MIN_GUTTER
    ruled = ndimage.grey_closing(crossings, narrowest) > strays
    blocks = ndimage.find_objects(ndimage.label(ruled)[0])
    return [(xs[block.start], xs[block.stop - 1]) for (block,) in blocks]


def _page_spans(ends: Points, cut_off: Mask, frame: Span) -> Iterator[Span]:
    """Cut the image's width in the middle of each gutter."""
    blocks, middles = _blocks(ends), ends.real.mean(axis=1)
    cuts = [frame[0], *((one[1] + other[0]) / 2 for one, other in pairwise(blocks)), frame[1]]
    widest = max(stop - start for start, stop in blocks)
    for (left, right), (start, stop) in zip(pairwise(cuts), blocks, strict=True):
        own = (left <= middles) & (middles < right)
        partial = cut_off[own].sum() > own.sum() / 4
        if stop - start >= (MIN_SHARE_IF_CUT_OFF if partial else MIN_SHARE_OF_WIDEST_PAGE) * widest:
            yield left, right
