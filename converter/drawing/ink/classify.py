"""Share out the ink of a scan among the network's classes.

The threshold says which pixels are ink, at the scan's own resolution; the network only says whose.
"""

from dataclasses import replace

import numpy as np

from converter.drawing.ink.layers import InkLayers, TextRow
from converter.drawing.ink.network import Kind, run_network
from converter.drawing.ink.rows import find_rows
from converter.drawing.ink.view import View
from converter.page.clean import Cleaned, separate_ink
from converter.page.components import find_components
from converter.page.light import dark_on_light
from converter.page.scan import Page
from converter.runtime.arrays import Gray, Mask

DRAWN = Kind.LINE | Kind.LETTERING | Kind.ARROWHEAD | Kind.SOLID
# Ink that no class claims is the ragged edge of the stroke that it touches, up to this size.
FRINGE_SQUARE_PENS = 3


def classify_ink(page: Page) -> InkLayers:
    inked = separate_ink(page)
    view = View(dark_on_light(page.gray), inked.pen)
    verdicts = run_network(view)
    kinds = _enlarged(verdicts.kinds, view.shape, inked.ink.shape)
    _adopt_fringes(kinds, inked)
    drawn = _having(kinds, DRAWN) & inked.ink
    ruling = (_having(kinds, Kind.RULING) & inked.ink) > drawn
    return InkLayers(
        inked.gray,
        inked.pen,
        line_work=_having(kinds, Kind.LINE) & drawn,
        lettering=_having(kinds, Kind.LETTERING) & drawn,
        arrowheads=_having(kinds, Kind.ARROWHEAD) & drawn,
        solids=_having(kinds, Kind.SOLID) & drawn,
        hatch=_having(kinds, Kind.HATCH),
        tint=_having(kinds, Kind.TINT),
        ruling=ruling,
        dirt=inked.ink > _having(kinds, DRAWN | Kind.RULING | Kind.TINT),
        rows=[_enlarged_row(row, view.shape, kinds.shape) for row in find_rows(verdicts)],
    )


def _having(kinds: Gray, wanted: Kind) -> Mask:
    return (kinds & np.uint8(wanted)).astype(np.bool_)


def _enlarged(image: Gray, small: tuple[int, ...], large: tuple[int, ...]) -> Gray:
    rows, columns = (
        ((np.arange(many) + 0.5) * few / many).astype(int)
        for few, many in zip(small, large, strict=True)
    )
    return image.take(columns, axis=1).take(rows, axis=0)


def _enlarged_row(row: TextRow, small: tuple[int, ...], large: tuple[int, ...]) -> TextRow:
    down, across = large[0] / small[0], large[1] / small[1]
    start, end = (
        complex((end.real + 0.5) * across - 0.5, (end.imag + 0.5) * down - 0.5)
        for end in (row.start, row.end)
    )
    return replace(row, start=start, end=end, height=row.height * down)


def _adopt_fringes(kinds: Gray, inked: Cleaned) -> None:
    unclaimed = find_components(inked.ink > _having(kinds, DRAWN | Kind.RULING | Kind.TINT))
    free = unclaimed.areas < FRINGE_SQUARE_PENS * inked.pen**2
    for kind in (Kind.LETTERING, Kind.SOLID, Kind.LINE):
        adopted = free & unclaimed.touches(_having(kinds, kind) & inked.ink)
        for row, left, right in unclaimed.runs[adopted[unclaimed.labels]].tolist():
            kinds[row, left:right] |= np.uint8(kind)
        free &= ~adopted
