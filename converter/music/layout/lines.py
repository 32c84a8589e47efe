"""Thin lines in a grey image at the working scale, where a space is about STAFF_SPACE pixels."""

import numpy as np

from converter.music.layout.paths import stable_paths
from converter.music.vocabulary import STAFF_SPACE
from converter.runtime.arrays import Gray, Points
from converter.strokes.tracking import LineModel, track_segments

RIDGE_REACH = round(0.3 * STAFF_SPACE)  # beyond a staff line's edge, and short of the next line
MIN_RIDGE = 16  # grey levels; paper grain stays below
SOLID_INK = 100
SLOPE_STEP = 2 * STAFF_SPACE

STAFF_LINES = LineModel(
    max_thickness=0.45 * STAFF_SPACE,
    min_length=7 * STAFF_SPACE,
    max_gap=1.5 * STAFF_SPACE,
    max_covered=6 * STAFF_SPACE,
    bend=0.002,
    max_slope=0.6,
)
UPRIGHTS = LineModel(  # barlines and long stems
    max_thickness=0.45 * STAFF_SPACE,
    min_length=3.3 * STAFF_SPACE,
    max_gap=0.2 * STAFF_SPACE,
    max_covered=1.5 * STAFF_SPACE,
    bend=0.0005,
    max_slope=0.4,
)
MIN_SHARE_SEEN = 0.4  # a track through lettering is mostly covered or missing

FIRM_HOLD, FIRM_SHARE = 30 * STAFF_SPACE, 0.5  # this share of what is tracked should be this long
PATH_STRIP = 4  # columns to a step, so paths climb at up to 14 degrees
SLAB_STRIPS = 12 * STAFF_SPACE // PATH_STRIP
PATH_STEP_COST = 0.1
MIN_PATH_SHARE = 0.7  # on a ridge


def ridges(gray: Gray) -> Gray:
    """How much darker each pixel is than both the paper just above it and just below it."""
    padded = np.pad(gray, ((RIDGE_REACH, RIDGE_REACH), (0, 0)), constant_values=255)
    flanks = np.minimum(padded[: -2 * RIDGE_REACH], padded[2 * RIDGE_REACH :])
    return np.asarray(np.maximum(flanks, gray) - gray, np.uint8)


def staff_lines(gray: Gray) -> list[Points]:
    """The tracker is the more exact, at any slant. Stable paths help where it keeps losing hold."""
    tracked = trace_lines(gray, STAFF_LINES, SLOPE_STEP)
    lengths = np.array([len(line) for line in tracked]) * SLOPE_STEP
    held = lengths[lengths >= FIRM_HOLD].sum() > FIRM_SHARE * lengths.sum()
    return tracked if held else tracked + stable_lines(gray)


def stable_lines(gray: Gray) -> list[Points]:
    """Stretches of roughly level lines, however broken: stable paths over strong ridge pixels.

    Across a whole page, all paths would run together on the best few lines, so slabs are used.
    """
    ridge = ridges(gray)
    count = gray.shape[1] // PATH_STRIP
    strips = ridge[:, : count * PATH_STRIP].reshape(len(gray), count, PATH_STRIP).mean(axis=2)
    if not (strips > MIN_RIDGE / 2).any():
        return []
    costs = 1 - np.minimum(strips / np.percentile(strips[strips > MIN_RIDGE / 2], 75), 1) ** 0.5
    step, lines = SLOPE_STEP // PATH_STRIP, []
    for first in range(0, count - SLAB_STRIPS + 1, SLAB_STRIPS // 2):
        columns = np.arange(first, first + SLAB_STRIPS)
        paths = stable_paths(costs[:, columns], PATH_STEP_COST)
        ruled = (strips[paths, columns] > MIN_RIDGE / 2).reshape(len(paths), -1, step).mean(axis=2)
        paths = paths[(ruled.mean(axis=1) >= MIN_PATH_SHARE) & (ruled.min(axis=1) > 0)]
        points = (columns + 0.5) * PATH_STRIP - 0.5 + 1j * paths
        lines += list(points.reshape(len(paths), SLAB_STRIPS // step, step).mean(axis=2))
    return lines


def trace_lines(gray: Gray, model: LineModel, step: int) -> list[Points]:
    """Roughly level lines, as polylines through the mean of every `step` tracked points."""
    ink = (ridges(gray) > MIN_RIDGE) | (gray < SOLID_INK)
    lines = []
    for segment in track_segments(ink, model, "horizontal"):
        count = len(segment.points) // step
        if count >= 2 and segment.share_seen >= MIN_SHARE_SEEN:
            lines.append(segment.points[: count * step].reshape(count, step).mean(axis=1))
    return lines
