"""Pair the ends that face one another across bare paper."""

from functools import partial
from typing import NamedTuple

import numpy as np

from converter.drawing.fitting.curves import heading_at
from converter.drawing.fitting.grid import MOST_NEIGHBOURS, Grid, find_near, make_grid
from converter.drawing.fitting.sketch import PIECES_AT_A_TIME, Piece, Sketch, curve_of
from converter.drawing.joints.junctions import Joints
from converter.runtime.arrays import Floats, Indices, Points
from converter.runtime.compiled import compiled
from converter.runtime.parallel import in_spans

WIDEST_GAP_PENS = 22
# The most that a round dashed line turns between a dash and a gap, in radians.
SHARPEST_TURN = 0.45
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
    across = _pair_off(ones[order], others[order], joints.points, sketch)
    return Gaps(across, np.abs(joints.points - joints.points[across]))


@compiled
def is_dot(piece: Piece) -> bool:
    return bool(piece.ink[1] - piece.ink[0] < (DOT_WIDTHS + 1) * piece.width)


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
            if not 1 < abs(leap) <= max(1.6 * longer, 5 * thin) or thick > 1.6 * thin + 1:
                continue
            leaving, arriving = _turn(piece, one & 1, leap), _turn(partner, other & 1, -leap)
            if max(leaving, arriving) < SHARPEST_TURN + 0.7 / abs(leap):
                costs.append(abs(leap) * (1 + 5 * (leaving + arriving)))
                ones.append(one)
                others.append(other)
    return np.array(costs)[1:], np.array(ones)[1:], np.array(others)[1:]


@compiled
def _turn(piece: Piece, side: int, leap: complex) -> float:
    if is_dot(piece):
        return 0.1
    outward = heading_at(curve_of(piece), piece.span[side]) * (2 * side - 1)
    return float(abs(np.angle(leap * outward.conjugate())))


@compiled
def _pair_off(ones: Indices, others: Indices, points: Points, sketch: Sketch) -> Indices:
    across = np.full(len(points), -1)
    for at in range(len(ones)):
        one, other = ones[at], others[at]
        free = across[one] < 0 and across[other] < 0
        for end, far in ((one, other), (other, one)):
            if free and across[end ^ 1] >= 0 and is_dot(sketch.pieces[end // 2]):
                # A dot's two gaps must lie on opposite sides of it.
                back, ahead = points[across[end ^ 1]] - points[end], points[far] - points[end]
                free = abs(np.angle(-ahead * back.conjugate())) < SHARPEST_TURN
        if free:
            across[one], across[other] = other, one
    return across
