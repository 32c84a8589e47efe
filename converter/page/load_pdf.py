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

from converter.page.load_damage import deflate_is_damaged, fax_is_damaged, jpeg_is_damaged
from converter.page.load_image import decoding
from converter.page.load_limits import check_size, settle_dpi
from converter.page.pdf.entries import Entries, PageEntries
from converter.page.pdf.objects import is_drawn, read_artwork
from converter.page.pdf.render import render
from converter.page.scan import Page
from exporters.errors import InputError

POINTS_PER_INCH = 72.0
VECTOR_DPI, MIN_VECTOR_DPI = 300.0, 50.0
MAX_VECTOR_PIXELS = 150_000_000  # A0 at 300 dpi has 139 million
BACKDROP_DPI = 36.0  # a coarser image is no scan
MIN_LAYER_SHARE = 0.1  # of the images' area; less is a stamp, whatever its resolution
PAGE_SIZE_ROUNDING = 0.002  # scanners round the page to whole points
IMAGE_INSET = 0.02  # of one of its pixels

_pdfium = threading.RLock()  # the library is not thread-safe, even across documents


class Layer(NamedTuple):
    """An image as it is placed on the page."""

    dpi: float
    area: float  # square points
    pixels: tuple[int, int]


class PdfPages:
    def __init__(self, document: pdfium.PdfDocument, file: IO[bytes], name: str) -> None:
        self.name = name
        self.page_count = len(document)
        self._document, self._entries = document, Entries(document, file)

    def page(self, number: int, dpi: float | None = None) -> Page:
        name = f"{self.name} page {number}"
        try:
            with _pdfium:
                return self._page(number, dpi, name)
        except pdfium.PdfiumError as error:
            raise InputError(f"{name} is damaged. Copy the file again.") from error

    def _page(self, number: int, dpi: float | None, name: str) -> Page:
        entries = self._entries.of_page(number - 1)
        with closing(self._document[number - 1]) as page:
            layer = _scan_layer(page, name)
            drawn = is_drawn(page, over_backdrop=bool(layer and layer.dpi < BACKDROP_DPI))
            if drawn:
                rendered, layer = dpi or _vector_dpi(page, layer, entries.unit), None
            else:
                rendered = layer.dpi / entries.unit if layer else dpi or VECTOR_DPI
            size = _size_in_pixels(page, rendered * entries.unit, layer)
            check_size(name, *size)
            with decoding(name):
                damaged = any(_is_damaged(image, entries) for image in _images(page))
            _keep_images_on_their_pixels(page)
            gray, colour = render(page, size)
        artwork = None
        if drawn:
            per_point = rendered * entries.unit / POINTS_PER_INCH
            artwork = read_artwork(self._document, number - 1, size, per_point, entries)
        settled, assumed = settle_dpi(rendered, dpi) if layer else (rendered, False)
        return Page(gray, settled, assumed, self.name, number, damaged, colour, artwork)


@contextmanager
def open_pdf(file: IO[bytes], name: str, password: str | None) -> Iterator[PdfPages]:
    try:
        with _pdfium:
            document = pdfium.PdfDocument(file, password=password)
            pages = PdfPages(document, file, name)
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
    """The finest of the large images."""
    layers = sorted(filter(None, (_as_layer(each, name) for each in _images(page))), reverse=True)
    if not layers:
        return None
    covered = np.cumsum([layer.area for layer in layers])
    return layers[int(np.searchsorted(covered, MIN_LAYER_SHARE * covered[-1]))]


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
    for image in _images(page):
        x, y = (IMAGE_INSET / max(side, 1) for side in image.get_px_size())
        inset = pdfium.PdfMatrix(1 - 2 * x, 0, 0, 1 - 2 * y, x, y)
        image.set_matrix(inset.multiply(image.get_matrix()))


def _vector_dpi(page: pdfium.PdfPage, layer: Layer | None, unit: float) -> float:
    """Its paths are exact at any resolution, so a huge sheet may have a coarse picture."""
    inches = math.sqrt(math.prod(page.get_size())) * unit / POINTS_PER_INCH
    wanted = max(VECTOR_DPI, min(layer.dpi / unit, 2 * VECTOR_DPI) if layer else 0)
    return max(MIN_VECTOR_DPI, min(wanted, math.floor(math.sqrt(MAX_VECTOR_PIXELS) / inches)))


def _images(page: pdfium.PdfPage) -> Iterator[pdfium.PdfImage]:
    yield from page.get_objects([raw.FPDF_PAGEOBJ_IMAGE])


def _is_damaged(image: pdfium.PdfImage, entries: PageEntries) -> bool:
    """PDFium draws what it can of an image, and says nothing."""
    columns, rows = image.get_px_size()
    match image.get_filters():
        case [*_, "DCTDecode" | "DCT"]:
            return jpeg_is_damaged(bytes(image.get_data(decode_simple=True)), columns * rows)
        case [*_, "CCITTFaxDecode"] if coding := entries.fax_codings.get((columns, rows)):
            data = bytes(image.get_data(decode_simple=True))
            return fax_is_damaged(data, coding.columns, rows, coding.k)
        case ["FlateDecode"]:
            return deflate_is_damaged(bytes(image.get_data()))
    return False
