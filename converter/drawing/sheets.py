"""The ways from a page to a drawing. Each is slow to import, so it waits until it is needed."""

from dataclasses import replace

from converter.drawing.assembly import assemble
from converter.drawing.colours.sorting import coloured
from converter.drawing.finds import Finds
from converter.drawing.options import DrawingOptions
from converter.page.artwork import Artwork
from converter.page.scan import Page
from exporters.model.drawing import Drawing


def read_sheet(page: Page, options: DrawingOptions) -> Drawing:
    # Symbols are recognised in pixels.
    wants_pixels = options.trace or options.outline or options.electrical or options.libraries
    if page.artwork and not wants_pixels:
        drawing = _from_artwork(page.artwork, page, options)
    else:
        drawing = coloured(_from_pixels(page, options), page)
    source = drawing.source and replace(drawing.source, corners=page.corners)
    return replace(drawing, source=source)


def _from_artwork(artwork: Artwork, page: Page, options: DrawingOptions) -> Drawing:
    from converter.drawing.annotations.pipeline import annotate
    from converter.drawing.ink.ruling import RULING_LAYER
    from converter.drawing.vector.labels import quarter_turns
    from converter.drawing.vector.reading import OUTLINED_LAYER, read_artwork

    finds = read_artwork(artwork, page, options)
    drawing = assemble(page, finds, 0.0, quarter_turns(finds.texts), options)
    hidden = (*artwork.hidden_layers, OUTLINED_LAYER, RULING_LAYER)
    hidden_layers = tuple(name for name in drawing.layers if name in hidden)
    return annotate(replace(drawing, hidden_layers=hidden_layers))


def _from_pixels(page: Page, options: DrawingOptions) -> Drawing:
    if options.outline:
        from converter.drawing.silhouettes import trace_silhouettes

        outlines, skew = trace_silhouettes(page, options.tolerance_mm)
        return assemble(page, Finds(outlines), skew, 0, options)
    from converter.drawing.pipeline import read_page

    return read_page(page, options)
