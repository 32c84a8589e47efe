"""Pages from a PDF, rendered at the resolution of the scan that they hold.

Rendering, unlike extracting, honours strips, layers, masks and rotation.
"""

import math
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import IO, NamedTuple

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from converter.page.load_gray import to_gray
from converter.page.load_limits import check_size, settle_dpi
from converter.page.scan import Page
from converter.runtime.arrays import Gray
from exporters.errors import InputError

POINTS_PER_INCH = 72.0
VECTOR_DPI = 300.0
MIN_SCAN_COVER = 0.3  # of the page; less is a logo or a figure among vectors
MIN_LAYER_SHARE = 0.1  # of the images' area; less is a stamp, whatever its resolution
PAGE_SIZE_ROUNDING = 0.002  # scanners round the page to whole points
IMAGE_INSET = 0.02  # of one of its pixels
BAND_PIXELS = 40_000_000  # rendered at once, in colour

_pdfium = threading.RLock()  # the library is not thread-safe, even across documents


class Layer(NamedTuple):
    """An image as it is placed on the page."""

    dpi: float
    area: float  # square points
    pixels: tuple[int, int]


class PdfPages:
    def __init__(self, document: pdfium.PdfDocument, name: str) -> None:
        self.name = name
        self.page_count = len(document)
        self._document = document

    def page(self, number: int, dpi: float | None = None) -> Page:
        name = f"{self.name} page {number}"
        try:
            with _pdfium, closing(self._document[number - 1]) as page:
                layer = _scan_layer(page, name)
                rendered = layer.dpi if layer else dpi or VECTOR_DPI
                width, height = _size_in_pixels(page, rendered, layer)
                check_size(name, width, height)
                _keep_images_on_their_pixels(page)
                gray = _render(page, width, height)
        except pdfium.PdfiumError as error:
            raise InputError(f"{name} is damaged. Copy the file again.") from error
        return Page(gray, *settle_dpi(rendered, dpi), self.name, number)


@contextmanager
def open_pdf(file: IO[bytes], name: str, password: str | None) -> Iterator[PdfPages]:
    try:
        with _pdfium:
            document = pdfium.PdfDocument(file, password=password)
            pages = PdfPages(document, name)
    except pdfium.PdfiumError as error:
        raise InputError(f"{name} {_refusal(error.err_code, password)}") from error
    try:
        yield pages
    finally:
        with _pdfium:
            document.close()


def _refusal(code: int | None, password: str | None) -> str:
    if code == raw.FPDF_ERR_PASSWORD and password:
        return "does not open with that password. Check --password."
    if code == raw.FPDF_ERR_PASSWORD:
        return "is encrypted. Give its password with --password."
    if code == raw.FPDF_ERR_SECURITY:
        return "is locked by a scheme other than a password. Save an unlocked copy from a viewer."
    return "is a damaged or incomplete PDF. Copy it again, or save it anew from a viewer."


def _scan_layer(page: pdfium.PdfPage, name: str) -> Layer | None:
    """The finest of the large images, or None for a page of vectors."""
    objects = list(page.get_objects())
    kinds = {each.type for each in objects}
    placed = (_as_layer(each, name) for each in objects if each.type == raw.FPDF_PAGEOBJ_IMAGE)
    layers = sorted(filter(None, placed), reverse=True)
    if not layers:
        return None
    covered = np.cumsum([layer.area for layer in layers])
    finest = layers[int(np.searchsorted(covered, MIN_LAYER_SHARE * covered[-1]))]
    if covered[-1] < MIN_SCAN_COVER * math.prod(page.get_size()):
        return None if kinds & {raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_TEXT} else finest
    is_backdrop = raw.FPDF_PAGEOBJ_PATH in kinds and finest.dpi < POINTS_PER_INCH / 2
    return None if is_backdrop else finest


def _as_layer(image: pdfium.PdfImage, name: str) -> Layer | None:
    columns, rows = image.get_px_size()
    matrix, form = image.get_matrix(), image.container
    while form is not None:
        matrix, form = matrix.multiply(form.get_matrix()), form.container
    width, height = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
    if not (width and height and columns and rows):
        return None
    check_size(name, columns, rows)
    dpi = POINTS_PER_INCH * max(columns / width, rows / height)
    return Layer(dpi, width * height, (columns, rows))


def _size_in_pixels(page: pdfium.PdfPage, dpi: float, layer: Layer | None) -> tuple[int, int]:
    """Exactly the scan's size where it fills the page: one pixel more would blur all of it."""
    width, height = (side * dpi / POINTS_PER_INCH for side in page.get_size())
    for pixels in (layer.pixels, layer.pixels[::-1]) if layer else ():
        if np.allclose(pixels, (width, height), rtol=PAGE_SIZE_ROUNDING):
            return pixels
    return max(1, round(width)), max(1, round(height))


def _keep_images_on_their_pixels(page: pdfium.PdfPage) -> None:
    """PDFium rounds an image's edges outwards, so a rounding error would stretch it by a pixel."""
    for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
        x, y = (IMAGE_INSET / max(side, 1) for side in image.get_px_size())
        inset = pdfium.PdfMatrix(1 - 2 * x, 0, 0, 1 - 2 * y, x, y)
        image.set_matrix(inset.multiply(image.get_matrix()))


def _is_grey_scan(page: pdfium.PdfPage) -> bool:
    """Such a page is rendered in a quarter of the time that colour takes."""
    return raw.FPDFPage_GetAnnotCount(page) == 0 and all(
        each.type == raw.FPDF_PAGEOBJ_IMAGE
        and each.get_metadata().colorspace == raw.FPDF_COLORSPACE_DEVICEGRAY
        for each in page.get_objects()
    )


def _render(page: pdfium.PdfPage, width: int, height: int) -> Gray:
    gray = np.empty((height, width), np.uint8)
    step = max(1, BAND_PIXELS // width)
    kind = raw.FPDFBitmap_Gray if _is_grey_scan(page) else raw.FPDFBitmap_BGR
    for top in range(0, height, step):
        rows = min(step, height - top)
        with closing(pdfium.PdfBitmap.new_native(width, rows, kind)) as bitmap:
            bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, rows)
            raw.FPDF_RenderPageBitmap(bitmap, page, 0, -top, width, height, 0, raw.FPDF_ANNOT)
            gray[top : top + rows] = np.asarray(to_gray(bitmap.to_pil()))
    return gray
