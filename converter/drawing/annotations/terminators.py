"""What a dimension line or a leader ends in."""

from dataclasses import dataclass
from typing import Literal

import shapely

from converter.drawing.annotations.plane import spot, xy
from exporters.model.shapes import Circle, Fill, Polyline

# A "crossing" is any stroke across the line: no terminator shows, but one may be hidden there.
Kind = Literal["arrow", "open arrow", "tick", "dot", "crossing"]


@dataclass(frozen=True, eq=False)
class Terminator:
    kind: Kind
    at: complex
    score: float  # from 0 to 1
    size: float = 0.0  # an arrow's or a tick's length, a dot's diameter
    heading: complex = 0  # the way that an arrow points
    half_width: float = 0.0  # of an arrow

    @property
    def is_arrow(self) -> bool:
        return bool(self.heading)

    @property
    def base(self) -> complex:
        return self.at - self.heading * self.size

    @property
    def footprint(self) -> shapely.Geometry:
        if not self.is_arrow:
            return spot(self.at).buffer(self.size / 2, 4)
        return shapely.Polygon(self._corners())

    def as_fill(self) -> Fill:
        if not self.is_arrow:
            return Fill((Circle(xy(self.at), self.size / 2),))
        return Fill((Polyline.through(*self._corners(), xy(self.at)),))

    def _corners(self) -> list[tuple[float, float]]:
        barb = 1j * self.heading * self.half_width
        return [xy(self.at), xy(self.base + barb), xy(self.base - barb)]
