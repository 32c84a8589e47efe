"""The stages that read one page of a drawing."""

from dataclasses import replace

from converter.drawing.assembly import Finds, assemble
from converter.drawing.circuit.sighting import sight_symbols
from converter.drawing.geometry import find_geometry
from converter.drawing.lettering.lifting import Lettering, lift_lettering, set_apart
from converter.drawing.options import DrawingOptions
from converter.drawing.stages import list_chains, list_segments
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
    sighting = sight_symbols(cleaned) if options.electrical else None
    lettering, lines = Lettering(), cleaned
    if options.text:
        spared = sighting.symbol_ink(cleaned.ink) if sighting else None
        lettering, lines = lift_lettering(cleaned, page.pixels_per_mm, options.text_models, spared)
    geometry = find_geometry(lines, page.pixels_per_mm, options, cleaned.ink)
    strokes = set_apart(geometry.entities, lettering, cleaned.pen)
    finds = Finds(strokes, lettering.texts, geometry.doubts)
    if options.electrical or options.libraries:
        from converter.drawing.circuit.pipeline import read_diagram
        from converter.drawing.circuit.survey import survey
        from converter.drawing.circuit.taught import find_taught

        taught = find_taught(cleaned, page.pixels_per_mm, options.libraries)
        diagram = read_diagram(survey(cleaned, lines, sighting, taught), strokes, lettering.texts)
        doubts = [*diagram.doubts, *geometry.doubts]
        finds = Finds(diagram.strokes, diagram.texts, doubts, diagram.circuit)
    drawing = assemble(page, finds, geometry.skew, lettering.quarters, options)
    if not options.stages:
        return drawing
    return replace(drawing, chains=list_chains(geometry.chains), segments=list_segments(cleaned))
