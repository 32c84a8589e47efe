"""Bring the thresholded line work nearer to the centre lines that the network sees in it."""

import numpy as np

from converter.page.components import find_components
from converter.runtime.arrays import Gray, Mask
from converter.runtime.parallel import in_bands

# Of 255: a centre line is surely there above the first, and surely not below the second.
CREST_LEVEL, VALLEY_LEVEL = 140, 70
RESTORED_LEVEL = 175
# A shorter valley is the inside of a corner.
SHORTEST_VALLEY_PIXELS = 8


def restore_worn_lines(line_work: Mask, settled: Mask, centre_lines: Gray) -> None:
    """Draw in the stretches of a line that fell below the threshold, but not in `settled`."""
    missing = find_components((centre_lines >= RESTORED_LEVEL) > settled)
    missing.paint(line_work, missing.touches(line_work), True)


def part_close_lines(line_work: Mask, centre_lines: Gray, pixel: float) -> None:
    """Open the gaps that ink has filled between lines. `pixel` is the size of the network's."""
    reaches = sorted({max(round(pixel * reach), 1) for reach in (1, 1.6, 2.3)})
    valleys = in_bands(lambda band: _valleys(band, reaches), centre_lines, reaches[-1], np.bool_)
    found = find_components(valleys)
    found.paint(line_work, found.extents >= SHORTEST_VALLEY_PIXELS * pixel, False)


def _valleys(centre_lines: Gray, reaches: list[int]) -> Mask:
    far, (rows, columns) = reaches[-1], centre_lines.shape
    crests = np.pad(centre_lines >= CREST_LEVEL, far)

    def has_crest(down: int, right: int) -> Mask:
        corners = [(far + down * reach, far + right * reach) for reach in reaches]
        return np.asarray(
            np.any([crests[y : y + rows, x : x + columns] for y, x in corners], axis=0)
        )

    between = (has_crest(0, 1) & has_crest(0, -1)) | (has_crest(1, 0) & has_crest(-1, 0))
    return between & (centre_lines <= VALLEY_LEVEL)
