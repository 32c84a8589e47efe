"""Find the long lines that lettering may touch, and where along them nothing does."""

import cmath
import math

import numpy as np

from converter.page.thickness import depth_map
from converter.runtime.arrays import Floats, Gray, Mask
from converter.runtime.compiled import compiled

SHARED, BARE = 1, 2  # ink of a line: where something else meets it, and where it runs alone

DIRECTIONS = 32
STEP = 0.5  # pixels; a longer one would leave holes in a slanted line
USUAL_WIDTH_QUANTILE = 0.35  # low, since letters may stand on most of an underline
WIDTH_SLACK_PIXELS, WIDTH_SLACK_SHARE = 1.2, 0.25
TAIL = 0.7  # of half the shortest line: about a letter's width


def map_lines(ink: Mask, shortest: float) -> Gray:
    """SHARED or BARE on all ink through which a straight path of `shortest` pixels runs."""
    return _map_lines(depth_map(ink), shortest)


@compiled
def _map_lines(depth: Gray, shortest: float) -> Gray:
    rows, columns = depth.shape
    lines = np.zeros((rows, columns), np.uint8)
    headings = np.exp(1j * math.pi / DIRECTIONS * np.arange(DIRECTIONS))
    for y in range(1, rows - 1):
        for x in range(1, columns - 1):
            here = depth[y, x]
            if not here or lines[y, x]:
                continue
            if here < max(depth[y - 1, x], depth[y + 1, x], depth[y, x - 1], depth[y, x + 1]):
                continue  # only the middle of a stroke sees far along it
            at, best, longest = complex(x, y), 1 + 0j, 0.0
            for heading in headings:
                length = _chord(depth, at, heading)
                if length > longest:
                    best, longest = heading, length
            if longest < shortest / 2:
                continue
            for halving in range(1, 6):
                turn = cmath.exp(1j * math.pi / DIRECTIONS / 2**halving)
                for heading in (best * turn, best / turn):
                    length = _chord(depth, at, heading)
                    if length > longest:
                        best, longest = heading, length
            if longest >= shortest:
                start = at - best * _reach(depth, at, -best, 1.0, math.inf)
                _paint_line(lines, depth, start, best, longest, shortest / 2)
    return lines


@compiled
def _chord(depth: Gray, at: complex, heading: complex) -> float:
    return _reach(depth, at, heading, 1.0, math.inf) + _reach(depth, at, -heading, 1.0, math.inf)


@compiled
def _reach(depth: Gray, at: complex, heading: complex, step: float, most: float) -> float:
    """How far the ink goes on."""
    distance = 0.0
    while distance < most:
        point = at + heading * (distance + step)
        x, y = math.floor(point.real + 0.5), math.floor(point.imag + 0.5)
        if not (0 <= y < depth.shape[0] and 0 <= x < depth.shape[1] and depth[y, x]):
            break
        distance += step
    return distance


@compiled
def _paint_line(
    lines: Gray, depth: Gray, start: complex, heading: complex, length: float, widest: float
) -> None:
    """Cross-sections of the usual width are bare. Between them, the line's edges run straight."""
    count, across = int(length / STEP) + 1, heading * 1j
    left, right = np.empty(count), np.empty(count)
    for index in range(count):
        at = start + heading * (index * STEP)
        left[index] = _reach(depth, at, -across, STEP, widest)
        right[index] = _reach(depth, at, across, STEP, widest)
    usual = _usual(left + right)
    bare = left + right <= usual + max(WIDTH_SLACK_PIXELS, WIDTH_SLACK_SHARE * usual)
    # A line that ends at a letter may seem to run on through one of its strokes.
    for index in range(min(int(TAIL * widest / STEP), count // 4), 0, -1):
        bare[index - 1] &= bare[index]
        bare[-index] &= bare[-index - 1]
    if not bare.any():
        return
    before = after = -1
    for index in range(count):
        if bare[index]:
            before = index
        if after < index:
            after = index
            while after < count and not bare[after]:
                after += 1
        one, other = (before if before >= 0 else after), (after if after < count else before)
        share = (index - one) / max(other - one, 1)
        middle = ((right[one] - left[one]) * (1 - share) + (right[other] - left[other]) * share) / 2
        half = (left[index] + right[index] if bare[index] else usual) / 2
        for step in range(int(2 * half / STEP) + 1):
            point = start + heading * (index * STEP) + across * (middle - half + step * STEP)
            x, y = math.floor(point.real + 0.5), math.floor(point.imag + 0.5)
            if 0 <= y < depth.shape[0] and 0 <= x < depth.shape[1] and depth[y, x]:
                lines[y, x] = max(lines[y, x], BARE if bare[index] else SHARED)


@compiled
def _usual(widths: Floats) -> float:
    """A quantile, by counting: the widths are whole steps, and sorting compiles slowly."""
    counts = np.zeros(int(widths.max() / STEP) + 1, np.int64)
    for width in widths:
        counts[int(width / STEP)] += 1
    steps, seen = 0, counts[0]
    while seen < USUAL_WIDTH_QUANTILE * len(widths):
        steps += 1
        seen += counts[steps]
    return steps * STEP
