"""Perrotti's critical points: the ends, junctions and bends of a skeleton."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from converter.page.thickness import DEPTH_UNIT, depth_map
from converter.runtime.arrays import Floats32, Gray, Indices, Points
from converter.strokes.chains import trace_chains
from converter.strokes.polygons import control_polygon
from converter.strokes.thinning import thin

# Lengths are in pixels, at the working scale at which a small symbol is some 40 across.
INK_LEVEL = 90
SHORTEST_BRANCH = 4
BRANCH_REACH = 12  # along which a branch's direction is taken
BEND_SLACK = 1.3
RIM = 3.5
TANGENT_REACH = 3

_AROUND = np.array([0, 3, -3, 3j, -3j, 2 + 2j, 2 - 2j, -2 + 2j, -2 - 2j])


@dataclass(frozen=True)
class Field:
    """An image made ready for matching. Places are x + iy."""

    cover: Gray  # 255 is ink
    distance: Floats32  # to the nearest stroke
    nearest: NDArray[np.int32]  # the index of its pixel among these:
    strokes: Points
    slopes: Points  # the square of the unit tangent, which has no sign; 0 where there is none
    depths: Floats32  # of the ink there, up to that of a solid shape
    points: Points  # critical points, once for each branch that leaves them
    branches: Points  # the unit direction of that branch

    def _cells(self, places: Points) -> NDArray[np.int32]:
        rows, columns = self.distance.shape
        row = (places.imag + 0.5).astype(np.int32).clip(0, rows - 1)
        return np.asarray(row * columns + (places.real + 0.5).astype(np.int32).clip(0, columns - 1))

    def distance_at(self, places: Points) -> Floats32:
        return np.asarray(self.distance.take(self._cells(places)))

    def nearest_to(self, places: Points) -> NDArray[np.int32]:
        return np.asarray(self.nearest.take(self._cells(places)))


def resized(cover: Gray, factor: float) -> Gray:
    """Pixel x goes to (x + 0.5) * factor - 0.5 exactly, whatever the rounding of the size."""
    rows, columns = (max(1, int(side * factor)) for side in cover.shape)
    source = (0, 0, min(columns / factor, cover.shape[1]), min(rows / factor, cover.shape[0]))
    method = Image.Resampling.BOX if factor < 1 else Image.Resampling.BILINEAR
    return np.array(Image.fromarray(cover).resize((columns, rows), method, source))


def survey_field(cover: Gray) -> Field:
    ink = cover > INK_LEVEL
    # The skeleton of a solid shape is fickle, but its outline is not.
    depth = depth_map(ink)
    skeleton = thin(ink & (depth <= RIM * DEPTH_UNIT))
    skeleton[0, 0] |= not skeleton.any()  # a blank page needs something to be far from
    distance, (rows, columns) = ndimage.distance_transform_edt(~skeleton, return_indices=True)
    chains = trace_chains(skeleton)
    places = chains.pixels[:, 0] + 1j * chains.pixels[:, 1]
    starts, towards = [], []
    for first, stop in zip(chains.bounds[:-1].tolist(), chains.bounds[1:].tolist(), strict=True):
        if stop - first > SHORTEST_BRANCH:
            corners = (control_polygon(places[first:stop], BEND_SLACK) + first).tolist()
            for one, other in pairwise(corners):
                if other - one >= SHORTEST_BRANCH:
                    starts += [one, other]
                    towards += [min(other, one + BRANCH_REACH), max(one, other - BRANCH_REACH)]
    points, steps = places[starts], places[towards] - places[starts]
    moves = steps != 0
    branches = steps[moves] / np.abs(steps[moves])
    numbers = np.zeros(skeleton.shape, np.int32)
    numbers[chains.pixels[:, 1], chains.pixels[:, 0]] = np.arange(len(places))
    nearest, slopes = numbers[rows, columns], _slopes(places, chains.bounds)
    around = places[:, None] + _AROUND
    depths = depth[
        around.imag.astype(int).clip(0, len(ink) - 1),
        around.real.astype(int).clip(0, ink.shape[1] - 1),
    ]
    depths = (depths.max(axis=1) / DEPTH_UNIT).clip(1, RIM + 1).astype(np.float32)
    return Field(
        cover, distance.astype(np.float32), nearest, places, slopes, depths, points[moves], branches
    )


def _slopes(places: Points, bounds: Indices) -> Points:
    lengths, index = np.diff(bounds), np.arange(len(places))
    ahead = np.minimum(index + TANGENT_REACH, np.repeat(bounds[1:] - 1, lengths))
    behind = np.maximum(index - TANGENT_REACH, np.repeat(bounds[:-1], lengths))
    squares = (places[ahead] - places[behind]) ** 2
    return np.asarray(squares / np.maximum(np.abs(squares), 1) * (ahead - behind >= TANGENT_REACH))
