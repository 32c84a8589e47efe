"""The width of the ink along a line, in which an arrowhead shows as a wedge."""

import math
from dataclasses import dataclass

import numpy as np

from converter.drawing.annotations.ink import Ink, runs
from converter.drawing.annotations.plane import (
    Axis,
    unit,
)
from converter.runtime.arrays import Floats, Mask

MIN_LENGTH_PIXELS, MAX_LENGTH_PENS = 5, 30  # of an arrowhead
MIN_INKED_HALF_WIDTH_PIXELS = 0.3
MAX_BARE_HALF_WIDTH_PIXELS = 0.2
# How far a tip lies beyond the front of its head's body, in lengths of that body.
USUAL_TIP_BODIES = 0.45
# A head lands on a stroke from this far behind that front, to this far past a body ahead of it.
LANDING_BEHIND_BODIES = 0.2
LANDING_BEYOND_PENS = 1.5


@dataclass(frozen=True)
class Profile:
    """The ink along an axis, a pixel at a time."""

    axis: Axis
    along: Floats
    half_width: Floats
    off_centre: Floats
    crossed: Mask  # by another stroke, so that the width is unknown

    def reversed(self) -> "Profile":
        axis = Axis(self.axis.origin, -self.axis.heading)
        return Profile(
            axis,
            -self.along[::-1],
            self.half_width[::-1],
            -self.off_centre[::-1],
            self.crossed[::-1],
        )


def profile_along(axis: Axis, length: float, ink: Ink) -> Profile:
    half_length, limit = 1.5 * length + 3 * ink.pen, 0.3 * length + 2 * ink.pen
    along = np.arange(-half_length, half_length, ink.pixel)
    points = axis.at(along.astype(complex))
    left, right = (ink.reach(points, side * axis.heading, limit) for side in (1j, -1j))
    crossed = np.maximum(left, right) > limit - ink.pixel
    # Something that touches one side must not count as width.
    half_width = np.minimum((left + right) / 2, np.minimum(left, right) + ink.pixel / 2)
    return Profile(axis, along, half_width.astype(float), (left - right).astype(float) / 2, crossed)


def centred_axis(profile: Profile, length: float, ink: Ink) -> Axis | None:
    """The axis of the ink itself, which a traced line misses where it enters a head."""
    known = ~profile.crossed & (profile.half_width > MIN_INKED_HALF_WIDTH_PIXELS * ink.pixel)
    known &= np.abs(profile.off_centre) < ink.pen / 2 + ink.pixel
    if np.count_nonzero(known) < MIN_LENGTH_PIXELS:
        return None
    slope, offset = line_through(profile.along[known], profile.off_centre[known])
    return Axis(profile.axis.at(1j * offset), profile.axis.heading * unit(complex(1, slope)))


def find_tip(profile: Profile, front: float, body: float, ink: Ink) -> tuple[float, bool]:
    """Where a head ends whose body ends at `front`, and whether it lands on another stroke."""
    along, expected = profile.along, front + USUAL_TIP_BODIES * body
    crossings = [float(along[first:stop].mean()) for first, stop in runs(profile.crossed)]
    if near := [
        each
        for each in crossings
        if -LANDING_BEHIND_BODIES * body < each - front < body + LANDING_BEYOND_PENS * ink.pen
    ]:
        return min(near, key=lambda each: abs(each - expected)), True
    bare = along[(along > front) & (profile.half_width < MAX_BARE_HALF_WIDTH_PIXELS * ink.pixel)]
    return min(expected, float(bare[0]) if len(bare) else math.inf), False


def line_through(x: Floats, y: Floats) -> tuple[float, float]:
    centred = x - x.mean()
    slope = float(centred @ y / (centred @ centred))
    return slope, float(y.mean() - slope * x.mean())
