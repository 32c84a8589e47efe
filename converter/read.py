"""The library's readers. Each imports its pipeline when it is first called."""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Literal

from converter.drawing.options import DrawingOptions, Symbols, split_symbols
from converter.page.load import ScanSource, load_page, load_pages
from converter.page.scan import Page
from exporters.errors import UsageError
from exporters.model.drawing import Drawing
from exporters.model.score import Score
from exporters.pictures import Pictures


def read_drawing(
    source: ScanSource,
    *,
    page: int = 1,
    dpi: float | None = None,
    password: str | None = None,
    scale: float = 1.0,
    width_mm: float | None = None,
    units: Literal["mm", "in"] = "mm",
    tolerance_mm: float | None = None,
    straighten: bool = True,
    text: bool = True,
    text_models: str | os.PathLike[str] | None = None,
    upright: bool = False,
    symbols: Symbols = (),
    thinning: Literal["perrotti", "pavlidis"] = "perrotti",
    stages: bool = False,
) -> Drawing:
    """Read one page of a file, an array or a Pillow image as a drawing.

    `scale` is 50 for a plan at 1:50. The other options are those of `unscan convert`.
    """
    from converter.drawing.pipeline import read_page

    electrical, libraries = split_symbols(symbols)
    options = DrawingOptions(
        scale=scale,
        width_mm=width_mm,
        units=units,
        tolerance_mm=tolerance_mm,
        straighten=straighten,
        text=text,
        text_models=None if text_models is None else Path(text_models),
        upright=upright,
        electrical=electrical,
        libraries=libraries,
        thinning=thinning,
        stages=stages,
    )
    return read_page(load_page(source, page=page, dpi=dpi, password=password), options)


def read_score(
    sources: ScanSource | Sequence[ScanSource],
    *,
    pages: Iterable[int] | None = None,
    dpi: float | None = None,
    password: str | None = None,
    text: bool = True,
    text_models: str | os.PathLike[str] | None = None,
    symbols: Symbols = (),
    stages: bool = False,
) -> Score:
    """Read files, arrays or Pillow images, in order, as one score. `pages` applies to each."""
    from converter.music.pipeline import read_pages

    electrical, libraries = split_symbols(symbols)
    if electrical:
        raise UsageError("The electrical symbols are for drawings, not music. Leave them out.")
    return read_pages(
        _pages(sources, pages, dpi, password),
        stages=stages,
        text=text,
        text_models=None if text_models is None else Path(text_models),
        libraries=libraries,
    )


def read_pictures(
    document: Drawing | Score,
    sources: ScanSource | Sequence[ScanSource],
    *,
    dpi: float | None = None,
    password: str | None = None,
) -> Pictures:
    """The scans that a document was read from, as `exporters.write` needs them for .html."""
    from converter.review import pictures_of

    source = document.source if isinstance(document, Drawing) else None
    return pictures_of(document, _pages(sources, [source.page] if source else None, dpi, password))


def _pages(
    sources: ScanSource | Sequence[ScanSource],
    pages: Iterable[int] | None,
    dpi: float | None,
    password: str | None,
) -> Iterator[Page]:
    several = (
        sources if isinstance(sources, Sequence) and not isinstance(sources, str) else [sources]
    )
    numbers = None if pages is None else list(pages)
    for source in several:
        yield from load_pages(source, pages=numbers, dpi=dpi, password=password)
