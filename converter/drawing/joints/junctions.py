"""Rebuild each junction from the fitted pieces, so that neighbours share their ends exactly."""

from typing import NamedTuple

import numpy as np

from converter.drawing.fitting.curves import along_of, offset_of, point_at
from converter.drawing.fitting.grid import MOST_NEIGHBOURS, Grid, find_near, make_grid
from converter.drawing.fitting.sketch import Piece, Sketch, curve_of, longest_first
from converter.drawing.joints.meetings import Meetings, find_meetings
from converter.runtime.arrays import Flags, Indices, Mask, Points
from converter.runtime.compiled import compiled, lean_inner

FREE, ON_SIDE = -1, -2
# An end shares a point already chosen that is this near to its curve, plus half a pixel...
ON_CURVE_WIDTHS = 0.3
# ...and this near to where it would have met.
FARTHEST_SHARED_WIDTHS = 2


class Joints(NamedTuple):
    """For each end: 2k is the start of piece k, and 2k + 1 its finish."""

    points: Points
    mates: Indices  # an end that it meets, or FREE, or ON_SIDE
    tangent: Flags


def find_joints(sketch: Sketch, eager: bool = False) -> Joints:
    """If `eager`, ends that could be tangent are, even where their curves cross closer by."""
    return Joints(*_choose(sketch, find_meetings(sketch, eager)))


def weld(sketch: Sketch, joints: Joints, reach: float) -> None:
    """Give ends that lie within `reach` of one another one point: that of the longest piece."""
    order = longest_first(sketch.pieces)
    order = order[~sketch.pieces["closed"][order]]
    ends = np.column_stack([2 * order, 2 * order + 1]).ravel()
    grid = make_grid(joints.points[ends], sketch.depth.shape, 8 * reach)
    joints.points[ends] = _weld(grid, reach)


@compiled
def _choose(sketch: Sketch, meetings: Meetings) -> tuple[Points, Indices, Mask]:
    pieces = sketch.pieces
    points, mates = np.zeros(2 * len(pieces), np.complex128), np.full(2 * len(pieces), FREE)
    tangent = np.zeros(2 * len(pieces), np.bool_)
    for meeting in meetings:
        end, other, point = meeting["end"], meeting["other_end"], meeting["point"]
        if other >= 0 and mates[end] != FREE:
            end, other = other, end
        if mates[end] != FREE:
            continue
        piece = pieces[end // 2]
        if mates[end ^ 1] != FREE and abs(points[end ^ 1] - point) < piece["width"] / 2:
            continue
        mates[end], tangent[end] = ON_SIDE, meeting["tangent"]
        if other >= 0 and mates[other] == FREE:
            mates[end], mates[other] = other, end
            points[other], tangent[other] = point, tangent[end]
        elif other >= 0:
            on_curve = (
                abs(offset_of(curve_of(piece), points[other]))
                < ON_CURVE_WIDTHS * piece["width"] + 0.5
            )
            if on_curve and abs(points[other] - point) < FARTHEST_SHARED_WIDTHS * piece["width"]:
                mates[end], point = other, points[other]
            elif not _passes(pieces[other // 2], other & 1, points[other], point):
                mates[end], tangent[end] = FREE, False
        points[end] = point
    for end in range(len(mates)):
        if mates[end] == FREE:
            points[end] = _free_end(pieces[end // 2], end & 1)
    return points, mates, tangent


@lean_inner
def _passes(piece: Piece, side: int, settled: complex, point: complex) -> bool:
    """Whether a piece whose end is settled still reaches a point on its curve."""
    curve, near = curve_of(piece), piece.span[side]
    beyond = (along_of(curve, point, near) - along_of(curve, settled, near)) * (2 * side - 1)
    return bool(beyond < piece.width / 2)


@lean_inner
def _free_end(piece: Piece, side: int) -> complex:
    """A pen stops half its width before its ink does."""
    way = 2 * side - 1
    run = (piece.ink[side] - piece.span[side]) * way
    move = run - piece.width / 2 if run < 3 * piece.width and piece.pattern < 0 else 0.0
    move = max(move, -(piece.span[1] - piece.span[0]) / 2)
    return point_at(curve_of(piece), piece.span[side] + way * move)


@compiled
def _weld(grid: Grid, reach: float) -> Points:
    near = np.empty(MOST_NEIGHBOURS, np.int64)
    welded, points = np.zeros(len(grid.points), np.bool_), grid.points.copy()
    for end in range(len(points)):
        if not welded[end]:
            for other in near[: find_near(grid, points[end], reach, near)]:
                if not welded[other]:
                    points[other], welded[other] = points[end], True
    return points
