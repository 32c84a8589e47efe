"""A page as a list of things to draw, before any font, pen or wear is chosen.

Places are complex numbers x + iy in staff spaces, with y down.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from converter.runtime.arrays import Floats, Points


@dataclass(slots=True)
class Glyph:
    """A sign from a music font. Its name is its class, if it has one."""

    name: str
    at: complex  # the anchor of the vocabulary; for a flag, the tip of the stem
    scale: float = 1.0
    width: float = 0.0  # the room that the engraver left for it; 0 if any will do
    flipped: bool = False
    attributes: dict[str, str] = field(default_factory=dict)
    context: tuple[complex, ...] = ()  # places that must be in view to tell its attributes


@dataclass(slots=True)
class Stroke:
    """A line through points. Its role decides its weight and its mask."""

    role: str
    points: Points
    scale: float = 1.0
    dashed: bool = False
    rank: int = 0  # of a beam: how many beams below the outer one, or above if negative


@dataclass(slots=True)
class Text:
    words: str
    at: complex  # on the baseline
    size: float
    align: float = 0.0  # the share of its width that lies left of `at`
    role: str = "plain"


@dataclass(slots=True)
class Region:
    """A symbol that is made of strokes drawn elsewhere: a label without ink."""

    name: str
    at: complex
    corners: tuple[complex, complex]
    attributes: dict[str, str] = field(default_factory=dict)


Item = Glyph | Stroke | Text | Region

GLYPH_REACH = 5 + 5j


def _extent(item: Item) -> tuple[float, float, float, float]:
    if isinstance(item, Stroke):
        x, y = item.points.real, item.points.imag
        return x.min() - 1, y.min() - 1, x.max() + 1, y.max() + 1
    reach = item.size * (0.6 * len(item.words) + 1j) if isinstance(item, Text) else GLYPH_REACH
    low, high = item.at - reach, item.at + reach
    return low.real, low.imag, high.real, high.imag


class Sheet:
    def __init__(self, items: list[Item], size: complex) -> None:
        self.items = items
        self.size = size
        self._extents: Floats = np.array([_extent(item) for item in items]).reshape(-1, 4)

    def signs_within(self, low: complex, high: complex) -> int:
        x, y = self._signs.real, self._signs.imag
        return int(((x > low.real) & (x < high.real) & (y > low.imag) & (y < high.imag)).sum())

    @cached_property
    def _signs(self) -> Points:
        return np.array([item.at for item in self.items if isinstance(item, Glyph)], complex)

    def middle_lines(self, low: complex, high: complex) -> list[Stroke]:
        """Of the full-sized staves between two corners, bar by bar."""
        items = self.within(low - 4j, high + 4j)
        lines = [item for item in items if isinstance(item, Stroke) and item.role == "staff"]
        return [
            middle
            for top, middle, bottom in zip(lines, lines[2:], lines[4:], strict=False)
            if abs(middle.points[0] - top.points[0] - 2j) < 0.05
            and abs(bottom.points[0] - top.points[0] - 4j) < 0.05
        ]

    def within(self, low: complex, high: complex) -> list[Item]:
        """The items that may show between two corners."""
        left, top, right, bottom = self._extents.T
        seen = (right > low.real) & (left < high.real) & (bottom > low.imag) & (top < high.imag)
        return [self.items[index] for index in np.flatnonzero(seen)]


def line(role: str, *points: complex, scale: float = 1.0) -> Stroke:
    return Stroke(role, np.array(points, dtype=np.complex128), scale)
