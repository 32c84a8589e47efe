"""A smooth field of slopes, fitted to tracked lines, and the curves that flow along it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from converter.runtime.arrays import Floats, Points

# Slopes this far from the fit count half, round by round: slurs and hairpins drop out gradually.
TOLERANCES = (0.25, 0.08, 0.03, 0.015)


@dataclass(frozen=True)
class SlopeField:
    """dy/dx, bilinear between nodes at `xs` and `ys`, and unchanging beyond them."""

    xs: Floats
    ys: Floats
    slopes: Floats

    def flow(self, xs: Floats, ys: Floats) -> Floats:
        """The y of each curve (rows) at each x; the curves pass `ys` in the field's middle."""
        by_column = self.slopes @ _hats(xs, self.xs).T
        start = int(np.abs(xs - self.xs.mean()).argmin())
        curves = np.empty((len(ys), len(xs)))
        curves[:, start] = ys
        for column in [*range(start + 1, len(xs)), *range(start - 1, -1, -1)]:
            before = column - 1 if column > start else column + 1
            between = (by_column[:, before] + by_column[:, column]) / 2
            slope = np.interp(curves[:, before], self.ys, between)
            curves[:, column] = curves[:, before] + slope * (xs[column] - xs[before])
        return curves


def fit_slopes(lines: Sequence[Points], nodes: tuple[int, int], stiffness: float) -> SlopeField:
    """Fit (rows, columns) of nodes to polylines that run rightwards. Long lines count for more."""
    if not lines:
        return SlopeField(np.array([0.0, 1.0]), np.array([0.0, 1.0]), np.zeros((2, 2)))
    places = np.concatenate([(line[1:] + line[:-1]) / 2 for line in lines])
    steps = np.concatenate([np.diff(line) for line in lines])
    trust = np.concatenate([np.full(len(line) - 1, np.sqrt(len(line) - 1)) for line in lines])
    slopes = steps.imag / steps.real
    xs = np.linspace(places.real.min() - 1, places.real.max() + 1, nodes[1])
    ys = np.linspace(places.imag.min() - 1, places.imag.max() + 1, nodes[0])
    shares = _hats(places.imag, ys)[:, :, None] * _hats(places.real, xs)[:, None, :]
    design = sparse.csr_array(shares.reshape(len(places), -1))
    penalty = stiffness * _roughness(*nodes)
    fitted = np.zeros(design.shape[1])
    for tolerance in TOLERANCES:
        weighted = design.T * (trust / (1 + ((slopes - design @ fitted) / tolerance) ** 2) ** 2)
        fitted = np.linalg.solve((weighted @ design).toarray() + penalty, weighted @ slopes)
    return SlopeField(xs, ys, fitted.reshape(nodes))


def _hats(places: Floats, nodes: Floats) -> Floats:
    """Each node's share in each place."""
    distance = np.abs(np.clip(places, nodes[0], nodes[-1])[:, None] - nodes)
    return np.asarray(np.maximum(1 - distance / (nodes[1] - nodes[0]), 0))


def _roughness(rows: int, columns: int) -> Floats:
    """Curvature costs most. A little on change and on slope itself settles nodes with no data."""

    def along(count: int) -> Floats:
        change, curvature = np.diff(np.eye(count), 1, axis=0), np.diff(np.eye(count), 2, axis=0)
        return np.asarray(curvature.T @ curvature + 0.1 * change.T @ change + 1e-3 * np.eye(count))

    down, across = np.kron(along(rows), np.eye(columns)), np.kron(np.eye(rows), along(columns))
    return np.asarray(down + across, np.float64)
