"""Make each line and circle whole again across the junctions that cut it up."""

import math

import numpy as np

from converter.drawing.fitting.curves import Curve, fit_curve, offset_of, point_at, squared_error
from converter.drawing.fitting.grid import MOST_NEIGHBOURS, find_near
from converter.drawing.fitting.noise import ARC_PRICE, LINE_PRICE, Noise, allowance, misfit
from converter.drawing.fitting.sketch import (
    Piece,
    Sketch,
    curve_of,
    longest_first,
    robust_fit,
    samples_of,
    set_curve,
    take_over,
)
from converter.drawing.fitting.splitting import TIGHTEST_RADIUS_PENS
from converter.runtime.arrays import Floats32, Indices, Points
from converter.runtime.compiled import compiled, inner, lean_inner
from converter.strokes.ridge import depth_at
from converter.strokes.trails import other_pens, sure_width

# A slow bow reaches about this many times its root mean square.
PEAK_OVER_RMS = 2.2
FARTHEST_WALK_PENS = 60
LONG_PENS, DWARFING_RATIO = 60, 20
FARTHEST_STRAY = 2.5  # allowances
FARTHEST_MIXED_STRAY = 0.6  # allowances, where an arc takes in a line


def merge_pieces(sketch: Sketch) -> None:
    """Walk on from each piece's ends while there is ink, and take over the pieces that fit it."""
    for _ in range(2):
        _grow_all(sketch, longest_first(sketch.pieces))


@compiled
def _grow_all(sketch: Sketch, order: Indices) -> None:
    near = np.empty(MOST_NEIGHBOURS, np.int64)
    refused_by = np.full(len(sketch.pieces), -1)
    for index in order:
        if not sketch.pieces[index]["alive"]:
            continue
        _flatten(sketch, index)
        side = failures = 0
        while failures < 2:
            failures = 0 if _grow(sketch, index, side, refused_by, near) else failures + 1
            side = 1 - side


@inner
def _flatten(sketch: Sketch, index: int) -> None:
    """A ruled line on warped paper is still a line."""
    piece = sketch.pieces[index]
    length = piece["span"][1] - piece["span"][0]
    sagitta = length**2 * piece["curvature"] / 8
    if 0 < sagitta * 2 / 3 < allowance(length, sketch.noise):
        samples, trails = samples_of(sketch.pieces, index), sketch.trails
        line = robust_fit(trails.points[samples], trails.weights[samples], False)
        set_curve(piece, line, trails, samples)


@inner
def _grow(sketch: Sketch, index: int, side: int, refused_by: Indices, near: Indices) -> bool:
    piece = sketch.pieces[index]
    curve, way = curve_of(piece), 2.0 * side - 1
    width = min(piece["width"], 2 * sketch.noise.pen)
    radius, step = 0.75 * width + 1.5, int(width / 2) + 1
    farthest = FARTHEST_WALK_PENS * sketch.noise.pen
    if piece["curvature"]:
        farthest = min(farthest, math.tau / piece["curvature"] - _length(piece))
    blank = 0
    for walked in range(int(farthest) + 1):
        point = point_at(curve, piece["span"][side] + way * walked)
        blank += depth_at(sketch.depth, point) == 0
        if blank > 1 and walked > 1:
            return False
        for found in range(find_near(sketch.grid, point, radius, near) if not walked % step else 0):
            other = sketch.owners[near[found]]
            if other == index or refused_by[other] == index:
                continue
            if _lies_along(piece, sketch.pieces[other], sketch.noise) and unite(
                sketch, index, other
            ):
                return True
            refused_by[other] = index
    return False


@lean_inner
def _length(piece: Piece) -> float:
    return float(piece.span[1] - piece.span[0])


@lean_inner
def _dwarfs(piece: Piece, other: Piece, noise: Noise) -> bool:
    return _length(piece) > max(LONG_PENS * noise.pen, DWARFING_RATIO * _length(other))


@lean_inner
def _lies_along(piece: Piece, other: Piece, noise: Noise) -> bool:
    """A cheap test that spares most pairs a fit."""
    length, other_length = _length(piece), _length(other)
    if _dwarfs(other, piece, noise):
        return False  # it has had its turn, and a fit at each crossing of a hatch would add up
    if other_pens(sure_width(piece.width, length), sure_width(other.width, other_length)):
        return False
    slack = noise.tolerance + noise.pen / 2 + other_length * min(0.03 + 8 * noise.pen / length, 0.8)
    for share in (0.0, 0.5, 1.0):
        point = point_at(curve_of(other), other.span[0] + share * other_length)
        if abs(offset_of(curve_of(piece), point)) > slack:
            return False
    return True


@compiled
def unite(sketch: Sketch, index: int, other: int) -> bool:
    """Make one piece of two, if that is cheaper to describe or within the sheet's tolerance."""
    pieces, trails, noise = sketch.pieces, sketch.trails, sketch.noise
    if _is_plainly_off(sketch, index, other):
        return False
    own = samples_of(pieces, index)
    samples = np.concatenate((own, samples_of(pieces, other)))
    points, weights, count = trails.points[samples], trails.weights[samples], len(own)
    apart = _cost(curve_of(pieces[index]), points[:count], weights[:count], noise)
    apart += _cost(curve_of(pieces[other]), points[count:], weights[count:], noise)
    line = fit_curve(points, weights, False)
    line_cost = _cost(line, points, weights, noise)
    strays = _stray(line, points, weights, count) / allowance(len(points), noise)
    bent = False
    if strays > 1:
        arc = fit_curve(points, weights, True)
        arc_cost = _cost(arc, points, weights, noise)
        bent = arc_cost < line_cost and arc[2] * TIGHTEST_RADIUS_PENS * noise.pen < 1
        if bent:
            strays = _stray(arc, points, weights, count) / allowance(len(points), noise)
        straight_pair = not (pieces[index]["curvature"] or pieces[other]["curvature"])
        cheaper = (arc_cost if bent else line_cost) < apart and strays < FARTHEST_STRAY
        # Only a closer fit lets an arc swallow a line, which may be its tangent.
        mixed = bent and not (pieces[index]["curvature"] and pieces[other]["curvature"])
        if not cheaper and (
            strays > (FARTHEST_MIXED_STRAY if mixed else 1) or (bent and straight_pair)
        ):
            return False
    take_over(pieces, sketch.owners, index, other)
    set_curve(pieces[index], robust_fit(points, weights, bent), trails, samples)
    return True


@inner
def _is_plainly_off(sketch: Sketch, index: int, other: int) -> bool:
    """A scrap cannot move a long piece, so there is no need to fit them together."""
    piece, trails = sketch.pieces[index], sketch.trails
    if not _dwarfs(piece, sketch.pieces[other], sketch.noise):
        return False
    samples = samples_of(sketch.pieces, other)
    weights = trails.weights[samples]
    squares = squared_error(curve_of(piece), trails.points[samples], weights)
    stray = math.sqrt(squares / max(weights.sum(), 2))
    return stray > FARTHEST_STRAY * allowance(_length(piece), sketch.noise)


@lean_inner
def _cost(curve: Curve, points: Points, weights: Floats32, noise: Noise) -> float:
    price = ARC_PRICE if curve[2] else LINE_PRICE
    return price + misfit(squared_error(curve, points, weights), len(points), noise)


@lean_inner
def _stray(curve: Curve, points: Points, weights: Floats32, count: int) -> float:
    """How far the worse of two sets of samples, split at `count`, strays from a curve."""
    first = squared_error(curve, points[:count], weights[:count]) / max(weights[:count].sum(), 2)
    second = squared_error(curve, points[count:], weights[count:]) / max(weights[count:].sum(), 2)
    if len(points) > 4 * count or len(points) > 4 * (len(points) - count):
        # A short set lies at one place on the bow, so its mean is already the peak.
        short, long = (first, second) if 2 * count < len(points) else (second, first)
        return max(1.2 * math.sqrt(short), PEAK_OVER_RMS * math.sqrt(long))
    return PEAK_OVER_RMS * math.sqrt(max(first, second))
