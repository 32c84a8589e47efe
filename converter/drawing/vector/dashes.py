"""Broken lines that were printed dash by dash."""

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from converter.drawing.vector.pieces import fit_one, is_straight, xy
from converter.runtime.arrays import Mask, Points
from exporters.model.shapes import Arc, Line

Pattern = tuple[float, ...]  # on, off, on, off...

# In units of the page's rounding, which is 0.03 mm.
NARROWEST_GAP, WIDEST_GAP, SLACK = 5, 400, 3
SHORT_END = 30  # programs start and stop a line this far into its first and last dash
LONGEST_PERIOD = 3  # dashes: long, short, short
LONGEST_DASH_GAPS = 12
LEAST_FREE_SHARE = 0.7  # of the ends of its dashes
SHARPEST_TURN = math.radians(40)


class BrokenLine(NamedTuple):
    members: range
    pieces: list[Line | Arc]
    pattern: Pattern


def find_broken_lines(runs: Sequence[Points], rounding: float) -> list[BrokenLine]:
    """Among the strokes of one pen, in the order of painting.

    A line too short to show that it repeats may take the pattern of a longer one.
    """
    free = _free_ends(runs, rounding)
    rows = [(row, _lengths(runs, row)) for row in _rows(runs, rounding) if _is_loose(free[row])]
    own = [_own_pattern(dashes, gap, rounding) for _, (dashes, gap) in rows]
    known = list(
        {tuple(round(n / rounding / SLACK) for n in each): each for each in own if each}.values()
    )
    lines = []
    for (row, (dashes, gap)), pattern in zip(rows, own, strict=True):
        pattern = next((each for each in known if _obeys(dashes, gap, each, rounding)), pattern)
        if pattern:
            lines.append(BrokenLine(row, _course(runs, row, rounding), pattern))
    return lines


def _free_ends(runs: Sequence[Points], rounding: float) -> Mask:
    """For each run, whether no other end lies at its start, and at its finish."""
    ends = np.array([(z.real, z.imag) for run in runs for z in (run[0], run[-1])]).reshape(-1, 2)
    distances, _ = KDTree(ends).query(ends, [2], distance_upper_bound=rounding)
    return np.asarray(np.isinf(distances).reshape(-1, 2))


def _is_loose(free: Mask) -> bool:
    """The sides of a row of pads are evenly spaced too, but other strokes meet their ends."""
    return bool(free.ravel()[1:-1].mean() >= LEAST_FREE_SHARE)


def _rows(runs: Sequence[Points], rounding: float) -> Iterator[range]:
    """Strokes that follow one another along one line or circle, with equal gaps."""
    first = 0
    while first < len(runs) - 1:
        gap, last = abs(runs[first + 1][0] - runs[first][-1]), first
        if NARROWEST_GAP * rounding < gap < WIDEST_GAP * rounding:
            while last + 1 < len(runs) and _leads_to(runs[last], runs[last + 1], gap, rounding):
                last += 1
        while last > first and not _course(runs, range(first, last + 1), rounding):
            last -= 1 + (last - first) // 20
        if last > first:
            yield range(first, last + 1)
        first = last + 1


def _leads_to(run: Points, following: Points, gap: float, rounding: float) -> bool:
    step = complex(following[0] - run[-1])
    if abs(abs(step) - gap) > SLACK * rounding:
        return False
    headings = (
        run[-1] - run[len(run) * 3 // 4 - 1],
        following[len(following) // 4 + 1] - following[0],
    )
    return all(abs(cmath.phase(heading / step)) < SHARPEST_TURN for heading in headings)


def _course(runs: Sequence[Points], row: range, rounding: float) -> list[Line | Arc]:
    points = np.concatenate([runs[index] for index in row])
    if is_straight(points, rounding):
        return [Line(xy(points[0]), xy(points[-1]))]
    if len(points) < 6:
        return []  # any circle might pass through so few
    gap = abs(runs[row[1]][0] - runs[row[0]][-1])
    if abs(points[-1] - points[0]) < gap + SLACK * rounding:
        points = np.append(points[:-1], points[0])
    return fit_one(points, rounding)


def _lengths(runs: Sequence[Points], row: range) -> tuple[list[float], float]:
    """Of each dash, and of the gap."""
    gaps = [abs(runs[index + 1][0] - runs[index][-1]) for index in row[:-1]]
    return [_length(runs[index]) for index in row], float(np.mean(gaps))


def _length(run: Points) -> float:
    return float(np.abs(np.diff(np.append(run[:: 1 + len(run) // 8], run[-1]))).sum())


def _own_pattern(dashes: list[float], gap: float, rounding: float) -> Pattern:
    """The shortest pattern that the row shows twice, or that of a chain line."""
    for period in range(1, min(LONGEST_PERIOD, len(dashes) - 2) + 1):
        inner = dashes[1 : period + 1]
        longest = inner.index(max(inner))
        pattern = tuple(n for dash in inner[longest:] + inner[:longest] for n in (dash, gap))
        repeats = len(dashes) > period + 2 or abs(dashes[0] - dashes[period]) < SHORT_END * rounding
        if (
            repeats
            and max(inner) < LONGEST_DASH_GAPS * gap
            and _obeys(dashes, gap, pattern, rounding)
        ):
            return pattern
    if len(dashes) == 3 and 2 * dashes[1] < dashes[0] > dashes[2] - SHORT_END * rounding:
        return dashes[0], gap, dashes[1], gap  # a short centre line
    return ()


def _obeys(dashes: list[float], gap: float, pattern: Pattern, rounding: float) -> bool:
    """The first and the last dash may be cut short."""
    if abs(gap - pattern[1]) > SLACK * rounding:
        return False
    for phase in range(len(pattern) // 2):
        wanted = np.resize(np.roll(pattern[::2], -phase), len(dashes))
        over = (dashes - wanted) / rounding
        starts_whole = len(dashes) > 3 or over[0] > -SHORT_END
        if (
            starts_whole
            and over[[0, -1]].max() < SHORT_END
            and (np.abs(over[1:-1]) < 2 * SLACK).all()
        ):
            return True
    return False
