"""Ticks, dots and plain crossings along a line: the places where a dimension may end."""

import cmath
import math

import numpy as np

from converter.drawing.annotations.ink import Ink, runs
from converter.drawing.annotations.plane import Axis
from converter.drawing.annotations.terminators import Terminator
from converter.runtime.arrays import Floats32, Points

MARK_REACH_HEIGHTS = 1.1  # of lettering; a tick or a stub ends within this of its line
MIN_ARM_PENS = 1.0  # beyond the line's edge
MAX_ARM_RATIO = 2.2
MIN_ARM_PIXELS = 1.5
MAX_ARM_SHARE = 0.9  # of the reach
SLANTING_ARM_RATIO = 1.5  # the least arm on a diagonal, against the least square one
MIN_TICK_RATIO = 1.6  # of its length to that of the ink on the other diagonal
MIN_TICK_ARMS = 3  # its length, in least square arms
MAX_STUB_WIDTH_PENS = 3  # along the line
TICK_SCORE, DOT_SCORE, STUB_SCORE, CROSSING_SCORE = 0.9, 0.8, 0.7, 0.15
DIAGONALS = np.exp(1j * np.pi / 4 * np.array([1, 3, 5, 7]))


def find_stops(axis: Axis, first: float, last: float, height: float, ink: Ink) -> list[Terminator]:
    """In order along the axis, from `first` to `last`. `height` is that of the figures."""
    limit = MARK_REACH_HEIGHTS * height
    along = np.arange(first - ink.pen, last + ink.pen, ink.pixel)
    points = _on_the_ink(axis.at(along.astype(complex)), axis.heading, ink)

    def arms(turn: float) -> Floats32:
        heading = axis.heading * cmath.rect(1, turn)
        return np.array([ink.reach(points, side * heading, limit) for side in (1, -1)])

    square, rising, falling = arms(math.pi / 2), arms(math.pi / 4), arms(-math.pi / 4)
    edge = max(float(np.median(square.sum(axis=0))), ink.pixel) / 2
    least = edge + max(MIN_ARM_PENS * min(ink.pen, 2 * edge), MIN_ARM_PIXELS * ink.pixel)
    slanting = (
        np.maximum(rising.min(axis=0), falling.min(axis=0)) > SLANTING_ARM_RATIO * least + ink.pixel
    )
    stops = []
    for start, stop in runs((square.max(axis=0) > least) | slanting):
        window = slice(start, stop)
        weights = square[:, window].sum(axis=0) ** 2 + ink.pixel**2
        at = complex(np.average(points[window], weights=weights))
        ticks = [
            _short_stroke(each[:, window], SLANTING_ARM_RATIO * least, limit)
            for each in (rising, falling)
        ]
        stub = _short_stroke(square[:, window], least, limit)
        if (
            max(ticks) > MIN_TICK_RATIO * min(ticks)
            and max(ticks) > MIN_TICK_ARMS * least + 2 * ink.pixel
        ):
            stops.append(Terminator("tick", at, TICK_SCORE, max(ticks)))
        elif diameter := _dot(at, axis.heading, edge, limit / 2, ink):
            stops.append(Terminator("dot", at, DOT_SCORE, diameter))
        elif stub and (stop - start) * ink.pixel < MAX_STUB_WIDTH_PENS * ink.pen:
            stops.append(Terminator("tick", at, STUB_SCORE))
        else:
            stops.append(Terminator("crossing", at, CROSSING_SCORE))
    return stops


def _on_the_ink(points: Points, heading: complex, ink: Ink) -> Points:
    """A long line on a real print wanders about its straight fit by a pixel or so."""
    steps = 1j * heading * ink.pixel * np.array([0, 0.7, -0.7, 1.4, -1.4])
    cover = np.minimum(ink.cover(points[:, None] + steps), 0.7)
    return np.asarray(points + steps[cover.argmax(axis=1)])


def _short_stroke(arms: Floats32, least: float, limit: float) -> float:
    """The length of a stroke that ends soon, and about equally, to both sides. Otherwise 0."""
    shorter, longer = sorted(arms[:, arms.min(axis=0).argmax()].tolist())
    is_short = least < shorter and longer < min(MAX_ARM_RATIO * shorter, MAX_ARM_SHARE * limit)
    return shorter + longer if is_short else 0.0


def _dot(at: complex, heading: complex, edge: float, limit: float, ink: Ink) -> float:
    """The diameter of a dot or a small ring, which fills all four corners of a crossing."""
    radii = np.arange(1.5 * edge + ink.pixel, limit + ink.pen, ink.pixel / 2)
    inked = (ink.cover(at + heading * radii[:, None] * DIAGONALS) >= 0.5).sum(axis=1)
    for _, stop in runs(inked == 4)[:1]:
        if (inked[stop : stop + round(ink.pen_pixels) + 2] <= 1).any():
            return 2 * float(radii[stop - 1])
    return 0.0


def is_crossed(at: complex, heading: complex, slack: float, ink: Ink) -> complex | None:
    """The nearest place within `slack` where a stroke meets the line at right angles."""
    along = np.arange(-slack, slack + ink.pixel, ink.pixel)
    arms = 1j * ink.pen * np.array([[1.2, 2.2, 3.2], [-1.2, -2.2, -3.2]])
    inked = ink.cover(at + heading * (along[:, None, None] + arms)) >= 0.5
    places = [float(along[a:b].mean()) for a, b in runs(np.any(inked.all(axis=2), axis=1))]
    return at + heading * min(places, key=abs) if places else None
