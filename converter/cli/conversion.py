"""`unscan convert`: from a request to written files."""

from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path

import exporters
from converter.cli.console import say, saying_warnings, with_progress
from converter.cli.inputs import Inputs, Leaf
from converter.cli.outcome import Outcome
from converter.cli.outputs import DEFAULT_SUFFIXES, check_outputs, names_by_page
from converter.cli.request import Request
from converter.cli.resolution import thin_strokes_warning
from converter.cli.summary import summary
from converter.page.scan import Page
from converter.review import pictures_of
from exporters.errors import InputError, UsageError
from exporters.formats import Document, Kind, format_for, is_saved_result, kind_of, write_own
from exporters.model.checks import MIN_LENGTH
from exporters.model.drawing import Drawing
from exporters.model.outline import drawn_size
from exporters.model.placement import rescaled

PAGES_TO_TELL_KIND = 4  # a score may open with a cover, a title and a preface


def run(request: Request, outcome: Outcome | None = None) -> int:
    kind, outcome = request.stated_kind(), outcome or Outcome()
    if saved := next(filter(is_saved_result, request.scans), None):
        _convert_saved(request, saved, outcome)
        return outcome.status
    with closing(Inputs(request.dpi, request.password, outcome)) as inputs:
        if leaves := inputs.leaves(request.scans, request.pages):
            is_music = (kind or kind_by_sight(inputs, leaves)) == "music"
            (_convert_music if is_music else _convert_drawings)(request, inputs, leaves, outcome)
    return outcome.status


def _convert_drawings(
    request: Request, inputs: Inputs, leaves: Sequence[Leaf], outcome: Outcome
) -> None:
    options = request.drawing_options()
    pages = [(leaf.path, leaf.number) for leaf in leaves]
    names = names_by_page(pages, request.outputs, DEFAULT_SUFFIXES["drawing"])
    _check(request, list(chain(*names)))

    from converter.drawing.pipeline import read_page

    for leaf, outputs in with_progress(list(zip(leaves, names, strict=True))):
        with outcome.attempt(str(leaf)):
            page = inputs.load(leaf)
            drawing = read_page(page, options)
            if page.dpi_assumed and not options.width_mm:
                say(
                    f"{leaf} states no believable resolution, so {page.dpi:g} dpi is assumed. "
                    "For true size, give --dpi or --width."
                )
            if warning := thin_strokes_warning(drawing):
                say(f"{leaf} {warning}")
            _deliver(drawing, outputs, request, outcome, [page])


def _convert_music(
    request: Request, inputs: Inputs, leaves: Sequence[Leaf], outcome: Outcome
) -> None:
    outputs = request.outputs or [leaves[0].path.with_suffix(DEFAULT_SUFFIXES["music"])]
    _check(request, outputs)

    from converter.music.pipeline import read_pages

    pages = inputs.readable(leaves)
    if first := next(pages, None):
        with outcome.attempt(leaves[0].path.name):
            score = read_pages(
                chain([first], pages),
                stages=request.stages,
                text=not request.no_text,
                text_models=request.text_models,
                libraries=request.libraries,
                attempt=outcome.attempt,
            )
            _deliver(score, outputs, request, outcome, inputs.again(leaves))


def _convert_saved(request: Request, path: Path, outcome: Outcome) -> None:
    request.check_suits_saved_result(path)
    document = exporters.read(path)
    kind = kind_of(document)
    if request.kind not in (None, kind):
        raise UsageError(f"{path} does not hold what --as says. Leave --as out.")
    replace(request, kind=kind).stated_kind()  # refuses what suits only the other kind
    if isinstance(document, Drawing):
        document = _resized(document, request, path)
    outputs = request.outputs or [path.with_suffix(DEFAULT_SUFFIXES[kind])]
    _check(request, outputs)
    _deliver(document, outputs, request, outcome)


def _resized(drawing: Drawing, request: Request, path: Path) -> Drawing:
    scale = request.scale
    if request.width_mm:
        width, _ = drawn_size(entity.shape for entity in drawing.entities)
        if width < MIN_LENGTH:
            raise UsageError(f"What {path} holds has no width. Give --scale instead of --width.")
        scale = drawing.scale * request.width_mm / width
    drawing = rescaled(drawing, scale) if scale else drawing
    return replace(drawing, units=request.units or drawing.units)


def kind_by_sight(inputs: Inputs, leaves: Sequence[Leaf]) -> Kind:
    from converter.music.pipeline import is_music

    for leaf in leaves[:PAGES_TO_TELL_KIND]:
        with suppress(InputError):  # reported when the page's turn comes
            if is_music(inputs.load(leaf)):
                return "music"
    return "drawing"


def _check(request: Request, outputs: Sequence[Path]) -> None:
    check_outputs(
        outputs, request.scans + request.libraries, replace=request.force or bool(request.outputs)
    )


def _deliver(
    document: Document,
    outputs: Sequence[Path],
    request: Request,
    outcome: Outcome,
    scans: Iterable[Page] | None = None,
) -> None:
    written, pictures = [], None
    for output in outputs:
        with outcome.attempt(str(output)):
            shows_scan = format_for(output).shows_scan
            if shows_scan and scans is not None:
                pictures = pictures or pictures_of(document, scans)
            kept = document if shows_scan else request.without_unasked_stages(document)
            with saying_warnings(str(output)):
                write_own(kept, output, request.write_options(pictures))
            written.append(str(output))
    if written:
        outcome.written += len(written)
        outcome.doubts += len(document.doubts)
        for line in (f"Wrote {', '.join(written)}.", *summary(document)):
            say(line)
