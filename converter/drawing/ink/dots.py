"""Tell small deliberate dots from dust, which only the whole page can do."""

import math

import numpy as np

from converter.page.components import find_components
from converter.page.threshold import darker_than
from converter.runtime.arrays import Gray
from converter.runtime.bitmaps import Bitmap

SMALLEST_DOT_PENS = 0.8
# A disc fills this much of its square at least, and its middle is about as dark as the ink.
ROUND_SHARE, DARK_SHARE = 0.55, 0.85
# Dust comes in all sizes, most of them small. With more specks than this to a dot, all are dust.
MOST_SPECKS_TO_A_DOT = 1


def rescue_dots(dirt: Bitmap, gray: Gray, pen: float) -> Bitmap:
    """The round, black marks among the dirt, if the page is otherwise clean."""
    marks = find_components(dirt)
    is_dot = marks.areas >= np.maximum(
        ROUND_SHARE * marks.extents**2, math.pi / 4 * max(SMALLEST_DOT_PENS * pen, 3) ** 2
    )
    if is_dot.any():
        is_dot &= marks.overlaps(darker_than(gray, DARK_SHARE)) > 0
    is_clean = (~is_dot).sum() <= MOST_SPECKS_TO_A_DOT * is_dot.sum()
    return marks.bitmap(dirt.shape, is_dot & is_clean)
