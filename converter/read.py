"""The library's readers: keywords become a request, and warnings go through `warnings`."""

import os
import warnings
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Literal

import numpy as np
from PIL import Image

from converter.conversion.documents import drawing_of, score_of
from converter.conversion.events import Event, Notice
from converter.conversion.folders import scans_at
from converter.conversion.outcome import Outcome
from converter.conversion.quantities import parse_paper
from converter.conversion.request import Request
from converter.drawing.options import ELECTRICAL, Symbols, split_symbols
from converter.page.load import ScanSource, load_page, load_pages
from converter.page.scan import Page
from exporters.errors import UsageError
from exporters.model.drawing import Drawing, Rect
from exporters.model.score import Score
from exporters.pictures import Pictures, Underlay
from exporters.units import Units


def read_drawing(
    source: ScanSource,
    *,
    page: int = 1,
    dpi: float | None = None,
    password: str | None = None,
    scale: float | Literal["auto"] = 1.0,
    width_mm: float | None = None,
    units: Units = "mm",
    tolerance_mm: float | None = None,
    straighten: bool = True,
    text: bool = True,
    text_models: str | os.PathLike[str] | None = None,
    upright: bool = False,
    symbols: Symbols = (),
    thinning: Literal["perrotti", "pavlidis"] = "perrotti",
    stages: bool = False,
    crop: Rect | None = None,
    paper: str | None = None,
    outline: bool = False,
    trace: bool = False,
) -> Drawing:
    """Read one page of a file, an array or a Pillow image as a drawing.

    `scale` is 50 for a plan at 1:50, or "auto". The other options are those of `unscan convert`.
    """
    request = Request(
        scale=None if scale == 1 else scale,
        width_mm=width_mm,
        units=units,
        tolerance_mm=tolerance_mm,
        no_straighten=not straighten,
        no_text=not text,
        text_models=None if text_models is None else Path(text_models),
        upright=upright,
        symbols=_listed(symbols),
        thinning=thinning,
        crop=crop,
        paper=_sheet_size(paper),
        outline=outline,
        trace=trace,
        stages=stages,
        from_library=True,
    )
    loaded = load_page(source, page=page, dpi=dpi, password=password)
    return drawing_of(loaded, loaded.source, request, Outcome(_warn, strict=True))


def read_score(
    sources: ScanSource | Iterable[ScanSource],
    *,
    pages: Iterable[int] | None = None,
    dpi: float | None = None,
    password: str | None = None,
    text: bool = True,
    text_models: str | os.PathLike[str] | None = None,
    symbols: Symbols = (),
    stages: bool = False,
    crop: Rect | None = None,
) -> Score:
    """Read files, folders, arrays or Pillow images, in order, as one score. `pages` is of each."""
    request = Request(
        no_text=not text,
        text_models=Path(text_models) if text and text_models is not None else None,
        symbols=_listed(symbols),
        stages=stages,
        crop=crop,
        from_library=True,
    )
    if ELECTRICAL in request.symbols:
        raise UsageError("The electrical symbols are for drawings, not music. Leave them out.")
    return score_of(_pages(sources, pages, dpi, password), request, Outcome(_warn, strict=True))


def read_pictures(
    document: Drawing | Score,
    sources: ScanSource | Iterable[ScanSource],
    *,
    dpi: float | None = None,
    password: str | None = None,
) -> Pictures:
    """The scans that a document was read from, as `exporters.write` needs them for .html."""
    from converter.review import pictures_of

    source = document.source if isinstance(document, Drawing) else None
    return pictures_of(document, _pages(sources, [source.page] if source else None, dpi, password))


def read_underlay(
    drawing: Drawing, source: ScanSource, *, dpi: float | None = None, password: str | None = None
) -> Underlay:
    """The cleaned scan of a drawing, for `exporters.write` to put behind DXF and SVG."""
    from converter.review.underlay import underlay_of

    page = drawing.source.page if drawing.source else 1
    return underlay_of(drawing, load_page(source, page=page, dpi=dpi, password=password))


def _sheet_size(paper: str | None) -> tuple[float, float] | None:
    try:
        return None if paper is None else parse_paper(str(paper))
    except ValueError as error:
        raise UsageError(f"paper: {error}.") from error


def _listed(symbols: Symbols) -> tuple[str | Path, ...]:
    electrical, libraries = split_symbols(symbols)
    return (*[ELECTRICAL] * electrical, *libraries)


def _warn(event: Event) -> None:
    if isinstance(event, Notice) and event.category:
        warnings.warn(event.message, event.category, stacklevel=5)


def _scans_in(source: ScanSource) -> Iterable[ScanSource]:
    return scans_at(Path(source)) if isinstance(source, str | os.PathLike) else [source]


def _pages(
    sources: ScanSource | Iterable[ScanSource],
    pages: Iterable[int] | None,
    dpi: float | None,
    password: str | None,
) -> Iterator[Page]:
    if isinstance(sources, str | os.PathLike | np.ndarray | Image.Image):
        sources = [sources]
    numbers, page = None if pages is None else list(pages), None
    for source in chain.from_iterable(map(_scans_in, sources)):
        for page in load_pages(source, pages=numbers, dpi=dpi, password=password):
            yield page
    if page is None:
        raise UsageError("There is no page to read. Give at least one source and one page.")
