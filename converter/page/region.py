"""Read only a region of a scan: an upright box, or the four corners of a photographed sheet.

Corners run clockwise from the top left. The scan's own top left corner is (0, 0).
"""

from dataclasses import replace

import numpy as np
from PIL import Image

from converter.page.load_gray import colour_size
from converter.page.scan import Page
from converter.runtime.arrays import Floats, Gray
from exporters.errors import UsageError
from exporters.model.drawing import Rect, Source
from exporters.model.shapes import Point

# No sheet's edge is quite straight, so the table shows in this share of its length.
RIM_SHARE = 0.006


def cropped(page: Page, crop: Rect) -> Page:
    left, top, right, bottom = _edges(page, crop)
    corners = _corners(left, top, right, bottom)
    artwork = page.artwork and replace(page.artwork, origin=complex(left, top))
    return replace(
        page,
        gray=page.gray[top:bottom, left:right].copy(),
        colour=_colour_within(page, corners, (right - left, bottom - top)),
        artwork=artwork,
        corners=corners,
    )


def blanked(page: Page, crop: Rect) -> Page:
    """Bare paper outside the box, so that what is read keeps its place in the whole scan."""
    left, top, right, bottom = _edges(page, crop)
    region = page.gray[top:bottom, left:right]
    gray = np.full_like(page.gray, np.median(region[::4, ::4]))
    gray[top:bottom, left:right] = region
    artwork = page.artwork
    if artwork:
        words = (
            word
            for word in artwork.words
            if left <= word.start.real < right and top <= word.start.imag < bottom
        )
        artwork = replace(artwork, words=tuple(words))
    return replace(page, gray=gray, colour=None, artwork=artwork)


def rectified(page: Page, corners: tuple[Point, ...], pixels: tuple[int, int], dpi: float) -> Page:
    """The sheet between these corners, as a scanner would have seen it."""
    colour = _colour_within(page, corners, pixels)
    return replace(
        page,
        gray=_without_rim(_warped(page.gray, np.array(corners), pixels)),
        dpi=dpi,
        dpi_assumed=False,
        colour=None if colour is None else _without_rim(colour),
        artwork=None,
        corners=corners,
    )


def unstretched(scan: Page, page: Page, stretch: float) -> Page:
    """`page` is the part of the scan that was read, and is too tall by that factor."""
    rows, columns = page.gray.shape
    corners = page.corners or _corners(0, 0, columns, rows)
    even = rectified(scan, corners, (columns, round(rows / stretch)), page.dpi)
    return replace(even, dpi_assumed=page.dpi_assumed)


def as_read(page: Page, source: Source | None) -> Page:
    """The pixels that a drawing was read from, given either those or their whole scan."""
    if source and source.corners and not page.corners:
        (left, top), (width, height) = map(round, source.corners[0]), source.pixels
        if source.corners == _corners(left, top, left + width, top + height):
            page = cropped(page, (left, top, width, height))
        else:
            page = rectified(page, source.corners, source.pixels, source.dpi)
    if source is None or source.pixels != page.gray.shape[::-1]:
        raise UsageError(f"The drawing was not read from {page.source}. Give its own scan.")
    return page


def homography(corners: Floats, width: float, height: float) -> Floats:
    """The matrix that takes an upright rectangle at the origin to these corners."""
    rows = []
    for (x, y), (u, v) in zip(_corners(0, 0, 1, 1), corners, strict=True):
        rows += [[x, y, 1, 0, 0, 0, -u * x, -u * y], [0, 0, 0, x, y, 1, -v * x, -v * y]]
    from_square = np.append(np.linalg.solve(rows, corners.ravel()), 1).reshape(3, 3)
    return np.asarray(from_square / [width, height, 1], np.float64)


def _edges(page: Page, crop: Rect) -> Rect:
    """A box may overhang the page."""
    (left, top, width, height), (rows, columns) = crop, page.gray.shape
    if left >= columns or top >= rows:
        raise UsageError(
            f"The crop starts at {left},{top}, outside {page.source}, which is {columns} by {rows} "
            "pixels. Give its left, top, width and height in those pixels."
        )
    return left, top, min(left + width, columns), min(top + height, rows)


def _corners(left: float, top: float, right: float, bottom: float) -> tuple[Point, ...]:
    corners = (left, top), (right, top), (right, bottom), (left, bottom)
    return tuple((float(x), float(y)) for x, y in corners)


def _colour_within(page: Page, corners: tuple[Point, ...], pixels: tuple[int, int]) -> Gray | None:
    if page.colour is None:
        return None
    scale = np.divide(page.colour.shape[1::-1], page.gray.shape[::-1])
    size = min(colour_size(*pixels), tuple(int(side) for side in np.ceil(pixels * scale)))
    return _warped(page.colour, np.array(corners) * scale, (size[0], size[1]))


def _warped(picture: Gray, corners: Floats, size: tuple[int, int]) -> Gray:
    matrix = homography(corners, *size).ravel()[:8].tolist()
    flat = Image.fromarray(picture).transform(
        size, Image.Transform.PERSPECTIVE, matrix, Image.Resampling.BICUBIC, fillcolor="white"
    )
    return np.array(flat)


def _without_rim(sheet: Gray) -> Gray:
    rim = min(round(RIM_SHARE * max(sheet.shape[:2])) + 1, min(sheet.shape[:2]) // 4)
    for side in (sheet, sheet[::-1], sheet.swapaxes(0, 1), sheet.swapaxes(0, 1)[::-1]):
        side[:rim] = side[rim]
    return sheet
