"""Staff removal for a whole scan, at its own size and position."""

import numpy as np
from PIL import Image
from scipy import ndimage

from converter.music.layout import flatten
from converter.music.removal.bare import bare_line_pixels
from converter.music.removal.courses import courses, runs_down
from converter.page.clean import Cleaned
from converter.page.scan import Page
from converter.runtime.arrays import Gray, Mask
from exporters.errors import NothingRecognisedError

RIM_PENS = 0.7
PAPER_CELL_PENS = 2.5


def find_staff_pixels(page: Page, cleaned: Cleaned) -> Mask:
    """The part of `cleaned.ink` that is staff line and nothing else."""
    flats = flatten(page)
    if not flats:
        raise NothingRecognisedError(
            f"Found no staves in {page.source}. Leave out --remove-staves, or scan it at "
            "150 dpi or more."
        )
    lines = np.zeros_like(cleaned.ink)
    for flat in flats:
        axes = (1, 0) if runs_down(flat) else (0, 1)
        for staff in courses(flat, cleaned.gray.transpose(axes)):
            for rows, columns in bare_line_pixels(staff, cleaned.ink.transpose(axes)):
                lines.transpose(axes)[rows, columns] = True
    return lines


def fill_with_paper(page: Page, cleaned: Cleaned, lines: Mask) -> Gray:
    """The scan in its own greys, with the lines and their blurred rims painted over."""
    rim = max(round(RIM_PENS * cleaned.pen), 1)
    symbols = cleaned.ink & ~lines
    painted = _grown(lines, rim) & ~symbols & (lines | ~_grown(symbols, 1))
    paper = ~_grown(cleaned.ink, rim)
    cell = max(round(PAPER_CELL_PENS * cleaned.pen), 2)
    light, weight = (
        ndimage.gaussian_filter(np.array(Image.fromarray(layer).convert("F").reduce(cell)), 1.0)
        for layer in (page.gray * paper, paper.view(np.uint8))
    )
    tone = np.divide(light, weight, out=np.full_like(light, np.median(page.gray)), where=weight > 0)
    places = (np.array(np.nonzero(painted)) + 0.5) / cell - 0.5
    filled = page.gray.copy()
    filled[painted] = ndimage.map_coordinates(tone, places, order=1, mode="nearest").round()
    return filled


def _grown(mask: Mask, reach: int) -> Mask:
    return np.asarray(ndimage.maximum_filter(mask, 2 * reach + 1))
