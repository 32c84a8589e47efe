"""Draw a PDF page."""

from contextlib import closing

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from PIL import Image

from converter.page.load_gray import colour_size, to_colour, to_gray
from converter.runtime.arrays import Gray

BAND_PIXELS = 20_000_000  # rendered at once, in colour

Size = tuple[int, int]  # width, height


def render(page: pdfium.PdfPage, size: Size) -> tuple[Gray, Gray | None]:
    """In grey, and smaller in colour if it has any."""
    (width, height), (small_width, small_height) = size, colour_size(*size)
    gray, colour = np.empty((height, width), np.uint8), None
    step, plain = max(1, BAND_PIXELS // width), _is_grey_scan(page)
    for top in range(0, height, step):
        bottom = min(top + step, height)
        band = render_window(page, size, (0, top, width, bottom), plain)
        gray[top:bottom] = np.asarray(to_gray(band))
        first, last = (round(row * small_height / height) for row in (top, bottom))
        if last > first and (small := to_colour(band, (small_width, last - first))):
            if colour is None:
                colour = np.full((small_height, small_width, 3), 255, np.uint8)
            colour[first:last] = np.asarray(small)
    return gray, colour


def render_window(
    page: pdfium.PdfPage, size: Size, window: tuple[int, int, int, int], grey: bool = False
) -> Image.Image:
    """`window` is the left, top, right and bottom of a part of the whole picture."""
    left, top, right, bottom = window
    kind = raw.FPDFBitmap_Gray if grey else raw.FPDFBitmap_BGR
    with closing(pdfium.PdfBitmap.new_native(right - left, bottom - top, kind)) as bitmap:
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, right - left, bottom - top)
        raw.FPDF_RenderPageBitmap(bitmap, page, -left, -top, *size, 0, raw.FPDF_ANNOT)
        picture: Image.Image = bitmap.to_pil()
        return picture


def _is_grey_scan(page: pdfium.PdfPage) -> bool:
    """Such a page is rendered in a quarter of the time that colour takes."""
    return raw.FPDFPage_GetAnnotCount(page) == 0 and all(
        each.type == raw.FPDF_PAGEOBJ_IMAGE
        and each.get_metadata().colorspace == raw.FPDF_COLORSPACE_DEVICEGRAY
        for each in page.get_objects()
    )
