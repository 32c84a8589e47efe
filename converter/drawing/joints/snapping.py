"""Make level, parallel, concentric and tangent what was so already, within the fit's own error."""

import bisect
import math
from contextlib import suppress

import numpy as np

from converter.drawing.fitting.curves import (
    Curve,
    centre_of,
    circle_near,
    offset_of,
    squared_error,
)
from converter.drawing.fitting.grid import MOST_NEIGHBOURS, find_near, make_grid
from converter.drawing.fitting.sketch import Sketch, curve_of, lengths_of, longest_first, samples_of
from converter.drawing.joints.junctions import find_joints
from converter.geometry.skew import skew_of
from converter.runtime.arrays import Floats, Floats32, Indices, Mask, Points

QUARTER_TURN = math.pi / 2
MOST_SKEW = math.radians(10)
# The share of the length of the ruled lines that must agree before a sheet counts as skewed.
SKEW_QUORUM = 0.2
RULED_PENS = 12
CENTRE_QUARTERS = 0.9  # quarter turns: the least sweep of an arc that gives others its centre
# A moved arc may have this many times its own variance, plus this share of the jitter's.
VARIANCE_RATIO = 1.2
JITTER_SHARE = 0.8
TANGENCY_WEIGHT = 1e6  # against 1 for a sample


def measure_skew(sketch: Sketch) -> float:
    """The angle of the sheet's level and upright lines, clockwise as the page is seen."""
    pieces, lengths = sketch.pieces, lengths_of(sketch.pieces)
    ruled = pieces["alive"] & (pieces["curvature"] == 0) & (lengths > RULED_PENS * sketch.noise.pen)
    return skew_of((pieces["heading"] * lengths)[ruled], SKEW_QUORUM, MOST_SKEW)


def snap(sketch: Sketch, skew: float) -> None:
    pieces = sketch.pieces
    order = longest_first(pieces)
    bent = pieces["curvature"][order] > 0
    _snap_directions(sketch, order[~bent], skew)
    arcs = order[bent]
    centred = _snap_centres(sketch, arcs)
    joints = find_joints(sketch, eager=True)
    _snap_tangents(sketch, arcs[~centred], np.where(joints.tangent, joints.mates, -1))


def _off_square(angles: Floats) -> Floats:
    return (angles + QUARTER_TURN / 2) % QUARTER_TURN - QUARTER_TURN / 2


def _snap_directions(sketch: Sketch, lines: Indices, skew: float) -> None:
    """Turn each line to the sheet's axes, or else parallel or square to a longer line."""
    pieces, noise = sketch.pieces, sketch.noise
    lengths = np.maximum(lengths_of(pieces)[lines], 1)
    # How far the ends may move: a pixel grid hides a slope of half a pixel, however long the line.
    play = noise.jitter * (1 + 4 * np.sqrt(noise.pen / lengths)) + pieces["error"][lines] / 2
    slack = np.minimum(2 * play / lengths, 0.06)
    angles = _off_square(np.angle(pieces["heading"][lines]) - skew)
    turns = np.where(np.abs(angles) <= slack, -angles, 0)
    known: list[float] = []
    for at in np.flatnonzero((np.abs(angles) > slack) & (lengths > RULED_PENS * noise.pen)):
        place = bisect.bisect(known, angles[at])
        nearby = [angle - angles[at] for angle in known[max(place - 1, 0) : place + 1]]
        turn = min(nearby, key=abs, default=math.inf)
        if abs(turn) <= slack[at] / 2:
            turns[at] = turn
        else:
            known.insert(place, angles[at])
    pieces["heading"][lines] *= np.exp(1j * turns)


def _snap_centres(sketch: Sketch, arcs: Indices) -> Mask:
    """Give arcs the centre of a longer one, where they fit it as well. Returns which now share."""
    table = sketch.pieces[arcs]
    centres = table["anchor"] + 1j * table["heading"] / table["curvature"]
    grid = make_grid(centres, sketch.depth.shape, 8 * sketch.noise.pen)
    near, shared = np.empty(MOST_NEIGHBOURS, np.int64), np.zeros(len(arcs), bool)
    for at in np.flatnonzero(
        lengths_of(table) * table["curvature"] > QUARTER_TURN * CENTRE_QUARTERS
    ):
        if shared[at]:
            continue
        for other in near[: find_near(grid, centres[at], sketch.noise.pen, near)]:
            if other > at and not shared[other] and _recentre(sketch, arcs[other], centres[at]):
                shared[[at, other]] = True
    return shared


def _recentre(sketch: Sketch, index: int, centre: complex) -> bool:
    points, weights = _samples(sketch, index)
    return _adopt(sketch, index, centre, float(np.abs(points - centre) @ weights / weights.sum()))


def _samples(sketch: Sketch, index: int) -> tuple[Points, Floats32]:
    samples = samples_of(sketch.pieces, index)
    return sketch.trails.points[samples], sketch.trails.weights[samples]


def _adopt(sketch: Sketch, index: int, centre: complex, radius: float) -> bool:
    """Move an arc to another circle, unless that fits its samples clearly worse."""
    if not radius > 1:
        return False
    piece, (points, weights) = sketch.pieces[index], _samples(sketch, index)
    circle = circle_near(centre, radius, piece["anchor"])
    variance = squared_error(circle, points, weights) / weights.sum()
    if not variance <= VARIANCE_RATIO * piece["error"] ** 2 + JITTER_SHARE * sketch.noise.jitter**2:
        return False
    piece["anchor"], piece["heading"], piece["curvature"] = circle
    return True


def _snap_tangents(sketch: Sketch, arcs: Indices, touches: Indices) -> None:
    """Refit each arc to touch the lines, and the longer arcs, that it nearly touches."""
    pieces, unsettled = sketch.pieces, set(arcs.tolist())
    for index, ends in zip(arcs.tolist(), touches.reshape(-1, 2)[arcs].tolist(), strict=True):
        mates = [end // 2 for end in ends if end >= 0 and end // 2 not in unsettled]
        unsettled.remove(index)
        if rails := [curve_of(pieces[mate]) for mate in mates]:
            with suppress(np.linalg.LinAlgError, ZeroDivisionError):  # too few samples to tell
                _adopt(sketch, index, *_fit_touching(sketch, index, rails))


def _fit_touching(sketch: Sketch, index: int, rails: list[Curve]) -> tuple[complex, float]:
    """Gauss-Newton on the centre and radius, with each tangency as one very heavy sample."""
    curve, (points, weights) = curve_of(sketch.pieces[index]), _samples(sketch, index)
    centre, radius = centre_of(curve), 1 / curve[2]
    weights = np.append(weights, [TANGENCY_WEIGHT] * len(rails))
    for _ in range(3):
        rays = np.append(centre - points, [_ray_from(rail, centre) for rail in rails])
        ways = np.sign(rays)
        slopes = np.array([ways.real, ways.imag, np.full(len(ways), -1)])
        weighted = slopes * weights
        x, y, growth = np.linalg.solve(weighted @ slopes.T, weighted @ (np.abs(rays) - radius))
        centre, radius = centre - complex(x, y), radius - growth
    return centre, radius


def _ray_from(curve: Curve, point: complex) -> complex:
    """From the nearest point of a curve."""
    inward = centre_of(curve) - point if curve[2] else 1j * curve[1]
    return inward / abs(inward) * offset_of(curve, point)
