"""The lines of a note as MTEXT, which has one height, one alignment and an even spacing."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import median

from exporters.model.shapes import Point, Text
from exporters.typeface import set_width

LEFT, CENTRE, RIGHT = 0, 1, 2
USUAL_PITCH_HEIGHTS = 5 / 3
SPACING_RANGE = 0.25, 4.0  # that AutoCAD accepts, as multiples of the usual pitch
# How far a line may come to stand from where it was printed.
MAX_SHIFT_HEIGHTS = 0.4
MAX_END_SHIFT_HEIGHTS, MAX_END_SHIFT_SHARE = 1.0, 0.15  # whichever is more, of its width
MAX_HEIGHT_RATIO = 1.25
MAX_GAP_ROWS = 4
MAX_INDENT_SPACES = 200
MAX_LINES = 100  # bounds the work of trying ever shorter runs


@dataclass(frozen=True, slots=True)
class Paragraph:
    lines: list[str]  # an indent is spaces, and a gap an empty line
    at: Point  # on the top of the first line's capitals, where it is aligned
    alignment: int
    height: float
    spacing: float
    stretch: float
    angle: float


def set_in_paragraphs(lines: Sequence[Text]) -> Iterator[Paragraph | Text]:
    """The longest runs that MTEXT can show where they were printed. Any other line stays TEXT."""
    while lines:
        counts = range(min(len(lines), MAX_LINES), 1, -1)
        runs = ((count, fitted) for count in counts if (fitted := _fitted(lines[:count])))
        count, run = next(runs, (1, lines[0]))
        yield run
        lines = lines[count:]


def _fitted(lines: Sequence[Text]) -> Paragraph | None:
    height = median(line.height for line in lines)
    way = cmath.rect(1, max(lines, key=lambda line: line.width).angle)
    starts = [complex(*line.at) / way for line in lines]
    ends = [(complex(*line.at) + cmath.rect(line.width, line.angle)) / way for line in lines]
    levels = [(start.imag + end.imag) / 2 for start, end in zip(starts, ends, strict=True)]
    natural = [set_width(line.text, height) for line in lines]
    rows = _rows(levels, height)
    is_alike = all(
        abs(math.log(line.height / height)) < math.log(MAX_HEIGHT_RATIO) for line in lines
    )
    if not rows or not is_alike or not all(natural) or not all(line.width for line in lines):
        return None
    pitch = (levels[0] - levels[-1]) / rows[-1]
    baseline = median(level + row * pitch for level, row in zip(levels, rows, strict=True))
    stretch = sum(line.width for line in lines) / sum(natural)
    spacing, slack = pitch / height / USUAL_PITCH_HEIGHTS, MAX_SHIFT_HEIGHTS * height
    if not SPACING_RANGE[0] <= spacing <= SPACING_RANGE[1]:
        return None
    for line, level, row, width in zip(lines, levels, rows, natural, strict=True):
        allowed = max(MAX_END_SHIFT_HEIGHTS * height, MAX_END_SHIFT_SHARE * line.width)
        askew = line.width * abs(cmath.rect(1, line.angle) - way) / 2
        if abs(baseline - row * pitch - level) + askew > slack:
            return None
        if abs(stretch * width - line.width) > allowed:
            return None
    alignment, x, indents = _aligned([z.real for z in starts], [z.real for z in ends], slack)
    space = stretch * set_width(" ", height)
    texts = [""] * (rows[-1] + 1)
    for line, row, indent in zip(lines, rows, indents, strict=True):
        texts[row] = " " * min(round(indent / space), MAX_INDENT_SPACES) + line.text
    at = complex(x, baseline + height) * way
    return Paragraph(
        texts, (at.real, at.imag), alignment, height, spacing, stretch, cmath.phase(way)
    )


def _rows(levels: Sequence[float], height: float) -> list[int]:
    """The row of each line, if each stands under the one before it."""
    steps = [above - below for above, below in pairwise(levels)]
    if min(steps) < height or max(steps) > MAX_GAP_ROWS * min(steps):
        return []
    return list(accumulate((round(step / min(steps)) for step in steps), initial=0))


def _aligned(
    lefts: Sequence[float], rights: Sequence[float], slack: float
) -> tuple[int, float, list[float]]:
    """The alignment, its place, and each line's indent."""
    for alignment in LEFT, CENTRE, RIGHT:
        places = [a + (b - a) * alignment / 2 for a, b in zip(lefts, rights, strict=True)]
        if max(places) - min(places) <= 2 * slack:
            return alignment, median(places), [0.0] * len(places)
    margin = min(lefts)
    return LEFT, margin, [left - margin if left - margin > slack else 0.0 for left in lefts]
