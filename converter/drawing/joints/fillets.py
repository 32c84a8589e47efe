"""Round the corners whose short middle line is really a fillet.

Alone, a shallow arc is not worth its price. Tangent to both neighbours it has one number to
choose where a chamfer has two, so it wins whenever it fits as well.
"""

import numpy as np

from converter.drawing.fitting.curves import along_of, circle_near
from converter.drawing.fitting.sketch import Sketch, curve_of, lengths_of, samples_of
from converter.drawing.joints.junctions import find_joints
from converter.drawing.joints.meetings import crossing
from converter.runtime.arrays import Floats, Indices, Points

LONGEST_CHAMFER_PENS = 12
SHORTEST_SIDE_PENS = 8
SHORTEST_SIDE_CHAMFERS = 1.5
CORNER_CHAMFERS = 1.5  # the farthest that the corner lies from either end of the chamfer
REACH_RATIO = 2  # at most, between the distances of those ends from the corner
# The fillets that are tried start this many times as far from the corner as the chamfer does.
REACHES = np.geomspace(1.0, 2.2, 25)


def round_chamfers(sketch: Sketch) -> None:
    pieces, lengths, pen = sketch.pieces, lengths_of(sketch.pieces), sketch.noise.pen
    joints = find_joints(sketch)
    mates = joints.mates.reshape(-1, 2)
    straight = pieces["alive"] & (pieces["curvature"] == 0) & (pieces["pattern"] < 0)
    sides = (mates >= 0) & straight[mates // 2]
    sides &= (
        lengths[mates // 2]
        > np.maximum(SHORTEST_SIDE_PENS * pen, SHORTEST_SIDE_CHAMFERS * lengths)[:, None]
    )
    for index in np.flatnonzero(
        straight & sides.all(axis=1) & (lengths < LONGEST_CHAMFER_PENS * pen)
    ):
        _round(sketch, int(index), mates[index], joints.points[2 * index : 2 * index + 2])


def _round(sketch: Sketch, index: int, ends: Indices, chamfer: Points) -> None:
    pieces, trails = sketch.pieces, sketch.trails
    sides = [curve_of(pieces[end // 2]) for end in ends]
    corner = crossing(sides[0], sides[1], chamfer.mean())
    reaches = np.abs(chamfer - corner)
    if (
        not 0
        < reaches.max()
        < min(REACH_RATIO * reaches.min(), abs(chamfer[1] - chamfer[0]) * CORNER_CHAMFERS)
    ):
        return
    # With the corner at 0 and its bisector along x, the two sides fold onto one ray.
    ways = (chamfer - corner) / reaches
    bisector = ways.sum() / abs(ways.sum())
    ray = complex(abs(ways.sum()), abs(ways[1] - ways[0])) / 2
    samples = np.concatenate([samples_of(pieces, piece) for piece in (index, *(ends // 2))])
    samples = samples[np.abs(trails.points[samples] - corner) < REACHES[-1] * reaches.mean()]
    points, weights = trails.points[samples], trails.weights[samples]
    local = (points - corner) / bisector
    folded = local.real + 1j * np.abs(local.imag)
    tangents = REACHES[:, None] * reaches.mean()
    centres, radii = tangents / ray.real, tangents * ray.imag / ray.real
    beside = (folded / ray).imag
    misses = np.where((folded / ray).real < tangents, np.abs(folded - centres) - radii, beside)
    errors = misses**2 @ weights
    best = int(errors.argmin())
    if errors[best] > np.minimum(np.abs(beside), _distances(points, chamfer)) ** 2 @ weights:
        return
    circle = circle_near(corner + bisector * centres.item(best), radii.item(best), corner)
    piece, half = pieces[index], radii.item(best) * np.arctan2(ray.real, ray.imag)
    piece["anchor"], piece["heading"], piece["curvature"] = circle
    piece["span"] = piece["ink"] = -half, half
    for end, side, way in zip(ends, sides, ways, strict=True):
        pieces["span"][end // 2, end & 1] = along_of(side, corner + way * tangents.item(best), 0.0)


def _distances(points: Points, line: Points) -> Floats:
    local = (points - line[0]) / (line[1] - line[0])
    return np.asarray(np.abs((local - local.real.clip(0, 1)) * (line[1] - line[0])), np.float64)
