"""The page as the stages that trace it should see it."""

from typing import NamedTuple

import numpy as np

from converter.drawing.ink.layers import InkLayers
from converter.page.clean import Cleaned
from converter.page.components import find_components
from converter.page.threshold import darker_than
from converter.runtime.arrays import Gray
from converter.runtime.bitmaps import Bitmap
from converter.strokes.shades import Shades

# No pen leaves less than this.
DUST_SQUARE_PENS = 0.5
# A mark that is shorter than this, and nowhere has this share of the ink's darkness, is grain.
GRAIN_PENS, PALE_SHARE = 2.5, 0.3


class Traceable(NamedTuple):
    gray: Gray  # may be the page's own array, so never written
    ink: Bitmap
    pen: float
    hidden: Bitmap | None = None  # where the grey is to be taken for paper

    @property
    def shades(self) -> Shades:
        gray = np.ascontiguousarray(self.gray)
        return Shades(gray) if self.hidden is None else Shades(gray, self.hidden.bits)

    def unpacked(self) -> Cleaned:
        return Cleaned(self.shades.whitened(), self.ink[:], self.pen)


def drawn_ink(layers: InkLayers) -> Traceable:
    """All that the drafter put on the paper."""
    ink = layers.line_work | layers.lettering | layers.arrowheads | layers.solids
    return Traceable(layers.gray, ink, layers.pen)


def only_geometry(layers: InkLayers, strokes: Bitmap) -> Traceable:
    """The strokes and the fills. Other ink leaves no grey that could pass for a faded line."""
    ink = _without_dust(strokes | layers.arrowheads | layers.solids, layers)
    removed = find_components((layers.lettering | layers.ruling) > ink)
    halo = removed.bitmap(ink.shape, removed.areas > 0, grown=1) > ink
    return Traceable(layers.gray, ink, layers.pen, halo if halo.any() else None)


def _without_dust(ink: Bitmap, layers: InkLayers) -> Bitmap:
    """The network lets through what lies within a pixel of a stroke, or could be a full stop."""
    marks, pen = find_components(ink), layers.pen
    is_pale = marks.overlaps(darker_than(layers.gray, PALE_SHARE)) == 0
    dust = marks.areas < max(DUST_SQUARE_PENS * pen**2, 2)
    return ink > marks.bitmap(ink.shape, dust | (is_pale & (marks.extents < GRAIN_PENS * pen)))
