"""Describe a patch of solid ink by its outline: a circle, a triangle, or lines and arcs."""

import math

import numpy as np

from converter.drawing.fitting.curves import Curve, centre_of, fit_curve, offset_of
from converter.drawing.fitting.noise import Noise
from converter.drawing.fitting.splitting import split
from converter.drawing.joints.meetings import crossing
from converter.page.components import Components
from converter.runtime.arrays import Mask, Points
from converter.runtime.bitmaps import Bitmap
from converter.strokes.contours import trace_contours
from exporters.model.shapes import Arc, Circle, Fill, Line, Point, Polyline

# Stubs of the lines that run into a dot or an arrowhead spoil this share of its outline.
SPOILT_SHARE = 0.3
SMALLEST_OUTLINE = 8
FLATTEST_SWEEP = 0.02
LONGEST_TRIANGLE_OUTLINE_PENS = 100
SHORTEST_TRIANGLE_PENS = 3.5
FEWEST_SIDE_POINTS = 4
# A dot's usual miss, in shares of its radius: on top of the jitter, and in all.
OUT_OF_ROUND_SHARE = 0.02
MOST_OUT_OF_ROUND_SHARE = 0.11
WORST_CIRCLE_MISS_PENS = 0.5  # plus a pixel
WORST_TRIANGLE_MISS_PENS = 1.3  # plus a pixel
USUAL_TRIANGLE_MISS_JITTERS = 1.5
BLUNTEST_TIP_SHARE = 0.3  # of the outline's length


def outline_fills(filled: Components, ink: Bitmap, noise: Noise) -> list[Fill]:
    fills = (
        _outline(patch, complex(left, top), ink, noise) for patch, top, left in filled.patches()
    )
    return [fill for fill in fills if fill]


def _outline(patch: Mask, corner: complex, ink: Bitmap, noise: Noise) -> Fill | None:
    """`corner` is the place on the page of the patch's first pixel."""
    contours = [ring + corner for ring in trace_contours(patch) if len(ring) >= SMALLEST_OUTLINE]
    # An edge is rougher than a centre line, which is the mean of two.
    rough = noise._replace(jitter=max(1.5 * noise.jitter, 0.35))
    outlines = tuple(
        _circle(ring, rough) or _triangle(ring, ink, rough) or polyline_along(ring, rough)
        for ring in contours
    )
    return Fill(outlines) if outlines else None


def xy(point: complex) -> Point:
    return point.real, point.imag


def _fit(points: Points, bent: bool) -> Curve:
    return fit_curve(np.ascontiguousarray(points), np.ones(len(points), np.float32), bent)


def _circle(ring: Points, noise: Noise) -> Circle | None:
    circle = _fit(ring, True)
    if not circle[2]:
        return None
    centre, radius = centre_of(circle), 1 / circle[2]
    misses = np.sort(np.abs(np.abs(ring - centre) - radius))
    usual = misses[int(len(ring) * (1 - SPOILT_SHARE))]
    round_enough = usual < min(
        noise.jitter + OUT_OF_ROUND_SHARE * radius, MOST_OUT_OF_ROUND_SHARE * radius
    )
    round_enough &= (
        misses[-1] < WORST_CIRCLE_MISS_PENS * noise.pen + 1
        and abs(ring.mean() - centre) < radius / 4
    )
    return Circle(xy(centre), radius) if round_enough else None


def _triangle(ring: Points, ink: Bitmap, noise: Noise) -> Polyline | None:
    """Take the largest triangle inside the ring, and move its sides out to the ring's."""
    if len(ring) > LONGEST_TRIANGLE_OUTLINE_PENS * noise.pen:
        return None
    corners = [0, len(ring) // 3, 2 * len(ring) // 3]
    for step in range(6):
        one, other = ring[corners[step % 3 - 1]], ring[corners[step % 3 - 2]]
        corners[step % 3] = int(np.abs(((ring - one) * (other - one).conj()).imag).argmax())
    corners.sort()
    twice = np.concatenate([ring, ring])
    sides, misses = [], []
    for start, stop in zip(corners, [*corners[1:], corners[0] + len(ring)], strict=True):
        trim = (stop - start) // 6
        if stop - start < FEWEST_SIDE_POINTS:
            return None
        sides.append(side := _fit(twice[start + trim : stop - trim + 1], False))
        misses.append(np.abs(((twice[start:stop] - side[0]) * side[1].conjugate()).imag))
    miss = np.sort(np.concatenate(misses))
    tips = [crossing(sides[at - 1], sides[at], ring[corners[at]]) for at in range(3)]
    blunt = max(abs(tip - ring[corner]) for tip, corner in zip(tips, corners, strict=True))
    usual = miss[int(len(miss) * (1 - SPOILT_SHARE))]
    if (
        usual > USUAL_TRIANGLE_MISS_JITTERS * noise.jitter
        or miss[-1] > WORST_TRIANGLE_MISS_PENS * noise.pen + 1
        or blunt > BLUNTEST_TIP_SHARE * len(ring)
    ):
        return None
    inner = 0.85 * np.array(tips) + 0.15 * np.mean(tips)
    rows = np.rint(inner.imag).astype(int).clip(0, ink.shape[0] - 1)
    on_ink = ink[rows, np.rint(inner.real).astype(int).clip(0, ink.shape[1] - 1)].all()
    longest = max(abs(tips[at] - tips[at - 1]) for at in range(3))
    if not on_ink or longest < SHORTEST_TRIANGLE_PENS * noise.pen:
        return None
    return Polyline(tuple(Line(xy(tips[at - 1]), xy(tips[at])) for at in range(3)))


def polyline_along(ring: Points, noise: Noise) -> Polyline:
    ring = np.roll(ring, -int(np.abs(ring - ring.mean()).argmax()))  # start at a corner
    weights = np.ones(len(ring), np.float32)
    cuts, bent = split(ring, weights, noise)
    if len(bent) > 3 and (bent[0] or bent[-1]):  # the corner is round, and the start has cut it
        ring = np.roll(ring, -cuts[len(bent) // 2])
        cuts, bent = split(ring, weights, noise)
    if len(bent) < 3:
        cuts, bent = np.linspace(0, len(ring), 5).astype(np.int64), np.ones(4, bool)
    curves = [_fit(ring[cuts[at] : cuts[at + 1]], bool(bent[at])) for at in range(len(bent))]
    corners = []
    for at, curve in enumerate(curves):
        near = complex(ring[cuts[at]] + ring[cuts[at] - 1]) / 2
        corner = crossing(curves[at - 1], curve, near)
        corners.append(corner if abs(corner - near) < 2 else near)
    pieces = [
        _piece_along(curve, corners[at], corners[(at + 1) % len(curves)], complex(middle))
        for at, curve in enumerate(curves)
        for middle in [ring[(cuts[at] + cuts[at + 1]) // 2]]
    ]
    return Polyline(tuple(piece for piece in pieces if piece.start != piece.end))


def _piece_along(curve: Curve, start: complex, finish: complex, middle: complex) -> Line | Arc:
    """The line between two points, or the arc between them through the curve near `middle`."""
    if curve[2] and start != finish and middle != centre_of(curve):
        outward = middle - centre_of(curve)
        middle += outward / abs(outward) * offset_of(curve, middle)
        if middle not in (start, finish):
            sweep = 2 * float(np.angle((finish - middle) / (middle - start)))
            if FLATTEST_SWEEP < abs(sweep) < math.tau - FLATTEST_SWEEP:
                return Arc(xy(start), xy(finish), sweep)
    return Line(xy(start), xy(finish))
