"""Dimensions whose thin lines a poor copy has lost, so that only a figure and two blots are left.

Such a pair proves little alone. It counts only if many of them agree on a scale.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from converter.drawing.annotations.captions import Row, Rows
from converter.drawing.annotations.ink import Ink, runs
from converter.drawing.annotations.linear import Candidate, Span
from converter.drawing.annotations.plane import Axis, spot, turn_between
from converter.drawing.annotations.terminators import Terminator

LINE_DEPTHS = 0.2, 0.5, 0.8  # below the figure, in its heights
MIN_DIGITS = 3
MAX_SLANT = math.radians(5)  # a short row shows its slope no better
# In heights of the figure. Two heads back to back make the longest blot.
MIN_HEAD, MAX_HEAD, MAX_BLOT, MIN_THICKNESS, MAX_THICKNESS = 0.4, 1.2, 2.6, 0.28, 0.8
MAX_OFF_CENTRE = 0.15  # of the length
NEAREST_BLOTS = 3
HEAD_SCORE, BEST_SCORE, SKIPPED_SCORE = 0.4, 1.6, -0.1


def find_faded(
    figures: Sequence[Row], rows: Rows, ink: Ink, square: complex
) -> Iterator[Candidate]:
    for row in figures:
        if row.figure and len(row.figure.number) >= MIN_DIGITS:
            sides = (square * 1j**turn for turn in range(4))
            side = min(sides, key=lambda each: turn_between(each, row.axis.heading))
            heading = side if turn_between(side, row.axis.heading) < MAX_SLANT else row.axis.heading
            for depth in LINE_DEPTHS:
                below = row.axis.at(complex(row.text.width / 2, -depth * row.text.height))
                yield from _pairs(Axis(below, heading), row, rows, ink)


def _pairs(axis: Axis, row: Row, rows: Rows, ink: Ink) -> Iterator[Candidate]:
    sides = (_heads(Axis(axis.origin, way * axis.heading), row, rows, ink) for way in (-1, 1))
    for (skipped, one), (passed, other) in product(*map(enumerate, sides)):
        off_centre = abs((one.at + other.at) / 2 - axis.origin) / abs(other.at - one.at)
        if off_centre < MAX_OFF_CENTRE:
            score = BEST_SCORE - off_centre + SKIPPED_SCORE * (skipped + passed)
            yield Candidate(Span((one, other)), row, score)


def _heads(axis: Axis, row: Row, rows: Rows, ink: Ink) -> list[Terminator]:
    """The nearest blots along the axis, as arrows that point away from the figure."""
    height, heads = row.text.height, []
    along = np.arange(row.text.width / 2, ink.diagonal / 2, ink.pixel)
    points = axis.at(along.astype(complex))
    thickness = sum(ink.reach(points, side * axis.heading, height) for side in (1j, -1j)) / height
    for start, stop in runs(np.asarray(thickness > MIN_THICKNESS)):
        length, middle = (stop - start) * ink.pixel, complex(points[(start + stop) // 2 - 1])
        usual = float(np.median(np.asarray(thickness)[start:stop]))
        is_blot = MIN_HEAD < length / height < MAX_BLOT and usual < MAX_THICKNESS
        if is_blot and not rows.near(spot(middle), 0):
            is_double = length > MAX_HEAD * height
            tip, size = (middle, length / 2) if is_double else (complex(points[stop - 1]), length)
            heads.append(
                Terminator("arrow", tip, HEAD_SCORE, size, axis.heading, usual * height / 2)
            )
            if len(heads) == NEAREST_BLOTS:
                break
    return heads
