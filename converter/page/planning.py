"""Kopiler's estimate of what it takes to scan a sheet. Sizes are in millimetres."""

import math
from dataclasses import dataclass
from itertools import pairwise

from exporters.units import MM_PER_INCH

Size = tuple[float, float]

CHARACTER_CELLS = 7, 5  # the least matrix that holds a character, down and across
# Pixels never line up with a character's cells. At two to a cell, one lies wholly inside each.
PIXELS_A_CELL = 2
SCANNER_DPI = (100, 150, 200, 300, 400, 600, 800, 1200, 2400, 4800)
OVERLAP = 0.15  # of a part scan, with each neighbour

_A_SIDES = (1189, 841, 594, 420, 297, 210, 148)
_B_SIDES = (1414, 1000, 707, 500, 353, 250, 176)
_INCH_SIZES = {
    "Letter": (11, 8.5),
    "Legal": (14, 8.5),
    "Tabloid": (17, 11),
    "ANSI-C": (22, 17),
    "ANSI-D": (34, 22),
    "ANSI-E": (44, 34),
    "Arch-C": (24, 18),
    "Arch-D": (36, 24),
    "Arch-E": (48, 36),
}
PAPER_SIZES: dict[str, Size] = {
    **{f"A{number}": size for number, size in enumerate(pairwise(_A_SIDES))},
    **{f"B{number}": size for number, size in enumerate(pairwise(_B_SIDES))},
    **{name: (a * MM_PER_INCH, b * MM_PER_INCH) for name, (a, b) in _INCH_SIZES.items()},
}


@dataclass(frozen=True)
class Sampling:
    dpi: float
    pixels: tuple[int, int]

    @classmethod
    def of(cls, sheet: Size, dpi: float) -> "Sampling":
        width, height = (math.ceil(round(side * dpi / MM_PER_INCH, 6)) for side in sheet)
        return cls(dpi, (width, height))

    def megabytes(self, bits: int) -> float:
        """Uncompressed, at so many bits a pixel."""
        return math.prod(self.pixels) * bits / 8e6


def least_dpi(character: Size) -> float:
    """One pixel to each cell of the smallest character, given by its height and width."""
    return MM_PER_INCH * max(n / side for n, side in zip(CHARACTER_CELLS, character, strict=True))


def advised_dpi(character: Size) -> int:
    wanted = PIXELS_A_CELL * least_dpi(character)
    return next((dpi for dpi in SCANNER_DPI if dpi >= wanted - 1e-6), math.ceil(wanted))


def part_scans(sheet: Size, glass: Size) -> tuple[int, int]:
    """How many across and down, with the glass laid whichever way takes fewer."""

    def count(length: float, window: float) -> int:
        return 1 + max(math.ceil(round((length - window) / (window * (1 - OVERLAP)), 6)), 0)

    ways = ((count(sheet[0], a), count(sheet[1], b)) for a, b in (glass, glass[::-1]))
    return min(ways, key=math.prod)
