"""A row's frame, and its picture as the recognisers want it: upright, and in full contrast.

A row's frame has x along the row from its start, and y down from its middle line, both in heights
of a capital.
"""

import math

import numpy as np

from converter.drawing.ink.layers import TextRow
from converter.runtime.arrays import Floats, Gray, Points
from converter.runtime.compiled import lean, lean_inner

# In heights of a capital.
CROP_HEIGHT = 1.7
CROP_MARGIN = 0.4  # before the row and after it

CROP_ROWS = 48
INK_SHARE, PAPER_SHARE = 0.005, 0.85  # of a crop's pixels, that are darker than each
LEAST_CONTRAST_LEVELS = 32
SHARPNESS = -0.75  # of Keys' cubic, as in the recogniser's training
NO_INK = np.empty(0, complex)


def framed(row: TextRow, points: Points) -> Points:
    return (points - row.start) * (1 / (row.heading * row.height))


def on_page(row: TextRow, point: complex) -> complex:
    return row.start + point * row.heading * row.height


def length_of(row: TextRow) -> float:
    return abs(row.end - row.start) / row.height


def crop_row(gray: Gray, corner: complex, row: TextRow) -> Gray:
    step = row.heading * row.height * CROP_HEIGHT / CROP_ROWS
    origin = on_page(row, complex(-CROP_MARGIN, -CROP_HEIGHT / 2)) - corner
    columns = round((length_of(row) + 2 * CROP_MARGIN) * CROP_ROWS / CROP_HEIGHT)
    crop = np.empty((CROP_ROWS, columns), np.uint8)
    _resample(np.ascontiguousarray(gray), origin, step, max(round(abs(step)), 1), crop)
    ranked = np.sort(crop, axis=None, kind="stable")
    ink, paper = (ranked.item(int(share * len(ranked))) for share in (INK_SHARE, PAPER_SHARE))
    levels = np.arange(-ink, 256 - ink) * (255 / max(paper - ink, LEAST_CONTRAST_LEVELS))
    return levels.clip(0, 255).astype(np.uint8).take(crop)


def extent(values: Floats) -> float:
    """As `np.ptp`, in half the time."""
    return float(np.maximum.reduce(values) - np.minimum.reduce(values))


def along_row(column: float) -> float:
    """Where a column of a crop is in the row's frame."""
    return column * CROP_HEIGHT / CROP_ROWS - CROP_MARGIN


def indices(pixels: Points) -> tuple[np.ndarray, np.ndarray]:
    return pixels.imag.astype(np.intp), pixels.real.astype(np.intp)


@lean
def _resample(gray: Gray, origin: complex, step: complex, samples: int, crop: Gray) -> None:
    """Each pixel is the mean of so many samples each way. What lies off the page is white."""
    for row in range(crop.shape[0]):
        for column in range(crop.shape[1]):
            total = 0.0
            for down in range(samples):
                for across in range(samples):
                    inner = complex(across + 0.5, down + 0.5) * (1 / samples)
                    total += _level_at(gray, origin + step * (complex(column, row) + inner))
            crop[row, column] = min(max(total / (samples * samples) + 0.5, 0.0), 255.0)


@lean_inner
def _level_at(gray: Gray, point: complex) -> float:
    left, top = math.floor(point.real), math.floor(point.imag)
    if not (1 <= left < gray.shape[1] - 2 and 1 <= top < gray.shape[0] - 2):
        return 255.0
    a, b, c, d = _cubic_weights(point.real - left)
    level, y = 0.0, top - 1
    for weight in _cubic_weights(point.imag - top):
        along = a * gray[y, left - 1] + b * gray[y, left] + c * gray[y, left + 1]
        level, y = level + weight * (along + d * gray[y, left + 2]), y + 1
    return level


@lean_inner
def _cubic_weights(share: float) -> tuple[float, float, float, float]:
    rest = 1 - share
    before, after = SHARPNESS * share * rest * rest, SHARPNESS * rest * share * share
    near = rest * rest * (1 + 2 * share) - after
    return before, near, 1 - before - near - after, after
