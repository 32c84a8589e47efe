"""The page as the circuit stages see it."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from converter.arrays import Gray, Mask, Points
from converter.page.clean import Cleaned

LETTERING_LEVEL = 120
LARGEST_LETTER_MODULES = 1.0
HAIRLINE_CONTRAST = 16  # grey levels
SHORTEST_HAIRLINE_MODULES = 0.4


@dataclass(frozen=True)
class Canvas:
    """Places are x + iy in the scan's pixels, with y down."""

    gray: Gray
    ink: Mask
    text: Gray  # 255 times the chance that ink here is lettering
    pen: float
    module: float

    def inked(self, points: Points) -> Mask:
        rows, columns = np.rint(points.imag).astype(int), np.rint(points.real).astype(int)
        height, width = self.ink.shape
        on_page = (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)
        return np.asarray(on_page & self.ink[rows * on_page, columns * on_page])

    def darkness(self, points: Points) -> Gray:
        height, width = self.gray.shape
        rows, columns = np.rint(points.imag).astype(int), np.rint(points.real).astype(int)
        return np.asarray(255 - self.gray[rows.clip(0, height - 1), columns.clip(0, width - 1)])

    def is_lettering(self, points: Points) -> bool:
        level = self.text[points.imag.astype(int), points.real.astype(int)].mean()
        return bool(level >= LETTERING_LEVEL)

    def drawn_share(self, start: complex, end: complex, slack: float = 1.0) -> float:
        """How much of a straight line is inked, give or take `slack` pixels to either side."""
        length = abs(end - start)
        if not length:
            return 1.0
        along = np.linspace(start, end, int(length) + 2)
        across = np.linspace(-slack, slack, int(2 * slack) + 2) * 1j * (end - start) / length
        return float(self.inked(along[:, None] + across).any(axis=1).mean())


def with_hairlines(cleaned: Cleaned, module: float) -> Mask:
    """The ink, with the level and upright wires that were too pale to be taken for ink."""
    ink, reach = cleaned.ink.copy(), round(cleaned.pen) + 1
    length = round(SHORTEST_HAIRLINE_MODULES * module) | 1
    for gray, known, target in (
        (cleaned.gray, cleaned.ink, ink),
        (cleaned.gray.T, cleaned.ink.T, ink.T),
    ):
        # The ridge of a line along the rows: darker than both its sides, and than its neighbours.
        middle = gray[reach:-reach].astype(np.int16)
        ridge = np.minimum(gray[: -2 * reach], gray[2 * reach :]) - middle > HAIRLINE_CONTRAST
        ridge &= (
            ~(known[reach - 1 : -reach - 1] | known[reach + 1 : -reach + 1]) | known[reach:-reach]
        )
        rows = np.flatnonzero((ridge & ~known[reach:-reach]).sum(axis=1) > 2)
        long = ndimage.minimum_filter1d(ridge[rows], length, axis=1)
        target[rows + reach] |= ndimage.maximum_filter1d(long, length + 2 * reach, axis=1)
    return ink


def without_letters(ink: Mask, text: Gray, module: float) -> Mask:
    """The ink, less the small blots that stand alone and are lettering all over."""
    blots = ndimage.label(ink, np.ones((3, 3)))[0]
    for number, place in enumerate(ndimage.find_objects(blots), 1):
        if max(span.stop - span.start for span in place) < LARGEST_LETTER_MODULES * module:
            own = blots[place] == number
            if text[place][own].mean() > LETTERING_LEVEL:
                ink[place][own] = False
    return ink
