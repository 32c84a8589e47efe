"""Drawing a sign from its strokes."""

from random import Random

import numpy as np

from converter.runtime.arrays import Points
from tools.synth.music.outlines import Outline, disc, ribbon, union


def _curve(knots: Points) -> Points:
    """A Catmull-Rom spline, five points to a span."""
    padded = np.concatenate((knots[:1], knots, knots[-1:]))
    a, b, c, d = (padded[n : len(padded) - 3 + n, None] for n in range(4))
    t = np.arange(5) / 5
    spans = b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))
    return np.append(spans.ravel(), knots[-1])


def draw(form: str, random: Random, width: float, tremble: float) -> Outline:
    """Strokes are parted by "|". Each is "x,y" points in staff spaces, joined by a smooth curve.

    A repeated point makes a corner, a lone point a dot, and a third number is the width there.
    """
    shapes = []
    for stroke in form.split("|"):
        rows = [(*map(float, point.split(",")), width)[:3] for point in stroke.split()]
        shakes = {
            row[:2]: complex(random.gauss(0, tremble), random.gauss(0, tremble)) for row in rows
        }
        knots = np.array([complex(*row[:2]) + shakes[row[:2]] for row in rows])
        if len(rows) == 1:
            shapes.append(disc(knots[0], max(0.17, rows[0][2] / 2)))
            continue
        # Span by span, because one ribbon that crosses itself would be filled with holes.
        points, widths = _curve(knots), _curve(np.array([row[2] for row in rows])).real
        for start in range(0, len(points) - 1, 5):
            span = slice(max(0, start - 1), start + 6)
            shapes.append(Outline.of(ribbon(points[span], widths[span])))
    return union(shapes)
