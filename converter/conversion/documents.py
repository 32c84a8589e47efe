"""From pages to documents. Each pipeline is slow to import, so it waits until it is needed."""

from collections.abc import Iterable
from functools import partial

from converter.conversion.outcome import Outcome
from converter.conversion.request import Request
from converter.conversion.resolution import thin_strokes_warning
from converter.page.scan import Page
from exporters.errors import UsageError
from exporters.model.drawing import Drawing
from exporters.model.score import Score


def drawing_of(page: Page, name: str, request: Request, outcome: Outcome) -> Drawing:
    """`name` is how warnings refer to the page."""
    from converter.drawing.pipeline import read_page

    drawing = read_page(page, request.drawing_options())
    if page.dpi_assumed and not request.width_mm:
        outcome.warn(
            f"{name} states no believable resolution, so {page.dpi:g} dpi is assumed. "
            "For true size, give --dpi or --width."
        )
    if warning := thin_strokes_warning(drawing):
        outcome.warn(f"{name} {warning}")
    return drawing


def score_of(pages: Iterable[Page], request: Request, outcome: Outcome) -> Score:
    from converter.music.pipeline import read_pages

    return read_pages(
        pages,
        stages=request.stages,
        text=not request.no_text,
        text_models=request.text_models,
        libraries=request.libraries,
        attempt=partial(outcome.attempt, passing=UsageError),  # a wrong option spoils every page
    )
