"""Mend lines where the ink merely fails, and leave the gaps that were drawn."""

import numpy as np

from converter.drawing.fitting.merging import unite
from converter.drawing.fitting.pruning import measure_ink
from converter.drawing.fitting.sketch import Sketch, lengths_of, samples_of
from converter.drawing.joints.gaps import find_gaps
from converter.drawing.joints.junctions import FREE, find_joints
from converter.runtime.arrays import Indices
from converter.strokes.shades import Shades, darkness_at

# Between pen centres, in pen widths: a gap too small to have been meant, and the longest failure.
SMALLEST_GAP_PENS = 1.7
LONGEST_BREAK_PENS = 6
LONGEST_BREAK_SHARE = 0.18  # of the strokes on both sides
# Failing ink leaves a trace this dark, of 255, or thins to this share of its width first.
TRACE = 18
TAPER = 0.72
# A line this many pixels wide can vanish from one pixel to the next.
HAIRLINE = 2.6
LONGEST_HAIRLINE_BREAK = 4  # in hairlines


def mend_breaks(sketch: Sketch, shades: Shades) -> list[tuple[complex, int]]:
    """Returns the breaks that were long enough to doubt: the middle, and a sample beside it."""
    joints = find_joints(sketch)
    gaps = find_gaps(sketch, joints)
    pieces, lengths, pen = sketch.pieces, lengths_of(sketch.pieces), sketch.noise.pen
    ends = np.flatnonzero(gaps.across > np.arange(len(gaps.across)))
    pairs, leaps = np.column_stack([ends, gaps.across[ends]]), gaps.lengths[ends]
    broken = ((joints.mates[pairs] == FREE) & (pieces["pattern"][pairs // 2] < 0)).all(axis=1)
    broken &= leaps <= LONGEST_BREAK_PENS * pen
    broken &= leaps < LONGEST_BREAK_SHARE * lengths[pairs // 2].sum(axis=1)
    pairs = pairs[broken]
    failed = [_has_failed(sketch, shades, pair // 2, *joints.points[pair]) for pair in pairs]
    doubted = []
    for pair in pairs[np.array(failed, bool)]:
        index, partner = sketch.owners[pieces["first"][pair // 2]].tolist()
        if index != partner and unite(sketch, index, partner):
            measure_ink(sketch, index)
            if gaps.lengths[pair[0]] > LONGEST_BREAK_PENS * pen / 2:
                doubted.append((complex(joints.points[pair].mean()), pieces["first"].item(index)))
    return doubted


def _has_failed(
    sketch: Sketch, shades: Shades, pieces: Indices, start: complex, stop: complex
) -> bool:
    width, leap = sketch.pieces["width"][pieces].min(), abs(stop - start)
    if leap <= SMALLEST_GAP_PENS * width or (
        width < HAIRLINE and leap < LONGEST_HAIRLINE_BREAK * HAIRLINE
    ):
        return True
    if (
        min(darkness_at(shades, start + share * (stop - start)) for share in (0.35, 0.5, 0.65))
        > TRACE
    ):
        return True
    for piece, end in zip(pieces.tolist(), (start, stop), strict=True):
        samples = samples_of(sketch.pieces, piece)
        last = samples[np.abs(sketch.trails.points[samples] - end) < width]
        if len(last) and np.median(sketch.trails.widths[last]) < TAPER * width:
            return True
    return False
