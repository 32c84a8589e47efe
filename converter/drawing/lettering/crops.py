"""A row's own ink, and its picture as the recognisers want it: upright, and without the lines.

A row's frame has x along the row from its start, and y down from its middle line, both in heights
of a capital.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, pairwise

import numpy as np
from PIL import Image

from converter.drawing.ink.layers import InkLayers, TextRow
from converter.page.components import Components, find_components
from converter.runtime.arrays import Gray, Mask, Points, SmallIndices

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
NO_PLACES = np.empty(0, np.int32)


@dataclass(frozen=True)
class Blot:
    """Connected ink in a row: a letter, a part of one, or several that have run together."""

    pixels: Points  # on the page
    is_lettering: bool  # in any part, as the ink network has it
    is_free: bool  # it lies wholly in the row, and touches no line


@dataclass(frozen=True)
class Patch:
    """The part of the page round a row. Most are tried and dropped, so they are kept small."""

    gray: Gray  # a view of the page's
    corner: complex
    places: list[SmallIndices]  # of each blot's pixels, in the flattened patch
    is_lettering: list[bool]
    free: int  # so many blots come first

    @cached_property
    def blots(self) -> list[Blot]:
        return [
            Blot(
                _points(places, self.gray, self.corner), self.is_lettering[index], index < self.free
            )
            for index, places in enumerate(self.places)
        ]

    @property
    def lettering(self) -> Points:
        places = np.concatenate([NO_PLACES, *compress(self.places, self.is_lettering)])
        return _points(places, self.gray, self.corner)


def framed(row: TextRow, points: Points) -> Points:
    return (points - row.start) / (row.heading * row.height)


def on_page(row: TextRow, point: complex) -> complex:
    return row.start + point * row.heading * row.height


def length_of(row: TextRow) -> float:
    return abs(row.end - row.start) / row.height


def cut_patch(layers: InkLayers, row: TextRow, spared: Mask | None) -> tuple[Patch, Gray | None]:
    """Also its picture without the lines, if it has any."""
    reach = math.ceil((FURTHEST_REACH + CROP_MARGIN) * row.height) + 2
    left, right = sorted((round(row.start.real), round(row.end.real)))
    top, bottom = sorted((round(row.start.imag), round(row.end.imag)))
    corner = complex(max(left - reach, 0), max(top - reach, 0))
    window = np.s_[int(corner.imag) : bottom + reach + 1, int(corner.real) : right + reach + 1]
    gray, lettering = layers.gray[window], layers.lettering[window]
    others = layers.line_work[window] | layers.arrowheads[window] | layers.solids[window]
    if spared is not None:
        lettering, others = lettering > spared[window], others | spared[window]
    dark = lettering | others | layers.dirt[window]
    marks = find_components(dark)
    free = _are_inside(row, marks, corner)
    if spared is not None:
        free &= marks.overlaps(spared[window]) == 0
    places, is_lettering = (
        _places(marks, free, gray),
        (marks.overlaps(lettering) > 0)[free].tolist(),
    )
    count, is_free = len(places), np.zeros_like(dark)
    marks.paint(is_free, free, True)
    if (attached := lettering > is_free).any():
        marks = find_components(attached)
        for each in _places(marks, marks.areas > 0, gray):
            if len(own := each[_is_own(row, _points(each, gray, corner))]):
                places.append(own)
                is_lettering.append(True)
    lines = grown((others | layers.ruling[window]) > is_free, HALO_PIXELS)
    hidden, cleared = lines > grown(lettering | is_free, HALO_PIXELS), None
    if hidden.any():
        cleared = gray.copy()
        cleared[hidden] = _percentiles(gray[~dark], 50)[0] if not dark.all() else 255
    return Patch(gray, corner, places, is_lettering, count), cleared


def crop_row(gray: Gray, corner: complex, row: TextRow) -> Gray:
    """With black ink and white paper."""
    rows = CROP_ROWS * math.ceil(
        CROP_HEIGHT * row.height / CROP_ROWS
    )  # never coarser than the scan
    step = row.heading * row.height * CROP_HEIGHT / rows
    origin = on_page(row, complex(-CROP_MARGIN, -CROP_HEIGHT / 2)) - corner + 0.5 + 0.5j
    columns = round((length_of(row) + 2 * CROP_MARGIN) * rows / CROP_HEIGHT)
    matrix = step.real, -step.imag, origin.real, step.imag, step.real, origin.imag
    upright = Image.fromarray(gray).transform(
        (columns, rows), Image.Transform.AFFINE, matrix, Image.Resampling.BICUBIC, fillcolor=255
    )
    crop = np.asarray(upright.reduce(rows // CROP_ROWS))
    ink, paper = _percentiles(crop, 0.5, 85)
    levels = (255 * (np.arange(256) - ink) / max(paper - ink, 32)).clip(0, 255)
    return levels.astype(np.uint8).take(crop)


def along_row(column: float) -> float:
    """Where a column of a crop is in the row's frame."""
    return column * CROP_HEIGHT / CROP_ROWS - CROP_MARGIN


def indices(pixels: Points) -> tuple[np.ndarray, np.ndarray]:
    return pixels.imag.astype(np.intp), pixels.real.astype(np.intp)


def grown(ink: Mask, reach: int) -> Mask:
    """Dilation by a square. On so small a mask, scipy's takes ten times as long."""
    rows, columns = ink.shape
    pitch = columns + reach  # the paper between rows lets all of them be shifted at once
    wide = np.zeros((rows, pitch), np.bool_)
    wide[:, :columns] = ink
    flat = wide.ravel()
    for step in (1, pitch):
        before = flat.copy()
        for shift in range(step, step * reach + 1, step):
            flat[shift:] |= before[:-shift]
            flat[:-shift] |= before[shift:]
    return wide[:, :columns]


def _percentiles(gray: Gray, *percents: float) -> list[float]:
    """As numpy's, in a fifth of the time."""
    levels = np.sort(gray, axis=None, kind="stable")
    ranks = (divmod(percent / 100 * (len(levels) - 1), 1) for percent in percents)
    pairs = ((levels[int(rank) : int(rank) + 2].tolist(), share) for rank, share in ranks)
    return [pair[0] + (pair[-1] - pair[0]) * share for pair, share in pairs]


def _places(marks: Components, chosen: Mask, patch: Gray) -> list[SmallIndices]:
    own = np.flatnonzero(chosen[marks.labels])
    rows, firsts, stops = marks.runs[own[np.argsort(marks.labels[own], kind="stable")]].T
    lengths = stops - firsts
    places = np.repeat(rows * patch.shape[1] + stops - lengths.cumsum(dtype=np.int32), lengths)
    places += np.arange(len(places), dtype=np.int32)
    bounds = [0, *marks.areas[chosen].cumsum().tolist()]
    return [places[first:stop] for first, stop in pairwise(bounds)]


def _points(places: SmallIndices, patch: Gray, corner: complex) -> Points:
    rows, columns = np.divmod(places, patch.shape[1])
    return np.asarray(corner + columns + 1j * rows)


def _are_inside(row: TextRow, marks: Components, corner: complex) -> Mask:
    rows, firsts, stops = marks.runs.T
    ends = framed(row, corner + 1j * rows + np.array([firsts, stops - 1]))
    inside = _is_along(row, ends) & (np.abs(ends.imag) < SIGN_REACH)
    strays = np.bincount(marks.labels[~(inside[0] & inside[1])], minlength=len(marks.areas))
    return np.asarray(strays == 0)


def _is_along(row: TextRow, points: Points) -> Mask:
    return (points.real > -CROP_MARGIN) & (points.real < length_of(row) + CROP_MARGIN)


def _is_own(row: TextRow, pixels: Points) -> Mask:
    """Lettering that has run into the next row is cut between the two."""
    points = framed(row, pixels)
    is_along, across = _is_along(row, points), np.abs(points.imag)
    if len(near := across[is_along]) < MIN_BODY_SHARE * len(pixels):
        return np.zeros_like(is_along)
    body_share = np.count_nonzero(near < BODY_REACH) / len(near)
    if near.max() > FURTHEST_REACH:
        return is_along & (across < CROP_HEIGHT / 2) & (body_share > MIN_BODY_SHARE / 2)
    return is_along & (body_share > MIN_BODY_SHARE or near.mean() < SIGN_REACH * 0.8)
