"""Cut each trail into the lines and arcs that describe it most cheaply."""

import numpy as np

from converter.drawing.fitting.curves import (
    MOMENTS,
    add_moments,
    best_circle,
    fit_curve,
    line_error,
    offset_of,
)
from converter.drawing.fitting.noise import ARC_PRICE, LINE_PRICE, Noise, misfit
from converter.runtime.arrays import Floats, Floats32, Indices, Mask, Points
from converter.runtime.compiled import compiled, inner, lean_inner
from converter.runtime.parallel import in_spans
from converter.strokes.polygons import control_polygon
from converter.strokes.trails import Trails

# Thinning rounds every corner; an arc tighter than this many pen widths is such a corner.
TIGHTEST_RADIUS_PENS = 0.6
TRAILS_AT_A_TIME = 500
# A stretch starts within this many break points of its end, or carries on the best one so far.
LOOK_BACK = 48


def split_trails(trails: Trails, noise: Noise) -> tuple[Indices, Mask]:
    """The bounds of the stretches among the samples, and which stretches are arcs."""

    def split_some(first: int, stop: int) -> tuple[Indices, Mask]:
        return _split_trails(trails._replace(bounds=trails.bounds[first : stop + 1]), noise)

    stops, arcs = zip(*in_spans(split_some, len(trails.bounds) - 1, TRAILS_AT_A_TIME), strict=True)
    return np.concatenate([trails.bounds[:1], *stops]), np.concatenate(arcs)


@compiled
def _split_trails(trails: Trails, noise: Noise) -> tuple[Indices, Mask]:
    bounds, arcs = [0], [False]
    for trail in range(len(trails.bounds) - 1):
        first, stop = trails.bounds[trail], trails.bounds[trail + 1]
        cuts, bent = split(trails.points[first:stop], trails.weights[first:stop], noise)
        for stretch in range(len(bent)):
            bounds.append(first + cuts[stretch + 1])
            arcs.append(bent[stretch])
    return np.array(bounds)[1:], np.array(arcs)[1:]


@compiled
def split(points: Points, weights: Floats32, noise: Noise) -> tuple[Indices, Mask]:
    """A dynamic programme over likely break points, each of which is then moved to its best."""
    breaks = _likely_breaks(points, noise)
    costs = np.full(len(breaks), np.inf)
    previous, bent = np.zeros(len(breaks), np.int64), np.zeros(len(breaks), np.bool_)
    counts = np.zeros(len(breaks), np.int64)
    costs[0] = 0
    sums = np.zeros(MOMENTS)
    running, running_from = np.zeros(MOMENTS), 0
    for last in range(1, len(breaks)):
        if previous[last - 1] != running_from:
            running[:], running_from = 0, previous[last - 1]
            _add_stretch(
                running,
                points,
                weights,
                breaks[running_from],
                breaks[last - 1],
                points[breaks[running_from]],
            )
        _add_stretch(
            running, points, weights, breaks[last - 1], breaks[last], points[breaks[running_from]]
        )
        cost, bent[last] = cheapest_shape(running, breaks[last] - breaks[running_from], noise)
        costs[last], previous[last] = costs[running_from] + cost, running_from
        sums[:] = 0
        for first in range(last - 1, max(last - LOOK_BACK, 0) - 1, -1):
            _add_stretch(
                sums, points, weights, breaks[first], breaks[first + 1], points[breaks[last] - 1]
            )
            if costs[first] + LINE_PRICE >= costs[last]:
                continue
            cost, is_arc = cheapest_shape(sums, breaks[last] - breaks[first], noise)
            if costs[first] + cost < costs[last]:
                costs[last], previous[last], bent[last] = costs[first] + cost, first, is_arc
            elif costs[first] + cost > costs[last] + 15 * ARC_PRICE:
                break  # a longer stretch can only fit worse
        counts[last] = counts[previous[last]] + 1
    cuts, arcs = np.zeros(counts[-1] + 1, np.int64), np.empty(counts[-1], np.bool_)
    last = len(breaks) - 1
    while last:
        cuts[counts[last]], arcs[counts[last] - 1] = breaks[last], bent[last]
        last = previous[last]
    for cut in range(1, len(arcs)):
        cuts[cut] = _best_cut(points, weights, cuts[cut - 1 : cut + 2], arcs[cut - 1 : cut + 1])
    return cuts, arcs


@lean_inner
def _add_stretch(
    sums: Floats, points: Points, weights: Floats32, first: int, stop: int, origin: complex
) -> None:
    for at in range(first, stop):
        add_moments(sums, points[at] - origin, weights[at])


@lean_inner
def cheapest_shape(sums: Floats, samples: int, noise: Noise) -> tuple[float, bool]:
    """The cost of the better of a line and an arc, and whether that is the arc."""
    line = LINE_PRICE + misfit(line_error(sums), samples, noise)
    if line <= ARC_PRICE or samples < 6:
        return line, False
    _, radius, error = best_circle(sums)
    arc = ARC_PRICE + misfit(error, samples, noise)
    if arc < line and radius >= TIGHTEST_RADIUS_PENS * noise.pen:
        return arc, True
    return line, False


@inner
def _likely_breaks(points: Points, noise: Noise) -> Indices:
    """The corners of the control polygon, and places between them where a fillet might start."""
    corners = control_polygon(points, 0.3 + 2 * noise.jitter)
    breaks = [0]
    for side in range(len(corners) - 1):
        start, stop = corners[side], corners[side + 1]
        length, step = stop - start, max(2, int(noise.pen / 2))
        for at in (start + 2 * step, start + length // 2, stop - 3 * step, stop - step, stop):
            if breaks[-1] + 2 <= at <= min(stop, len(points) - 2):
                breaks.append(at)
    breaks.append(len(points))
    return np.array(breaks)


@inner
def _best_cut(points: Points, weights: Floats32, cuts: Indices, bent: Mask) -> int:
    first, cut, stop = cuts[0], cuts[1], cuts[2]
    before = fit_curve(points[first:cut], weights[first:cut], bent[0])
    after = fit_curve(points[cut:stop], weights[cut:stop], bent[1])
    reach = min(cut - first, stop - cut) // 2
    best, least, gain = cut - reach, 0.0, 0.0
    for at in range(cut - reach, cut + reach):
        gain += offset_of(before, points[at]) ** 2 - offset_of(after, points[at]) ** 2
        if gain < least:
            best, least = at + 1, gain
    return int(best)
