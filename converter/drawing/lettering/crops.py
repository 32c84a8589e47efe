"""A row's own ink, and its picture as the recognisers want it: upright, and without the lines.

A row's frame has x along the row from its start, and y down from its middle line, both in heights
of a capital.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PIL import Image
from scipy import ndimage

from converter.drawing.ink.layers import InkLayers, TextRow
from converter.runtime.arrays import Gray, Mask, Points

# All in heights of a capital.
CROP_HEIGHT = 1.7
CROP_MARGIN = 0.4  # before the row and after it
BODY_REACH = 0.55  # from the middle line: a letter has a good part of its ink within this
SIGN_REACH = 1.0  # and a stop, an accent or half a fraction has its middle within this
FURTHEST_REACH = 1.45

MIN_BODY_SHARE = 0.3
CROP_ROWS = 48
HALO_PIXELS = 1  # of grey, round the ink
NO_INK = np.empty(0, complex)
TOUCHING = np.ones((3, 3), bool)


@dataclass(frozen=True)
class Blot:
    """Connected ink in a row: a letter, a part of one, or several that have run together."""

    pixels: Points  # on the page
    is_lettering: bool  # in any part, as the ink network has it
    is_free: bool  # it lies wholly in the row, and touches no line


@dataclass(frozen=True)
class Patch:
    """The part of the page round a row."""

    gray: Gray
    corner: complex
    blots: list[Blot]
    untouched: Gray | None = None  # with its lines, if it has any

    @cached_property
    def lettering(self) -> Points:
        return np.concatenate([NO_INK, *(each.pixels for each in self.blots if each.is_lettering)])


def framed(row: TextRow, points: Points) -> Points:
    return (points - row.start) / (row.heading * row.height)


def on_page(row: TextRow, point: complex) -> complex:
    return row.start + point * row.heading * row.height


def length_of(row: TextRow) -> float:
    return abs(row.end - row.start) / row.height


def cut_patch(layers: InkLayers, row: TextRow, spared: Mask | None) -> Patch:
    reach = math.ceil((FURTHEST_REACH + CROP_MARGIN) * row.height) + 2
    left, right = sorted((round(row.start.real), round(row.end.real)))
    top, bottom = sorted((round(row.start.imag), round(row.end.imag)))
    corner = complex(max(left - reach, 0), max(top - reach, 0))
    window = np.s_[int(corner.imag) : bottom + reach + 1, int(corner.real) : right + reach + 1]
    lettering = layers.lettering[window]
    others = layers.line_work[window] | layers.arrowheads[window] | layers.solids[window]
    if spared is not None:
        lettering, others = lettering & ~spared[window], others | spared[window]
    dark = lettering | others | layers.dirt[window]
    free = [each for each in _components(dark, corner) if _is_inside(row, each)]
    if spared is not None:
        free = [each for each in free if not spared[indices(each)].any()]
    blots = [Blot(each, bool(layers.lettering[indices(each)].any()), True) for each in free]
    is_free = np.zeros_like(dark)
    for each in free:
        is_free[indices(each - corner)] = True
    for each in _components(lettering & ~is_free, corner):
        if len(own := _own_part(row, each)):
            blots.append(Blot(own, True, False))
    letters = _with_halo(lettering | is_free)
    hidden = _with_halo((others | layers.ruling[window]) & ~is_free) & ~letters
    gray = layers.gray[window]
    paper = np.median(gray[~dark]) if not dark.all() else 255
    return Patch(np.where(hidden, np.uint8(paper), gray), corner, blots, gray if hidden.any() else None)


def crop_row(patch: Patch, row: TextRow) -> Gray:
    """With black ink and white paper."""
    rows = CROP_ROWS * math.ceil(
        CROP_HEIGHT * row.height / CROP_ROWS
    )  # never coarser than the scan
    step = row.heading * row.height * CROP_HEIGHT / rows
    origin = on_page(row, complex(-CROP_MARGIN, -CROP_HEIGHT / 2)) - patch.corner + 0.5 + 0.5j
    columns = round((length_of(row) + 2 * CROP_MARGIN) * rows / CROP_HEIGHT)
    matrix = step.real, -step.imag, origin.real, step.imag, step.real, origin.imag
    upright = Image.fromarray(patch.gray).transform(
        (columns, rows), Image.Transform.AFFINE, matrix, Image.Resampling.BICUBIC, fillcolor=255
    )
    gray = np.asarray(upright.reduce(rows // CROP_ROWS), np.float32)
    ink, paper = np.percentile(gray, (0.5, 85))
    return np.asarray((255 * (gray - ink) / max(paper - ink, 32)).clip(0, 255), np.uint8)


def along_row(column: float) -> float:
    """Where a column of a crop is in the row's frame."""
    return column * CROP_HEIGHT / CROP_ROWS - CROP_MARGIN


def indices(pixels: Points) -> tuple[np.ndarray, np.ndarray]:
    return pixels.imag.astype(np.intp), pixels.real.astype(np.intp)


def _components(ink: Mask, corner: complex) -> list[Points]:
    numbers, _ = ndimage.label(ink, TOUCHING)
    found = ndimage.value_indices(numbers, ignore_value=0).values()
    return [corner + columns + 1j * rows for rows, columns in found]


def _is_inside(row: TextRow, pixels: Points) -> bool:
    points = framed(row, pixels)
    is_along = points.real.min() > -CROP_MARGIN and points.real.max() < length_of(row) + CROP_MARGIN
    return bool(is_along and np.abs(points.imag).max() < SIGN_REACH)


def _own_part(row: TextRow, pixels: Points) -> Points:
    """Lettering that has run into the next row is cut between the two."""
    points = framed(row, pixels)
    is_along = (points.real > -CROP_MARGIN) & (points.real < length_of(row) + CROP_MARGIN)
    pixels, across = pixels[is_along], np.abs(points.imag[is_along])
    if not len(pixels) or is_along.mean() < MIN_BODY_SHARE:
        return pixels[:0]
    if across.max() > FURTHEST_REACH:
        is_own = (across < BODY_REACH).mean() > MIN_BODY_SHARE / 2
        return np.asarray(pixels[is_own & (across < CROP_HEIGHT / 2)])
    is_own = (across < BODY_REACH).mean() > MIN_BODY_SHARE or across.mean() < SIGN_REACH * 0.8
    return pixels if is_own else pixels[:0]


def _with_halo(ink: Mask) -> Mask:
    return np.asarray(ndimage.maximum_filter(ink, 2 * HALO_PIXELS + 1))
