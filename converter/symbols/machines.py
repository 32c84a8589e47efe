"""Principal components, and a support vector machine on a kernel that is already computed."""

from typing import NamedTuple

import numpy as np

from converter.runtime.arrays import Floats, Floats32, Mask

TOLERANCE = 1e-3  # of a margin
LEAST_CURVATURE = 1e-12  # two samples that are the same have none


class Projection(NamedTuple):
    mean: Floats32
    axes: Floats32

    def __call__(self, samples: Floats32) -> Floats32:
        return (samples - self.mean) @ self.axes


def principal_axes(samples: Floats32, kept_variance: float) -> Projection:
    """Onto as few axes as hold that share of the variance."""
    variances, axes = np.linalg.eigh(np.cov(samples, rowvar=False))
    count = np.searchsorted(variances[::-1].cumsum(), kept_variance * variances.sum(), "right") + 1
    return Projection(samples.mean(axis=0), axes[:, ::-1][:, :count].astype(np.float32))


def fit_machine(kernel: Floats32, answers: Mask, penalty: float) -> tuple[Floats, float]:
    """Each sample's signed weight, and the bias. The kernel's diagonal is 1.

    Sequential minimal optimisation: weight moves between the two samples that gain most by it.
    """
    most = penalty * answers
    least = most - penalty
    weights, misses = np.zeros(len(answers)), np.where(answers, 1.0, -1.0)
    while True:
        rising = np.where(weights < most, misses, -np.inf)
        falling = np.where(weights > least, misses, np.inf)
        one = rising.argmax()
        gaps = np.maximum(rising[one] - falling, 0)
        if gaps.max() < TOLERANCE:
            return weights, float(rising[one] + falling.min()) / 2
        steps = gaps / np.maximum(2 - 2 * kernel[one], LEAST_CURVATURE)
        other = (gaps * steps).argmax()
        step = min(steps[other], most[one] - weights[one], weights[other] - least[other])
        weights[one] += step
        weights[other] -= step
        misses -= step * (kernel[one] - kernel[other])
