"""What a caller can choose about reading a drawing."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class DrawingOptions:
    scale: float = 1.0  # real millimetres to one on paper
    width_mm: float | None = None  # the real width of what is drawn; sets the scale instead
    units: Literal["mm", "in"] = "mm"
    tolerance_mm: float | None = None  # how far a shape may stray from the ink, on paper
    straighten: bool = True
    thinning: Literal["perrotti", "pavlidis"] = "perrotti"
    stages: bool = False  # also keep the skeleton's chains and the tracked segments
