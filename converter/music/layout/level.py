"""Turn and unbend a scan until its staff lines are nearly level, and part an open book's pages."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import ndimage

from converter.arrays import Gray, Points
from converter.music.layout.field import fit_slopes
from converter.music.layout.lines import STAFF_LINES, trace_lines
from converter.music.layout.warp import Warp
from converter.music.vocabulary import STAFF_SPACE

MESH_PITCH = STAFF_SPACE
SLOPE_STEP = 2 * STAFF_SPACE
SLOPE_NODES = (10, 16)
SLOPE_STIFFNESS = 6.0
MIN_LINES = 3
# A gutter is a band that next to no line crosses.
MIN_GUTTER = 3 * STAFF_SPACE
GUTTER_SHARE_OF_LINES = 0.06
# Beside a whole page, a stretch this narrow is the edge of the facing page, or no page at all.
MIN_SHARE_OF_WIDEST_PAGE = 0.7


@dataclass(frozen=True)
class Levelled:
    warp: Warp  # back to the image that was levelled
    shape: tuple[int, int]


def level_pages(gray: Gray) -> list[Levelled]:
    """One for each page of music in an image at the working scale, from left to right."""
    lines = trace_lines(gray, STAFF_LINES, SLOPE_STEP)
    if len(lines) < MIN_LINES:
        return []
    turn = np.exp(1j * np.median(np.angle(np.concatenate([np.diff(line) for line in lines]))))
    lines = [line / turn for line in lines]
    rows, columns = gray.shape
    corners = np.array([0, columns, 1j * rows, columns + 1j * rows]) / turn
    pages = []
    for left, right in _page_spans(lines, corners.real.min(), corners.real.max()):
        own = [line for line in lines if left <= line.real.mean() < right]
        field = fit_slopes(own, SLOPE_NODES, SLOPE_STIFFNESS)
        xs = np.arange(left, right + MESH_PITCH, MESH_PITCH)
        ys = np.arange(corners.imag.min(), corners.imag.max() + MESH_PITCH, MESH_PITCH)
        mesh = (xs + 1j * field.flow(xs, ys)) * turn
        pages.append(
            Levelled(Warp(mesh, MESH_PITCH), (int(np.ptp(corners.imag)), int(right - left)))
        )
    return pages


def _page_spans(lines: list[Points], left: float, right: float) -> list[tuple[float, float]]:
    """Cut the image's width in the middle of each gutter."""
    crossings = np.zeros(int(right - left) + 1)
    for line in lines:
        start, end = line[0].real - SLOPE_STEP / 2 - left, line[-1].real + SLOPE_STEP / 2 - left
        crossings[max(int(start), 0) : int(end)] += 1
    ruled = crossings > GUTTER_SHARE_OF_LINES * crossings.max()
    labels, _ = ndimage.label(ndimage.maximum_filter1d(ruled, MIN_GUTTER))
    blocks = [block for (block,) in ndimage.find_objects(labels)]
    gutters = [(one.stop + other.start) / 2 for one, other in pairwise(blocks)]
    cuts = [left, *(left + gutter for gutter in gutters), right]
    widest = max(block.stop - block.start for block in blocks)
    return [
        (cuts[index], cuts[index + 1])
        for index, block in enumerate(blocks)
        if block.stop - block.start >= MIN_SHARE_OF_WIDEST_PAGE * widest
    ]
