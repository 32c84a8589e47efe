"""Sort the measured widths into the few pens that drew the sheet."""

import numpy as np

from converter.drawing.fitting.sketch import Sketch
from converter.runtime.arrays import Floats
from converter.strokes.shades import Shades, darknesses_at

# Pens of the standard series are a factor of 1.4 apart; this is well inside half of that.
BLUR = 0.09
BIN = 0.02
# A pen that drew less than this share of what the main pen did is a blot.
LEAST_SHARE = 0.004
STRIDE = 4
# Blur pales a line up to the first of these widths in pixels; past the second, only fading does.
BLURRED_WIDTHS = (4.0, 6.0)


def inked_widths(sketch: Sketch, shades: Shades) -> Floats:
    """Each piece's width, were its ink not spread: blur makes a thin line wider and paler."""
    points, owners = sketch.trails.points[::STRIDE], sketch.owners[::STRIDE]
    height, width = shades.gray.shape
    xs, ys = np.rint(points.real).clip(0, width - 2), np.rint(points.imag).clip(0, height - 2)
    darkness = darknesses_at(shades, xs + 1j * ys)
    full = max(float(np.percentile(darkness, 85)), 1) if len(darkness) else 1
    count = len(sketch.pieces)
    shares = (np.bincount(owners, darkness / full, count) + 1) / (
        np.bincount(owners, None, count) + 1
    )
    widths = sketch.pieces["width"]
    return np.asarray(widths * shares.clip(0.5, 1) ** np.interp(widths, BLURRED_WIDTHS, (1, 0)))


def sort_into_pens(widths: Floats, lengths: Floats) -> Floats:
    """Each width moved to the nearest peak of the widths' histogram."""
    if not len(widths):
        return widths
    logs = np.log(widths)
    bins = np.arange(logs.min() - BIN, logs.max() + 2 * BIN, BIN)
    # Short pieces are mostly junction, so their widths say little.
    weights = lengths * np.minimum(lengths / (10 * widths), 1) ** 2 + 1e-9
    counts = np.bincount(np.rint((logs - bins[0]) / BIN).astype(int), weights, len(bins))
    # Half a pixel of doubt blurs a thin pen more than a thick one.
    blur = np.hypot(BLUR, 0.3 / np.exp(bins))
    density = np.exp(-0.5 * ((bins[:, None] - bins) / blur) ** 2) @ counts
    padded = np.pad(density, 1)
    is_peak = (density >= padded[:-2]) & (density > padded[2:])
    peaks = bins[is_peak & (density >= LEAST_SHARE * density.max())]
    pens: Floats = np.exp(peaks[np.abs(logs[:, None] - peaks).argmin(axis=1)])
    return pens
