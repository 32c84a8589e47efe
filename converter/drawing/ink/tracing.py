"""The page as the stages that trace it should see it."""

import numpy as np

from converter.drawing.ink.layers import InkLayers
from converter.page.clean import Cleaned
from converter.page.components import find_components
from converter.runtime.arrays import Mask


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
    removed = find_components((layers.lettering | layers.ruling) > ink)
    halo = np.zeros_like(ink)
    removed.paint(halo, removed.areas > 0, True, grown=1)
    gray = layers.gray.copy()
    gray[halo > ink] = 255
    return Cleaned(gray, ink, layers.pen)
