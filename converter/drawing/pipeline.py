"""The stages that read one page of a drawing."""

import math

from converter.drawing.geometry import find_geometry
from converter.drawing.options import DrawingOptions
from converter.drawing.placement import place_page
from converter.drawing.stages import list_chains, list_segments
from converter.page.clean import clean
from converter.page.scan import Page
from exporters.errors import NothingRecognisedError
from exporters.model.drawing import Drawing, Source


def read_page(page: Page, options: DrawingOptions) -> Drawing:
    cleaned = clean(page)
    geometry = find_geometry(cleaned, page.pixels_per_mm, options)
    if not geometry.entities:
        raise NothingRecognisedError(
            f"{page.source} has no lines on page {page.number}. "
            "If it is not blank, scan it again darker."
        )
    turn = geometry.skew if options.straighten else 0.0
    placement = place_page(page, geometry.entities, turn, options)
    rows, columns = page.gray.shape
    mm = abs(placement.factor)
    return Drawing(
        size=(columns * mm, rows * mm),
        entities=tuple(map(placement.entity, geometry.entities)),
        scale=round(placement.scale, 9),
        units=options.units,
        source=Source(
            page.source, page.number, (columns, rows), page.dpi, page.dpi_assumed, math.degrees(turn)
        ),
        chains=list_chains(geometry.chains) if options.stages else (),
        segments=list_segments(cleaned) if options.stages else (),
    )
