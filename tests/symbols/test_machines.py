import numpy as np
import pytest
from scipy.spatial.distance import cdist

from converter.symbols.machines import fit_machine, principal_axes


def test_a_machine_meets_the_conditions_of_the_optimum():
    points = np.random.default_rng(0).normal(size=(300, 2))
    points[-1] = points[0]
    answers = np.hypot(*points.T) < 1 + np.random.default_rng(1).normal(0, 0.2, 300)
    kernel = np.exp(-cdist(points, points, "sqeuclidean")).astype(np.float32)
    weights, bias = fit_machine(kernel, answers, 3.0)
    margins = np.where(answers, 1, -1) * (kernel @ weights + bias)
    assert weights.sum() == pytest.approx(0, abs=1e-9)
    assert np.abs(weights).max() == pytest.approx(3)
    assert margins[np.abs(weights) < 2.999].min() > 0.998
    assert margins[weights != 0].max() < 1.002


def test_axes_that_hold_next_to_no_variance_are_dropped():
    samples = (np.random.default_rng(0).normal(size=(500, 3)) * [0.01, 5, 2] + 7).astype("f")
    reduced = principal_axes(samples, 0.99)(samples)
    assert reduced.std(axis=0) == pytest.approx([5, 2], rel=0.1)
