"""Join dashes into one piece with a pattern."""

import math
from collections.abc import Iterator

import numpy as np

from converter.arrays import Floats, Indices, Mask
from converter.drawing.curves import Curve, offset_of, squared_error
from converter.drawing.dashed_ends import extend_dashed
from converter.drawing.gaps import Gaps, find_gaps
from converter.drawing.impostors import is_impostor
from converter.drawing.joints import FREE, Joints, find_joints
from converter.drawing.merging import PEAK_OVER_RMS
from converter.drawing.noise import allowance
from converter.drawing.pieces import (
    Sketch,
    robust_fit,
    samples_of,
    set_curve,
    take_over,
)
from converter.drawing.pruning import measure_ink
from converter.drawing.routes import follow, linked

Pattern = tuple[float, ...]  # pixels: on, off, on, off...

FEWEST_DASHES = 3
FEWEST_ROUND_DASHES = 4
# The lengths of like dashes, and of like gaps, agree to this share, plus a pixel.
LIKENESS = 0.2
SHORTEST_DASHED_LINE_PENS = 12
# No line type parts long dashes by gaps as long: such a row is separate marks, or hatching.
LONG_DASH_PENS = 7
WIDEST_GAP_DASHES = 0.8
# A stroke longer than this many gaps is a line of its own, as between the figures of dimensions.
LONGEST_DASH_GAPS = 14


def join_dashes(sketch: Sketch, ink: Mask) -> list[Pattern]:
    """Returns the patterns, which the pieces' `pattern` column indexes.

    `ink` is all of the page's, with the solids and lettering that may hide a dash.
    """
    joints = find_joints(sketch)
    gaps = find_gaps(sketch, joints)
    patterns: list[Pattern] = []
    rows = follow(gaps.across, linked(gaps.across))
    for row in (np.array(row) for row in rows if len(row) >= FEWEST_DASHES):
        for run, curve in _runs_on_one_curve(sketch, _evenly_spaced(row, joints, gaps)):
            pattern = _pattern_of(sketch, run, joints, gaps)
            if (
                pattern
                and _is_line_type(pattern, sketch.noise.pen)
                and not is_impostor(sketch, joints, ink, run, curve)
            ):
                _join(sketch, run, curve)
                sketch.pieces["pattern"][run[0] // 2] = _index_of(pattern, patterns)
    if patterns:
        extend_dashed(sketch, np.array([pattern[:2] for pattern in patterns]), ink)
    return patterns


def _evenly_spaced(row: Indices, joints: Joints, gaps: Gaps) -> list[Indices]:
    """Cut a row where a gap or a dash is too long. A crossing line only makes a gap shorter."""
    spaces, dashes = gaps.lengths[row[1:]], np.abs(joints.points[row] - joints.points[row ^ 1])
    usual = np.sort(spaces)[(len(spaces) - 1) // 2]
    solid = dashes > LONGEST_DASH_GAPS * usual
    return np.split(row, 1 + np.flatnonzero((spaces > 1.7 * usual + 2) | solid[1:] | solid[:-1]))


def _runs_on_one_curve(sketch: Sketch, rows: list[Indices]) -> Iterator[tuple[Indices, Curve]]:
    for row in rows:
        while len(row) >= FEWEST_DASHES:
            # The longest start of the row that fits, by bisection.
            fits, fails, count, found = FEWEST_DASHES - 1, len(row) + 1, len(row), None
            while fits + 1 < fails:
                if curve := _common_curve(sketch, row[:count]):
                    fits, found = count, curve
                else:
                    fails = count
                count = (fits + fails + 1) // 2
            if found:
                yield row[:fits], found
            row = row[fits if found else 1 :]


def _samples(sketch: Sketch, run: Indices) -> list[Indices]:
    return [samples_of(sketch.pieces, end // 2) for end in run.tolist()]


def _common_curve(sketch: Sketch, run: Indices) -> Curve | None:
    samples = np.concatenate(_samples(sketch, run))
    points, weights = sketch.trails.points[samples], sketch.trails.weights[samples]
    slack = allowance(2.0 * len(points), sketch.noise) + 0.3
    for bent in (False, True)[: 1 + (len(run) >= FEWEST_ROUND_DASHES)]:
        curve = robust_fit(points, weights, bent)
        stray = PEAK_OVER_RMS * math.sqrt(squared_error(curve, points, weights) / weights.sum())
        anchors = sketch.pieces["anchor"][run[[0, -1]] // 2]
        if stray < slack and all(abs(offset_of(curve, at)) < slack + 0.3 for at in anchors):
            return curve
    return None


def _alike(lengths: Floats, usual: float) -> Floats:
    return (np.abs(lengths - usual) <= LIKENESS * usual + 1).astype(float)


def _pattern_of(sketch: Sketch, run: Indices, joints: Joints, gaps: Gaps) -> Pattern | None:
    """The rhythm of a run, if it has one: a row of boxes or a failing pen has none."""
    spaces = gaps.lengths[run[1:]]
    dashes = np.abs(joints.points[run] - joints.points[run ^ 1])
    free = (joints.mates[run[1:]] == FREE) & (joints.mates[run[:-1] ^ 1] == FREE)
    if free.sum() < max(2, 0.3 * len(free)):
        return None
    gap = float(np.median(spaces[free]))
    short = dashes.sum() + spaces.sum() < SHORTEST_DASHED_LINE_PENS * sketch.noise.pen
    if short:
        return None
    if _alike(spaces[free], gap).mean() < 0.66:
        return _freehand_chain(dashes, gap)
    inner = dashes[1:-1]
    for period in (1, 2, 3):
        if len(inner) < period:
            break
        beats = [float(np.median(inner[beat::period])) for beat in range(period)]
        regular = sum(_alike(inner[at::period], beat).sum() for at, beat in enumerate(beats))
        if regular < 0.75 * len(inner):
            continue
        if len(inner) == 1 and max(dashes) > 2 * beats[0] + gap:  # long, short, long
            beats.append(float(max(dashes)))
        first = beats.index(max(beats))
        return tuple(part for beat in beats[first:] + beats[:first] for part in (beat, gap))
    return _freehand_chain(dashes, gap) or _disturbed_pattern(inner, gap)


def _is_line_type(pattern: Pattern, pen: float) -> bool:
    dash, gap = pattern[:2]
    return dash < LONG_DASH_PENS * pen or gap < WIDEST_GAP_DASHES * dash


def _freehand_chain(dashes: Floats, gap: float) -> Pattern | None:
    """A drafter spaces a chain line by eye, but long and short still take turns."""
    short, long = sorted((dashes[::2], dashes[1::2]), key=np.median)
    if len(long) < 2 or np.median(short) > 0.3 * np.median(long) or short.max() > 0.6 * long.min():
        return None
    return float(np.median(long)), gap, float(np.median(short)), gap


def _disturbed_pattern(dashes: Floats, gap: float) -> Pattern | None:
    """Crossing lines fill some gaps, and so put the dashes out of step."""
    if len(dashes) < FEWEST_DASHES:
        return None
    ordered = np.sort(dashes)
    short, long = float(ordered[len(ordered) // 4]), float(ordered[3 * len(ordered) // 4])
    if np.maximum(_alike(dashes, short), _alike(dashes, long)).mean() < 0.6:
        return None
    return (long, gap, short, gap) if long > 2.5 * short else (float(np.median(dashes)), gap)


def _join(sketch: Sketch, run: Indices, curve: Curve) -> None:
    pieces, index = sketch.pieces, int(run[0] // 2)
    for end in run[1:].tolist():
        take_over(pieces, sketch.owners, index, end // 2)
    set_curve(pieces[index], curve, sketch.trails, samples_of(pieces, index))
    measure_ink(sketch, index)


def _index_of(pattern: Pattern, known: list[Pattern]) -> int:
    """Lines drawn with one line type get one pattern."""
    for index, other in enumerate(known):
        if len(other) == len(pattern) and all(
            abs(a - b) <= LIKENESS * b + 1 for a, b in zip(pattern, other, strict=True)
        ):
            return index
    known.append(pattern)
    return len(known) - 1
