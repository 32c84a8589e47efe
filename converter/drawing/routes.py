"""The ways from a page to a drawing. Each is slow to import, so it waits until it is needed."""

from dataclasses import replace

from converter.drawing.assembly import assemble
from converter.drawing.finds import Finds
from converter.drawing.options import DrawingOptions
from converter.page.scan import Page
from exporters.model.drawing import Drawing


def read_sheet(page: Page, options: DrawingOptions) -> Drawing:
    drawing = _from_pixels(page, options)
    source = drawing.source and replace(drawing.source, corners=page.corners)
    return replace(drawing, source=source)


def _from_pixels(page: Page, options: DrawingOptions) -> Drawing:
    if options.outline:
        from converter.drawing.silhouettes import trace_silhouettes

        outlines, skew = trace_silhouettes(page, options.tolerance_mm)
        return assemble(page, Finds(outlines), skew, 0, options)
    from converter.drawing.pipeline import read_page

    return read_page(page, options)
