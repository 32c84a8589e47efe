"""Broken lines that were printed dash by dash."""

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from converter.drawing.vector.pieces import fit_one, is_straight, xy
from converter.runtime.arrays import Mask, Points
from exporters.model.shapes import Arc, Line

Pattern = tuple[float, ...]  # on, off, on, off...

# In units of the page's rounding, which is 0.03 mm.
NARROWEST_GAP, WIDEST_GAP, SLACK = 5, 400, 3
SHORT_END = 30  # programs start and stop a line this far into its first and last dash
SHORTEST_CHAIN_DASH = 300
LONGEST_PERIOD = 3  # dashes: long, short, short
LONGEST_DASH_GAPS = 12
LEAST_DASHES = 5  # to show a pattern; fewer may be three slots in a row
LEAST_FREE_SHARE = 0.7  # of the ends of its dashes
SHARPEST_TURN = math.radians(40)
LEAST_HATCH_ROWS, HATCH_SLACK = 4, math.radians(2)


class BrokenLine(NamedTuple):
    members: range
    pieces: list[Line | Arc]
    pattern: Pattern
    ends_whole: bool  # its last dash is not cut short, so it may have run on into the gap


class _Row(NamedTuple):
    members: range
    course: list[Line | Arc]
    dashes: list[float]
    gap: float


def find_broken_lines(runs: Sequence[Points], rounding: float) -> list[BrokenLine]:
    """Among the strokes of one pen, in the order of painting.

    A line too short to show that it repeats may take the pattern of a longer one.
    """
    free = _free_ends(runs, rounding)
    rows = [row for row in _rows(runs, rounding) if _is_loose(free[row.members])]
    lines: list[BrokenLine] = []
    while pattern := _first_pattern(rows, rounding):
        obeys = [_obeys(row, pattern, rounding) for row in rows]
        same = [row for row, does in zip(rows, obeys, strict=True) if does]
        rows = [row for row, does in zip(rows, obeys, strict=True) if not does]
        if not _is_hatch(same):
            whole = pattern[0] - SHORT_END * rounding
            lines += (BrokenLine(r.members, r.course, pattern, r.dashes[-1] > whole) for r in same)
    return lines


def to_next_stroke(line: BrokenLine, strokes: shapely.STRtree, rounding: float) -> list[Line | Arc]:
    """A hidden edge runs to an outline, which it may have met in one of its gaps."""
    piece = line.pieces[0]
    if not (isinstance(piece, Line) and line.ends_whole and len(line.pattern) == 2):
        return line.pieces
    end = complex(*piece.end)
    way, slack = cmath.rect(1, cmath.phase(end - complex(*piece.start))), SLACK * rounding
    first, last = 2 * slack, line.pattern[1] + SHORT_END * rounding
    gap = shapely.LineString([xy(end + way * first), xy(end + way * last)])
    met = strokes.geometries[strokes.query(gap, "dwithin", slack)]
    places = (shapely.get_coordinates(shapely.shortest_line(gap, met))[::2] @ [1, 1j] - end) / way
    beyond = places.real[places.real > first + rounding]
    return [Line(piece.start, xy(end + way * beyond.min()))] if len(beyond) else line.pieces


def _free_ends(runs: Sequence[Points], rounding: float) -> Mask:
    """For each run, whether no other end lies at its start, and at its finish."""
    ends = np.array([(z.real, z.imag) for run in runs for z in (run[0], run[-1])]).reshape(-1, 2)
    distances, _ = KDTree(ends).query(ends, [2], distance_upper_bound=rounding)
    return np.asarray(np.isinf(distances).reshape(-1, 2))


def _is_loose(free: Mask) -> bool:
    """The sides of a row of pads are evenly spaced too, but other strokes meet their ends."""
    return bool(free.ravel()[1:-1].mean() >= LEAST_FREE_SHARE)


def _is_hatch(rows: list[_Row]) -> bool:
    """Many rows that all slant alike are a material's pattern, whose strokes stay as they are."""
    ways = np.array([complex(*row.course[-1].end) - complex(*row.course[0].start) for row in rows])
    parallel = np.abs(np.angle((ways * ways[0].conjugate()) ** 2)).max() < 2 * HATCH_SLACK
    slants = abs(cmath.phase(ways[0] ** 4)) > 4 * HATCH_SLACK
    return bool(len(rows) >= LEAST_HATCH_ROWS and parallel and slants)


def _rows(runs: Sequence[Points], rounding: float) -> Iterator[_Row]:
    """Strokes that follow one another along one line or circle, with equal gaps."""
    first = 0
    while first < len(runs) - 1:
        gap, last = abs(runs[first + 1][0] - runs[first][-1]), first
        if NARROWEST_GAP * rounding < gap < WIDEST_GAP * rounding:
            while last + 1 < len(runs) and _leads_to(runs[last], runs[last + 1], gap, rounding):
                last += 1
        while last > first:
            if course := _course(runs[first : last + 1], gap, rounding):
                gaps = [abs(runs[at + 1][0] - runs[at][-1]) for at in range(first, last)]
                dashes = [_length(run) for run in runs[first : last + 1]]
                yield _Row(range(first, last + 1), course, dashes, float(np.mean(gaps)))
                break
            last -= 1 + (last - first) // 20
        first = last + 1


def _leads_to(run: Points, following: Points, gap: float, rounding: float) -> bool:
    step = complex(following[0] - run[-1])
    if abs(abs(step) - gap) > SLACK * rounding:
        return False
    arriving = run[-1] - run[len(run) * 3 // 4 - 1]
    leaving = following[len(following) // 4 + 1] - following[0]
    return all(abs(cmath.phase(way / step)) < SHARPEST_TURN for way in (arriving, leaving) if way)


def _course(runs: Sequence[Points], gap: float, rounding: float) -> list[Line | Arc]:
    points = np.concatenate(runs)
    if is_straight(points, rounding):
        return [Line(xy(points[0]), xy(points[-1]))]
    if len(points) < 6:
        return []  # any circle might pass through so few
    if abs(points[-1] - points[0]) < gap + SLACK * rounding:
        points = np.append(points[:-1], points[0])
    return fit_one(points, rounding)


def _length(run: Points) -> float:
    return float(np.abs(np.diff(np.append(run[:: 1 + len(run) // 8], run[-1]))).sum())


def _first_pattern(rows: list[_Row], rounding: float) -> Pattern:
    """That of the row with the most dashes, which shows it best."""
    longest_first = sorted(rows, key=lambda row: -len(row.dashes))
    patterns = (each for row in longest_first for each in _patterns_of(row, rounding))
    return next(patterns, ())


def _patterns_of(row: _Row, rounding: float) -> Iterator[Pattern]:
    dashes, guesses = row.dashes, []
    for period in range(1, LONGEST_PERIOD + 1):
        if len(dashes) >= max(LEAST_DASHES, 2 * period + 1):
            inner = dashes[1 : period + 1]
            longest = inner.index(max(inner))
            guesses.append(inner[longest:] + inner[:longest])
    if len(dashes) >= 3 and dashes[0] > max(2 * dashes[1], SHORTEST_CHAIN_DASH * rounding):
        guesses.append(dashes[:2])  # a short centre line
    for guess in guesses:
        pattern = tuple(length for dash in guess for length in (dash, row.gap))
        if guess[0] < LONGEST_DASH_GAPS * row.gap and _obeys(row, pattern, rounding):
            yield pattern


def _obeys(row: _Row, pattern: Pattern, rounding: float) -> bool:
    """The first and the last dash may be cut short."""
    if abs(row.gap - pattern[1]) > SLACK * rounding:
        return False
    for phase in range(len(pattern) // 2):
        over = (row.dashes - np.resize(np.roll(pattern[::2], -phase), len(row.dashes))) / rounding
        starts_well = len(over) > 3 or over[0] > -SHORT_END
        inner = np.abs(over[1:-1]).max(initial=0)
        if starts_well and over[[0, -1]].max() < SHORT_END and inner < SHORT_END / 2:
            return True
    return False
