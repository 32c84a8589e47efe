"""The perfect page: a layer for each class of ink, drawn finer than it will be scanned."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import cv2
import numpy as np
from numpy.typing import NDArray

from converter.drawing.ink.layers import TextRow
from converter.runtime.arrays import Floats32, Gray, Points

FINENESS = 3  # samples to a pixel, each way
_FRACTION_BITS = 3
CENTRE_LINE_PIXELS = 1.3


class Layer(IntEnum):
    LINE = 0
    LETTERING = 1
    ARROWHEAD = 2
    SOLID = 3
    RULING = 4
    TINT = 5
    HATCHED = 6  # the area, whose lines are on LINE
    CENTRE_LINE = 7
    DASHED = 8  # the course of a broken line, whose dashes are on LINE


@dataclass(frozen=True)
class Pen:
    width: float  # in pixels
    darkness: float = 1.0


class Canvas:
    """Takes points in pixels, with the middle of the first pixel at 0."""

    def __init__(self, side: int) -> None:
        self.side = side
        self.layers: list[Gray] = [np.zeros((FINENESS * side,) * 2, np.uint8) for _ in Layer]
        self.rows: list[TextRow] = []
        self.written = np.zeros((side, side), np.uint8)

    def stroke(self, layer: Layer, paths: Sequence[Points], pen: Pen) -> None:
        fixed = _fixed(paths)
        self._polylines(layer, fixed, pen)
        if layer == Layer.LINE:
            self._polylines(Layer.CENTRE_LINE, fixed, Pen(CENTRE_LINE_PIXELS))

    def fill(self, layer: Layer, outlines: Sequence[Points], darkness: float = 1.0) -> None:
        level = round(255 * darkness)
        cv2.fillPoly(self.layers[layer], _fixed(outlines), (level,), cv2.LINE_8, _FRACTION_BITS)

    def erase(self, outlines: Sequence[Points]) -> None:
        for layer in (Layer.LINE, Layer.CENTRE_LINE, Layer.DASHED, Layer.ARROWHEAD, Layer.SOLID):
            self.fill(layer, outlines, 0)

    def share_inked(self, points: Points, *layers: Layer) -> float:
        x, y = (np.rint(each * FINENESS + 1).astype(int) for each in (points.real, points.imag))
        last = FINENESS * self.side - 1
        at = y.clip(0, last), x.clip(0, last)
        return float(np.any([self.layers[layer][at] for layer in layers], axis=0).mean())

    def darkness(self, *layers: Layer) -> Floats32:
        darkest = self.layers[layers[0]]
        for layer in layers[1:]:
            darkest = np.maximum(darkest, self.layers[layer])
        return self._scanned(darkest)

    def coverage(self, layer: Layer) -> Floats32:
        return self._scanned(cv2.threshold(self.layers[layer], 0, 255, cv2.THRESH_BINARY)[1])

    def _scanned(self, fine: cv2.typing.MatLike) -> Floats32:
        means = cv2.blur(fine, (FINENESS, FINENESS))[1::FINENESS, 1::FINENESS]
        return np.asarray(means, np.float32) / np.float32(255)

    def _polylines(self, layer: Layer, fixed: list[NDArray[np.int32]], pen: Pen) -> None:
        # OpenCV's thick lines come out a sample wider than asked.
        thickness, level = max(1, round(FINENESS * pen.width - 0.8)), round(255 * pen.darkness)
        image = self.layers[layer]
        cv2.polylines(image, fixed, False, (level,), thickness, cv2.LINE_8, _FRACTION_BITS)


def _fixed(paths: Sequence[Points]) -> list[NDArray[np.int32]]:
    unit = 1 << _FRACTION_BITS
    return [
        (each * (FINENESS * unit) + unit * (1 + 1j))
        .view(np.float64)
        .astype(np.int32)
        .reshape(-1, 2)
        for each in paths
    ]
