"""White paper and black ink, under a hand's shadow and a lamp's glare alike."""

from collections.abc import Sequence

import numpy as np
from PIL import Image
from scipy import ndimage

from converter.music.layout.model import Staff
from converter.music.vocabulary import STAFF_SPACE
from converter.runtime.arrays import Floats32, Gray

PAPER_CELL_SPACES = 0.3
WIDEST_INK_SPACES = 4.5
DARKEST_PAPER = 24.0  # any darker, and there is only noise to amplify
INK_PERCENTILE = 2  # of the pixels on staves: the middle of heads and beams
PALEST_INK = 200.0
INK_CELL = 4 * STAFF_SPACE
INK_REACH_CELLS = 5
MAX_GLARE = 0.55  # the share of the ink's contrast that may be given back


def with_white_paper(gray: Gray, space: float) -> Gray:
    """Unlike a drawing, music has no wide solids: whatever is dark and wide is shadow."""
    cell = max(round(PAPER_CELL_SPACES * space), 1)
    cells = np.asarray(Image.fromarray(gray).reduce(cell), np.float32)
    paper = ndimage.grey_closing(cells, round(WIDEST_INK_SPACES * space / cell), mode="nearest")
    if paper.min() == 255:
        return gray
    gain = 255 / np.maximum(ndimage.uniform_filter(paper, 3, mode="nearest"), DARKEST_PAPER)
    return _bytes(gray * _spread(gain, cell, gray))


def with_black_ink(gray: Gray, staves: Sequence[Staff]) -> Gray:
    """Where even the darkest ink of a neighbourhood is pale, glare or fading has made it so."""
    on_staves = np.zeros(gray.shape, np.bool_)
    for staff in (each.widened(5) for each in staves):
        rows = slice(max(int(staff.top), 0), int(staff.bottom) + 1)
        on_staves[rows, int(staff.left) : int(staff.right) + 1] = True
    contrast = 255 - min(float(np.percentile(gray[on_staves], INK_PERCENTILE)), PALEST_INK)
    darkness = 255 - gray
    starts = [np.arange(0, side, INK_CELL) for side in gray.shape]
    darkest = np.maximum.reduceat(
        np.maximum.reduceat(darkness * on_staves, starts[0]), starts[1], 1
    )
    near = ndimage.grey_closing(darkest, INK_REACH_CELLS, mode="nearest").astype(np.float32)
    local = np.where(near > (1 - MAX_GLARE) * contrast, np.minimum(near, contrast), contrast)
    gain = 255 / ndimage.uniform_filter(local, 3, mode="nearest")
    return 255 - _bytes(darkness * _spread(gain, INK_CELL, gray))


def _spread(cells: Floats32, cell: int, like: Gray) -> Floats32:
    rows, columns = like.shape
    box = 0, 0, columns / cell, rows / cell
    return np.asarray(
        Image.fromarray(cells).resize((columns, rows), Image.Resampling.BILINEAR, box)
    )


def _bytes(levels: Floats32) -> Gray:
    levels += 0.5
    return np.minimum(levels, 255, out=levels).astype(np.uint8)
