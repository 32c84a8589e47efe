"""The places where the geometry may not be what was drawn."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from converter.drawing.fills.outlines import xy
from converter.drawing.fitting.sketch import Sketch, lengths_of
from converter.drawing.joints.junctions import FREE, Joints
from converter.runtime.arrays import Indices, Mask
from exporters.model.drawing import Doubt, Entity
from exporters.model.outline import bounds, flatten
from exporters.model.shapes import Arc, Ellipse, Fill, Polyline, Spline

# Shorter pieces are lettering and texture, where nobody expects exact shapes or closed outlines.
SHORTEST_PENS = 20
NEAR_MISS_PENS = 4
# An outline nearly closes if its gap is within both of these.
WIDEST_OPENING_PENS, WIDEST_OPENING_SHARE = 10, 0.03
# A fill with this many holes is more likely a tangle of strokes than a drawn area.
TANGLE_HOLES = 3
ONE_PLACE_PENS = 60  # what a close-up shows at a glance

# Each reason, with its risk. These set the order of the list, and are not measured chances.
NEARLY_CLOSED = "this outline nearly closes, and was left open", 0.6
TANGLE = "strokes run together here, and were kept as a filled area", 0.5
NEAR_MISS = "two ends nearly meet, and were left apart", 0.35
ASTRAY = "this shape strays from its ink", 0.25
BRIDGED = "a break in the ink was bridged", 0.15


def list_doubts(
    sketch: Sketch,
    joints: Joints,
    bridged: Sequence[tuple[complex, int]],
    entities: Sequence[Entity],
    entity_of: Indices,
) -> list[Doubt]:
    """`bridged` holds each break with a sample beside it, and `entity_of` each piece's id."""
    pieces, noise = sketch.pieces, sketch.noise
    long = pieces["alive"] & (lengths_of(pieces) > SHORTEST_PENS * noise.pen)
    astray = np.flatnonzero(long & (pieces["error"] > max(noise.tolerance, noise.pen / 3)))
    openings = list(_openings(entities, noise.pen))
    open_ids = {ids[0] for _, ids in openings}
    near_misses = [
        (at, entity_of[ends // 2].tolist()) for at, ends in _near_misses(sketch, joints, long)
    ]
    places = {
        NEARLY_CLOSED: openings,
        TANGLE: list(_tangles(entities)),
        NEAR_MISS: [(at, ids) for at, ids in near_misses if not open_ids.issuperset(ids)],
        ASTRAY: [(complex(pieces["anchor"][each]), [int(entity_of[each])]) for each in astray],
        BRIDGED: [(at, [int(entity_of[sketch.owners[sample]])]) for at, sample in bridged],
    }
    return [
        doubt
        for (reason, risk), found in places.items()
        for doubt in one_for_each_place(
            [Doubt(reason, xy(at), entities=tuple(ids), risk=risk) for at, ids in found],
            ONE_PLACE_PENS * noise.pen,
        )
    ]


def one_for_each_place(doubts: Sequence[Doubt], reach: float) -> Iterator[Doubt]:
    """Like doubts that lie within `reach` of the first become one, which names all entities."""
    if not doubts:
        return
    places, waiting = KDTree([doubt.at for doubt in doubts]), set(range(len(doubts)))
    for index, doubt in enumerate(doubts):
        if index in waiting:
            near = sorted(waiting.intersection(places.query_ball_point(doubt.at, reach)))
            waiting.difference_update(near)
            named = (each for other in near for each in doubts[other].entities if each)
            yield replace(doubt, entities=tuple(dict.fromkeys(named)))


def _openings(entities: Sequence[Entity], pen: float) -> Iterator[tuple[complex, list[int]]]:
    for entity in entities:
        shape = entity.shape
        if entity.dashes or not isinstance(shape, Polyline | Arc | Spline | Ellipse):
            continue
        if isinstance(shape, Arc) and abs(shape.sweep) < math.pi:
            continue
        points = np.array(flatten(shape, pen)).view(np.complex128)[:, 0]
        widest = min(
            WIDEST_OPENING_PENS * pen, WIDEST_OPENING_SHARE * np.abs(np.diff(points)).sum()
        )
        if 1e-6 < abs(points[-1] - points[0]) < widest:
            yield complex(points[0] + points[-1]) / 2, [entity.id]


def _tangles(entities: Sequence[Entity]) -> Iterator[tuple[complex, list[int]]]:
    for entity in entities:
        if isinstance(entity.shape, Fill) and len(entity.shape.outlines) > TANGLE_HOLES:
            left, top, right, bottom = bounds([entity.shape], 1)
            yield complex(left + right, top + bottom) / 2, [entity.id]


def _near_misses(sketch: Sketch, joints: Joints, long: Mask) -> Iterator[tuple[complex, Indices]]:
    """Free ends that are close, but neither side by side nor facing across a drawn gap."""
    pieces = sketch.pieces
    solid = long & ~pieces["closed"] & (pieces["pattern"] < 0)
    ends = np.flatnonzero(np.repeat(solid, 2) & (joints.mates == FREE))
    points = joints.points[ends]
    turns = pieces["curvature"][ends // 2] * pieces["span"][ends // 2, ends & 1]
    headings = pieces["heading"][ends // 2] * np.exp(1j * turns)
    near = KDTree(np.c_[points.real, points.imag]).query_pairs(NEAR_MISS_PENS * sketch.noise.pen)
    for one, other in sorted(near):
        if points[one] != points[other] and abs((headings[one] / headings[other]).imag) > 0.5:
            yield complex(points[one] + points[other]) / 2, ends[[one, other]]
