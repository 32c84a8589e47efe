"""What the ink of a page is. Positions are scan pixels, x + iy, with pixel centres on integers."""

from dataclasses import dataclass

from converter.runtime.arrays import Gray
from converter.runtime.bitmaps import Bitmap


@dataclass(frozen=True)
class TextRow:
    """One row of lettering, by its middle line: half a capital's height above the baseline.

    The line runs in the likelier direction of reading, from the first ink to the last. Figures
    look much alike upside down, so a reader that doubts a row should also try it turned.
    """

    start: complex
    end: complex
    height: float  # of a capital
    confidence: float  # that this is lettering, from 0 to 1

    @property
    def heading(self) -> complex:
        return (self.end - self.start) / abs(self.end - self.start)


@dataclass(frozen=True)
class InkLayers:
    """All are of the page's size."""

    gray: Gray  # dark ink on evenly white paper
    pen: float  # the usual stroke's width
    line_work: Bitmap  # strokes, those of hatching and dimensions too
    lettering: Bitmap  # overlaps `line_work` where a letter touches a line
    arrowheads: Bitmap  # filled or open; the shaft and an open head's barbs are also line work
    solids: Bitmap  # filled shapes and deliberate dots
    hatch: Bitmap  # the hatched areas, with the paper between their lines
    tint: Bitmap  # the areas of grey or of halftone
    ruling: Bitmap  # the printed lines of squared or ruled paper
    dirt: Bitmap  # dark, and none of the above
    rows: list[TextRow]
    dashed: Bitmap  # a band along each broken line, gaps and all
