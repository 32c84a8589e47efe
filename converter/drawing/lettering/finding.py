"""From ink to the rows that may be lettering."""

from dataclasses import dataclass

import numpy as np

from converter.drawing.lettering.chains import SQUARE, Chain, find_chains
from converter.drawing.lettering.marks import Marks, together, touching_marks, whole_marks
from converter.drawing.lettering.rows import (
    Pool,
    Row,
    measure_skew,
    rows_from_chains,
    rows_from_lone_marks,
)
from converter.page.clean import Cleaned
from converter.page.components import find_components
from converter.runtime.arrays import Gray, Mask

TALLEST_MM, TALLEST_PENS = 15.0, 30.0  # whichever is more, as the resolution may be a guess
USUAL_HEIGHT_MM = 3.5  # on a sheet whose lettering all touches lines
SHORTEST_LINE = 1.7  # usual heights; no letter has so long a stroke
MIN_STOP_PIXELS = 3
CONVINCING = 1.5  # the score of three letters in a row


@dataclass(frozen=True)
class Found:
    ink: Mask  # with the specks
    marks: Marks
    lines: Gray
    rows: list[Row]  # the most convincing first
    lone: list[list[Row]]  # for each lone mark, the ways in which it may run


def find_rows(cleaned: Cleaned, pixels_per_mm: float, spared: Mask | None) -> Found:
    tallest = max(TALLEST_MM * pixels_per_mm, TALLEST_PENS * cleaned.pen)
    ink = _with_specks(cleaned)
    components = find_components(ink)
    whole = whole_marks(ink, components, tallest, spared)
    plain = [
        chain for chain in find_chains(whole, tallest, slanted=False) if _is_plain(whole, chain)
    ]
    heights = [_height(whole, chain) for chain in plain]
    usual = np.quantile(heights, 0.6) if heights else USUAL_HEIGHT_MM * pixels_per_mm

    shortest = SHORTEST_LINE * float(usual)
    large = components.extents > shortest
    for chain, height in zip(plain, heights, strict=True):
        large[whole.wholes[chain.members]] &= height <= 1.2 * usual
    touching, lines = touching_marks(ink, components, large, shortest, cleaned.pen, spared)
    marks = together(whole, touching)

    chains, pool = list(find_chains(marks, tallest)), Pool(marks)
    rows = rows_from_chains(pool, chains)
    lone = list(rows_from_lone_marks(pool, measure_skew(marks, chains), tallest))
    rows = [row for row in rows if pool.keeps(row)]
    return Found(ink, marks, lines, rows, [ways for ways in lone if pool.keeps(ways[0])])


def _with_specks(cleaned: Cleaned) -> Mask:
    """The stops of fine lettering are dust beside a bold pen, and cleaning has taken them."""
    sample = cleaned.gray[::8][cleaned.ink[::8]]
    dark = cleaned.gray < (int(np.median(sample)) + 255) // 2 if len(sample) else cleaned.ink
    specks, ink = find_components(dark), cleaned.ink.copy()
    specks.paint(ink, (specks.overlaps(ink) == 0) & (specks.areas >= MIN_STOP_PIXELS), True)
    return ink


def _is_plain(marks: Marks, chain: Chain) -> bool:
    return chain.score >= CONVINCING and marks.shapely[chain.members].mean() > 0.5


def _height(marks: Marks, chain: Chain) -> float:
    tops, bottoms = marks.spans(chain.members, chain.bearing + SQUARE)
    return float(np.quantile(bottoms - tops, 0.8))
