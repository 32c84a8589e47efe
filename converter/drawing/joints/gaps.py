"""Pair the ends that face one another across bare paper."""

import cmath
from functools import partial
from typing import NamedTuple

import numpy as np

from converter.drawing.fitting.curves import heading_at
from converter.drawing.fitting.grid import MOST_NEIGHBOURS, Grid, find_near, make_grid
from converter.drawing.fitting.sketch import PIECES_AT_A_TIME, Piece, Sketch, curve_of
from converter.drawing.joints.junctions import Joints
from converter.runtime.arrays import Floats, Indices, Mask, Points
from converter.runtime.compiled import compiled, lean_inner
from converter.runtime.parallel import in_spans

WIDEST_GAP_PENS = 22
# A gap spans at most this many of the longer dash, or this many widths if that is more.
WIDEST_GAP_DASHES = 1.6
WIDEST_GAP_WIDTHS = 5
MOST_WIDTH_RATIO = 1.6  # between two dashes of one line, plus a pixel
# The most that a round dashed line turns between a dash and a gap, in radians.
SHARPEST_TURN = 0.45
END_ERROR_PIXELS = 0.7  # sideways, which turns a short gap further
# A piece shorter than this many widths is a dot, and points nowhere.
DOT_WIDTHS = 1.5


class Gaps(NamedTuple):
    """For each end of each piece."""

    across: Indices  # the end that it faces, or -1
    lengths: Floats


def find_gaps(sketch: Sketch, joints: Joints) -> Gaps:
    pieces = sketch.pieces
    ends = np.flatnonzero(np.repeat(pieces["alive"] & ~pieces["closed"], 2))
    reach = WIDEST_GAP_PENS * sketch.noise.pen
    grid = make_grid(joints.points[ends], sketch.depth.shape, reach)
    found = in_spans(
        partial(_facing_pairs, sketch, joints, ends, grid), len(ends), PIECES_AT_A_TIME
    )
    costs, ones, others = map(np.concatenate, zip(*found, strict=True))
    order = np.argsort(costs, kind="stable")
    dots = np.diff(pieces["ink"])[:, 0] < (DOT_WIDTHS + 1) * pieces["width"]
    across = _pair_off(ones[order], others[order], joints.points, dots)
    return Gaps(across, np.abs(joints.points - joints.points[across]))


@compiled
def _facing_pairs(
    sketch: Sketch, joints: Joints, ends: Indices, grid: Grid, first: int, stop: int
) -> tuple[Floats, Indices, Indices]:
    near = np.empty(MOST_NEIGHBOURS, np.int64)
    costs, ones, others = [0.0], [0], [0]
    for one in ends[first:stop]:
        if joints.mates[one] >= 0:
            continue
        piece = sketch.pieces[one // 2]
        for found in range(find_near(grid, joints.points[one], grid.cell, near)):
            other = ends[near[found]]
            if other // 2 == one // 2 or (other < one and joints.mates[other] < 0):
                continue
            partner, leap = sketch.pieces[other // 2], joints.points[other] - joints.points[one]
            longer = max(piece["ink"][1] - piece["ink"][0], partner["ink"][1] - partner["ink"][0])
            thin, thick = (
                min(piece["width"], partner["width"]),
                max(piece["width"], partner["width"]),
            )
            if (
                not 1 < abs(leap) <= max(WIDEST_GAP_DASHES * longer, WIDEST_GAP_WIDTHS * thin)
                or thick > MOST_WIDTH_RATIO * thin + 1
            ):
                continue
            leaving, arriving = _turn(piece, one & 1, leap), _turn(partner, other & 1, -leap)
            if max(leaving, arriving) < SHARPEST_TURN + END_ERROR_PIXELS / abs(leap):
                costs.append(abs(leap) * (1 + 5 * (leaving + arriving)))
                ones.append(one)
                others.append(other)
    return np.array(costs)[1:], np.array(ones)[1:], np.array(others)[1:]


@lean_inner
def _turn(piece: Piece, side: int, leap: complex) -> float:
    if piece.ink[1] - piece.ink[0] < (DOT_WIDTHS + 1) * piece.width:
        return 0.1
    outward = heading_at(curve_of(piece), piece.span[side]) * (2 * side - 1)
    return float(abs(cmath.phase(leap * outward.conjugate())))


def _pair_off(ones: Indices, others: Indices, points: Points, dots: Mask) -> Indices:
    across = np.full(len(points), -1)

    def may_leap(end: int, far: int) -> bool:
        """A dot's two gaps must lie on opposite sides of it."""
        if across[end] >= 0 or across[end ^ 1] < 0 or not dots[end // 2]:
            return bool(across[end] < 0)
        back, ahead = points[across[end ^ 1]] - points[end], points[far] - points[end]
        return abs(cmath.phase(-ahead * back.conjugate())) < SHARPEST_TURN

    for one, other in zip(ones.tolist(), others.tolist(), strict=True):
        if may_leap(one, other) and may_leap(other, one):
            across[one], across[other] = other, one
    return across
