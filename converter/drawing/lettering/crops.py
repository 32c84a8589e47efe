"""A row alone and upright, as the recogniser wants it."""

import cmath
from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage

from converter.drawing.lettering.marks import Marks
from converter.drawing.lettering.rows import Row
from converter.runtime.arrays import Gray, Mask, Points

MARGIN = 0.2  # of the row's height
HALO = 2  # pixels of grey around the ink

# Time goes with a crop's width, so it is narrowed as far as leaves room to tell 11 from 1.
STEP = 1 / 6  # of the recogniser along a crop, in the crop's heights
STEPS_A_MARK = 2.3
STRETCH_RANGE = 0.72, 1.3

Window = tuple[slice, slice]


@dataclass(frozen=True)
class Crop:
    row: Row
    gray: Gray
    left: float  # of its first column, in the row's frame
    stretch: float  # its columns to one pixel along the row
    pixels: list[Points]  # of each member, in the row's frame


def crop_row(row: Row, marks: Marks, gray: Gray, ink: Mask, alone: bool = True) -> Crop:
    """`alone` hides all other ink, and with it any stroke that lay wholly within a line."""
    pixels = [marks.pixels(member) for member in row.members]
    margin = MARGIN * row.height
    window, own = footprint(np.concatenate(pixels), ink.shape, HALO + round(margin))
    shown = gray[window].astype(np.float32)
    darkest = float(np.quantile(shown[own], 0.1))
    shown = ((shown - darkest) * (255 / max(255 - darkest, 1))).clip(0, 255)
    others = ink[window] & ~own & alone
    shown[others | (with_halo(others) & ~ndimage.binary_dilation(own))] = 255

    framed = [row.framed(each) for each in pixels]
    every = np.concatenate(framed)
    left, top = every.real.min() - margin, min(row.top - margin, every.imag.min() - margin / 3)
    bottom = max(row.bottom + margin, every.imag.max() + margin / 3)
    width, height = float(every.real.max() + margin - left), float(bottom - top)
    narrowest = STEP * height * (STEPS_A_MARK * len(pixels) + 2)
    stretch = min(max(narrowest / width, STRETCH_RANGE[0]), STRETCH_RANGE[1])
    size = max(round(width * stretch), 1), max(round(height), 1)
    turn = cmath.rect(1, row.angle)
    origin = complex(left, top) * turn - complex(window[1].start - 0.5, window[0].start - 0.5)
    step = turn / stretch
    matrix = step.real, -turn.imag, origin.real, step.imag, turn.real, origin.imag
    upright = Image.fromarray(shown.astype(np.uint8)).transform(
        size, Image.Transform.AFFINE, matrix, Image.Resampling.BICUBIC, fillcolor=255
    )
    return Crop(row, np.asarray(upright), float(left), stretch, framed)


def footprint(pixels: Points, shape: tuple[int, ...], rim: int = HALO) -> tuple[Window, Mask]:
    """The window of the page that holds these pixels and a rim, and which they are in it."""
    rows, columns = pixels.imag.astype(int), pixels.real.astype(int)
    top, left = max(rows.min() - rim, 0), max(columns.min() - rim, 0)
    bottom, right = min(rows.max() + rim + 1, shape[0]), min(columns.max() + rim + 1, shape[1])
    own = np.zeros((bottom - top, right - left), bool)
    own[rows - top, columns - left] = True
    return (slice(top, bottom), slice(left, right)), own


def with_halo(ink: Mask) -> Mask:
    return np.asarray(ndimage.maximum_filter(ink, 2 * HALO + 1))
