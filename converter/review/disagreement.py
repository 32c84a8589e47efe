"""Ink that no entity explains, and entities with no ink. All lengths are in the scan's pixels."""

import cmath
from collections.abc import Iterator, Sequence

import numpy as np
from PIL import Image, ImageDraw

from converter.page.components import find_components
from converter.runtime.arrays import Mask, Points
from exporters.model.drawing import Entity, Rect
from exporters.model.outline import flatten
from exporters.model.shapes import Dot, Fill, Point, Text

TOLERANCE = 0.4
LEAST_PEN = 2.5  # a thinner one still leaves a fringe as wide as this
SLACK_PENS = 0.6  # beside a stroke, for ragged edges and the ink that gathers in corners
LEAST_STRAY_AREA_PENS = 2.5  # squared
LEAST_BARE_RUN_PENS = 4
LONGEST_GAP_SHARE = 2.0  # of the gap that a dashed line's pattern states
DESCENDER, ASCENDER = 0.45, 1.35  # heights of a capital, from the baseline


def find_stray_ink(
    entities: Sequence[Entity], ink: Mask, pen: float
) -> tuple[Mask, tuple[Rect, ...]]:
    """The patches of ink that are too large to be a stroke's fringe, and their boxes."""
    pen = max(pen, LEAST_PEN)
    left_over = Image.fromarray(ink)
    eraser = ImageDraw.Draw(left_over)
    for entity in entities:
        _erase(eraser, entity, SLACK_PENS * pen)
    stray = np.array(left_over).view(np.uint8) > 0
    patches = find_components(stray)
    large = patches.areas >= LEAST_STRAY_AREA_PENS * pen**2
    patches.paint(stray, ~large, False)
    boxes = patches.boxes[large][np.argsort(-patches.areas[large], kind="stable")].tolist()
    return stray, tuple((x, y, right - x, bottom - y) for y, x, bottom, right in boxes)


def find_bare_runs(
    entities: Sequence[Entity], ink: Mask, pen: float
) -> tuple[tuple[Point, ...], ...]:
    pen = max(pen, LEAST_PEN)
    runs = [run for entity in entities for run in _bare_runs(entity, ink, pen)]
    runs.sort(key=len, reverse=True)
    kept = (np.append(run[: -1 : round(pen)], run[-1]).tolist() for run in runs)
    return tuple(tuple((point.real, point.imag) for point in run) for run in kept)


def _erase(eraser: ImageDraw.ImageDraw, entity: Entity, slack: float) -> None:
    radius = entity.width / 2 + slack
    match entity.shape:
        case Text(_, at, height, width, angle):
            xs, ys = (-height / 3, width + height / 3), (DESCENDER * height, -ASCENDER * height)
            steps = (complex(xs[i], ys[j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1)))
            corners = (complex(*at) + step * cmath.rect(1, angle) for step in steps)
            eraser.polygon([(corner.real, corner.imag) for corner in corners], 0)
        case Fill(outlines):
            rings = [flatten(outline, TOLERANCE) for outline in outlines]
            # One polygon that goes out to each ring and back leaves the holes unfilled.
            eraser.polygon([point for ring in rings for point in (*ring, rings[0][0])], 0)
            for ring in rings:
                _erase_along(eraser, ring, radius)
        case Dot(at):
            _erase_along(eraser, [at], radius + slack)
        case curve:
            _erase_along(eraser, flatten(curve, TOLERANCE), radius)


def _erase_along(eraser: ImageDraw.ImageDraw, points: Sequence[Point], radius: float) -> None:
    centres = [(x + 0.5, y + 0.5) for x, y in points]  # Pillow rounds down
    eraser.line(centres, 0, round(2 * radius) | 1)
    for centre in centres:
        eraser.circle(centre, radius, 0)


def _bare_runs(entity: Entity, ink: Mask, pen: float) -> Iterator[Points]:
    """Runs of points a pixel apart."""
    if isinstance(entity.shape, Text | Fill | Dot):
        return
    corners = np.array(flatten(entity.shape, TOLERANCE)).view(np.complex128)[:, 0]
    along = np.concatenate([[0], np.abs(np.diff(corners)).cumsum()])
    least = LEAST_BARE_RUN_PENS * pen + LONGEST_GAP_SHARE * max(entity.dashes[1::2], default=0)
    if along[-1] < least:
        return
    points = np.interp(np.arange(along[-1]), along, corners)
    bare = ~_inked(ink, points)
    if bare.sum() < least:
        return
    ring = np.exp(0.25j * np.pi * np.arange(8))
    nearby = np.concatenate([ring * pen / 2, ring * pen])
    bare[bare] = ~_inked(ink, points[bare, None] + nearby).any(axis=1)
    changes = np.flatnonzero(np.diff(bare, prepend=False, append=False))
    for start, stop in changes.reshape(-1, 2):
        if stop - start >= least - 2 * pen:  # the ink at each end was seen from a pen away
            yield points[start:stop]


def _inked(ink: Mask, points: Points) -> Mask:
    rows = np.rint(points.imag).astype(np.int64).clip(0, ink.shape[0] - 1)
    columns = np.rint(points.real).astype(np.int64).clip(0, ink.shape[1] - 1)
    return np.asarray(ink[rows, columns])
