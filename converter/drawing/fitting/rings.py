"""Close the small circles of which junctions have claimed a part, such as a boundary stone's."""

import math

import numpy as np

from converter.drawing.fitting.sketch import Sketch, lengths_of
from converter.runtime.arrays import Floats

LEAST_TURN = 0.45 * math.tau  # that the arc covers itself
LARGEST_RADIUS_PENS = 6
PROBES = np.exp(1j * np.linspace(0, math.tau, 48, endpoint=False))
INSIDE_SHARE = 0.3  # of the radius, within which a ring is mostly paper
RIM_PENS = 0.6  # beyond its own ink, where most of a ring has paper too
# Of the probes on the ring, inside it and outside it.
LEAST_INKED_SHARE = 0.95
MOST_INKED_INSIDE_SHARE = 0.3
MOST_INKED_OUTSIDE_SHARE = 0.4


def close_rings(sketch: Sketch) -> None:
    """An arc is a circle if ink goes on all round it, with paper inside and mostly outside."""
    pieces, pen = sketch.pieces, sketch.noise.pen
    bends = pieces["curvature"]
    small = (bends * LARGEST_RADIUS_PENS * pen > 1) & (lengths_of(pieces) * bends > LEAST_TURN)
    arcs = np.flatnonzero(pieces["alive"] & ~pieces["closed"] & small)
    radii = 1 / bends[arcs]
    centres = pieces["anchor"][arcs] + 1j * pieces["heading"][arcs] * radii

    def inked(reaches: Floats) -> Floats:
        points = centres[:, None] + reaches[:, None] * PROBES
        rows = np.rint(points.imag).astype(int).clip(0, sketch.depth.shape[0] - 1)
        columns = np.rint(points.real).astype(int).clip(0, sketch.depth.shape[1] - 1)
        return np.asarray((sketch.depth[rows, columns] > 0).mean(axis=1))

    outside = radii + pieces["width"][arcs] / 2 + RIM_PENS * pen
    is_ring = (
        (inked(radii) > LEAST_INKED_SHARE)
        & (inked(INSIDE_SHARE * radii) < MOST_INKED_INSIDE_SHARE)
        & (inked(outside) < MOST_INKED_OUTSIDE_SHARE)
    )
    pieces["closed"][arcs[is_ring]] = True
