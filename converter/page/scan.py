"""One page of input, whatever file it came from."""

from dataclasses import dataclass

from converter.page.artwork import Artwork
from converter.runtime.arrays import Gray
from exporters.model.shapes import Point
from exporters.units import MM_PER_INCH

ASSUMED_DPI = 300.0


@dataclass(frozen=True)
class Page:
    """A page as a viewer shows it, in grey, with square pixels.

    `gray` is C-contiguous and writable, so that compiled loops meet one array type only.
    """

    gray: Gray
    dpi: float = ASSUMED_DPI
    dpi_assumed: bool = False
    source: str = "image"  # the file's name, for messages
    number: int = 1  # within its file, from 1
    damaged: bool = False  # some of its pixels could not be decoded
    colour: Gray | None = None  # the same area in RGB, with fewer pixels; None if it is all grey
    artwork: Artwork | None = None  # the paths and words of a PDF page that is not a scan
    corners: tuple[Point, ...] = ()  # in its scan, if it is only a region of that

    @property
    def pixels_per_mm(self) -> float:
        return self.dpi / MM_PER_INCH
