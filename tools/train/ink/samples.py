"""Crops of generated pages, with what the network should say of them."""

import math
from typing import NamedTuple

import cv2
import numpy as np
import torch
from numpy.typing import ArrayLike
from torch import Tensor

from converter.drawing.ink.channels import USUAL_ROW_HEIGHT, Coarse, Fine, Pose, band_half_width
from converter.drawing.ink.layers import TextRow
from converter.runtime.arrays import Floats32, Gray, Points, SmallIndices
from tools.synth.drawings.canvas import Layer
from tools.synth.drawings.page import SIDE, generate_page

CROP, CROPS_PER_STEP = 160, 8
# Each step draws from the newest pages, so that no page is seen for long or needs storing.
POOL_PAGES, STEPS_PER_PAGE = 96, 5
QUARTER_TURN_ODDS = (0.76, 0.11, 0.02, 0.11)
AREAS = {
    Coarse.ARROWHEAD: Layer.ARROWHEAD,
    Coarse.SOLID: Layer.SOLID,
    Coarse.RULING: Layer.RULING,
    Coarse.TINT: Layer.TINT,
    Coarse.HATCH: Layer.HATCHED,
    Coarse.DASHED: Layer.DASHED,
}


class Batch(NamedTuple):
    darkness: Tensor
    fine: Tensor
    coarse: Tensor
    pose: Tensor
    pose_weight: Tensor


class _Page(NamedTuple):
    """Channels come first."""

    darkness: Gray
    fine: Gray
    coarse: Gray
    log_height: Floats32
    heading: Points  # 0 outside the rows


class Samples:
    """The batch of a step depends on the seed and the step alone."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        self._pages: dict[int, _Page] = {}

    def batch(self, step: int) -> Batch:
        random, oldest = np.random.default_rng([self._seed, step]), step // STEPS_PER_PAGE
        self._pages.pop(oldest - 1, None)
        crops = []
        for number in (oldest + random.choice(POOL_PAGES, CROPS_PER_STEP, False)).tolist():
            if number not in self._pages:
                self._pages[number] = _prepare((self._seed << 32) + number)
            crops.append(_crop(self._pages[number], random))
        return Batch(*(torch.from_numpy(np.stack(each)) for each in zip(*crops, strict=True)))


def _prepare(seed: int) -> _Page:
    page = generate_page(seed)
    fine = {
        Fine.LINE: page.masks[Layer.LINE],
        Fine.LETTERING: page.masks[Layer.LETTERING],
        Fine.CENTRE_LINE: page.centre_lines,
    }
    band = np.zeros((SIDE, SIDE), np.uint8)
    owners = np.zeros((SIDE // 4, SIDE // 4), np.int32)
    for number, row in enumerate(page.rows, 1):
        cv2.fillPoly(band, [_band(row, band_half_width(row.height) - 0.5, 1)], (255,), shift=4)
        cv2.fillPoly(owners, [_band(row, 0.3 * row.height, 4)], (number,), shift=4)
    areas = {channel: _bytes(page.masks[layer]) for channel, layer in AREAS.items()}
    areas[Coarse.ROW] = band
    halved = [
        cv2.resize(areas[c], None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA) for c in Coarse
    ]
    log_heights = [0, *(math.log(row.height / USUAL_ROW_HEIGHT) for row in page.rows)]
    return _Page(
        _bytes(page.darkness[None]),
        np.stack([_bytes(fine[channel]) for channel in Fine]),
        np.stack(halved),
        np.array(log_heights, np.float32)[owners[None]],
        np.array([0j, *(row.heading for row in page.rows)])[owners[None]],
    )


def _bytes(shares: ArrayLike) -> Gray:
    return (np.asarray(shares, np.float32) * 255 + 0.5).astype(np.uint8)


def _band(row: TextRow, half_width: float, reduction: int) -> SmallIndices:
    side = 1j * row.heading * half_width
    corners = np.array([row.start - side, row.end - side, row.end + side, row.start + side])
    corners = (corners + 0.5 + 0.5j) / reduction - 0.5 - 0.5j
    return np.asarray(np.rint(16 * corners.view(np.float64)), np.int32).reshape(4, 2)


def _crop(page: _Page, random: np.random.Generator) -> tuple[Floats32, ...]:
    places = 4 * random.integers(0, (SIDE - CROP) // 4 + 1, (2, 2))
    top, left = max(places, key=lambda place: _interest(page, *place))
    quarters = int(random.choice(4, p=QUARTER_TURN_ODDS))
    parts = []
    for image in page:
        step = SIDE // image.shape[1]
        window = image[:, top // step : (top + CROP) // step, left // step : (left + CROP) // step]
        parts.append(np.rot90(window, quarters, (1, 2)))
    heading = parts[4][0] * (-1j) ** quarters
    pose = {
        Pose.LOG_HEIGHT: parts[3][0],
        Pose.AXIS_COS: (heading**2).real,
        Pose.AXIS_SIN: (heading**2).imag,
        Pose.HEADING_COS: heading.real,
        Pose.HEADING_SIN: heading.imag,
    }
    return (
        *(np.asarray(part, np.float32) / np.float32(255) for part in parts[:3]),
        np.array([pose[channel] for channel in Pose], np.float32),
        np.abs(heading[None]).astype(np.float32),
    )


def _interest(page: _Page, top: int, left: int) -> float:
    """Bare paper teaches little, and a field of hatching little more."""
    lines, lettering, _ = page.fine[:, top : top + CROP : 3, left : left + CROP : 3].mean((1, 2))
    return float(min(lines, 35) + min(lettering, 35))
