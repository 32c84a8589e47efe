"""The printed lines of squared and ruled paper.

Up close a rule is only a pale line, so the network's votes are counted along whole lines, and
the lines must be long, evenly spaced, and fill the page.
"""

import numpy as np
from scipy import ndimage

from converter.drawing.fills.outlines import xy
from converter.page.clean import Cleaned
from converter.runtime.arrays import Gray, Indices, Mask, Points
from converter.runtime.bitmaps import Bitmap
from converter.strokes.polygons import control_polygon
from converter.strokes.tracking import LineModel, Segment, track_segments
from exporters.model.drawing import Entity
from exporters.model.shapes import Line, Polyline

RULING_LAYER = "RULING"
# Ruled paper has votes in at least this share of the cells of a grid laid over the page.
GRID_CELLS, LEAST_CELL_SHARE = 8, 0.35
FEWEST_RULES = 5
SHORTEST_RULE_SHARE = 0.15  # of the page's shorter side
LONG_RULE_SHARE, PITCH_SLACK_SHARE = 0.35, 0.15
LEAST_VOTE_SHARE = 0.12
# Ink on a rule was drawn there if it is this many times darker than the rule.
DRAWN_OVER = 1.45
# The blurred edge of a stroke is as pale as a rule, but a rule shows bare somewhere.
LEAST_BARE_SHARE = 0.1


def find_ruling(gray: Gray, ink: Bitmap, pen: float, votes: Bitmap, lines: Bitmap) -> Bitmap | None:
    """`votes` and `lines` are where the network sees ruling and line work. None on plain paper."""
    if not votes.any() or not _fills_page(votes):
        return None
    ruling = _rules_among(Cleaned(gray, ink[:], pen), votes[:], lines[:])
    return None if ruling is None else Bitmap.of(ruling)


def _rules_among(inked: Cleaned, votes: Mask, lines: Mask) -> Mask | None:
    darkness = 255 - inked.gray
    # The votes spill onto the paper on both sides of a rule.
    votes = votes & (darkness > np.percentile(darkness[::3, ::3][votes[::3, ::3]], 90) / 2)
    rules = [
        rule
        for rule in _track(votes | (lines & inked.ink), inked.pen)
        if votes[_pixels(rule.points, votes)].mean() >= LEAST_VOTE_SHARE
    ]
    if not _are_evenly_spaced(rules, votes.shape):
        return None
    peaks = ndimage.maximum_filter(darkness, 3)
    usual = np.median(np.concatenate([peaks[_pixels(rule.points, votes)] for rule in rules]))
    is_bare = peaks < DRAWN_OVER**2 * usual  # even where two rules cross
    ruling: Mask = (votes > lines) & is_bare
    for rule in rules:
        along = _pixels(rule.points, votes)
        if is_bare[along].mean() < LEAST_BARE_SHARE:
            continue
        course = rule.points[-1] - rule.points[0]
        side = 1j if abs(course.real) > abs(course.imag) else 1
        reach = round(rule.thickness / 2) + 1
        band = _pixels(rule.points + side * np.arange(-reach, reach + 1)[:, None], votes)
        own = min(np.median(peaks[along]), DRAWN_OVER * usual)
        is_marked = inked.ink[band] | (darkness[band] > usual / 3)
        darkest = DRAWN_OVER * max(own, usual)
        # Beside a stroke that crosses it, the rule is what has under half of that one's darkness.
        is_beside = darkness[band] < np.minimum(peaks[band] / 2, darkest)
        ruling[band] |= is_marked & ((peaks[band] < darkest) | is_beside)
    return ruling


def trace_ruling(ruling: Bitmap, pen: float) -> list[Entity]:
    entities = []
    for rule in _track(ruling, pen) if ruling.any() else ():
        corners = list(map(xy, rule.points[control_polygon(rule.points, pen)].tolist()))
        pieces = tuple(map(Line, corners, corners[1:]))
        entities.append(Entity(Polyline(pieces) if len(pieces) > 1 else pieces[0], RULING_LAYER))
    return entities


def _fills_page(votes: Bitmap) -> bool:
    bands = (Bitmap(bits, votes.columns) for bits in np.array_split(votes.bits[::3], GRID_CELLS))
    cells = (cell for band in bands for cell in np.array_split(band[:, ::3], GRID_CELLS, axis=1))
    return bool(
        np.mean([2 * np.count_nonzero(cell) > len(cell) for cell in cells]) >= LEAST_CELL_SHARE
    )


def _are_evenly_spaced(rules: list[Segment], shape: tuple[int, ...]) -> bool:
    """Whether the level or the upright rules cross the middle of the page in step."""
    courses = np.array([rule.points[[0, -1]] for rule in rules]).reshape(-1, 2)
    for ends, (height, width) in ((courses, shape), (1j * courses.conj(), shape[::-1])):
        run = ends[:, 1] - ends[:, 0]
        level = run.real > np.maximum(np.abs(run.imag), LONG_RULE_SHARE * width)
        start, slope = ends[level, 0], run[level].imag / run[level].real
        pitches = np.diff(np.sort(start.imag + slope * (width / 2 - start.real)))
        if len(pitches) + 1 >= FEWEST_RULES:
            even = pitches[np.abs(pitches / np.median(pitches) - 1) < PITCH_SLACK_SHARE]
            if 2 * len(even) > len(pitches) and even.sum() > LONG_RULE_SHARE * height:
                return True
    return False


def _track(ink: Mask | Bitmap, pen: float) -> list[Segment]:
    shortest = SHORTEST_RULE_SHARE * min(ink.shape)
    return track_segments(ink, LineModel(3 * pen + 3, shortest, 12 * pen, 40 * pen))


def _pixels(points: Points, page: Mask) -> tuple[Indices, Indices]:
    rows = (points.imag + 0.5).astype(int).clip(0, page.shape[0] - 1)
    return rows, (points.real + 0.5).astype(int).clip(0, page.shape[1] - 1)
