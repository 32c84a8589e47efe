"""Make the paper white everywhere, whatever the lamp, the stains and the colour of the print."""

import numpy as np
from scipy import ndimage

from converter.runtime.arrays import Floats32, Gray, Image32
from converter.runtime.compiled import compiled

# Dark patches narrower than this many cells are always ink.
INK_CELLS = 5
# A wider patch is still ink, not a stain or a shadow, when it keeps less of the light than this.
SOLID_INK_LIGHT = 0.5
WIDEST_SOLID_SHARE_OF_PAGE = 1 / 5


def even_light(gray: Gray, cell: int = 8) -> Gray:
    """Divide a page by its own paper: a homomorphic filter whose low pass steps over the ink.

    `cell` is the side in pixels of the squares in which the paper is sampled: two or three
    stroke widths.
    """
    paper = _paper_of_cells(gray, cell)
    near = ndimage.grey_closing(paper, INK_CELLS, mode="nearest")
    reach = max(INK_CELLS, round(max(paper.shape) * WIDEST_SOLID_SHARE_OF_PAGE))
    far = ndimage.maximum_filter(paper, reach, mode="nearest")
    solid = ndimage.maximum_filter(near < SOLID_INK_LIGHT * far, 3)
    light = ndimage.uniform_filter(np.where(solid, far, near), 3, mode="nearest")
    return _divide(gray, light, cell)


def flat_field(gray: Gray, blank: Gray) -> Gray:
    """Cancel the lamp, the sensor and the dirt on the glass, as a blank scan shows them."""
    corrected = np.empty_like(gray)
    for row, (seen, light) in enumerate(zip(gray, blank, strict=True)):
        corrected[row] = np.minimum(seen * np.float32(255) / np.maximum(light, 1) + 0.5, 255)
    return corrected


@compiled
def _paper_of_cells(gray: Gray, cell: int) -> Floats32:
    """The mean of the lighter part of each cell."""
    rows, columns = -(-gray.shape[0] // cell), -(-gray.shape[1] // cell)
    paper = np.empty((rows, columns), np.float32)
    for row in range(rows):
        top, bottom = row * cell, min((row + 1) * cell, gray.shape[0])
        for column in range(columns):
            left, right = column * cell, min((column + 1) * cell, gray.shape[1])
            total = 0
            for y in range(top, bottom):
                for x in range(left, right):
                    total += gray[y, x]
            mean = total // ((bottom - top) * (right - left))
            total = count = 0
            for y in range(top, bottom):
                for x in range(left, right):
                    light = gray[y, x] >= mean
                    total += gray[y, x] * light
                    count += light
            paper[row, column] = total / count
    return paper


@compiled
def _divide(gray: Gray, light: Image32, cell: int) -> Gray:
    even = np.empty_like(gray)
    rows, columns = light.shape
    coarse = np.empty(columns + 1, np.float32)
    gain = np.empty((columns + 1) * cell, np.float32)
    for y in range(gray.shape[0]):
        at = min(max((y + 0.5) / cell - 0.5, 0.0), rows - 1.0)
        above, below, share = int(at), min(int(at) + 1, rows - 1), at - int(at)
        for column in range(columns):
            mixed = light[above, column] * (1 - share) + light[below, column] * share
            coarse[column] = 255 / max(mixed, 1.0)
        coarse[columns] = coarse[columns - 1]
        gain[: cell // 2] = coarse[0]
        for column in range(columns):
            slope = (coarse[column + 1] - coarse[column]) / cell
            for step in range(cell):
                gain[column * cell + cell // 2 + step] = coarse[column] + slope * step
        for x in range(gray.shape[1]):
            even[y, x] = np.uint8(min(gray[y, x] * gain[x] + np.float32(0.5), np.float32(255)))
    return even
