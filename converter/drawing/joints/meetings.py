"""Where could each end of a piece meet another piece?

A piece has two ends: 2k is the start of piece k, and 2k + 1 its finish.
"""

import math
from functools import partial
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from converter.drawing.fitting.curves import (
    Curve,
    along_of,
    centre_of,
    heading_at,
    offset_of,
    point_at,
)
from converter.drawing.fitting.grid import MOST_NEIGHBOURS, find_near
from converter.drawing.fitting.sketch import PIECES_AT_A_TIME, Piece, Sketch, curve_of
from converter.runtime.compiled import compiled, lean_inner
from converter.runtime.parallel import in_spans

NOWHERE = complex(math.inf, math.inf)
# Running into the side of a piece explains less than meeting its end. In widths.
SIDE_PRICE = 1.5
TANGENT_SIDE_PRICE = 0.5
# The price of ends that are close but whose curves do not cross there. In widths.
NEAR_MISS_PRICE = 2.5
# Curves this close, in pixels, were fitted to touch.
EXACT = 0.05
# Curves may be tangent across a gap of these two together, on top of their own errors.
TANGENT_GAP_PIXELS = 0.5
TANGENT_GAP_WIDTHS = 0.15
FACING_COSINE = -0.3  # between the ways that two ends point
FARTHEST_BEYOND_INK_WIDTHS = 0.6  # plus a pixel
MOST_DRAWN_BACK_SHARE = 0.6  # of a piece's length


MEETING = np.dtype(
    [
        ("end", np.int64),
        ("other_end", np.int64),  # -1 where the other piece's side is met
        ("point", np.complex128),
        ("cost", np.float64),
        ("tangent", np.bool_),
    ],
    align=True,
)
Meetings = Annotated[NDArray[np.void], MEETING]


def find_meetings(sketch: Sketch, eager: bool) -> Meetings:
    """Cheapest first."""
    found = in_spans(
        partial(_find_meetings, sketch, eager), 2 * len(sketch.pieces), 2 * PIECES_AT_A_TIME
    )
    meetings = np.concatenate(found)
    return meetings[np.argsort(meetings["cost"], kind="stable")]


@compiled
def crossing(one: Curve, other: Curve, near: complex) -> complex:
    """The point nearest to `near` where two curves cross, or NOWHERE."""
    if one[2] and not other[2]:
        one, other = other, one
    if not other[2]:
        sine = (one[1] * other[1].conjugate()).imag
        return one[0] - one[1] * offset_of(other, one[0]) / sine if abs(sine) > 1e-6 else NOWHERE
    centre, radius = centre_of(other), 1 / other[2]
    if one[2]:  # two circles cross on a line
        apart = centre_of(one) - centre
        if abs(apart) < 1e-6:
            return NOWHERE
        reach = (abs(apart) ** 2 + radius**2 - one[2] ** -2) / (2 * abs(apart))
        one = (centre + apart / abs(apart) * reach, 1j * apart / abs(apart), 0.0)
    squared = radius**2 - offset_of(one, centre) ** 2
    if squared < 0:
        return NOWHERE
    middle = along_of(one, centre)
    return point_at(one, middle + math.copysign(math.sqrt(squared), along_of(one, near) - middle))


@lean_inner
def touching(one: Curve, other: Curve, near: complex) -> tuple[complex, float]:
    """Where two curves run parallel, and how far apart they are there."""
    if one[2] > other[2]:
        one, other = other, one
    if not other[2]:
        return NOWHERE, math.inf
    way = centre_of(other) - centre_of(one) if one[2] else 1j * one[1]
    if abs(way) < 1e-6:
        return NOWHERE, math.inf
    way /= abs(way) * other[2]
    if ((near - centre_of(other)) * way.conjugate()).real < 0:
        way = -way
    point = centre_of(other) + way
    return point_at(one, along_of(one, point)), abs(offset_of(one, point))


@compiled
def _find_meetings(sketch: Sketch, eager: bool, first: int, stop: int) -> Meetings:
    pieces, near = sketch.pieces, np.empty(MOST_NEIGHBOURS, np.int64)
    asked_by = np.full(len(pieces), -1)
    found = []
    for end in range(first, stop):
        piece, side = pieces[end // 2], end & 1
        if not piece["alive"] or piece["closed"]:
            continue
        width = min(piece["width"], 2 * sketch.noise.pen)
        run = min(abs(piece["ink"][side] - piece["span"][side]), 12 * width)
        radius = 2 * max(width, sketch.noise.pen) + 3
        for step in range(int(run / radius) + 1):
            probe = point_at(curve_of(piece), piece["span"][side] + (2 * side - 1) * step * radius)
            for sample in near[: find_near(sketch.grid, probe, radius, near)]:
                index = sketch.owners[sample]
                other = pieces[index]
                if index == end // 2 or asked_by[index] == end or not other["alive"]:
                    continue
                asked_by[index] = end
                cost, other_side, point, tangent = _meet(piece, side, other, eager)
                if cost < math.inf:
                    other_end = 2 * index + other_side if other_side >= 0 else -1
                    found.append((end, other_end, point, cost, tangent))
    meetings = np.empty(len(found), MEETING)
    for at in range(len(found)):
        row = meetings[at]
        row["end"], row["other_end"], row["point"], row["cost"], row["tangent"] = found[at]
    return meetings


@lean_inner
def _meet(piece: Piece, side: int, other: Piece, eager: bool) -> tuple[float, int, complex, bool]:
    """The cost, the other's end or -1, the point, and whether the two are tangent there."""
    curve, other_curve = curve_of(piece), curve_of(other)
    tip, width = point_at(curve, piece.span[side]), max(piece.width, other.width, 2.0)
    along = along_of(other_curve, tip)
    other_side = int(2 * along > other.span[0] + other.span[1])
    if other.curvature and not other.span[0] <= along <= other.span[1]:
        to_start = abs(point_at(other_curve, other.span[0]) - tip)
        other_side = int(abs(point_at(other_curve, other.span[1]) - tip) < to_start)
    outward = heading_at(curve, piece.span[side]) * (2 * side - 1)
    other_outward = heading_at(other_curve, other.span[other_side]) * (2 * other_side - 1)
    facing = (outward * other_outward.conjugate()).real < FACING_COSINE

    best = (math.inf, -1, NOWHERE, False)
    gap = math.inf
    for tangent in (True, False):
        if not tangent and best[1] >= 0 and facing and (eager or gap < EXACT):
            break
        if tangent:
            point, gap = touching(curve, other_curve, tip)
            if gap > TANGENT_GAP_PIXELS + TANGENT_GAP_WIDTHS * width + piece.error + other.error:
                continue
        else:
            point = crossing(curve, other_curve, tip)
            if point == NOWHERE:
                continue
        cost = _moving_cost(piece, side, point, other, tangent)
        if not other.closed:
            both = cost + _moving_cost(other, other_side, point, piece, tangent and facing)
            if both / 2 < best[0]:
                best = (both / 2, other_side, point, tangent)
        along = along_of(other_curve, point)
        beside = other.closed or other.span[0] - 1 <= along <= other.span[1] + 1
        cost += TANGENT_SIDE_PRICE if tangent else SIDE_PRICE
        if beside and best[1] < 0 and cost < best[0]:
            best = (cost, -1, point, tangent)

    other_tip = point_at(other_curve, other.span[other_side])
    if best[1] < 0 and not other.closed and abs(tip - other_tip) < width + 1:
        share = (other.span[1] - other.span[0] + 1) / (
            other.span[1] - other.span[0] + piece.span[1] - piece.span[0] + 2
        )
        cost = NEAR_MISS_PRICE + abs(tip - other_tip) / width
        if facing or cost < best[0]:
            best = (cost, other_side, tip + (other_tip - tip) * share, False)
    return best


@lean_inner
def _moving_cost(piece: Piece, side: int, point: complex, other: Piece, tangent: bool) -> float:
    """What it costs, in widths, to move an end to a point; infinite if the ink forbids it."""
    curve, way, width = curve_of(piece), 2 * side - 1, max(piece.width, 2.0)
    along = along_of(curve, point, piece.span[side])
    move, length = (along - piece.span[side]) * way, piece.span[1] - piece.span[0]
    if move >= 0:
        beyond_ink = (along - piece.ink[side]) * way
        if beyond_ink > FARTHEST_BEYOND_INK_WIDTHS * max(width, other.width) + 1:
            return math.inf
        return float(((0.15 if tangent else 0.5) * move + 2 * max(beyond_ink, 0.0)) / width)
    # An end can only draw back over ink that the other piece draws anyway.
    uncovered = abs(offset_of(curve_of(other), point_at(curve, piece.span[side])))
    if uncovered > 0.5 * other.width + 1 or -move > MOST_DRAWN_BACK_SHARE * length:
        return math.inf
    return float(-move * (0.15 if tangent else 0.6) / width)
