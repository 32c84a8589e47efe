"""Ink that is wider than any pen: walls, sections and lettering in bold."""

import numpy as np

from converter.arrays import Gray, Mask
from converter.page.components import find_components
from converter.page.thickness import DEPTH_UNIT, wide_parts

# The widest pen in common use, and the bounds on it in widths of the sheet's usual pen.
WIDEST_PEN_MM = 1.3
WIDEST_PEN_PENS = (3.2, 7.0)
# A solid stays one where it narrows to this share of that width...
NARROWS_TO = 0.68
# ...unless so little of it is wide that it is a heavy line with a blot on it.
LEAST_WIDE_SHARE = 0.2


def find_solids(depth: Gray, pen: float, pixels_per_mm: float) -> Mask | None:
    width = float(np.clip(WIDEST_PEN_MM * pixels_per_mm / pen, *WIDEST_PEN_PENS)) * pen
    if depth.max() < (width + 1) / 2 * DEPTH_UNIT:
        return None
    solid = wide_parts(depth, width)
    patches = find_components(wide_parts(depth, NARROWS_TO * width))
    patches.paint(solid, patches.overlaps(solid) >= LEAST_WIDE_SHARE * patches.areas, True)
    return solid
