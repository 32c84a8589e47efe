"""Share out the ink of a scan among the network's classes.

The threshold says which pixels are ink, at the scan's own resolution; the network only says whose.
"""

from dataclasses import replace
from functools import reduce
from operator import or_

import numpy as np
from PIL import Image

from converter.drawing.ink.dots import rescue_dots
from converter.drawing.ink.layers import InkLayers, TextRow
from converter.drawing.ink.mending import mend_lines
from converter.drawing.ink.network import DRAWN, Kind, Verdicts, run_network
from converter.drawing.ink.rows import find_rows
from converter.drawing.ink.ruling import find_ruling
from converter.drawing.ink.tints import find_tints, grain_of
from converter.drawing.ink.view import View
from converter.page.clean import separate_ink
from converter.page.components import find_components
from converter.page.levels import dark_on_light
from converter.page.scan import Page
from converter.page.texture import is_texture
from converter.page.thickness import pen_width
from converter.runtime.arrays import Gray
from converter.runtime.bitmaps import Bitmap
from exporters.errors import NothingRecognisedError

# Ink that no class claims is the ragged edge of the stroke that it touches, up to this size.
FRINGE_SQUARE_PENS = 3


def classify_ink(page: Page, with_rows: bool = True) -> InkLayers:
    inked = separate_ink(page)
    if is_texture(inked.ink):
        raise NothingRecognisedError(
            f"{page.source} has noise or a halftone on page {page.number}, not lines. "
            "If it holds a drawing, scan it in grey."
        )
    gray, ink, pen = inked.gray, Bitmap.of(inked.ink), inked.pen
    del inked  # a large sheet needs the room
    view = View(dark_on_light(page.gray), pen)
    verdicts = run_network(view)
    rows = find_rows(verdicts) if with_rows else []
    layers = share_out(gray, ink, pen, verdicts, view.shape)
    return replace(layers, rows=[_enlarged_row(row, view.shape, ink.shape) for row in rows])


def share_out(
    gray: Gray, ink: Bitmap, pen: float, verdicts: Verdicts, viewed: tuple[int, int]
) -> InkLayers:
    shape, nowhere = ink.shape, Bitmap.blank(ink.shape)
    seen = {kind: _having(kind, verdicts.kinds, viewed, shape) for kind in Kind}
    tint = nowhere
    if (tinted := find_tints(verdicts)).any():
        cells = _Enlarged(tinted * np.uint8(255), (viewed[0] / 4, viewed[1] / 4), shape)
        tint = Bitmap.from_bands(shape, lambda rows: cells[rows] > 127)
    ruling = find_ruling(gray, ink, pen, seen[Kind.RULING], _drawn(seen))
    if ruling is None:
        seen[Kind.LINE] |= seen[Kind.RULING]
        ruling = nowhere
    marked = ink > (ruling | grain_of(tint, gray) if tint.any() else ruling)
    for kind in DRAWN:
        seen[kind] &= marked
    unclaimed = _adopt_fringes(seen, ink > (_drawn(seen) | ruling | tint), pen)
    pen = pen_width(_drawn(seen))
    centre_lines = _Enlarged(verdicts.centre_lines, viewed, shape)
    settled = ink | seen[Kind.DASHED] | ruling
    dots = rescue_dots(unclaimed, gray, pen)
    return InkLayers(
        gray,
        pen,
        mend_lines(seen[Kind.LINE], settled, centre_lines, shape[0] / viewed[0]),
        seen[Kind.LETTERING],
        seen[Kind.ARROWHEAD],
        seen[Kind.SOLID] | dots,
        seen[Kind.HATCH],
        tint,
        ruling,
        unclaimed > dots,
        [],
        seen[Kind.DASHED],
    )


def _drawn(seen: dict[Kind, Bitmap]) -> Bitmap:
    return reduce(or_, (seen[kind] for kind in DRAWN))


def _having(kind: Kind, kinds: Gray, small: tuple[int, int], large: tuple[int, int]) -> Bitmap:
    """Each of the page's pixels follows the nearest of the view's."""
    rows, columns = (
        ((np.arange(many) + 0.5) * few / many).astype(np.intp)
        for few, many in zip(small, large, strict=True)
    )
    marked = kinds[: small[0], : small[1]] & np.uint8(kind)
    if not marked.any():
        return Bitmap.blank(large)
    widened = Bitmap.from_bands((small[0], large[1]), lambda band: marked[band].take(columns, 1))
    return Bitmap(widened.bits[rows], large[1])


class _Enlarged:
    """An image at the page's size, which is made a band at a time."""

    def __init__(self, image: Gray, size: tuple[float, float], shape: tuple[int, int]) -> None:
        self._image, self._size, self.shape = Image.fromarray(image), size, shape

    def __getitem__(self, rows: slice) -> Gray:
        (height, width), (top, bottom, _) = self._size, rows.indices(self.shape[0])
        box = 0, height * top / self.shape[0], width, height * bottom / self.shape[0]
        size = self.shape[1], bottom - top
        return np.asarray(self._image.resize(size, Image.Resampling.BILINEAR, box))


def _enlarged_row(row: TextRow, small: tuple[int, ...], large: tuple[int, ...]) -> TextRow:
    down, across = large[0] / small[0], large[1] / small[1]
    start, end = (
        complex((end.real + 0.5) * across - 0.5, (end.imag + 0.5) * down - 0.5)
        for end in (row.start, row.end)
    )
    return replace(row, start=start, end=end, height=row.height * down)


def _adopt_fringes(seen: dict[Kind, Bitmap], unclaimed: Bitmap, pen: float) -> Bitmap:
    """Returns what is still unclaimed."""
    scraps = find_components(unclaimed)
    free = scraps.areas < FRINGE_SQUARE_PENS * pen**2
    for kind in (Kind.LETTERING, Kind.SOLID, Kind.LINE):
        adopted = free & scraps.touches(seen[kind])
        seen[kind] |= scraps.bitmap(unclaimed.shape, adopted)
        free &= ~adopted
    return unclaimed > _drawn(seen)
