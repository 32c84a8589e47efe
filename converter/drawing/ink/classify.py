"""Share out the ink of a scan among the network's classes.

The threshold says which pixels are ink, at the scan's own resolution; the network only says whose.
"""

from dataclasses import replace

import numpy as np
from PIL import Image

from converter.drawing.ink.dots import rescue_dots
from converter.drawing.ink.layers import InkLayers, TextRow
from converter.drawing.ink.mending import part_close_lines, restore_worn_lines
from converter.drawing.ink.network import DRAWN, Kind, Verdicts, run_network
from converter.drawing.ink.rows import find_rows
from converter.drawing.ink.ruling import find_ruling
from converter.drawing.ink.tints import find_tints, grain_of
from converter.drawing.ink.view import View
from converter.page.clean import Cleaned, separate_ink
from converter.page.components import find_components
from converter.page.light import dark_on_light
from converter.page.scan import Page
from converter.page.texture import is_texture
from converter.page.thickness import pen_width
from converter.runtime.arrays import Gray, Mask
from exporters.errors import NothingRecognisedError

# Ink that no class claims is the ragged edge of the stroke that it touches, up to this size.
FRINGE_SQUARE_PENS = 3


def classify_ink(page: Page) -> InkLayers:
    inked = separate_ink(page)
    if is_texture(inked.ink):
        raise NothingRecognisedError(
            f"{page.source} has noise or a halftone on page {page.number}, not lines. "
            "If it holds a drawing, scan it in grey."
        )
    view = View(dark_on_light(page.gray), inked.pen)
    return share_out(inked, run_network(view), view.shape)


def share_out(inked: Cleaned, verdicts: Verdicts, viewed: tuple[int, int]) -> InkLayers:
    ink, shape = inked.ink, inked.ink.shape
    kinds = _enlarged(verdicts.kinds, viewed, shape, Image.Resampling.NEAREST)
    hatch, dashed = _having(kinds, Kind.HATCH), _having(kinds, Kind.DASHED)
    tint = np.zeros(shape, np.bool_)
    if (tinted := find_tints(verdicts)).any():
        quarter = viewed[0] / 4, viewed[1] / 4
        tint = _enlarged(tinted * np.uint8(255), quarter, shape, Image.Resampling.BILINEAR) > 127
    ruling = find_ruling(inked, _having(kinds, Kind.RULING), _having(kinds, DRAWN))
    if ruling is None:
        kinds[_having(kinds, Kind.RULING)] |= np.uint8(Kind.LINE)
        ruling = np.zeros(shape, np.bool_)
    kinds *= ink > ruling
    if tint.any():
        kinds[grain_of(tint, inked)] = 0
    unclaimed = ink > (_having(kinds, DRAWN) | ruling | tint)
    _adopt_fringes(kinds, unclaimed, inked.pen)
    pen = pen_width(_having(kinds, DRAWN))
    line_work = _having(kinds, Kind.LINE)
    centre_lines = _enlarged(verdicts.centre_lines, viewed, shape, Image.Resampling.BILINEAR)
    restore_worn_lines(line_work, ink | dashed | ruling, centre_lines)
    part_close_lines(line_work, centre_lines, shape[0] / viewed[0])
    solids = _having(kinds, Kind.SOLID)
    rescue_dots(unclaimed, solids, inked.gray, pen)
    return InkLayers(
        inked.gray,
        pen,
        line_work,
        _having(kinds, Kind.LETTERING),
        _having(kinds, Kind.ARROWHEAD),
        solids,
        hatch,
        tint,
        ruling,
        unclaimed,
        [_enlarged_row(row, viewed, shape) for row in find_rows(verdicts)],
        dashed,
    )


def _having(kinds: Gray, wanted: Kind) -> Mask:
    return (kinds & np.uint8(wanted)).astype(np.bool_)


def _enlarged(
    image: Gray, small: tuple[float, float], large: tuple[int, ...], resampling: Image.Resampling
) -> Gray:
    box = 0, 0, small[1], small[0]
    return np.array(Image.fromarray(image).resize((large[1], large[0]), resampling, box))


def _enlarged_row(row: TextRow, small: tuple[int, ...], large: tuple[int, ...]) -> TextRow:
    down, across = large[0] / small[0], large[1] / small[1]
    start, end = (
        complex((end.real + 0.5) * across - 0.5, (end.imag + 0.5) * down - 0.5)
        for end in (row.start, row.end)
    )
    return replace(row, start=start, end=end, height=row.height * down)


def _adopt_fringes(kinds: Gray, unclaimed: Mask, pen: float) -> None:
    scraps = find_components(unclaimed)
    free = scraps.areas < FRINGE_SQUARE_PENS * pen**2
    for kind in (Kind.LETTERING, Kind.SOLID, Kind.LINE):
        adopted = free & scraps.touches(_having(kinds, kind))
        for row, left, right in scraps.runs[adopted[scraps.labels]].tolist():
            kinds[row, left:right] |= np.uint8(kind)
        scraps.paint(unclaimed, adopted, False)
        free &= ~adopted
