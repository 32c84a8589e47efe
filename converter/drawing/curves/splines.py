"""Fit a uniform cubic B-spline between two given ends."""

import math

import numpy as np

from converter.runtime.arrays import Floats, Floats32, Points
from exporters.model.shapes import Spline

# Rows: the four control points of a span's Bezier curve, from its four B-spline points.
TO_BEZIER = np.array([[1, 4, 1, 0], [0, 4, 2, 0], [0, 2, 4, 0], [0, 1, 4, 1]]) / 6
# Rows: the coefficients of 1, t, t^2 and t^3.
POWERS = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6
END_WEIGHT = 1e4


def fit_spline(
    points: Points, weights: Floats32, places: Floats, ends: tuple[complex, complex], spans: int
) -> tuple[Spline, float]:
    """The spline and its root mean square miss. `places` guesses each point's place, 0 to 1."""
    points = np.concatenate([ends, points])
    heavy = np.concatenate([[END_WEIGHT] * 2, weights])
    places = np.concatenate([[0, 1], places]) * spans
    for _ in range(8):
        basis, slopes = _basis(places, spans)
        normal = (basis.T * heavy) @ basis + 1e-7 * np.eye(spans + 3)
        controls = np.linalg.solve(normal, (basis.T * heavy) @ (points - ends[0])) + ends[0]
        # The miss, in the frame of the curve's own velocity, says how far to slide each point.
        velocity = slopes @ controls + 1e-9
        miss = (points - basis @ controls) / velocity
        places[2:] = (places[2:] + 1.5 * miss.real[2:].clip(-0.2, 0.2)).clip(0, spans)
    error = math.sqrt(np.average((miss.imag * np.abs(velocity))[2:] ** 2, weights=weights))
    windows = np.lib.stride_tricks.sliding_window_view(controls, 4)
    beziers = [ends[0], *(windows @ TO_BEZIER[1:].T).ravel()[:-1].tolist(), ends[1]]
    return Spline(tuple((point.real, point.imag) for point in beziers)), error


def _basis(places: Floats, spans: int) -> tuple[Floats, Floats]:
    span = np.minimum(places.astype(int), spans - 1)
    powers = (places - span)[:, None] ** np.arange(4)
    rows, columns = np.arange(len(places))[:, None], span[:, None] + np.arange(4)
    basis, slopes = np.zeros((2, len(places), spans + 3))
    basis[rows, columns] = powers @ POWERS
    slopes[rows, columns] = (powers[:, :3] * [1, 2, 3]) @ POWERS[1:]
    return basis, slopes
