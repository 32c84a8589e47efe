"""Rows of strokes that keep a rhythm and yet are no dashed lines."""

import numpy as np

from converter.drawing.fitting.curves import Curve
from converter.drawing.fitting.grid import find_near
from converter.drawing.fitting.sketch import Sketch, lengths_of
from converter.drawing.joints.junctions import ON_SIDE, Joints
from converter.runtime.arrays import Indices
from converter.runtime.bitmaps import Bitmap

# A gap this many pen widths wide has room for a figure.
ROOMY_PENS = 6
MOST_PLATES = 3
CROSSED_SHARE, MOST_TRIED_CROSSES = 0.5, 12
SHORTEST_CROSS_PENS = 4
OFF_CENTRE_SHARE, SHORTEST_ARM_SHARE = 0.2, 0.25  # of a bar's length
# Sines: hatching runs well off the sheet's axes, and its lines are parallel.
OBLIQUE = 0.3
PARALLEL = 0.04
REACH_PENS = 32
EVEN_SHARE = 0.08
MOST_SAMPLES = 50_000


def only_looks_dashed(
    sketch: Sketch, joints: Joints, ink: Bitmap, run: Indices, curve: Curve
) -> bool:
    """`run` holds the end by which each stroke is entered."""
    return (
        are_marks(sketch, joints, run)
        or _hold_figures(joints, run, ink, sketch.noise.pen)
        or is_hatching(sketch, curve)
    )


def are_marks(sketch: Sketch, joints: Joints, run: Indices) -> bool:
    """Whether each stroke belongs with another that meets it, and not with the row."""
    return _are_plates(sketch, joints, run) or _are_crosses(sketch, joints, run)


def _are_plates(sketch: Sketch, joints: Joints, run: Indices) -> bool:
    """Whether a short row has a lead on each outer stroke, like the channel of a transistor."""
    return len(run) <= MOST_PLATES and all(_has_lead(sketch, joints, end) for end in run[[0, -1]])


def _has_lead(sketch: Sketch, joints: Joints, end: int) -> bool:
    start, finish, pen = joints.points[end], joints.points[end ^ 1], sketch.noise.pen
    pieces = _pieces_near(sketch, (start + finish) / 2, abs(finish - start) / 2)
    ends = np.concatenate([2 * pieces, 2 * pieces + 1])
    leads = joints.points[ends[joints.mates[ends] == ON_SIDE]]
    before, after = np.abs(leads - start), np.abs(leads - finish)
    on_it = before + after < abs(finish - start) + pen / 4
    return bool((on_it & (np.minimum(before, after) > pen)).any())


def _are_crosses(sketch: Sketch, joints: Joints, run: Indices) -> bool:
    """Whether half the strokes or more are bars of centre marks, as along a row of holes."""
    tried = run[:: len(run) // MOST_TRIED_CROSSES + 1]
    return sum(_is_crossed(sketch, joints, end) for end in tried) >= CROSSED_SHARE * len(tried)


def _is_crossed(sketch: Sketch, joints: Joints, end: int) -> bool:
    """Whether a stroke passes squarely through its middle."""
    start, finish, pen = joints.points[end], joints.points[end ^ 1], sketch.noise.pen
    middle, length = (start + finish) / 2, abs(finish - start)
    if length < SHORTEST_CROSS_PENS * pen:
        return False
    near = _pieces_near(sketch, middle, OFF_CENTRE_SHARE * length + pen)
    near = near[sketch.pieces["alive"][near] & (sketch.pieces["curvature"][near] == 0)]
    ends = (joints.points[np.c_[2 * near, 2 * near + 1]] - middle) / (finish - start)
    square = np.abs(ends.real).max(axis=1) < OFF_CENTRE_SHARE
    arms = np.minimum(ends.imag.max(axis=1), -ends.imag.min(axis=1))
    return bool((square & (arms > SHORTEST_ARM_SHARE)).any())


def _hold_figures(joints: Joints, run: Indices, ink: Bitmap, pen: float) -> bool:
    """Whether the gaps were left for writing, as in a chain of dimensions."""
    starts, finishes = joints.points[run[:-1] ^ 1, None], joints.points[run[1:], None]
    if np.median(np.abs(finishes - starts)) < ROOMY_PENS * pen:
        return False
    sideways = 1j * (finishes - starts) / np.abs(finishes - starts) * pen
    middles = starts + (finishes - starts) * np.linspace(0.25, 0.75, 32)
    probes = np.hstack([middles + sideways * side for side in (-2, 0, 2)])
    rows = np.rint(probes.imag).astype(int).clip(0, ink.shape[0] - 1)
    inked = ink[rows, np.rint(probes.real).astype(int).clip(0, ink.shape[1] - 1)]
    return bool(inked.any(axis=1).mean() > 2 / 3)


def is_hatching(sketch: Sketch, curve: Curve) -> bool:
    """Whether a line is oblique and one of at least four, evenly spaced.

    The stagger of a hatch's dashes names a material, and a line type would lose it.
    """
    anchor, heading, curvature = curve
    if curvature or min(abs(heading.real), abs(heading.imag)) < OBLIQUE:
        return False
    pen = sketch.noise.pen
    reach = REACH_PENS * pen
    pieces = sketch.pieces[_pieces_near(sketch, anchor, 1.5 * reach)]
    places = (pieces["anchor"] - anchor) / heading
    beside = (np.abs(places.imag) < reach) & (np.abs(places.real) < lengths_of(pieces) / 2 + reach)
    near = pieces[beside]
    parallel = near["alive"] & (np.abs((near["heading"] / heading).imag) < PARALLEL)
    offsets = places.imag[beside][parallel & (near["curvature"] == 0)]
    left, right = offsets[offsets > pen], -offsets[offsets < -pen]
    steps = left[(np.abs(left[:, None] / right - 1) < EVEN_SHARE).any(axis=1)]
    return bool((np.abs(np.abs(offsets) / steps[:, None] - 2) < EVEN_SHARE).any())


def _pieces_near(sketch: Sketch, point: complex, radius: float) -> Indices:
    samples = np.empty(MOST_SAMPLES, np.int64)
    return np.unique(sketch.owners[samples[: find_near(sketch.grid, point, radius, samples)]])
