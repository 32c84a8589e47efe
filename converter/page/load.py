"""Open a scan, whatever holds it, and give its pages as a viewer shows them."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, Protocol

from numpy.typing import NDArray
from PIL import Image

from converter.page.load_gray import image_from_array
from converter.page.load_image import ImagePages, open_image, starts_as_image
from converter.page.load_limits import MAX_PAGES, check_dpi
from converter.page.scan import Page
from exporters.errors import InputError, InputWarning, UsageError
from exporters.files import open_input

ScanSource = str | os.PathLike[str] | NDArray[Any] | Image.Image

PDF_HEADER_REACH = 1024  # viewers accept this much junk before "%PDF-"
PARTLY_DAMAGED = "is partly damaged, so some of it may be garbled. Check the result."


class Scan(Protocol):
    """An open file whose pages are decoded one at a time, so that a bad one costs only itself."""

    name: str
    page_count: int

    def page(self, number: int, dpi: float | None = None) -> Page: ...


def load_pages(
    source: ScanSource,
    *,
    pages: Iterable[int] | None = None,
    dpi: float | None = None,
    password: str | None = None,
) -> Iterator[Page]:
    """Yield the pages of a file, an array or a Pillow image.

    `pages` counts from 1. `dpi` overrides the resolution that the file states.
    """
    with open_scan(source, password) as scan:
        for number in page_numbers(scan, pages):
            page = scan.page(number, check_dpi(dpi))
            if page.damaged:
                warnings.warn(f"{scan.name} page {number} {PARTLY_DAMAGED}", InputWarning, 2)
            yield page


def load_page(
    source: ScanSource, *, page: int = 1, dpi: float | None = None, password: str | None = None
) -> Page:
    (loaded,) = load_pages(source, pages=[page], dpi=dpi, password=password)
    return loaded


@contextmanager
def open_scan(
    source: ScanSource,
    password: str | None = None,
    open_file: Callable[[Path], IO[bytes]] = open_input,
) -> Iterator[Scan]:
    opened = (
        _open_file(Path(source), password, open_file)
        if isinstance(source, str | os.PathLike)
        else _open_pixels(source)
    )
    with opened as scan:
        if scan.page_count > MAX_PAGES:
            raise InputError(f"{scan.name} has over {MAX_PAGES:,} pages. Split it into volumes.")
        yield scan


def page_numbers(scan: Scan, wanted: Iterable[int] | None) -> list[int]:
    """The wanted pages, or all of them, checked before any is decoded."""
    if wanted is None:
        return list(range(1, scan.page_count + 1))
    numbers = []
    for number in wanted:
        if not 1 <= number <= scan.page_count:
            held = "only page 1" if scan.page_count == 1 else f"pages 1-{scan.page_count}"
            raise UsageError(f"{scan.name} has no page {number}: it has {held}. Change --pages.")
        numbers.append(number)
    return numbers


@contextmanager
def _open_pixels(source: NDArray[Any] | Image.Image) -> Iterator[Scan]:
    image = source if isinstance(source, Image.Image) else image_from_array(source)
    yield ImagePages(lambda: image, "image")


@contextmanager
def _open_file(
    path: Path, password: str | None, open_file: Callable[[Path], IO[bytes]]
) -> Iterator[Scan]:
    """The content settles the format, since suffixes are often wrong."""
    with open_file(path) as file:
        head = file.read(PDF_HEADER_REACH)
        file.seek(0)
        if b"%PDF-" in head and not starts_as_image(head):
            from converter.page.load_pdf import open_pdf

            with open_pdf(file, path.name, password) as scan:
                yield scan
        else:
            yield open_image(file, path.name)
