"""From pages to documents. Each pipeline is slow to import, so it waits until it is needed."""

from collections.abc import Iterable
from functools import partial
from importlib import import_module

from converter.conversion.outcome import Outcome
from converter.conversion.request import AUTO, Request
from converter.conversion.resolution import thin_strokes_warning
from converter.conversion.true_size import at_true_size, stretch_of
from converter.drawing.annotations.scale import sheet_scale
from converter.page.scan import Page
from converter.runtime.parallel import ahead_of_need
from exporters.errors import InputWarning, UsageError
from exporters.model.drawing import Drawing
from exporters.model.score import Score


def prepare_for_drawings() -> None:
    import_module("converter.drawing.pipeline")


def drawing_of(page: Page, name: str, request: Request, outcome: Outcome) -> Drawing:
    """`name` is how warnings refer to the page."""
    from converter.conversion.framing import framed, in_perspective
    from converter.drawing.sheets import read_sheet
    from converter.page.region import unstretched

    def warn(rest: str) -> None:
        outcome.warn(f"{name} {rest}", InputWarning)

    scan, page = page, framed(page, request.crop, request.paper, warn)
    drawing = read_sheet(page, request.drawing_options())
    if not request.paper and in_perspective(scan, drawing):
        warn("was photographed at an angle, so its shapes are distorted. Give --paper, such as A4.")
    found = sheet_scale(drawing) if request.scale == AUTO and not page.artwork else None
    if found and found.stretch != 1:
        warn(f"is {stretch_of(found)} by its dimensions, so it was read again without the stretch.")
        drawing = read_sheet(unstretched(scan, page, found.stretch), request.drawing_options())
    if request.scale == AUTO and (true_size := at_true_size(drawing, warn)):
        drawing = true_size
    elif page.dpi_assumed and not request.width_mm:
        outcome.warn(
            f"{name} states no believable resolution, so {page.dpi:g} dpi is assumed. "
            "For true size, give --dpi or --width."
        )
    traced_strokes = not request.outline and (request.trace or not page.artwork)
    if traced_strokes and (warning := thin_strokes_warning(drawing)):
        outcome.warn(f"{name} {warning}")
    return drawing


def prepare_for_scores(request: Request) -> None:
    """Importing the pipeline takes about as long as decoding a page and opening the networks."""
    from converter.music.candidates import open_detector
    from converter.text.ppocr import open_ppocr

    ahead_of_need(
        open_detector, *[partial(open_ppocr, request.text_models)] * (not request.no_text)
    )
    import_module("converter.music.pipeline")


def score_of(pages: Iterable[Page], request: Request, outcome: Outcome) -> Score:
    from converter.music.pipeline import read_pages
    from converter.page.region import blanked

    return read_pages(
        (blanked(page, request.crop) if request.crop else page for page in pages),
        stages=request.stages,
        text=not request.no_text,
        text_models=request.text_models,
        libraries=request.libraries,
        attempt=partial(outcome.attempt, passing=UsageError),  # a wrong option spoils every page
    )
