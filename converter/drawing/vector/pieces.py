"""A path's spans as the lines, arcs and curves that they were before they were printed."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import overload

import numpy as np

from converter.page.artwork import Span, Subpath
from converter.runtime.arrays import Floats, Points
from exporters.model.shapes import Arc, Line, Point, Spline

Piece = Line | Arc | Spline  # a spline of one span

# Printer drivers round points to a grid as coarse as 600 dpi, so they are this far out, on paper.
ROUNDING_MM = 0.03
# In units of that rounding: how straight a line is, how round a Bezier arc, and how far a chord
# may cut into the arc that it stands for.
STRAIGHT, ROUND, DEEPEST_CHORD = 0.5, 0.15, 6.0
BEZIER_ARC_ERROR = 4e-4  # of the radius: no cubic follows a quarter circle much better
LEAST_CHORDS = 3
CORNER = math.radians(21)  # so a polygon of up to 17 sides is meant as one
SMOOTH = math.radians(2)
FLATTEST_SWEEP = 1e-3
MOST_OUT_OF_ROUND_SHARE = 0.15  # of the radius, where that is less than the rounding
MOST_TURNING_RATIO = 1.01  # of all turns to the sweep: an arc does not double back
MOST_HALVINGS = 6


def xy(z: complex) -> Point:
    return float(z.real), float(z.imag)


def ends_of(piece: Piece) -> tuple[Point, Point]:
    return (
        (piece.controls[0], piece.controls[-1])
        if isinstance(piece, Spline)
        else (piece.start, piece.end)
    )


def points_at(piece: Piece, shares: Floats) -> Points:
    if isinstance(piece, Spline):
        return bezier_at([complex(*control) for control in piece.controls], shares)
    start, end = complex(*piece.start), complex(*piece.end)
    if isinstance(piece, Arc):
        half = piece.sweep / 2
        turned = np.sin(shares * half) / math.sin(half) * np.exp(1j * (shares - 1) * half)
        return np.asarray(start + (end - start) * turned, np.complex128)
    return np.asarray(start + (end - start) * shares, np.complex128)


def bezier_at(span: Sequence[complex], t: Floats) -> Points:
    a, b, c, d = span
    points = (1 - t) ** 3 * a + 3 * (1 - t) * t * ((1 - t) * b + t * c) + t**3 * d
    return np.asarray(points, np.complex128)


def points_of(subpath: Subpath, rounding: float) -> Points:
    """Its corners, and points along its curves."""
    points = [subpath[0][0]]
    for span in subpath:
        if len(span) == 4:
            bend = 6 * max(abs(a - 2 * b + c) for a, b, c in (span[:3], span[1:]))
            steps = min(max(4, math.ceil(math.sqrt(bend / (8 * ROUND * rounding)))), 200)
            points += bezier_at(span, np.arange(1, steps) / steps).tolist()
        points.append(span[-1])
    return np.array(points)


def pieces_of(subpath: Subpath, rounding: float) -> list[Piece]:
    """Each starts exactly where the one before it ends."""
    pieces: list[Piece] = []
    for length, group in groupby((span for span in subpath if len(set(span)) > 1), len):
        spans = list(group)
        if length == 4:
            pieces += _from_beziers(spans, rounding)
        else:
            pieces += from_chords(np.array([spans[0][0], *(end for _, end in spans)]), rounding)
    return pieces


def from_chords(points: Points, rounding: float) -> list[Line | Arc]:
    """Many programs print an arc as a run of short lines."""
    if len(points) == 2:
        return [Line(xy(points[0]), xy(points[1]))]
    chords = np.diff(points)
    # Rounding turns a short chord at random.
    slack = CORNER + 2 * rounding / np.minimum(np.abs(chords[1:]), np.abs(chords[:-1]))
    corners = np.flatnonzero(np.abs(np.angle(chords[1:] / chords[:-1])) > slack) + 1
    pieces: list[Line | Arc] = []
    for first, last in pairwise([0, *corners.tolist(), len(chords)]):
        while first < last:
            count, found = _longest_fit(points[first : last + 1], rounding)
            pieces += found
            first += count
    return pieces


def fit_one(points: Points, rounding: float) -> list[Line | Arc]:
    """The line or arc through all these points, or nothing. A whole circle is two arcs."""
    if is_straight(points, STRAIGHT * rounding):
        return [Line(xy(points[0]), xy(points[-1]))]
    if len(points) <= LEAST_CHORDS:
        return []
    near = points - points.mean()
    terms = np.column_stack([near.real, near.imag, np.ones(len(near))])
    (x, y, _), *_ = np.linalg.lstsq(2 * terms, np.abs(near) ** 2)
    spokes = near - complex(x, y)
    radius, turns = np.abs(spokes).mean(), np.angle(spokes[1:] * spokes[:-1].conj())
    sweep = float(turns.sum())
    if np.abs(np.abs(spokes) - radius).max() > min(rounding, MOST_OUT_OF_ROUND_SHARE * radius):
        return []
    if (
        np.abs(turns).sum() > MOST_TURNING_RATIO * abs(sweep)
        or not FLATTEST_SWEEP < abs(sweep) < math.tau + 1e-6
    ):
        return []
    start, end = xy(points[0]), xy(points[-1])
    if start == end:
        far, half = xy(points[0] - 2 * spokes[0]), math.copysign(math.pi, sweep)
        return [Arc(start, far, half), Arc(far, end, half)]
    return [Arc(start, end, sweep)] if abs(sweep) < math.tau - FLATTEST_SWEEP else []


def is_straight(points: Points, tolerance: float) -> bool:
    chord = points[-1] - points[0]
    if not chord:
        return False
    along = (points - points[0]) * abs(chord) / chord
    return bool(np.abs(along.imag).max() <= tolerance and np.diff(along.real).min() > -tolerance)


def as_arcs(piece: Piece, rounding: float, halvings: int = 0) -> list[Line | Arc]:
    """For a fill, whose outline can hold no spline."""
    if not isinstance(piece, Spline):
        return [piece]
    found, miss = _through_middle([complex(*control) for control in piece.controls], rounding)
    if miss <= 2 * ROUND * rounding or halvings == MOST_HALVINGS:
        return [found] * (found.start != found.end)
    halves = part_of(piece, 0, 0.5), part_of(piece, 0.5, 1)
    return [arc for half in halves for arc in as_arcs(half, rounding, halvings + 1)]


@overload
def part_of(piece: Line | Arc, first: float, last: float) -> Line | Arc: ...
@overload
def part_of(piece: Spline, first: float, last: float) -> Spline: ...
def part_of(piece: Piece, first: float, last: float) -> Piece:
    """Between two shares of the way along. An end that stays is kept exactly."""
    ends, (start, end) = ends_of(piece), points_at(piece, np.array([first, last])).tolist()
    begins, finishes = xy(start) if first else ends[0], xy(end) if last < 1 else ends[1]
    if isinstance(piece, Line):
        return Line(begins, finishes)
    if isinstance(piece, Arc):
        return Arc(begins, finishes, piece.sweep * (last - first))
    a, b, c = np.diff([complex(*control) for control in piece.controls]) * (last - first)
    out, back = ((1 - t) ** 2 * a + 2 * t * (1 - t) * b + t * t * c for t in (first, last))
    return Spline((begins, xy(start + out), xy(end - back), finishes))


def _longest_fit(points: Points, rounding: float) -> tuple[int, list[Line | Arc]]:
    """How many chords from the start make one line or arc, and that piece."""
    best: list[Line | Arc] = [Line(xy(points[0]), xy(points[1]))]
    fits, fails, count = 1, len(points), len(points) - 1
    while fails - fits > 1:
        found = fit_one(points[: count + 1], rounding)
        if found and _cuts_little(found[0], points[: count + 1], rounding):
            fits, best = count, found
        elif count == 2 and fails > LEAST_CHORDS:
            count = LEAST_CHORDS  # too few for an arc, which says nothing of more
            continue
        else:
            fails = count
        count = min(2 * fits + 1, (fits + fails) // 2)
    return fits, best


def _cuts_little(piece: Line | Arc, points: Points, rounding: float) -> bool:
    """Chords of one arc are about equally long. A much longer one is a line that leads into it."""
    if isinstance(piece, Line):
        return True
    chords = np.abs(np.diff(points))
    depth = chords.max() ** 2 / (8 * piece.radius)
    even = chords.max() < 2 * np.median(chords) + 2 * rounding
    return bool(depth < (DEEPEST_CHORD if even else ROUND) * rounding)


def _from_beziers(spans: list[Span], rounding: float) -> Iterator[Piece]:
    """A short span of a free curve is nearly an arc too, so a smooth run is judged as a whole."""
    breaks = [at for at in range(1, len(spans)) if not _runs_on(spans[at - 1], spans[at])]
    for first, stop in pairwise([0, *breaks, len(spans)]):
        fits = [_through_middle(span, rounding) for span in spans[first:stop]]
        if all(miss <= _allowed_miss(piece, rounding) for piece, miss in fits):
            yield from (piece for piece, _ in fits)
        else:
            yield from (Spline(tuple(map(xy, span))) for span in spans[first:stop])


def _allowed_miss(piece: Line | Arc, rounding: float) -> float:
    if isinstance(piece, Line):
        return ROUND * rounding
    return ROUND * rounding + BEZIER_ARC_ERROR * min(
        piece.radius, math.dist(piece.start, piece.end)
    )


def _runs_on(span: Span, following: Span) -> bool:
    arriving, leaving = span[3] - span[2], following[1] - following[0]
    return bool(arriving and leaving) and abs(cmath.phase(leaving / arriving)) < SMOOTH


def _through_middle(span: Sequence[complex], rounding: float) -> tuple[Line | Arc, float]:
    """The line or arc through a curve's ends and middle, and how far the curve strays from it."""
    start, end, points = span[0], span[-1], bezier_at(span, np.linspace(0, 1, 11))
    line, middle = Line(xy(start), xy(end)), complex(points[5])
    if is_straight(points, ROUND * rounding / 4):
        return line, 0.0
    sweep = 2 * cmath.phase((end - middle) * (middle - start).conjugate())
    if start == end or not FLATTEST_SWEEP < abs(sweep) < math.tau - FLATTEST_SWEEP:
        return line, math.inf
    arc = Arc(xy(start), xy(end), sweep)
    return arc, float(np.abs(np.abs(points - complex(*arc.centre)) - arc.radius).max())
