"""What a caller can choose about reading a drawing."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

ELECTRICAL = "electrical"
OUTLINE_LAYER = "OUTLINES"  # holds what `outline` traces

Thinning = Literal["perrotti", "pavlidis"]

# The built-in set by its name, a taught library by its path, or several of these.
Symbols = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]


def split_symbols(symbols: Symbols) -> tuple[bool, tuple[Path, ...]]:
    """Whether the built-in set is asked for, and the libraries."""
    asked = [symbols] if isinstance(symbols, str | os.PathLike) else symbols
    return ELECTRICAL in asked, tuple(Path(each) for each in asked if each != ELECTRICAL)


@dataclass(frozen=True)
class DrawingOptions:
    scale: float = 1.0  # real millimetres to one on paper
    width_mm: float | None = None  # the real width of what is drawn; sets the scale instead
    units: Literal["mm", "in"] = "mm"
    tolerance_mm: float | None = None  # how far a shape may stray from the ink, on paper
    straighten: bool = True
    text: bool = True  # read lettering, instead of leaving it as strokes
    text_models: Path | None = None  # a folder that holds another recogniser
    upright: bool = False  # turn a sheet that was scanned sideways, as its lettering shows
    electrical: bool = False  # look for the built-in electrical symbols
    libraries: tuple[Path, ...] = ()  # of taught symbols to look for
    thinning: Thinning = "perrotti"
    stages: bool = False  # also keep the skeleton's chains and the tracked segments
    outline: bool = False  # trace the edges of all ink, instead of its centre lines
    trace: bool = False  # read a vector PDF as pixels, instead of taking its own paths
