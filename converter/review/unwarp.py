"""From a scan back to its flat page."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from converter.music.layout import Warp
from converter.runtime.arrays import Floats, Points
from exporters.model.drawing import Rect

NEWTON_STEPS = 4


def flat_boxes(
    warp: Warp, boxes: Sequence[Rect], height: float | None = None
) -> tuple[Points, Floats, Floats]:
    """The centres, widths and heights of the boxes that `Warp.box_to_scan` made these from.

    On a tilted page an upright box is larger than what it holds. A known `height` undoes that.
    """
    left, top, wide, high = np.array(boxes, float).reshape(-1, 4).T
    centres = _to_flat(warp, left + wide / 2 + 1j * (top + high / 2))
    across, down = _slopes(warp, centres)
    if height is not None:
        widths = (wide + high - height * _city_block(down)) / _city_block(across)
        return centres, widths, np.full_like(widths, height)
    sideways = np.abs(across.imag) > np.abs(across.real)
    widths, heights = np.where(sideways, (high, wide), (wide, high))
    return centres, widths / np.abs(across), heights / np.abs(down)


def _to_flat(warp: Warp, points: Points) -> Points:
    nodes = warp.mesh.ravel()
    _, nearest = KDTree(np.c_[nodes.real, nodes.imag]).query(np.c_[points.real, points.imag])
    rows, columns = np.divmod(nearest, warp.mesh.shape[1])
    flat: Points = (columns + 1j * rows) * warp.pitch
    for _ in range(NEWTON_STEPS):
        miss, (across, down) = points - warp.to_scan(flat), _slopes(warp, flat)
        flat = flat + (_cross(miss, down) + 1j * _cross(across, miss)) / _cross(across, down)
    return flat


def _slopes(warp: Warp, flat: Points) -> tuple[Points, Points]:
    here = warp.to_scan(flat)
    return warp.to_scan(flat + 1) - here, warp.to_scan(flat + 1j) - here


def _cross(one: Points, other: Points) -> Floats:
    return one.real * other.imag - one.imag * other.real


def _city_block(steps: Points) -> Floats:
    return np.abs(steps.real) + np.abs(steps.imag)
