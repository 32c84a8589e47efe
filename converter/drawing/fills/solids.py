"""Ink that is wider than any pen: walls, sections and lettering in bold."""

import numpy as np

from converter.page.components import Runs, find_components, find_runs
from converter.page.thickness import DEPTH_UNIT, wide_parts
from converter.runtime.arrays import Gray, Mask
from converter.runtime.parallel import band_of, in_spans

# The widest pen in common use, and the bounds on it in widths of the sheet's usual pen.
WIDEST_PEN_MM = 1.3
WIDEST_PEN_PENS = (3.2, 7.0)
# A solid stays one where it narrows to this share of that width...
NARROWS_TO = 0.68
# ...unless so little of it is wide that it is a heavy line with a blot on it.
LEAST_WIDE_SHARE = 0.2
CORNER_WIDTHS = 0.7
SLIVER_PIXELS = 1.5  # the roughness along an edge is thinner than this, on average
LONGEST_SLIVER_WIDTHS = 2


def lift_solids(depth: Gray, pen: float, pixels_per_mm: float) -> Runs:
    """The solid ink, which is paper in `depth` afterwards."""
    width = float(np.clip(WIDEST_PEN_MM * pixels_per_mm / pen, *WIDEST_PEN_PENS)) * pen
    margin = round(3 * width)

    def runs_in(top: int, bottom: int) -> Runs:
        band, own = band_of(depth, top, bottom, margin)
        if band.max() < (width + 1) / 2 * DEPTH_UNIT:
            return np.empty((0, 3), np.int32)
        runs = find_runs(_solids_in(band, width)[own])
        runs[:, 0] += top
        return runs

    solids = np.concatenate(in_spans(runs_in, len(depth), 10 * margin))
    for row, left, right in solids.tolist():
        depth[row, left:right] = 0
    return solids


def _solids_in(depth: Gray, width: float) -> Mask:
    solid = wide_parts(depth, width)
    patches = find_components(wide_parts(depth, NARROWS_TO * width))
    patches.paint(solid, patches.overlaps(solid) >= LEAST_WIDE_SHARE * patches.areas, True)
    _restore_corners(solid, depth, width)
    return solid


def _restore_corners(solid: Mask, depth: Gray, width: float) -> None:
    """No disc reaches into a corner, or into the roughness of an edge."""
    rest = find_components((depth > 0) > solid)
    small = (rest.extents < CORNER_WIDTHS * width) | (rest.areas < SLIVER_PIXELS * rest.extents)
    rest.paint(
        solid, small & (rest.extents < LONGEST_SLIVER_WIDTHS * width) & rest.touches(solid), True
    )
