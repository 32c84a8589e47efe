"""The page as the circuit stages see it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from converter.page.clean import Cleaned
from converter.runtime.arrays import Gray, Mask, Points

SURELY_NO_LETTERING, LETTERING_LEVEL = 25, 120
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


def without_losses(unlettered: Cleaned, whole: Cleaned, text: Gray) -> Cleaned:
    """Put back the dots and stubs of wire that were read as part of a word beside them."""
    gray, ink = unlettered.gray.copy(), unlettered.ink.copy()
    for place, own in _blots(whole.ink & ~ink):
        if text[place][own].mean() < SURELY_NO_LETTERING:
            gray[place], ink[place] = whole.gray[place], ink[place] | own
    return replace(whole, gray=gray, ink=ink)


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
        _lengthen(target, gray, length, 2 * reach)
    return ink


def _lengthen(ink: Mask, gray: Gray, length: int, most: int) -> None:
    """Beside a black dot a pale wire is not taken for ink, though it is as dark as ever."""
    rows = np.flatnonzero(ink.sum(axis=1) >= length)
    dark = 255 - gray[rows]
    own = ndimage.minimum_filter1d(dark * ink[rows], length, axis=1)
    near = ndimage.maximum_filter1d(own, length + 2 * most, axis=1)
    ink[rows] |= (near > HAIRLINE_CONTRAST) & (dark > near - near // 4)


def without_letters(ink: Mask, text: Gray, module: float) -> Mask:
    """The ink, less the small blots that stand alone and are lettering all over."""
    for place, own in _blots(ink):
        is_small = max(own.shape) < LARGEST_LETTER_MODULES * module
        if is_small and text[place][own].mean() > LETTERING_LEVEL:
            ink[place][own] = False
    return ink


def _blots(ink: Mask) -> Iterator[tuple[tuple[slice, slice], Mask]]:
    blots = ndimage.label(ink, np.ones((3, 3)))[0]
    for number, place in enumerate(ndimage.find_objects(blots), 1):
        yield place, blots[place] == number
