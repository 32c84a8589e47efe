"""What lies behind a drawing's strokes."""

from collections.abc import Sequence

from converter.drawing.finds import Finds
from converter.drawing.ink.layers import InkLayers
from converter.drawing.ink.losses import doubt_losses
from converter.drawing.ink.ruling import trace_ruling
from converter.drawing.ink.tints import outline_tints
from exporters.model.drawing import Entity


def trace_backdrop(layers: InkLayers, plates: Sequence[Entity]) -> Finds:
    """Tints, ruling and solid plates, with a doubt for each mark that was left out as dirt."""
    tints, ruling = outline_tints(layers.tint, layers.pen), trace_ruling(layers.ruling, layers.pen)
    return Finds([*tints, *ruling, *plates], doubts=doubt_losses(layers))
