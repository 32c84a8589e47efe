"""Join pieces of one unbroken stroke that run past each other, or stop just short.

Two curves that are almost tangent cross far from where the pen passed from one to the other, or
not at all, so no meeting point is found for them.
"""

import numpy as np

from converter.drawing.fitting.sketch import Sketch
from converter.drawing.joints.junctions import Joints
from converter.runtime.arrays import Indices, Mask

FARTHEST_PENS = 4  # from an end to where the stroke leaves its piece
SHARPEST_TURN = 0.6  # radians
RING_GAP_PIXELS = 2.5  # between the last sample of a closed trail and its first


def close_laps(sketch: Sketch, joints: Joints) -> None:
    """An arc gives way to a line, since moving the end of a line would turn it."""
    pieces, points = sketch.pieces, joints.points
    samples = _handovers(sketch)
    owners, places = sketch.owners[samples], sketch.trails.points[samples].mean(axis=1)
    away = np.abs(points.reshape(-1, 2)[owners] - places[:, None, None])
    sides, bends = away.argmin(axis=2), pieces["curvature"][owners]
    outward = pieces["heading"][owners] * np.exp(1j * bends * pieces["span"][owners, sides])
    outward *= 2 * sides - 1
    pairs, loose = 2 * owners + sides, _single_ends(sketch, joints)
    laps = (
        (away.min(axis=2) < FARTHEST_PENS * sketch.noise.pen).all(axis=1)
        & loose[pairs].all(axis=1)
        & (bends > 0).any(axis=1)
        & (np.abs(np.angle(-outward[:, 0] * outward[:, 1].conj())) < SHARPEST_TURN)
    )
    for pair, bend, place in zip(pairs[laps], bends[laps], places[laps], strict=True):
        if loose[pair].all():
            points[pair] = place if bend.all() else points[pair[bend.argmin()]]
            joints.mates[pair], loose[pair] = pair[::-1], False


def _handovers(sketch: Sketch) -> Indices:
    """Pairs of neighbouring samples that different pieces own."""
    bounds, owners = sketch.trails.bounds, sketch.owners
    changes = np.flatnonzero(owners[1:] != owners[:-1])
    pairs = np.concatenate([np.c_[changes, changes + 1], np.c_[bounds[1:] - 1, bounds[:-1]]])
    one, other = sketch.trails.points[pairs].T
    is_handover = (np.abs(one - other) < RING_GAP_PIXELS) & (np.ptp(owners[pairs], axis=1) > 0)
    return np.asarray(pairs[is_handover])


def _single_ends(sketch: Sketch, joints: Joints) -> Mask:
    """The ends of solid strokes that share their point with no other."""
    pieces = sketch.pieces
    single = np.repeat(pieces["alive"] & ~pieces["closed"] & (pieces["pattern"] < 0), 2)
    _, place, count = np.unique(joints.points[single], return_inverse=True, return_counts=True)
    single[np.flatnonzero(single)] = count[place] == 1
    return single
