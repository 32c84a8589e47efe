"""The stages that read one page of a drawing. Those that are optional are slow to import."""

from dataclasses import replace

from converter.drawing.assembly import assemble
from converter.drawing.finds import Finds
from converter.drawing.intermediates import list_chains, list_segments
from converter.drawing.options import DrawingOptions
from converter.drawing.vectorise import vectorise
from converter.page.clean import clean
from converter.page.scan import Page
from converter.page.texture import is_texture
from exporters.errors import NothingRecognisedError
from exporters.model.drawing import Drawing


def read_page(page: Page, options: DrawingOptions) -> Drawing:
    cleaned = clean(page)
    if is_texture(cleaned.ink):
        raise NothingRecognisedError(
            f"{page.source} has noise or a halftone on page {page.number}, not lines. "
            "If it holds a drawing, scan it in grey."
        )
    detections, lines = None, cleaned
    if options.electrical:
        from converter.drawing.circuit.detection import detect_symbols

        detections = detect_symbols(cleaned)
    if options.text:
        from converter.drawing.lettering.lifting import lift_lettering, set_apart

        spared = detections.symbol_ink(cleaned.ink) if detections else None
        lettering, lines = lift_lettering(cleaned, page.pixels_per_mm, options.text_models, spared)
    geometry = vectorise(lines, page.pixels_per_mm, options, cleaned.ink)
    finds, quarters = Finds(geometry.entities, (), geometry.doubts), 0
    if options.text:
        strokes, quarters = set_apart(finds.strokes, lettering, cleaned.pen), lettering.quarters
        finds = Finds(strokes, lettering.texts, finds.doubts)
    if options.electrical or options.libraries:
        from converter.drawing.circuit.pipeline import read_diagram
        from converter.drawing.circuit.selection import select_symbols
        from converter.drawing.circuit.taught import find_taught

        taught = find_taught(cleaned, page.pixels_per_mm, options.libraries)
        diagram = read_diagram(
            select_symbols(cleaned, lines, detections, taught), finds.strokes, finds.texts
        )
        doubts = [*diagram.doubts, *geometry.doubts]
        finds = Finds(diagram.strokes, diagram.texts, doubts, diagram.circuit)
    drawing = assemble(page, finds, geometry.skew, quarters, options)
    if not options.stages:
        return drawing
    return replace(drawing, chains=list_chains(geometry.chains), segments=list_segments(cleaned))
