"""Tell the broken lines of a hatch from dashed lines.

The stagger of their dashes names a material, and a line type would lose it.
"""

import numpy as np

from converter.drawing.curves import Curve
from converter.drawing.grid import find_near
from converter.drawing.pieces import Sketch, lengths_of

# Sines: hatching runs well off the sheet's axes, and its lines are parallel.
OBLIQUE = 0.3
PARALLEL = 0.04
REACH_PENS = 32
EVEN_SHARE = 0.08
MOST_SAMPLES = 50_000


def is_hatching(sketch: Sketch, curve: Curve) -> bool:
    """Whether a line is oblique and one of at least four, evenly spaced."""
    anchor, heading, curvature = curve
    if curvature or min(abs(heading.real), abs(heading.imag)) < OBLIQUE:
        return False
    pen = sketch.noise.pen
    reach, samples = REACH_PENS * pen, np.empty(MOST_SAMPLES, np.int64)
    count = find_near(sketch.grid, anchor, 1.5 * reach, samples)
    pieces = sketch.pieces[np.unique(sketch.owners[samples[:count]])]
    places = (pieces["anchor"] - anchor) / heading
    beside = (np.abs(places.imag) < reach) & (np.abs(places.real) < lengths_of(pieces) / 2 + reach)
    near = pieces[beside]
    parallel = near["alive"] & (np.abs((near["heading"] / heading).imag) < PARALLEL)
    offsets = places.imag[beside][parallel & (near["curvature"] == 0)]
    left, right = offsets[offsets > pen], -offsets[offsets < -pen]
    steps = left[(np.abs(left[:, None] / right - 1) < EVEN_SHARE).any(axis=1)]
    return bool((np.abs(np.abs(offsets) / steps[:, None] - 2) < EVEN_SHARE).any())
