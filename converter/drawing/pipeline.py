"""The stages that read one page of a drawing."""

import math

from converter.drawing.geometry import find_geometry
from converter.drawing.lettering.lifting import Lettering, lift_lettering, set_apart
from converter.drawing.lettering.placing import fit_sheet, place_texts
from converter.drawing.options import DrawingOptions
from converter.drawing.placement import place_page
from converter.drawing.stages import list_chains, list_segments
from converter.page.clean import clean
from converter.page.scan import Page
from exporters.errors import NothingRecognisedError
from exporters.model.drawing import Doubt, Drawing, Source
from exporters.model.placement import moved_circuit


def read_page(page: Page, options: DrawingOptions) -> Drawing:
    cleaned = clean(page)
    lettering, lines = Lettering(), cleaned
    if options.text:
        lettering, lines = lift_lettering(cleaned, page.pixels_per_mm, options.text_models)
    geometry = find_geometry(lines, page.pixels_per_mm, options)
    strokes = set_apart(geometry.entities, lettering, cleaned.pen)
    if not strokes and not lettering.texts:
        raise NothingRecognisedError(
            f"{page.source} has no lines on page {page.number}. "
            "If it is not blank, scan it again darker."
        )
    quarters = lettering.quarters if options.upright else 0
    turn = (geometry.skew if options.straighten else 0.0) + quarters * math.pi / 2
    placement = place_page(page, strokes or lettering.texts, turn, options)
    placement, size = fit_sheet(placement, page.gray.shape, quarters)
    rows, columns = page.gray.shape
    texts, diagram = list(lettering.texts), None
    if options.electrical or options.libraries:
        from converter.drawing.circuit.pipeline import find_diagram

        diagram = find_diagram(cleaned, page.pixels_per_mm, strokes, texts, options)
        strokes, texts = diagram.strokes, diagram.texts
    return Drawing(
        size=size,
        entities=(*map(placement.entity, strokes), *place_texts(texts, placement)),
        circuit=moved_circuit(diagram.circuit, placement.point) if diagram else None,
        doubts=tuple(Doubt(d.reason, placement.point(d.at)) for d in diagram.doubts)
        if diagram
        else (),
        scale=round(placement.scale, 9),
        units=options.units,
        source=Source(
            page.source,
            page.number,
            (columns, rows),
            page.dpi,
            page.dpi_assumed,
            math.degrees(turn),
        ),
        chains=list_chains(geometry.chains) if options.stages else (),
        segments=list_segments(cleaned) if options.stages else (),
    )
