"""Write ink, or a grey page, as a picture."""

import io
from pathlib import Path
from typing import Any

from PIL import Image

from converter.page.scan import Page
from converter.runtime.arrays import Gray, Mask
from exporters.errors import UsageError
from exporters.files import write_atomically

FAX: dict[str, Any] = {"format": "TIFF", "compression": "group4"}
GRAY_TIFF: dict[str, Any] = {"format": "TIFF", "compression": "tiff_adobe_deflate"}
ENCODINGS: dict[str, dict[str, Any]] = {".png": {"format": "PNG"}, ".tif": FAX, ".tiff": FAX}


def save_ink(ink: Mask, page: Page, path: Path) -> None:
    """Black on white."""
    _save(Image.fromarray(~ink), page, path)


def save_gray(gray: Gray, page: Page, path: Path) -> None:
    _save(Image.fromarray(gray), page, path)


def _save(picture: Image.Image, page: Page, path: Path) -> None:
    """A resolution that was only assumed is not passed off as a fact."""
    check_picture_name(path)
    encoding = ENCODINGS[path.suffix.lower()]
    encoding = GRAY_TIFF if encoding is FAX and picture.mode != "1" else encoding
    resolution: dict[str, Any] = {} if page.dpi_assumed else {"dpi": (page.dpi, page.dpi)}
    file = io.BytesIO()
    picture.save(file, **encoding | resolution)
    write_atomically(path, file.getvalue())


def check_picture_name(path: Path) -> None:
    if path.suffix.lower() not in ENCODINGS:
        raise UsageError(f"{path} names no format for ink. End the name in .png or .tif.")
