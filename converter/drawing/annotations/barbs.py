"""Open arrowheads: two short strokes that mirror each other about a shaft."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from converter.drawing.annotations.ink import Ink
from converter.drawing.annotations.linework import Linework
from converter.drawing.annotations.plane import (
    Axis,
    meeting,
    slant_between,
    spot,
    turn_between,
    unit,
    xy,
)
from converter.drawing.annotations.profiles import (
    MAX_LENGTH_PENS,
    find_tip,
    profile_along,
)
from converter.drawing.annotations.terminators import Terminator
from exporters.model.shapes import Line

MIN_OPENING, MAX_OPENING = math.radians(12), math.radians(100)  # between an open head's barbs
MAX_CROSS_OPENING = math.radians(65)
MAX_BARB_RATIO = 1.7
MAX_SHAFT_SLANT = math.radians(8)
OPEN_SCORE = 0.85


def find_open_heads(linework: Linework, ink: Ink) -> Iterator[Terminator]:
    barbs = [
        (near, far)
        for piece in linework
        if isinstance(piece.shape, Line) and 2 < piece.length / ink.pen < MAX_LENGTH_PENS
        for near, far in (piece.ends, piece.ends[::-1])
    ]
    if not barbs:
        return
    barbs += _halves_of_crosses(barbs[::2], ink.pen)
    tree = KDTree([xy(near) for near, _ in barbs])
    for one, other in sorted(tree.query_pairs(2.5 * ink.pen)):
        if head := _open_head(barbs[one], barbs[other], linework, ink):
            yield head


def _halves_of_crosses(
    strokes: list[tuple[complex, complex]], pen: float
) -> list[tuple[complex, complex]]:
    """The barbs of two heads that meet point to point are traced as a narrow cross."""
    middles = [sum(ends) / 2 for ends in strokes]
    return [
        (middles[index], end)
        for pair in sorted(KDTree(list(map(xy, middles))).query_pairs(1.5 * pen))
        if slant_between(*(strokes[n][1] - strokes[n][0] for n in pair)) < MAX_CROSS_OPENING
        for index in pair
        for end in strokes[index]
    ]


def _open_head(
    one: tuple[complex, complex], other: tuple[complex, complex], linework: Linework, ink: Ink
) -> Terminator | None:
    axes = Axis.through(*one), Axis.through(*other)
    opening = turn_between(axes[0].heading, axes[1].heading)
    if not MIN_OPENING < opening < MAX_OPENING or (apex := meeting(*axes)) is None:
        return None
    shorter, longer = sorted((abs(one[1] - apex), abs(other[1] - apex)))
    if longer > MAX_BARB_RATIO * shorter or abs(apex - one[0]) > longer / 2:
        return None
    heading, size = -unit(axes[0].heading + axes[1].heading), longer * math.cos(opening / 2)
    half_width, base = longer * math.sin(opening / 2), apex - heading * size
    # Barbs end in the open, or at the base of a closed head. Strokes that go on are no barbs.
    beyond = [far + unit(far - apex) * ink.pen * np.arange(1.5, 4) for _, far in (one, other)]
    if half_width < ink.pen or ink.cover(np.array(beyond)).max() >= 0.5:
        return None
    if ink.cover(base + 1j * heading * (half_width + 2 * ink.pen) * np.array([-1, 1])).max() >= 0.5:
        return None
    for shaft in linework.near(spot(base - heading * 2 * ink.pen), ink.pen):
        straight = isinstance(shaft.shape, Line)
        if straight and slant_between(shaft.heading, heading) < MAX_SHAFT_SLANT:
            heading = shaft.heading * math.copysign(1, (shaft.heading / heading).real)
            profile = profile_along(
                Axis(shaft.axis.at(complex(shaft.axis.local(apex).real)), heading), size, ink
            )
            tip, lands = find_tip(profile, -0.3 * size, 0.7 * size, ink)
            at = profile.axis.at(complex(tip if lands else 0))
            score = OPEN_SCORE - 0.25 * (not lands)
            return Terminator("open arrow", at, score, abs(at - base), heading, half_width)
    return None
