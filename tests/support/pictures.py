"""Draw results, and compare pictures."""

import numpy as np
from PIL import Image
from scipy import ndimage

from exporters.svg import svg_bytes
from tools.synth.render import render_svg


def drawn_from_svg(drawing, dpi):
    return np.asarray(render_svg(svg_bytes(drawing).decode(), dpi).convert("L"))


def cropped(ink):
    rows, columns = np.nonzero(ink)
    return ink[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]


def overlap(ink, other, reach):
    """The lesser share of either's ink that lies within `reach` pixels of the other's."""
    size = other.shape[::-1]
    ink = np.asarray(Image.fromarray(ink).convert("L").resize(size, Image.Resampling.BOX)) > 0
    pairs = (ink, other), (other, ink)
    return min(ndimage.maximum_filter(a, 2 * reach + 1)[b].mean() for a, b in pairs)
