"""Write ink as a bilevel picture."""

import io
from pathlib import Path
from typing import Any

from PIL import Image

from converter.arrays import Mask
from converter.page.scan import Page
from exporters.errors import UsageError
from exporters.files import write_atomically

FAX: dict[str, Any] = {"format": "TIFF", "compression": "group4"}
ENCODINGS: dict[str, dict[str, Any]] = {".png": {"format": "PNG"}, ".tif": FAX, ".tiff": FAX}


def save_ink(ink: Mask, page: Page, path: Path) -> None:
    """Black on white. A resolution that was only assumed is not passed off as a fact."""
    check_picture_name(path)
    resolution = {} if page.dpi_assumed else {"dpi": (page.dpi, page.dpi)}
    file = io.BytesIO()
    Image.fromarray(~ink).save(file, **ENCODINGS[path.suffix.lower()] | resolution)
    write_atomically(path, file.getvalue())


def check_picture_name(path: Path) -> None:
    if path.suffix.lower() not in ENCODINGS:
        raise UsageError(f"{path} names no format for ink. End the name in .png or .tif.")
