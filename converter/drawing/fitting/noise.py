"""How exactly this sheet's ink follows its shapes, and so what a shape costs to describe."""

from typing import NamedTuple

import numpy as np

from converter.runtime.arrays import Floats
from converter.runtime.compiled import compiled
from converter.strokes.trails import Trails

# The price of a shape, in the units of `misfit`.
LINE_PRICE = 14.0
ARC_PRICE = 20.0
# The errors of a stroke longer than this many widths are a slow drift, and stop adding up.
DRIFT_WIDTHS = 50
# No centre line is better than this, in pixels: from grey edges, and from thresholded ones.
GRAY_JITTER, BILEVEL_JITTER = 0.1, 0.17
# On thresholded edges a tenth of all widths differ this much, in pixels, from the third next.
RAGGED = 0.6


class Noise(NamedTuple):
    """All in pixels."""

    pen: float
    jitter: float  # of a sample about its own stroke
    wander: float  # of a long straight stroke about its line: paper, hand and scanner
    tolerance: float  # how far a long stroke may stray from the shape that stands for it


def measure_noise(trails: Trails, pen: float, bilevel: bool, tolerance: float | None) -> Noise:
    step = max(3, round(pen))
    least = (BILEVEL_JITTER if bilevel or _has_ragged_edges(trails) else GRAY_JITTER) + 0.01 * pen
    jitter = max(least, _spread(_bows(trails, 2 * step, 1, pen / 2)))
    wander = _spread(_bows(trails, 16 * step, 2 * step, pen))
    if tolerance is None:
        tolerance = min(3 * jitter + 8 * wander, 0.5 * pen + 1)
    return Noise(pen, jitter, wander, tolerance)


@compiled
def misfit(squared_error: float, samples: int, noise: Noise) -> float:
    """The cost of describing samples by a shape that misses them by this much."""
    # Samples closer than the pen is wide err together, so they are fewer than they seem.
    together = max(2.0, 0.7 * noise.pen) * (1 + samples / (DRIFT_WIDTHS * noise.pen))
    return squared_error / (noise.jitter**2 * together)


@compiled
def allowance(length: float, noise: Noise) -> float:
    """How far a stroke of this length may stray from its shape."""
    least = min(2.5 * noise.jitter, noise.tolerance)
    return least + (noise.tolerance - least) * min(length / (DRIFT_WIDTHS * noise.pen), 1.0)


def _has_ragged_edges(trails: Trails) -> bool:
    """Whether a grey page was once black and white, before it was turned or stitched."""
    sure = trails.weights[::3] == 1
    changes = np.abs(np.diff(trails.widths[::3]))[sure[1:] & sure[:-1]]
    return bool((changes > RAGGED).sum() > len(changes) / 10)


def _spread(bows: Floats) -> float:
    # For three samples with equal normal errors, the median bow is 0.83 standard deviations.
    return float(np.median(bows)) / 0.83 if len(bows) else 0.0


@compiled
def _bows(trails: Trails, reach: int, smoothing: int, most: float) -> Floats:
    """How far the middle of each stretch lies from its chord, where that is not a real bend."""
    bows = []
    for trail in range(len(trails.bounds) - 1):
        stop = trails.bounds[trail + 1] - reach - smoothing
        for at in range(trails.bounds[trail] + reach, stop, reach):
            before = middle = after = 0j
            for here in range(at, at + smoothing):
                before += trails.points[here - reach] / smoothing
                middle += trails.points[here] / smoothing
                after += trails.points[here + reach] / smoothing
            chord = after - before
            bow = abs(((middle - before) * np.conj(chord)).imag) / max(abs(chord), 1e-9)
            if bow < most:
                bows.append(bow)
    return np.array(bows)
