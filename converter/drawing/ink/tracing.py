"""The page as the stages that trace it should see it."""

import numpy as np

from converter.drawing.ink.layers import InkLayers
from converter.page.clean import Cleaned
from converter.page.components import find_components
from converter.page.threshold import measure_tones
from converter.runtime.arrays import Mask

# No pen leaves less than this.
DUST_SQUARE_PENS = 0.5
# A mark that is shorter than this, and nowhere has this share of the ink's darkness, is grain.
GRAIN_PENS, PALE_SHARE = 2.5, 0.3


def drawn_ink(layers: InkLayers) -> Cleaned:
    """All that the drafter put on the paper."""
    ink = layers.line_work | layers.lettering
    ink |= layers.arrowheads
    ink |= layers.solids
    return Cleaned(layers.gray, ink, layers.pen)


def only_geometry(layers: InkLayers, strokes: Mask) -> Cleaned:
    """The strokes and the fills. Other ink leaves no grey that could pass for a faded line."""
    ink = strokes | layers.arrowheads
    ink |= layers.solids
    _drop_dust(ink, layers)
    removed = find_components((layers.lettering | layers.ruling) > ink)
    halo = np.zeros_like(ink)
    removed.paint(halo, removed.areas > 0, True, grown=1)
    gray = layers.gray.copy()
    gray[halo > ink] = 255
    return Cleaned(gray, ink, layers.pen)


def _drop_dust(ink: Mask, layers: InkLayers) -> None:
    """The network lets through what lies within a pixel of a stroke, or could be a full stop."""
    marks, gray, pen = find_components(ink), layers.gray, layers.pen
    is_pale = marks.overlaps(gray < 255 - PALE_SHARE * measure_tones(gray).ink) == 0
    dust = marks.areas < max(DUST_SQUARE_PENS * pen**2, 2)
    marks.paint(ink, dust | (is_pale & (marks.extents < GRAIN_PENS * pen)), False)
