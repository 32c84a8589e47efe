"""The stages that read one page of a drawing from its pixels."""

from converter.drawing.annotations.ink import Ink
from converter.drawing.annotations.pipeline import annotate
from converter.drawing.assembly import assemble
from converter.drawing.circuit.stage import connect_symbols, spot_symbols
from converter.drawing.fills.plates import is_blank, lift_plates
from converter.drawing.finds import Finds
from converter.drawing.ink.backdrop import trace_backdrop
from converter.drawing.ink.classify import classify_ink
from converter.drawing.ink.tracing import drawn_ink, only_geometry
from converter.drawing.intermediates import with_intermediates
from converter.drawing.lettering.stage import read_lettering
from converter.drawing.options import DrawingOptions
from converter.drawing.vectorise import vectorise
from converter.page.scan import Page
from converter.runtime.memory import release_freed_memory
from exporters.model.drawing import Drawing


def read_page(page: Page, options: DrawingOptions) -> Drawing:
    plates, skew, page = lift_plates(page, options.tolerance_mm)
    if plates and is_blank(page):
        return assemble(page, Finds(plates), skew, 0, options)
    layers = classify_ink(page, with_rows=options.text)
    release_freed_memory()
    drawn = drawn_ink(layers)
    symbols = spot_symbols(layers, page.pixels_per_mm, options)
    lettering = read_lettering(layers, options, symbols.ink)
    lines = only_geometry(layers, lettering.line_work)
    geometry = vectorise(lines, page.pixels_per_mm, options, drawn.ink, layers.dashed)
    finds = lettering.added_to(Finds(geometry.entities, doubts=geometry.doubts))
    finds = connect_symbols(symbols, finds, layers, lines)
    finds = trace_backdrop(layers, plates) + finds
    drawing = assemble(page, finds, geometry.skew, lettering.quarters, options)
    drawing = annotate(drawing, Ink.scanned(drawing, layers))
    return with_intermediates(drawing, geometry.chains, drawn, options)
