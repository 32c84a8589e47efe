"""Join the broken lines that the ink network sees, though they keep no rhythm that shows it.

They are too short, too faint, spaced by eye, or cut up by other lines.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from converter.drawing.dashes.line_types import Pattern, index_of
from converter.drawing.dashes.lookalikes import are_marks, is_hatching
from converter.drawing.fitting.curves import Curve
from converter.drawing.fitting.pruning import measure_ink
from converter.drawing.fitting.sketch import (
    Sketch,
    lengths_of,
    robust_fit,
    samples_of,
    set_curve,
    take_over,
)
from converter.drawing.joints.junctions import Joints
from converter.runtime.arrays import Floats, Indices, Points
from converter.runtime.bitmaps import Bitmap
from converter.strokes.polygons import control_polygon
from converter.strokes.shades import Shades, darknesses_at
from converter.strokes.tracking import LineModel, track_segments

SHORTEST_COURSE_PENS = 8
# A piece is a dash if this share of it lies along the course.
LEAST_SHARE_ALONG = 0.6
ACROSS_SHARE = 0.06  # of its length, beyond its width, that it may run across the course
# How near to its line a dash lies, plus a pixel, and the share of samples that must.
SLACK_PENS = 0.5
ON_LINE_QUANTILE = 0.9
# A gap keeps less than this share of the dashes' darkness.
GAP_SHARE = 0.62
DASH_DARKNESS_QUANTILE = 0.7
FEWEST_GAPS = 2
LEAST_INKED_SHARE = 0.3
# A chain line's long dashes are this many times its short ones.
CHAIN_RATIO = 3


def shares_in_band(sketch: Sketch, band: Bitmap) -> Floats:
    """For each piece, how much of it the network takes for a broken line."""
    points, count = sketch.trails.points, len(sketch.pieces)
    rows = np.rint(points.imag).astype(np.int32).clip(0, band.shape[0] - 1)
    inside = band[rows, np.rint(points.real).astype(np.int32).clip(0, band.shape[1] - 1)]
    totals = np.bincount(sketch.owners, minlength=count)
    return np.bincount(sketch.owners[inside], minlength=count) / np.maximum(totals, 1)


def join_along_band(
    sketch: Sketch, joints: Joints, band: Bitmap, shades: Shades, patterns: list[Pattern]
) -> None:
    """Adds to `patterns` those that are new."""
    pieces, trails = sketch.pieces, sketch.trails
    near_band = np.flatnonzero((shares_in_band(sketch, band) > 0)[sketch.owners])
    tree = KDTree(trails.points[near_band].view(np.float64).reshape(-1, 2))
    for course in _straight_courses(band, sketch.noise.pen):
        slack = SLACK_PENS * sketch.noise.pen + 1
        found = tree.query_ball_point(course.view(np.float64).reshape(-1, 2), slack)
        members = _dashes_among(
            sketch, near_band[np.unique(np.concatenate(found)).astype(int)], course
        )
        known = [each for each in members if pieces["pattern"][each] >= 0]
        if not members or members == known[:1] or pieces["curvature"][known].any():
            continue
        samples = np.concatenate([samples_of(pieces, each) for each in members])
        line = robust_fit(trails.points[samples], trails.weights[samples], False)
        offsets = (trails.points[samples] - line[0]) / line[1]
        if np.quantile(np.abs(offsets.imag), ON_LINE_QUANTILE) > slack:
            continue
        if known:
            pattern = pieces["pattern"][known[0]]
        else:
            width = float(np.median(trails.widths[samples]))
            rhythm = _rhythm(shades, line, offsets.real, width)
            if rhythm is None or is_hatching(sketch, line):
                continue
            order = np.argsort((pieces["anchor"][members] / line[1]).real)
            if are_marks(sketch, joints, 2 * np.array(members)[order]):
                continue
            pattern = index_of(rhythm, patterns)
        for other in members[1:]:
            take_over(pieces, sketch.owners, members[0], other)
        set_curve(pieces[members[0]], line, trails, samples)
        measure_ink(sketch, members[0])
        pieces["pattern"][members[0]] = pattern


def _straight_courses(band: Bitmap, pen: float) -> Iterator[Points]:
    shortest = SHORTEST_COURSE_PENS * pen
    for segment in track_segments(band, LineModel(3 * pen + 4, shortest, 5 * pen, 12 * pen)):
        for first, last in pairwise(control_polygon(segment.points, 0.5 * pen + 1)):
            if abs(segment.points[last] - segment.points[first]) >= shortest:
                yield np.ascontiguousarray(segment.points[first : last + 1])


def _dashes_among(sketch: Sketch, samples: Indices, course: Points) -> list[int]:
    """The owners of the samples that run along the course, the longest first."""
    pieces, heading = sketch.pieces, (course[-1] - course[0]) / abs(course[-1] - course[0])
    members = []
    for owner, count in zip(*np.unique(sketch.owners[samples], return_counts=True), strict=True):
        piece, own = pieces[owner], samples_of(pieces, owner)
        across = np.ptp((sketch.trails.points[own] / heading).imag)
        is_along = across < piece["width"] + ACROSS_SHARE * (piece["span"][1] - piece["span"][0])
        is_within = piece["pattern"] >= 0 or count >= LEAST_SHARE_ALONG * len(own)
        if piece["alive"] and not piece["closed"] and is_along and is_within:
            members.append(int(owner))
    return [members[at] for at in np.argsort(-lengths_of(pieces[members]), kind="stable")]


def _rhythm(shades: Shades, line: Curve, alongs: Floats, width: float) -> Pattern | None:
    """From the darkness along the line, since the threshold may have closed its gaps."""
    points = line[0] + line[1] * np.arange(alongs.min(), alongs.max(), 0.5)
    if len(points) < 2 * SHORTEST_COURSE_PENS * width:
        return None
    probes = points + 1j * line[1] * np.array([[-0.5], [0], [0.5]]) * max(width / 2, 1)
    darkness = np.rint(darknesses_at(shades, probes.ravel())).reshape(probes.shape).max(axis=0)
    inked = darkness > GAP_SHARE * np.quantile(darkness, DASH_DARKNESS_QUANTILE)
    runs = np.diff([0, *np.flatnonzero(np.diff(inked)) + 1, len(inked)]) / 2
    dashes, gaps = runs[1 - inked[0] :: 2], runs[int(inked[0]) :: 2]
    if len(gaps) < FEWEST_GAPS or inked.mean() < LEAST_INKED_SHARE:
        return None
    # A pattern runs between the pen's centres.
    short, usual, long = np.maximum(np.quantile(dashes, (0.2, 0.5, 0.8)) - width, 0).tolist()
    gap = float(np.median(gaps)) + width
    return (long, gap, short, gap) if long > CHAIN_RATIO * (short + width) else (usual, gap)
