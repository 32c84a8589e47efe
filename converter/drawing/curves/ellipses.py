"""Fit an ellipse, whole or between two given ends."""

import cmath
import math

import numpy as np

from converter.runtime.arrays import Floats, Floats32, Points
from exporters.model.shapes import Ellipse

ROUNDEST, FLATTEST = 0.96, 0.08


def fit_ellipse(
    points: Points, weights: Floats32, ends: tuple[complex, complex] | None
) -> tuple[Ellipse, float] | None:
    """The ellipse through points that run along it in order, and their root mean square miss."""
    middle = points.mean()
    size = float(np.abs(points - middle).max())
    local = (points - middle) / size
    terms, basis = _conic_terms(local), np.eye(6)
    if ends:  # the conics that pass through both
        basis = np.linalg.svd(_conic_terms((np.array(ends) - middle) / size))[2][2:].T
    slopes = np.ones(len(points))
    for _ in range(3):  # dividing by the gradient turns the conic's value into a distance
        scaled = (terms @ basis) * (np.sqrt(weights) / slopes)[:, None]
        conic = basis @ np.linalg.eigh(scaled.T @ scaled)[1][:, 0]
        a, b, c, d, e, _ = conic
        x, y = local.real, local.imag
        slopes = np.hypot(2 * a * x + b * y + d, b * x + 2 * c * y + e) + 1e-9
    axes = _axes_of(conic)
    if axes is None:
        return None
    centre, major, ratio = middle + size * axes[0], size * axes[1], axes[2]
    if not FLATTEST <= ratio <= ROUNDEST or abs(major) > 3 * size:
        return None
    error = size * math.sqrt(np.average((terms @ conic / slopes) ** 2, weights=weights))
    first, sweep = 0.0, math.tau
    if ends:
        unit = (np.array([ends[0], points[len(points) // 2], ends[1]]) - centre) / major
        start, between, finish = np.arctan2(unit.imag / ratio, unit.real).tolist()
        if (between - start) % math.tau > (finish - start) % math.tau:
            start, finish = finish, start
        first, sweep = start, (finish - start) % math.tau
    shape = Ellipse((centre.real, centre.imag), (major.real, major.imag), ratio, first, sweep)
    return shape, error


def _conic_terms(points: Points) -> Floats:
    x, y = points.real, points.imag
    return np.column_stack([x * x, x * y, y * y, x, y, np.ones(len(x))])


def _axes_of(conic: Floats) -> tuple[complex, complex, float] | None:
    """The centre, the long half axis and the ratio, if the conic is an ellipse."""
    a, b, c, d, e, f = (conic * math.copysign(1, conic[0])).tolist()
    determinant = 4 * a * c - b * b
    if determinant <= 1e-12:
        return None
    x, y = (b * e - 2 * c * d) / determinant, (b * d - 2 * a * e) / determinant
    level, spread = -(f + (d * x + e * y) / 2), math.hypot(a - c, b)
    if level <= 0:
        return None
    long, short = (math.sqrt(2 * level / (a + c + way * spread)) for way in (-1, 1))
    return complex(x, y), cmath.rect(long, math.atan2(-b, c - a) / 2), short / long
