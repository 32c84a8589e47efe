"""Join pieces that touch, and make the simplest shapes of them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
from scipy.spatial import KDTree

from converter.drawing.curves.ellipses import fit_ellipse
from converter.drawing.vector.pieces import (
    BEZIER_ARC_ERROR,
    ROUND,
    STRAIGHT,
    Piece,
    ends_of,
    is_straight,
    points_at,
    xy,
)
from exporters.model.shapes import Arc, Circle, Ellipse, Line, Point, Polyline, Spline

Run = list[Piece]  # each starts where the one before it ends
Stroke = Line | Arc | Circle | Ellipse | Spline | Polyline

TOUCHING = 1.0  # of the page's rounding


def joined(runs: Sequence[Run], rounding: float) -> Iterator[tuple[int, Run]]:
    """Where just two ends meet, their runs become one. Each comes with its first run's index."""
    ends = np.array([(ends_of(run[0])[0], ends_of(run[-1])[1]) for run in runs]).reshape(-1, 2)
    distances, nearest = KDTree(ends).query(ends, 3, distance_upper_bound=TOUCHING * rounding)
    alone_together = np.isfinite(distances).sum(axis=1) == 2
    mates = np.where(alone_together, nearest[:, :2].sum(axis=1) - np.arange(len(ends)), -1)
    mates = np.where(mates[mates] == np.arange(len(ends)), mates, -1).tolist()
    used = [False] * len(runs)
    loose = [end for end, mate in enumerate(mates) if mate < 0]
    for first in [*loose, *range(0, len(ends), 2)]:
        route: Run = []
        end = first
        while end >= 0 and not used[end // 2]:
            used[end // 2] = True
            run = (
                [_reversed(piece) for piece in runs[end // 2][::-1]] if end % 2 else runs[end // 2]
            )
            route += [_from(run[0], ends_of(route[-1])[1]), *run[1:]] if route else run
            end = mates[end ^ 1]
        if len(route) > 1 and end == first:
            route[0] = _from(route[0], ends_of(route[-1])[1])
        if route := [p for p in route if isinstance(p, Spline) or p.start != p.end]:
            yield first // 2, route


def shapes_of(run: Run, rounding: float) -> Iterator[Stroke]:
    kinds = [isinstance(piece, Spline) for piece in run]
    if len(set(kinds)) > 1 and ends_of(run[0])[0] == ends_of(run[-1])[1]:
        turn = kinds.index(not kinds[0])  # so that a ring is not cut in the middle of a kind
        run = run[turn:] + run[:turn]
    for is_spline, group in groupby(run, lambda piece: isinstance(piece, Spline)):
        pieces = list(group)
        if is_spline:
            yield _curve([piece for piece in pieces if isinstance(piece, Spline)], rounding)
        else:
            shape = outline_of([p for p in pieces if not isinstance(p, Spline)], rounding)
            yield (
                shape.pieces[0] if isinstance(shape, Polyline) and len(shape.pieces) == 1 else shape
            )


def outline_of(pieces: Sequence[Line | Arc], rounding: float) -> Polyline | Circle:
    """Neighbours on one line or one circle become one piece."""
    closed = pieces[0].start == pieces[-1].end
    if closed and (circle := _circle(pieces, rounding)):
        return circle
    merged = [pieces[0]]
    for piece in pieces[1:]:
        whole = _merged(merged[-1], piece, rounding)
        merged[-1:] = [whole] if whole else [merged[-1], piece]
    if closed and len(merged) > 2 and (whole := _merged(merged[-1], merged[0], rounding)):
        merged = [whole, *merged[1:-1]]
    return Polyline(tuple(merged))


def _circle(pieces: Sequence[Line | Arc], rounding: float) -> Circle | None:
    arcs = [piece for piece in pieces if isinstance(piece, Arc)]
    if len(arcs) < len(pieces) or abs(sum(arc.sweep for arc in arcs)) < 6:
        return None
    weights = [abs(arc.sweep) for arc in arcs]
    centre = complex(np.average([complex(*arc.centre) for arc in arcs], weights=weights))
    radius = float(np.mean([abs(complex(*arc.start) - centre) for arc in arcs]))
    return Circle(xy(centre), radius) if _lie_on(arcs, centre, radius, rounding) else None


def _merged(one: Line | Arc, other: Line | Arc, rounding: float) -> Line | Arc | None:
    if isinstance(one, Line) and isinstance(other, Line):
        corners = np.array([complex(*each) for each in (one.start, one.end, other.end)])
        return Line(one.start, other.end) if is_straight(corners, STRAIGHT * rounding / 2) else None
    if isinstance(one, Line) or isinstance(other, Line) or one.sweep * other.sweep < 0:
        return None
    whole = Arc(one.start, other.end, one.sweep + other.sweep)
    if whole.start == whole.end or abs(whole.sweep) >= math.tau:
        return None
    return whole if _lie_on((one, other), complex(*whole.centre), whole.radius, rounding) else None


def _lie_on(arcs: Sequence[Arc], centre: complex, radius: float, rounding: float) -> bool:
    points = [complex(*arc.at(share)) for arc in arcs for share in (0, 0.5, 1)]
    return all(
        abs(abs(z - centre) - radius) < min(STRAIGHT * rounding, radius / 20) for z in points
    )


def _curve(spans: list[Spline], rounding: float) -> Ellipse | Spline:
    spline = Spline((spans[0].controls[0], *(z for span in spans for z in span.controls[1:])))
    if not 2 <= len(spans) <= 16:
        return spline
    points = np.concatenate([points_at(span, np.linspace(0, 1, 9)) for span in spans])
    start, end = complex(points[0]), complex(points[-1])
    fit = fit_ellipse(
        points, np.ones(len(points), np.float32), None if start == end else (start, end)
    )
    exact = fit and fit[1] < (ROUND * rounding + BEZIER_ARC_ERROR * math.hypot(*fit[0].major)) / 2
    return fit[0] if fit and exact else spline


def _reversed(piece: Piece) -> Piece:
    if isinstance(piece, Spline):
        return Spline(piece.controls[::-1])
    return (
        Line(piece.end, piece.start)
        if isinstance(piece, Line)
        else Arc(piece.end, piece.start, -piece.sweep)
    )


def _from(piece: Piece, start: Point) -> Piece:
    return (
        Spline((start, *piece.controls[1:]))
        if isinstance(piece, Spline)
        else replace(piece, start=start)
    )
