"""One form for lines and circles: a point, a heading and a curvature, which is 0 for a line.

A place beside a curve is given by its distance along the curve from the anchor, and its offset
towards the side to which a positive curvature turns.
"""

import math

import numpy as np

from converter.runtime.arrays import Floats, Floats32, Points
from converter.runtime.compiled import compiled, inner, lean, lean_inner

Curve = tuple[complex, complex, float]  # anchor, unit heading, curvature

# Sums over weighted points, with z = x^2 + y^2: 1, x, y, xx, xy, yy, xz, yz, zz.
MOMENTS = 9
# Flatter than this, in 1/pixels, a circle is a line.
FLATTEST = 1e-6


@compiled
def point_at(curve: Curve, along: float) -> complex:
    anchor, heading, curvature = curve
    if not curvature:
        return anchor + heading * along
    turn = curvature * along
    return anchor + heading * complex(math.sin(turn), 1 - math.cos(turn)) / curvature


@lean_inner
def heading_at(curve: Curve, along: float) -> complex:
    return curve[1] * complex(math.cos(curve[2] * along), math.sin(curve[2] * along))


@compiled
def along_of(curve: Curve, point: complex, near: float = 0.0) -> float:
    """Of a circle's many answers, a turn apart, the one closest to `near`."""
    anchor, heading, curvature = curve
    local = (point - anchor) * heading.conjugate()
    if not curvature:
        return local.real
    turn = math.atan2(curvature * local.real, 1 - curvature * local.imag)
    return (turn + math.tau * round((curvature * near - turn) / math.tau)) / curvature


@compiled
def offset_of(curve: Curve, point: complex) -> float:
    anchor, heading, curvature = curve
    local = (point - anchor) * heading.conjugate()
    if not curvature:
        return local.imag
    radial = math.sqrt((curvature * local.real) ** 2 + (1 - curvature * local.imag) ** 2)
    return (1 - radial) / curvature


@compiled
def centre_of(curve: Curve) -> complex:
    return curve[0] + 1j * curve[1] / curve[2]


@compiled
def circle_near(centre: complex, radius: float, point: complex) -> Curve:
    """A circle, anchored where it passes closest to a point."""
    outward = (point - centre) / abs(point - centre) if point != centre else 1 + 0j
    return centre + radius * outward, 1j * outward, 1 / radius


@lean_inner
def add_moments(sums: Floats, point: complex, weight: float) -> None:
    x, y = point.real, point.imag
    z = x * x + y * y
    sums[0] += weight
    sums[1] += weight * x
    sums[2] += weight * y
    sums[3] += weight * x * x
    sums[4] += weight * x * y
    sums[5] += weight * y * y
    sums[6] += weight * x * z
    sums[7] += weight * y * z
    sums[8] += weight * z * z


@lean_inner
def _scatter(sums: Floats) -> tuple[float, float, float, float, float]:
    x, y = sums[1] / sums[0], sums[2] / sums[0]
    return x, y, sums[3] / sums[0] - x * x, sums[4] / sums[0] - x * y, sums[5] / sums[0] - y * y


@lean_inner
def line_error(sums: Floats) -> float:
    """The weighted sum of squared distances to the best line."""
    _, _, xx, xy, yy = _scatter(sums)
    return float(sums[0] * max((xx + yy) / 2 - math.sqrt((xx - yy) ** 2 / 4 + xy * xy), 0.0))


@lean_inner
def best_circle(sums: Floats) -> tuple[complex, float, float]:
    """Taubin's fit: the centre, the radius and the weighted sum of squared distances."""
    x, y, xx, xy, yy = _scatter(sums)
    z, shift = xx + yy, x * x + y * y
    xz = sums[6] / sums[0] - x * (z + shift) - 2 * (x * xx + y * xy)
    yz = sums[7] / sums[0] - y * (z + shift) - 2 * (x * xy + y * yy)
    spread = x * x * xx + 2 * x * y * xy + y * y * yy
    z_variance = sums[8] / sums[0] - (z + shift) ** 2 - 4 * (x * xz + y * yz + spread)
    cross = xx * yy - xy * xy
    a3, a2 = 4 * z, -4 * z * z - z_variance
    a1 = z_variance * z + 4 * cross * z - xz * xz - yz * yz
    a0 = xz * (xz * yy - yz * xy) + yz * (yz * xx - xz * xy) - z_variance * cross
    error = 0.0
    for _ in range(6):  # Newton's steps rise from 0 to the smallest root
        slope = a1 + error * (2 * a2 + 3 * a3 * error)
        step = (a0 + error * (a1 + error * (a2 + error * a3))) / slope if slope > 0 else 0.0
        error -= step
        if abs(step) < 1e-3 * abs(error) + 1e-9:
            break
    determinant = 2 * (error * error - error * z + cross)
    centre = complex(xz * (yy - error) - yz * xy, yz * (xx - error) - xz * xy)
    if abs(determinant) <= FLATTEST * abs(centre) or not determinant:
        return 0j, 0.0, math.inf
    centre /= determinant
    radius = math.sqrt(centre.real**2 + centre.imag**2 + z)
    return centre + complex(x, y), radius, float(sums[0] * max(error, 0.0))


@compiled
def fit_curve(points: Points, weights: Floats32, bent: bool) -> Curve:
    """The best line or, if `bent`, circle, anchored in the middle of the points."""
    sums, origin = np.zeros(MOMENTS), points[len(points) // 2]
    for at in range(len(points)):
        add_moments(sums, points[at] - origin, weights[at])
    x, y, xx, xy, yy = _scatter(sums)
    middle = origin + complex(x, y)
    if bent:
        centre, radius, error = best_circle(sums)
        if error < math.inf:
            return _opposite_gap(circle_near(origin + centre, radius, middle), points)
    angle = math.atan2(2 * xy, xx - yy) / 2
    return middle, complex(math.cos(angle), math.sin(angle)), 0.0


@inner
def _opposite_gap(circle: Curve, points: Points) -> Curve:
    """Anchor a nearly whole circle so that its distances wrap round where it has no points."""
    centre, radius = centre_of(circle), 1 / circle[2]
    if len(points) < 2 * radius:
        return circle
    sectors = int(min(max(math.pi * radius, 8), 180))
    seen = np.zeros(sectors, np.bool_)
    for point in points:
        seen[int(along_of(circle, point) / radius / math.tau * sectors + sectors) % sectors] = True
    run = longest = 0
    gap = sectors / 2
    for sector in range(2 * sectors):
        run = 0 if seen[sector % sectors] else run + 1
        if run > longest:
            longest, gap = run, sector + 1 - run / 2
    return circle_near(centre, radius, point_at(circle, (gap / sectors - 0.5) * math.tau * radius))


@lean
def squared_error(curve: Curve, points: Points, weights: Floats32) -> float:
    total = 0.0
    for at in range(len(points)):
        total += weights[at] * offset_of(curve, points[at]) ** 2
    return total
