"""Examples as they are matched, and the poses in which they may stand on a page."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from converter.geometry.boxes import Box, centre_of, size_of
from converter.runtime.arrays import Floats, Floats32, Indices, Mask, Points
from converter.symbols.critical import Field, resized, survey_field
from converter.symbols.library import Example

STROKE_POINTS = 64
DETAIL_SHARE = 0.1  # of a box's diagonal
SLANT_MARGIN_SHARE = 0.08
LEAST_SLANT_SINE = 0.15
LEAD_SHARE = 0.3  # of the way from a box's edge to its centre
LEAD_BEYOND_PIXELS = 3
LEAD_ASIDE_PIXELS = 1.5
LEAD_COSINE = 0.7  # of twice the angle between a lead and the way out of the box
GRID = 28  # cells a side, on which a page's strokes are compared with an example's
_STEPS = (np.arange(GRID) + 0.5) / GRID - 0.5


class Poses(NamedTuple):
    """For each row, the map z -> centre + factor * z from its example, perhaps mirrored first."""

    template: Indices
    centre: Points
    factor: Points
    mirrored: Mask

    def take(self, rows: Indices | Mask | slice) -> "Poses":
        return Poses(self.template[rows], self.centre[rows], self.factor[rows], self.mirrored[rows])

    def turn(self, slopes: Points) -> Points:
        own = np.where(self.mirrored[:, None], slopes.conj(), slopes)
        return np.asarray(own * (self.factor / self.factor.conj())[:, None])

    def place(self, points: Points) -> Points:
        """`points` has a row for each pose."""
        own = np.where(self.mirrored[:, None], points.conj(), points)
        return np.asarray(self.centre[:, None] + self.factor[:, None] * own)


class Templates:
    """Places are in working pixels, from the centre of each example's box."""

    def __init__(self, examples: Sequence[Example], resolution: float) -> None:
        made = [each for example in examples if (each := Template.of(example, resolution))]
        self.each = made
        self.names = [each.name for each in made]
        self.sizes: Points = np.array([each.size for each in made])
        self.strokes: Points = np.array([each.strokes for each in made]).reshape(-1, STROKE_POINTS)
        self.slopes: Points = np.array([each.slope_at(each.strokes) for each in made])
        self.depths: Floats32 = np.array([each.depth_at(each.strokes) for each in made])
        self.leads: Mask = np.array([each.is_lead(each.strokes) for each in made])
        self.lengths: Floats = np.array([each.length for each in made])
        self.grids: Points = np.array([grid_over(each.size) for each in made])
        self.grid_distances: Floats32 = np.array(
            [each.distance_at(grid_over(each.size)) for each in made]
        )
        self.grid_slopes: Points = np.array([each.slope_at(grid_over(each.size)) for each in made])
        # Each row averages over the stretch of stroke around one point.
        apart = (
            np.abs(self.strokes[:, :, None] - self.strokes[:, None])
            / np.abs(self.sizes)[:, None, None]
        )
        near = np.exp(-((apart / DETAIL_SHARE) ** 2))
        self.details: Floats32 = (near / near.sum(axis=2, keepdims=True)).astype(np.float32)

    def turn_from_first(self, poses: Poses, row: int) -> tuple[complex, bool]:
        """A pose's turn and mirroring, from the first example of its name and not from its own."""
        own = self.each[poses.template[row]]
        first = self.names.index(own.name)
        strokes = self.strokes[first] * abs(own.size) / abs(self.sizes[first])
        turn, mirrored = min(
            product((1, 1j, -1, -1j), (False, True)),
            key=lambda way: own.distance_at(
                way[0] * (strokes.conj() if way[1] else strokes)
            ).mean(),
        )
        factor, is_mirrored = complex(poses.factor[row]), bool(poses.mirrored[row])
        turn = complex(turn).conjugate() if is_mirrored else turn
        return turn * factor / abs(factor), mirrored != is_mirrored

    def spans(self, poses: Poses) -> Floats:
        """The side of a square as large as each posed box."""
        sizes = self.sizes[poses.template]
        return np.asarray(np.sqrt(sizes.real * sizes.imag) * np.abs(poses.factor))

    def boxes(self, poses: Poses) -> Floats:
        """The upright box round each posed one, less any corners that a slant leaves empty."""
        half = self.sizes[poses.template] / 2
        cos, sin = np.abs(poses.factor.real), np.abs(poses.factor.imag)
        x, y = half.real * cos + half.imag * sin, half.real * sin + half.imag * cos
        centre, strokes = poses.centre, poses.place(self.strokes[poses.template])
        near = np.column_stack([centre.real - x, centre.imag - y])
        far = np.column_stack([centre.real + x, centre.imag + y])
        slant = np.minimum(cos, sin) > LEAST_SLANT_SINE * np.abs(poses.factor)
        places = np.stack([strokes[slant].real, strokes[slant].imag], axis=1)
        margin = SLANT_MARGIN_SHARE * self.spans(poses)[slant, None]
        near[slant], far[slant] = places.min(axis=2) - margin, places.max(axis=2) + margin
        return np.hstack([near, far])


@dataclass(frozen=True)
class Template:
    name: str
    size: complex
    centre: complex  # in its field
    field: Field
    points: Points  # the critical ones in the box
    branches: Points
    strokes: Points  # evenly many, along the skeleton in the box
    length: float  # of that skeleton

    @classmethod
    def of(cls, example: Example, resolution: float) -> "Template | None":
        """None if the box holds no stroke."""
        factor = resolution / example.resolution
        field = survey_field(resized(example.cover, factor))
        box = Box(*((edge + 0.5) * factor - 0.5 for edge in example.box))
        centre, size = centre_of(box), size_of(box)
        strokes = (field.strokes - centre)[is_within(field.strokes - centre, size)]
        points = field.points - centre
        own = is_within(points, size)
        if not own.any() or len(strokes) < 3:
            return None
        chosen = strokes[np.linspace(0, len(strokes) - 1, STROKE_POINTS).astype(int)]
        branches = field.branches[own]
        return cls(example.name, size, centre, field, points[own], branches, chosen, len(strokes))

    def distance_at(self, places: Points) -> Floats32:
        return self.field.distance_at(places + self.centre)

    def is_lead(self, places: Points) -> Mask:
        """Whether each lies near an edge, on a wire that runs straight out of the box there."""
        half, leads = self.size / 2, np.zeros(len(places), bool)
        for way in (1, 1j, -1, -1j):
            reach = half.real if way.real else half.imag
            inside = reach - (places / way).real
            runs_out = (
                self.distance_at(places + way * (inside + LEAD_BEYOND_PIXELS)) < LEAD_ASIDE_PIXELS
            )
            is_along = (self.slope_at(places) / way**2).real > LEAD_COSINE
            leads |= (inside < LEAD_SHARE * reach) & runs_out & is_along
        return leads

    def slope_at(self, places: Points) -> Points:
        return np.asarray(self.field.slopes[self.field.nearest_to(places + self.centre)])

    def depth_at(self, places: Points) -> Floats32:
        return np.asarray(self.field.depths[self.field.nearest_to(places + self.centre)])


def is_within(places: Points, size: complex) -> Mask:
    return np.asarray(
        (np.abs(places.real) <= size.real / 2) & (np.abs(places.imag) <= size.imag / 2)
    )


def grid_over(size: complex) -> Points:
    return np.asarray((_STEPS * size.real + 1j * size.imag * _STEPS[:, None]).ravel())
