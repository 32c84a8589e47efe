"""Join dashes into one piece with a pattern."""

import math
from collections.abc import Iterator

import numpy as np

from converter.drawing.dashes.ends import extend_dashed
from converter.drawing.dashes.guided import join_along_band, shares_in_band
from converter.drawing.dashes.line_types import FEWEST_DASHES, Pattern, index_of, pattern_of
from converter.drawing.dashes.lookalikes import only_looks_dashed
from converter.drawing.fitting.curves import Curve, offset_of, squared_error
from converter.drawing.fitting.merging import PEAK_OVER_RMS
from converter.drawing.fitting.noise import allowance
from converter.drawing.fitting.pruning import measure_ink
from converter.drawing.fitting.routes import follow, linked
from converter.drawing.fitting.sketch import Sketch, robust_fit, samples_of, set_curve, take_over
from converter.drawing.joints.gaps import Gaps, find_gaps
from converter.drawing.joints.junctions import Joints, find_joints
from converter.runtime.arrays import Floats, Indices
from converter.runtime.bitmaps import Bitmap
from converter.strokes.shades import Shades

FEWEST_ROUND_DASHES = 4
FIRST_TRIED_DASHES = 64
# A stroke longer than this many gaps is a line of its own, as between the figures of dimensions.
LONGEST_DASH_GAPS = 14
# So is one this many times as long as the other dashes, that the network hardly takes for one.
SOLID_DASHES, SOLID_BAND_SHARE = 2, 0.3
USUAL_DASH_QUANTILE = 0.6
# A row is cut at a gap longer than this many of its usual ones, plus these pixels.
CUT_GAPS = 1.7
CUT_PIXELS = 2
CURVE_SLACK_PIXELS = 0.3  # over the allowance of an unbroken line
END_SLACK_PIXELS = 0.3  # more again, for the first and the last dash


def join_dashes(sketch: Sketch, ink: Bitmap, band: Bitmap, shades: Shades) -> list[Pattern]:
    """Returns the patterns, which the pieces' `pattern` column indexes.

    `ink` is all of the page's, with the solids and lettering that may hide a dash. `band` is
    where the ink network sees broken lines.
    """
    joints = find_joints(sketch)
    gaps = find_gaps(sketch, joints)
    patterns: list[Pattern] = []
    rows = follow(gaps.across, linked(gaps.across))
    in_band = shares_in_band(sketch, band)
    for row in (np.array(row) for row in rows if len(row) >= FEWEST_DASHES):
        for run, curve in _runs_on_one_curve(sketch, _evenly_spaced(row, joints, gaps, in_band)):
            pattern = pattern_of(run, joints, gaps, sketch.noise.pen)
            if pattern and not only_looks_dashed(sketch, joints, ink, run, curve):
                _join(sketch, run, curve)
                sketch.pieces["pattern"][run[0] // 2] = index_of(pattern, patterns)
    if band.any():
        join_along_band(sketch, joints, band, shades, patterns)
    if patterns:
        extend_dashed(sketch, np.array([pattern[:2] for pattern in patterns]), ink.bits)
    return patterns


def _evenly_spaced(row: Indices, joints: Joints, gaps: Gaps, in_band: Floats) -> list[Indices]:
    """Cut a row where a gap or a dash is too long. A crossing line only makes a gap shorter."""
    spaces, dashes = gaps.lengths[row[1:]], np.abs(joints.points[row] - joints.points[row ^ 1])
    usual = np.sort(spaces)[(len(spaces) - 1) // 2]
    solid = dashes > LONGEST_DASH_GAPS * usual
    solid |= (in_band[row // 2] < SOLID_BAND_SHARE) & (
        dashes > SOLID_DASHES * np.quantile(dashes, USUAL_DASH_QUANTILE) + usual
    )
    return np.split(
        row, 1 + np.flatnonzero((spaces > CUT_GAPS * usual + CUT_PIXELS) | solid[1:] | solid[:-1])
    )


def _runs_on_one_curve(sketch: Sketch, rows: list[Indices]) -> Iterator[tuple[Indices, Curve]]:
    for row in rows:
        while len(row) >= FEWEST_DASHES:
            # The longest start of the row that fits, by doubling and then by bisection.
            count = min(len(row), FIRST_TRIED_DASHES)
            while count < len(row) and _common_curve(sketch, row[:count]):
                count = min(len(row), 2 * count)
            fits, fails, found = FEWEST_DASHES - 1, count + 1, None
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
    slack = allowance(2.0 * len(points), sketch.noise) + CURVE_SLACK_PIXELS
    for bent in (False, True)[: 1 + (len(run) >= FEWEST_ROUND_DASHES)]:
        curve = robust_fit(points, weights, bent)
        stray = PEAK_OVER_RMS * math.sqrt(squared_error(curve, points, weights) / weights.sum())
        anchors = sketch.pieces["anchor"][run[[0, -1]] // 2]
        if stray < slack and all(
            abs(offset_of(curve, at)) < slack + END_SLACK_PIXELS for at in anchors
        ):
            return curve
    return None


def _join(sketch: Sketch, run: Indices, curve: Curve) -> None:
    pieces, index = sketch.pieces, int(run[0] // 2)
    for end in run[1:].tolist():
        take_over(pieces, sketch.owners, index, end // 2)
    set_curve(pieces[index], curve, sketch.trails, samples_of(pieces, index))
    measure_ink(sketch, index)
