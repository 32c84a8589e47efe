"""Replace runs of arcs by the ellipse or spline that they only approximate."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from converter.drawing.curves.ellipses import fit_ellipse
from converter.drawing.curves.splines import fit_spline
from converter.drawing.fitting.curves import along_of
from converter.drawing.fitting.noise import misfit
from converter.drawing.fitting.routes import follow, linked, links_between
from converter.drawing.fitting.sketch import Sketch, curve_of, lengths_of, samples_of
from converter.drawing.joints.junctions import Joints
from converter.runtime.arrays import Floats, Floats32, Indices, Mask, Points
from converter.runtime.compiled import compiled
from exporters.model.shapes import Ellipse, Spline

# Pieces that meet at a smaller angle than this, in radians, may be one smooth curve.
SMOOTH_TURN = 0.4
SHORTEST_ELLIPSE_PENS = 16
SHORTEST_SPLINE_PENS = 30
MOST_ARCS_IN_AN_ELLIPSE = 24
MOST_ARCS_IN_A_SPLINE = 40
FEWEST_PIECES_IN_A_SPLINE = 4
LEAST_ARC_SHARE = 0.5  # of those pieces
CLOSE_FIT_JITTERS = 1.5  # a spline this close needs no more spans
MOST_SAMPLES = 400
# A ring that is this much spline is one closed spline, flat places and all.
FREE_RING_SHARE = 0.8
OVERFIT = 2.5
EASING = 2.5
SHORTEST_RULED_PENS = 6
LEAST_RULED_SHARE = 0.6  # of the lengths of both its neighbours together
OBLIQUE = math.radians(4)


@dataclass(frozen=True)
class SmoothCurve:
    shape: Ellipse | Spline
    pieces: Indices


@dataclass(frozen=True)
class _Stretch:
    """The samples of consecutive pieces, in order."""

    points: Points
    weights: Floats32
    places: Floats  # from 0 to 1, hurrying through the bends
    ends: tuple[complex, complex]
    allowed: float  # the root mean square miss that would be as good as the pieces'


def find_smooth_curves(sketch: Sketch, joints: Joints) -> list[SmoothCurve]:
    """The pieces that the curves replace are no longer alive afterwards."""
    pieces, lengths = sketch.pieces, lengths_of(sketch.pieces)
    solid = pieces["alive"] & ~pieces["closed"] & (pieces["pattern"] < 0)
    links = links_between(joints.points, solid)
    turns = pieces["curvature"][:, None] * pieces["span"]
    outward = (pieces["heading"][:, None] * np.exp(1j * turns) * [-1, 1]).ravel()
    links[np.abs(np.angle(-outward * outward[links].conj())) > SMOOTH_TURN] = -1
    curves: list[SmoothCurve] = []
    for route in follow(links, linked(links)):
        run = np.array(route)
        if len(run) >= 2 and lengths[run // 2].sum() >= SHORTEST_ELLIPSE_PENS * sketch.noise.pen:
            curves += _curves_in(sketch, joints, run, lengths)
    for curve in curves:
        pieces["alive"][curve.pieces] = False
    return curves


def _curves_in(
    sketch: Sketch, joints: Joints, run: Indices, lengths: Floats
) -> Iterator[SmoothCurve]:
    whole = joints.points[run[0]] == joints.points[run[-1] ^ 1]
    if whole and (ellipse := _ellipse(sketch, joints, run, lengths)):
        yield ellipse
        return
    parts = _between_straights(sketch, run, lengths, whole)
    curves = [
        curve
        for part in parts
        for start in range(0, len(part), MOST_ARCS_IN_A_SPLINE)
        for arcs in [part[start : start + MOST_ARCS_IN_A_SPLINE]]
        if (
            curve := _ellipse(sketch, joints, arcs, lengths)
            or _spline(sketch, joints, arcs, lengths)
        )
    ]
    free = sum(lengths[each.pieces].sum() for each in curves if isinstance(each.shape, Spline))
    is_free_ring = whole and FREE_RING_SHARE < free / lengths[run // 2].sum() < 1 - 1e-9
    ring = _spline(sketch, joints, run, lengths) if is_free_ring else None
    yield from [ring] if ring else curves


def _between_straights(sketch: Sketch, run: Indices, lengths: Floats, ring: bool) -> list[Indices]:
    """Cut out the lines that were ruled: those at an end, or longer than the pieces beside them."""
    straight, length = sketch.pieces["curvature"][run // 2] == 0, lengths[run // 2]
    ruled = straight & (length > LEAST_RULED_SHARE * (np.roll(length, 1) + np.roll(length, -1)))
    square = np.abs((sketch.pieces["heading"][run // 2] ** 2).imag) < math.sin(2 * OBLIQUE)
    square[[0, -1]] &= ring
    ruled &= ~_eases_into_a_bend(sketch, run, ring)
    ruled |= straight & square & (length > SHORTEST_RULED_PENS * sketch.noise.pen)
    if ring and ruled.any():
        run, ruled = np.roll(run, -ruled.argmax()), np.roll(ruled, -ruled.argmax())
    cuts = [-1, *np.flatnonzero(ruled).tolist(), len(run)]
    return [run[before + 1 : after] for before, after in pairwise(cuts)]


def _eases_into_a_bend(sketch: Sketch, run: Indices, ring: bool) -> Mask:
    """Which pieces lead through a gentle arc to a tight one, as no fillet does."""
    pieces = sketch.pieces[run // 2]
    bends = np.pad(
        pieces["curvature"] * (1 - 2 * (run & 1)), 2, mode="wrap" if ring else "constant"
    )
    eases = np.zeros(len(run), bool)
    for near, far in ((bends[1:-3], bends[:-4]), (bends[3:-1], bends[4:])):
        eases |= (near * far >= 0) & (np.abs(far) > EASING * np.abs(near))
    return eases


def _ellipse(sketch: Sketch, joints: Joints, run: Indices, lengths: Floats) -> SmoothCurve | None:
    bent = sketch.pieces["curvature"][run // 2] > 0
    one_way = len(set((run[bent] & 1).tolist())) == 1
    short = lengths[run // 2].sum() < SHORTEST_ELLIPSE_PENS * sketch.noise.pen
    if not (3 <= len(run) <= MOST_ARCS_IN_AN_ELLIPSE and bent.sum() >= 2 and one_way) or short:
        return None
    stretch = _stretch(sketch, joints, run)
    ends = stretch.ends if stretch.ends[0] != stretch.ends[1] else None
    fit = fit_ellipse(stretch.points, stretch.weights, ends)
    return SmoothCurve(fit[0], run // 2) if fit and fit[1] <= stretch.allowed else None


def _spline(sketch: Sketch, joints: Joints, run: Indices, lengths: Floats) -> SmoothCurve | None:
    arcs = np.count_nonzero(sketch.pieces["curvature"][run // 2])
    short = lengths[run // 2].sum() < SHORTEST_SPLINE_PENS * sketch.noise.pen
    if len(run) < FEWEST_PIECES_IN_A_SPLINE or arcs < LEAST_ARC_SHARE * len(run) or short:
        return None
    stretch = _stretch(sketch, joints, run)
    allowed = math.hypot(stretch.allowed, 0.7 * sketch.noise.jitter)
    # A span takes two numbers and an arc three, so more spans than this would be no simpler.
    for spans in (math.ceil(0.6 * len(run)), len(run), 3 * len(run) // 2 - 1):
        shape, error = fit_spline(
            stretch.points, stretch.weights, stretch.places, stretch.ends, spans
        )
        if error <= min(CLOSE_FIT_JITTERS * sketch.noise.jitter, allowed):
            break
    return SmoothCurve(shape, run // 2) if error <= allowed else None


def _stretch(sketch: Sketch, joints: Joints, run: Indices) -> _Stretch:
    samples, places, error = _place_samples(sketch, run)
    order = np.argsort(places, kind="stable")
    samples, places = samples[order], places[order]
    # The pieces fit their own noise a little, with each number that they are free to choose.
    overfit = OVERFIT * 3 * len(run) / len(samples) / misfit(1.0, 0, sketch.noise)
    stride = 1 + len(samples) // max(MOST_SAMPLES, 20 * len(run))
    samples, places = samples[::stride], places[::stride]
    ends = complex(joints.points[run[0]]), complex(joints.points[run[-1] ^ 1])
    allowed = math.sqrt(error**2 + overfit)
    return _Stretch(
        sketch.trails.points[samples], sketch.trails.weights[samples], places, ends, allowed
    )


@compiled
def _place_samples(sketch: Sketch, run: Indices) -> tuple[Indices, Floats, float]:
    """The samples of a run, their places along it, and their miss from its pieces."""
    samples, places = [0], [0.0]
    passed = squares = 0.0
    for end in run:
        piece = sketch.pieces[end // 2]
        length = max(piece["span"][1] - piece["span"][0], 1.0)
        share = length**0.7
        for sample in samples_of(sketch.pieces, end // 2):
            along = along_of(curve_of(piece), sketch.trails.points[sample]) - piece["span"][0]
            part = min(max(along / length, 0.0), 1.0)
            samples.append(sample)
            places.append(passed + share * (1 - part if end & 1 else part))
            squares += piece["error"] ** 2
        passed += share
    miss = math.sqrt(squares / (len(samples) - 1))
    return np.array(samples)[1:], np.array(places)[1:] / passed, miss
