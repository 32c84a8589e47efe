"""The line type, if any, that a row of dashes was drawn with."""

import numpy as np

from converter.drawing.joints.gaps import Gaps
from converter.drawing.joints.junctions import FREE, Joints
from converter.runtime.arrays import Floats, Indices

Pattern = tuple[float, ...]  # pixels: on, off, on, off...

FEWEST_DASHES = 3
# The lengths of like dashes, and of like gaps, agree to this share, plus a pixel.
LIKENESS = 0.2
SHORTEST_DASHED_LINE_PENS = 12
# No line type parts long dashes by gaps as long: such a row is separate marks, or hatching.
LONG_DASH_PENS = 7
WIDEST_GAP_DASHES = 0.8
LEAST_FREE_SHARE = 0.3  # of the gaps: those where neither dash ends on another stroke
LEAST_ALIKE_GAPS_SHARE = 0.66
LEAST_REGULAR_DASHES_SHARE = 0.75
LEAST_DISTURBED_SHARE = 0.6  # of dashes out of step, that are like the short or the long one
CHAIN_RATIO = 2.5  # of a chain line's long dashes to its short ones
# A freehand chain's short dashes against its long ones: the medians, and the closest two.
FREEHAND_MEDIAN_SHARE = 0.3
FREEHAND_CLOSEST_SHARE = 0.6


def pattern_of(run: Indices, joints: Joints, gaps: Gaps, pen: float) -> Pattern | None:
    pattern = _rhythm_of(run, joints, gaps, pen)
    if pattern is None:
        return None
    dash, gap = pattern[:2]
    return pattern if dash < LONG_DASH_PENS * pen or gap < WIDEST_GAP_DASHES * dash else None


def index_of(pattern: Pattern, known: list[Pattern]) -> int:
    """Lines drawn with one line type get one pattern."""
    for index, other in enumerate(known):
        if len(other) == len(pattern) and all(
            abs(a - b) <= LIKENESS * b + 1 for a, b in zip(pattern, other, strict=True)
        ):
            return index
    known.append(pattern)
    return len(known) - 1


def _alike(lengths: Floats, usual: float) -> Floats:
    return (np.abs(lengths - usual) <= LIKENESS * usual + 1).astype(float)


def _rhythm_of(run: Indices, joints: Joints, gaps: Gaps, pen: float) -> Pattern | None:
    """The rhythm of a run, if it has one: a row of boxes or a failing pen has none."""
    spaces = gaps.lengths[run[1:]]
    dashes = np.abs(joints.points[run] - joints.points[run ^ 1])
    free = (joints.mates[run[1:]] == FREE) & (joints.mates[run[:-1] ^ 1] == FREE)
    if free.sum() < max(2, LEAST_FREE_SHARE * len(free)):
        return None
    gap = float(np.median(spaces[free]))
    if dashes.sum() + spaces.sum() < SHORTEST_DASHED_LINE_PENS * pen:
        return None
    if _alike(spaces[free], gap).mean() < LEAST_ALIKE_GAPS_SHARE:
        return _freehand_chain(dashes, gap)
    inner = dashes[1:-1]
    for period in (1, 2, 3):
        if len(inner) < period:
            break
        beats = [float(np.median(inner[beat::period])) for beat in range(period)]
        regular = sum(_alike(inner[at::period], beat).sum() for at, beat in enumerate(beats))
        if regular < LEAST_REGULAR_DASHES_SHARE * len(inner):
            continue
        if len(inner) == 1 and max(dashes) > 2 * beats[0] + gap:  # long, short, long
            beats.append(float(max(dashes)))
        first = beats.index(max(beats))
        return tuple(part for beat in beats[first:] + beats[:first] for part in (beat, gap))
    return _freehand_chain(dashes, gap) or _disturbed_pattern(inner, gap)


def _freehand_chain(dashes: Floats, gap: float) -> Pattern | None:
    """A drafter spaces a chain line by eye, but long and short still take turns."""
    short, long = sorted((dashes[::2], dashes[1::2]), key=np.median)
    if (
        len(long) < 2
        or np.median(short) > FREEHAND_MEDIAN_SHARE * np.median(long)
        or short.max() > FREEHAND_CLOSEST_SHARE * long.min()
    ):
        return None
    return float(np.median(long)), gap, float(np.median(short)), gap


def _disturbed_pattern(dashes: Floats, gap: float) -> Pattern | None:
    """Crossing lines fill some gaps, and so put the dashes out of step."""
    if len(dashes) < FEWEST_DASHES:
        return None
    ordered = np.sort(dashes)
    short, long = float(ordered[len(ordered) // 4]), float(ordered[3 * len(ordered) // 4])
    if np.maximum(_alike(dashes, short), _alike(dashes, long)).mean() < LEAST_DISTURBED_SHARE:
        return None
    return (
        (long, gap, short, gap) if long > CHAIN_RATIO * short else (float(np.median(dashes)), gap)
    )
