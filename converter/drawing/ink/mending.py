"""Bring the thresholded line work nearer to the centre lines that the network sees in it."""

from functools import reduce
from operator import or_

import numpy as np

from converter.page.components import find_components
from converter.runtime.arrays import Gray, Mask
from converter.runtime.bitmaps import Bitmap
from converter.runtime.parallel import Rows, band_of, in_spans

# Of 255: a centre line is surely there above the first, and surely not below the second.
CREST_LEVEL, VALLEY_LEVEL = 140, 70
RESTORED_LEVEL = 175
# A shorter valley is the inside of a corner.
SHORTEST_VALLEY_PIXELS = 8


def mend_lines(
    line_work: Bitmap, settled: Bitmap, centre_lines: Rows[np.uint8], pixel: float
) -> Bitmap:
    """Draw in what fell below the threshold, but not in `settled`, and part lines that ink joined.

    `pixel` is the size of the network's.
    """
    shape = line_work.shape
    reaches = sorted({max(round(pixel * reach), 1) for reach in (1, 1.6, 2.3)})
    sure, valleys = Bitmap.blank(shape), Bitmap.blank(shape)

    def look(top: int, bottom: int) -> None:
        band, own = band_of(centre_lines, top, bottom, reaches[-1])
        sure.bits[top:bottom] = Bitmap.of(band[own] >= RESTORED_LEVEL).bits
        valleys.bits[top:bottom] = Bitmap.of(_valleys(band, reaches)[own]).bits

    in_spans(look, shape[0])
    missing, gaps = find_components(sure > settled), find_components(valleys)
    line_work |= missing.bitmap(shape, missing.touches(line_work))
    return line_work > gaps.bitmap(shape, gaps.extents >= SHORTEST_VALLEY_PIXELS * pixel)


def _valleys(centre_lines: Gray, reaches: list[int]) -> Mask:
    far, (rows, columns) = reaches[-1], centre_lines.shape
    crests = np.pad(centre_lines >= CREST_LEVEL, far)

    def has_crest(down: int, right: int) -> Mask:
        corners = [(far + down * reach, far + right * reach) for reach in reaches]
        return reduce(or_, (crests[y : y + rows, x : x + columns] for y, x in corners))

    between = (has_crest(0, 1) & has_crest(0, -1)) | (has_crest(1, 0) & has_crest(-1, 0))
    return between & (centre_lines <= VALLEY_LEVEL)
