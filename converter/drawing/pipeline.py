"""The stages that read one page of a drawing. Those that are optional are slow to import."""

from dataclasses import replace

from converter.drawing.annotations.ink import Ink
from converter.drawing.annotations.pipeline import annotate
from converter.drawing.assembly import assemble
from converter.drawing.fills.plates import is_blank, lift_plates
from converter.drawing.finds import Finds
from converter.drawing.ink.classify import classify_ink
from converter.drawing.ink.losses import doubt_losses
from converter.drawing.ink.ruling import RULING_LAYER, trace_ruling
from converter.drawing.ink.tints import outline_tints
from converter.drawing.ink.tracing import drawn_ink, only_geometry
from converter.drawing.intermediates import list_chains, list_segments
from converter.drawing.options import DrawingOptions
from converter.drawing.vectorise import vectorise
from converter.page.scan import Page
from exporters.model.drawing import Drawing


def read_page(page: Page, options: DrawingOptions) -> Drawing:
    plates, skew, page = lift_plates(page, options.tolerance_mm)
    if plates and is_blank(page):
        return assemble(page, Finds(plates), skew, 0, options)
    layers = classify_ink(page)
    drawn = drawn_ink(layers)
    detections, lettering = None, None
    if options.electrical:
        from converter.drawing.circuit.detection import detect_symbols

        detections = detect_symbols(drawn.unpacked())
    if options.text:
        from converter.drawing.lettering.stage import read_lettering

        spared = detections.symbol_ink(drawn.ink[:]) if detections else None
        lettering = read_lettering(layers, options.text_models, spared)
    lines = only_geometry(layers, lettering.line_work if lettering else drawn.ink)
    geometry = vectorise(lines, page.pixels_per_mm, options, drawn.ink, layers.dashed)
    finds = Finds(geometry.entities, (), geometry.doubts)
    if lettering:
        finds = lettering.added_to(finds)
    if options.electrical or options.libraries:
        from converter.drawing.circuit.pipeline import read_diagram
        from converter.drawing.circuit.selection import select_symbols
        from converter.drawing.circuit.taught import find_taught

        taught = find_taught(drawn.unpacked(), page.pixels_per_mm, options.libraries)
        diagram = read_diagram(
            select_symbols(drawn.unpacked(), lines.unpacked(), detections, taught),
            finds.strokes,
            finds.texts,
        )
        doubts = [*diagram.doubts, *finds.doubts]
        finds = Finds(diagram.strokes, diagram.texts, doubts, diagram.circuit)
    ruling = trace_ruling(layers.ruling, layers.pen)
    backdrop = [*outline_tints(layers.tint, layers.pen), *ruling, *plates]
    finds = Finds(backdrop, doubts=doubt_losses(layers)) + finds
    quarters = lettering.quarters if lettering else 0
    drawing = assemble(page, finds, geometry.skew, quarters, options)
    drawing = replace(drawing, hidden_layers=(RULING_LAYER,) if ruling else ())
    if not drawing.circuit:
        drawing = annotate(drawing, Ink.scanned(drawing, layers))
    if not options.stages:
        return drawing
    return replace(
        drawing, chains=list_chains(geometry.chains), segments=list_segments(drawn.unpacked())
    )
