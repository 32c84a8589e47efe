"""Read the boxes of a MuNG file (Music Notation Graph), as MUSCIMA++ and MUSCIMarker write it."""

import gzip
import zlib
from pathlib import Path

from lxml import etree

from converter.geometry.boxes import Box
from converter.page.load_limits import MAX_SIDE
from exporters.errors import InputError
from exporters.files import MAX_TEXT_BYTES, open_input

GZIP_MARK = b"\x1f\x8b"


def read_mung(path: Path) -> list[tuple[str, Box]]:
    """Each node's class and box, from version 1 or 2 of the format, gzipped or not."""
    cure = "Give the page's MuNG annotation, as .xml or .xml.gz."
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    with open_input(path) as file:
        is_packed = file.read(len(GZIP_MARK)) == GZIP_MARK
        file.seek(0)
        try:
            data = (gzip.GzipFile(fileobj=file) if is_packed else file).read(MAX_TEXT_BYTES)
            root = etree.fromstring(data, parser)
        except (etree.XMLSyntaxError, OSError, EOFError, zlib.error) as error:
            raise InputError(f"{path} is not XML, or is cut short. {cure}") from error
    boxes = []
    for node in root.iter("{*}Node", "{*}CropObject"):
        name = node.findtext("{*}ClassName") or node.findtext("{*}MLClassName") or ""
        try:
            left, top, width, height = (
                int(node.findtext(f"{{*}}{tag}", "")) for tag in ("Left", "Top", "Width", "Height")
            )
        except ValueError:
            left = top = width = height = 0
        if min(width, height) < 1 or max(abs(left), abs(top), width, height) > MAX_SIDE:
            raise InputError(
                f"{path} line {node.sourceline}: a node needs Left, Top, Width and Height, "
                "in whole pixels of its page."
            )
        boxes.append((name.strip(), pixel_box(left, top, width, height)))
    if not boxes:
        raise InputError(f"{path} holds no MuNG nodes. {cure}")
    return boxes


def pixel_box(left: int, top: int, width: int, height: int) -> Box:
    return Box(left - 0.5, top - 0.5, left + width - 0.5, top + height - 0.5)
