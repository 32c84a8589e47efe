"""The units that files are written in. The model itself is always in millimetres."""

from typing import Literal

Units = Literal["mm", "in"]

MM_PER_INCH = 25.4
UNITS_PER_MM: dict[Units, float] = {"mm": 1.0, "in": 1 / MM_PER_INCH}
