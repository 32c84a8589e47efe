"""From a scan back to its flat page."""

from collections.abc import Sequence

import numpy as np

from converter.geometry.warp import Warp
from converter.runtime.arrays import Floats, Points
from exporters.model.drawing import Rect


def flat_boxes(
    warp: Warp, boxes: Sequence[Rect], height: float | None = None
) -> tuple[Points, Floats, Floats]:
    """The centres, widths and heights of the boxes that `Warp.boxes_to_scan` made these from.

    On a tilted page an upright box is larger than what it holds. A known `height` undoes that.
    """
    left, top, wide, high = np.array(boxes, float).reshape(-1, 4).T
    centres = warp.to_flat(left + wide / 2 + 1j * (top + high / 2))
    across, down = warp.slopes(centres)
    if height is not None:
        widths = (wide + high - height * _city_block(down)) / _city_block(across)
        return centres, widths, np.full_like(widths, height)
    sideways = np.abs(across.imag) > np.abs(across.real)
    widths, heights = np.where(sideways, (high, wide), (wide, high))
    return centres, widths / np.abs(across), heights / np.abs(down)


def _city_block(steps: Points) -> Floats:
    return np.abs(steps.real) + np.abs(steps.imag)
