"""From a page as it was scanned to its ink alone."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from converter.page.dirt import count_pinholes, fill_pinholes, find_borders, remove_specks
from converter.page.levels import dark_on_light, is_bilevel
from converter.page.light import even_light, flat_field
from converter.page.scan import Page
from converter.page.thickness import pen_width
from converter.page.threshold import PLAIN_INK_SHARE, measure_tones, threshold
from converter.runtime.arrays import Gray, Mask
from exporters.errors import UsageError

# The first look at a page suits pens up to this many pixels; wider ones get a second.
USUAL_PEN = 7.0
# Pencil on rough paper is a string of grains, which the threshold parts into shreds of less than
# this share of the stroke's width. It is smoothed, by this share of that width, and cut again.
GRAINY_SHARE, GRAIN_PENS = 0.7, 0.35
# A finer stroke shows its grain as pinholes: more than this many to a square of its width.
GRAINY_PINHOLES = 0.06
FINE_PEN, FINE_GRAINY_PINHOLES = 3.5, 0.3  # so fine a pen has some pinholes without any grain


@dataclass(frozen=True)
class Cleaned:
    """A page at its own size and position."""

    gray: Gray  # dark ink on evenly white paper; may be the page's own array, so never written
    ink: Mask
    pen: float  # the usual stroke's width in pixels


def clean(page: Page, blank: Page | None = None) -> Cleaned:
    """Clean a page. `blank` is an empty sheet scanned in the same way."""
    gray = page.gray
    if blank is not None:
        if blank.gray.shape != gray.shape:
            raise UsageError(
                f"{blank.source} is not the same size in pixels as {page.source}. "
                "Scan the blank sheet with the same area and resolution."
            )
        gray = flat_field(gray, blank.gray)
    cleaned, plain = _separate(gray)
    remove_specks(cleaned.ink, plain, cleaned.pen)
    fill_pinholes(cleaned.ink, cleaned.pen)
    return cleaned


def separate_ink(page: Page) -> Cleaned:
    """Clean a page but for its dust, which a caller that knows a dot from a speck sorts better.

    The pen is that of the plainly dark ink, since grain and ruling may outnumber the strokes.
    """
    cleaned, plain = _separate(page.gray)
    pen = cleaned.pen if plain is cleaned.ink else pen_width(plain & cleaned.ink)
    fill_pinholes(cleaned.ink, pen)
    return Cleaned(cleaned.gray, cleaned.ink, pen)


def _separate(gray: Gray) -> tuple[Cleaned, Mask]:
    gray, ink, plain = _find_ink(dark_on_light(gray))
    pen = pen_width(ink)
    if (borders := find_borders(ink, gray, pen)) is not None:
        gray, ink[borders] = np.where(borders, np.uint8(255), gray), False
    return Cleaned(gray, ink, pen), plain


def _find_ink(gray: Gray) -> tuple[Gray, Mask, Mask]:
    """The evened page, its ink, and the part of that ink which is plainly dark."""
    if is_bilevel(gray):
        ink = gray < 128
        return gray, ink, ink
    even = even_light(gray)
    tones = measure_tones(even)
    plain = even < 255 - PLAIN_INK_SHARE * tones.ink
    pen = pen_width(plain)
    if pen > USUAL_PEN:
        even = even_light(gray, cell=round(1.5 * pen))
    reach = max(2, round(pen / 2))
    ink = threshold(even, tones, reach)
    if _is_grainy(ink, pen):
        even = ndimage.gaussian_filter(even, GRAIN_PENS * pen)
        ink = threshold(even, measure_tones(even), 2 * reach)
    return even, ink, plain


def _is_grainy(ink: Mask, pen: float) -> bool:
    if pen > USUAL_PEN and pen_width(ink) < GRAINY_SHARE * pen:
        return True
    squares = int(np.count_nonzero(ink)) / pen**2
    most = GRAINY_PINHOLES if pen > FINE_PEN else FINE_GRAINY_PINHOLES
    return count_pinholes(ink, pen) > most * squares
