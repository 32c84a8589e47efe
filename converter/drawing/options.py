"""What a caller can choose about reading a drawing."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal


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
    thinning: Literal["perrotti", "pavlidis"] = "perrotti"
    stages: bool = False  # also keep the skeleton's chains and the tracked segments
