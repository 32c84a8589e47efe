"""Thin lines in a grey image at the working scale, where a space is about STAFF_SPACE pixels."""

import numpy as np

from converter.arrays import Gray, Points
from converter.music.vocabulary import STAFF_SPACE
from converter.strokes.tracking import LineModel, track_segments

RIDGE_REACH = round(0.3 * STAFF_SPACE)  # beyond a staff line's edge, and short of the next line
MIN_RIDGE = 16  # grey levels; paper grain stays below
SOLID_INK = 100

STAFF_LINES = LineModel(
    max_thickness=0.45 * STAFF_SPACE,
    min_length=7 * STAFF_SPACE,
    max_gap=1.5 * STAFF_SPACE,
    max_covered=6 * STAFF_SPACE,
    bend=0.0015,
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


def ridges(gray: Gray) -> Gray:
    """How much darker each pixel is than both the paper just above it and just below it."""
    padded = np.pad(gray, ((RIDGE_REACH, RIDGE_REACH), (0, 0)), constant_values=255)
    flanks = np.minimum(padded[: -2 * RIDGE_REACH], padded[2 * RIDGE_REACH :])
    return np.asarray(np.maximum(flanks, gray) - gray, np.uint8)


def trace_lines(gray: Gray, model: LineModel, step: int) -> list[Points]:
    """Roughly level lines, as polylines through the mean of every `step` tracked points."""
    ink = (ridges(gray) > MIN_RIDGE) | (gray < SOLID_INK)
    lines = []
    for segment in track_segments(ink, model, "horizontal"):
        count = len(segment.points) // step
        if count >= 2 and segment.share_seen >= MIN_SHARE_SEEN:
            lines.append(segment.points[: count * step].reshape(count, step).mean(axis=1))
    return lines
