"""Put what was found on a page, in its pixels, onto a sheet of real size."""

import math
from dataclasses import replace

from converter.drawing.finds import Finds
from converter.drawing.ink.ruling import RULING_LAYER
from converter.drawing.lettering.placing import fit_sheet, place_texts
from converter.drawing.options import DrawingOptions
from converter.drawing.placement import place_page
from converter.page.scan import Page
from exporters.errors import NothingRecognisedError
from exporters.model.drawing import Drawing, Source
from exporters.model.ids import numbered
from exporters.model.placement import moved_circuit


def assemble(
    page: Page, finds: Finds, skew: float, quarters: int, options: DrawingOptions
) -> Drawing:
    """`skew` and `quarters` are how the page was turned, clockwise, when it was scanned."""
    drawn = [entity for entity in finds.strokes if entity.layer != RULING_LAYER] or finds.texts
    if not drawn:
        raise NothingRecognisedError(
            f"{page.source} has no lines on page {page.number}. "
            "If it is not blank, scan it again darker."
        )
    quarters = quarters if options.upright else 0
    turn = (skew if options.straighten else 0.0) + quarters * math.pi / 2
    placement = place_page(page, drawn, turn, options)
    placement, size = fit_sheet(placement, page.gray.shape, quarters)
    rows, columns = page.gray.shape
    degrees = math.degrees(turn)
    doubts = sorted(finds.doubts, key=lambda doubt: -doubt.risk)
    is_ruled = any(entity.layer == RULING_LAYER for entity in finds.strokes)
    drawing = Drawing(
        size=size,
        entities=(*map(placement.entity, finds.strokes), *place_texts(finds.texts, placement)),
        circuit=finds.circuit and moved_circuit(finds.circuit, placement.point),
        doubts=tuple(replace(doubt, at=placement.point(doubt.at)) for doubt in doubts),
        scale=round(placement.scale, 9),
        units=options.units,
        hidden_layers=(RULING_LAYER,) if is_ruled else (),
        source=Source(
            page.source, page.number, (columns, rows), page.dpi, page.dpi_assumed, degrees
        ),
    )
    return numbered(drawing)
