"""The library's readers. Each imports its pipeline when it is first called."""

import math
import os
from collections.abc import Iterable, Iterator
from numbers import Real
from pathlib import Path
from typing import Literal, get_args, get_type_hints

import numpy as np
from PIL import Image

from converter.drawing.options import DrawingOptions, Symbols, split_symbols
from converter.page.load import ScanSource, load_page, load_pages
from converter.page.scan import Page
from exporters.errors import UsageError
from exporters.model.drawing import Drawing
from exporters.model.score import Score
from exporters.pictures import Pictures
from exporters.units import Units


def read_drawing(
    source: ScanSource,
    *,
    page: int = 1,
    dpi: float | None = None,
    password: str | None = None,
    scale: float = 1.0,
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
    _check(options)
    return read_page(load_page(source, page=page, dpi=dpi, password=password), options)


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
    sources: ScanSource | Iterable[ScanSource],
    *,
    dpi: float | None = None,
    password: str | None = None,
) -> Pictures:
    """The scans that a document was read from, as `exporters.write` needs them for .html."""
    from converter.review import pictures_of

    source = document.source if isinstance(document, Drawing) else None
    return pictures_of(document, _pages(sources, [source.page] if source else None, dpi, password))


def _check(options: DrawingOptions) -> None:
    """What the command's own parsers would have refused."""
    for name in ("scale", "width_mm", "tolerance_mm"):
        value = getattr(options, name)
        if value is not None and not (isinstance(value, Real) and 0 < float(value) < math.inf):
            raise UsageError(f"{name} must be a number above 0, not {value!r}.")
    for name in ("units", "thinning"):
        value, choices = getattr(options, name), get_args(get_type_hints(DrawingOptions)[name])
        if value not in choices:
            raise UsageError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}.")
    if options.width_mm and options.scale != 1:
        raise UsageError("scale and width_mm both set the size. Give only one.")
    if not options.text and (options.upright or options.text_models):
        raise UsageError("upright and text_models need the lettering. Leave out text=False.")


def _pages(
    sources: ScanSource | Iterable[ScanSource],
    pages: Iterable[int] | None,
    dpi: float | None,
    password: str | None,
) -> Iterator[Page]:
    if isinstance(sources, str | os.PathLike | np.ndarray | Image.Image):
        sources = [sources]
    numbers, page = None if pages is None else list(pages), None
    for source in sources:
        for page in load_pages(source, pages=numbers, dpi=dpi, password=password):
            yield page
    if page is None:
        raise UsageError("There is no page to read. Give at least one source and one page.")
