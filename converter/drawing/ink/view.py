"""The page as the ink network sees it: at one pen width and one contrast, with its tints kept."""

import numpy as np
from PIL import Image
from scipy import ndimage

from converter.geometry.resizing import resized
from converter.runtime.arrays import Floats32, Gray

# The middle of what the network was trained on.
VIEW_PEN_PIXELS = 2.4
MOST_ENLARGEMENT = 1.6
PAPER_CELL_PIXELS = 16
# A wider tint is taken for the colour of the paper, or for a shadow.
WIDEST_TINT_CELLS = 25
# No shadow is so deep that paper keeps less of the light than this.
LEAST_LIGHT_SHARE = 0.45
INK_PERCENTILE = 92
PALEST_INK = 0.2


class View:
    def __init__(self, gray: Gray, pen: float) -> None:
        """`gray` is dark on light, as it was scanned."""
        self._gray = resized(gray, min(VIEW_PEN_PIXELS / pen, MOST_ENLARGEMENT))
        self.shape = len(self._gray), self._gray.shape[1]
        lightest, darkest = _extremes_of_cells(self._gray)
        paper = ndimage.grey_closing(lightest, WIDEST_TINT_CELLS, mode="nearest")
        paper = np.maximum(paper, max(LEAST_LIGHT_SHARE * float(np.percentile(paper, 98)), 1))
        self._paper = Image.fromarray(ndimage.uniform_filter(paper, 3, mode="nearest"))
        depths = 1 - darkest / paper
        marked = depths[depths > max(0.4 * depths.max(), PALEST_INK / 2)]
        self._ink = (
            max(float(np.percentile(marked, INK_PERCENTILE)), PALEST_INK) if len(marked) else 1
        )

    def darkness(self, rows: slice, columns: slice) -> Floats32:
        """From 0 for paper to 1 for the sheet's black."""
        box = [
            side / PAPER_CELL_PIXELS
            for side in (columns.start, rows.start, columns.stop, rows.stop)
        ]
        gray = self._gray[rows, columns]
        paper = self._paper.resize(gray.shape[::-1], Image.Resampling.BILINEAR, tuple(box))
        return np.asarray((1 - gray / np.asarray(paper)) / self._ink, np.float32).clip(0, 1)


def _extremes_of_cells(gray: Gray) -> tuple[Floats32, Floats32]:
    """The lightest quarter of each cell, on average, and the darkest pixel."""
    padded = np.pad(gray, [(0, -side % PAPER_CELL_PIXELS) for side in gray.shape], mode="edge")
    quarters = np.asarray(Image.fromarray(padded).reduce(PAPER_CELL_PIXELS // 2), np.float32)
    lightest = np.max([quarters[y::2, x::2] for y in (0, 1) for x in (0, 1)], axis=0)
    bands = padded.reshape(len(lightest), PAPER_CELL_PIXELS, -1).min(axis=1)
    return lightest, bands.reshape(*lightest.shape, -1).min(axis=2).astype(np.float32)
