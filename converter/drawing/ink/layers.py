"""What the ink of a page is. Positions are scan pixels, x + iy, with pixel centres on integers."""

from dataclasses import dataclass

from converter.runtime.arrays import Gray, Mask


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
    """Masks of the page's size. They are shared between stages, so are never written to."""

    gray: Gray  # dark ink on evenly white paper
    pen: float  # the usual stroke's width
    line_work: Mask  # strokes, those of hatching and dimensions too
    lettering: Mask  # overlaps `line_work` where a letter touches a line
    arrowheads: Mask  # filled or open; the shaft and an open head's barbs are also line work
    solids: Mask  # filled shapes and deliberate dots
    hatch: Mask  # the hatched areas, with the paper between their lines
    tint: Mask  # the areas of grey or of halftone
    ruling: Mask  # the printed lines of squared or ruled paper
    dirt: Mask  # dark, and none of the above
    rows: list[TextRow]
    dashed: Mask  # a band along each broken line, gaps and all
