"""Say where ink of some size was left out as dirt."""

from converter.drawing.doubts import one_for_each_place
from converter.drawing.ink.layers import InkLayers
from converter.page.components import find_components
from exporters.model.drawing import Doubt

# Specks are smaller than this, and nobody wants to be asked about them.
LEAST_SQUARE_PENS, LEAST_LENGTH_PENS = 4, 5
# Half of all marks of this many pen widths' length, and more of longer ones, are taken as drawn.
EVEN_RISK_PENS = 60
PLACE_PENS = 40


def doubt_losses(layers: InkLayers) -> list[Doubt]:
    marks, pen = find_components(layers.dirt), layers.pen
    large = (marks.areas >= LEAST_SQUARE_PENS * pen**2) & (marks.extents >= LEAST_LENGTH_PENS * pen)
    doubts = [
        Doubt(
            "a mark here was taken for dirt, and left out",
            ((left + right - 1) / 2, (top + bottom - 1) / 2),
            risk=round(length / (length + EVEN_RISK_PENS * pen), 2),
        )
        for (top, left, bottom, right), length in zip(
            marks.boxes[large].tolist(), marks.extents[large].tolist(), strict=True
        )
    ]
    doubts.sort(key=lambda doubt: -doubt.risk)
    return list(one_for_each_place(doubts, PLACE_PENS * pen))
