"""The library's two readers. Each imports its pipeline when it is first called."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Literal

from converter.drawing.options import DrawingOptions
from converter.page.load import ScanSource, load_page, load_pages
from exporters.model.drawing import Drawing
from exporters.model.score import Score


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
    thinning: Literal["perrotti", "pavlidis"] = "perrotti",
    stages: bool = False,
) -> Drawing:
    """Read one page of a file, an array or a Pillow image as a drawing.

    `scale` is 50 for a plan at 1:50. The other options are those of `unscan convert`.
    """
    from converter.drawing.pipeline import read_page

    options = DrawingOptions(
        scale=scale,
        width_mm=width_mm,
        units=units,
        tolerance_mm=tolerance_mm,
        straighten=straighten,
        text=text,
        text_models=None if text_models is None else Path(text_models),
        upright=upright,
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
    stages: bool = False,
) -> Score:
    """Read files, arrays or Pillow images, in order, as one score. `pages` applies to each."""
    from converter.music.pipeline import read_pages

    several = (
        sources if isinstance(sources, Sequence) and not isinstance(sources, str) else [sources]
    )
    numbers = None if pages is None else list(pages)
    loaded = (
        page
        for source in several
        for page in load_pages(source, pages=numbers, dpi=dpi, password=password)
    )
    return read_pages(loaded, stages=stages)
