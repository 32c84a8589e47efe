"""Upright strokes that span a staff or the gap between two, and how much each is like a barline."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from converter.music.layout.model import Staff
from converter.music.layout.paths import cheapest_path
from converter.music.vocabulary import STAFF_SPACE
from converter.runtime.arrays import Floats32, Gray, Image32, Indices, Mask
from converter.runtime.compiled import compiled

# Thin lines come out pale at this scale, so ink counts in full well before it is black.
PAPER_LEVEL, INK_LEVEL = 225, 150
SOLID_LEVEL = 140
LEANS = np.array([0, -1, 1, -2, 2, -3, 3, -4, 4, -5, 5]) * 0.05
LEAN_COST = 0.4
MIN_FILL = 0.7
LINE_CLEARANCE_SPACES = 0.17
SIDE = round(1.3 * STAFF_SPACE)  # how far to look for a head beside a stroke
MAX_OVERSHOOT = 4 * STAFF_SPACE
LEAST_REACH, MOST_REACH = STAFF_SPACE // 2, 2 * STAFF_SPACE  # of a barline from a lone line
BLOB_EXCESS = 0.3 * STAFF_SPACE  # a row this much wider than the stroke is part of something else
MIN_HEAVY_WIDTH = 0.36 * STAFF_SPACE
MAX_WIDTH = 1.1 * STAFF_SPACE
CROSSING_STEP_COST = 0.15
MIN_CROSSING_FILL = 0.9


@dataclass(frozen=True)
class Upright:
    x: float  # on the middle line
    lean: float  # dx/dy
    width: float
    odds: float  # the log odds that it is a barline, from this staff alone
    joins_above: bool  # it runs on to the next staff
    joins_below: bool

    @property
    def heavy(self) -> bool:
        return self.width >= MIN_HEAVY_WIDTH


def soft_ink(gray: Gray) -> Floats32:
    """0 for paper to 1 for ink."""
    levels = np.clip((PAPER_LEVEL - np.arange(256)) / (PAPER_LEVEL - INK_LEVEL), 0, 1)
    return np.asarray(levels.astype(np.float32)[gray])


def crossing(ink: Floats32, top: float, bottom: float, left: float, right: float) -> float:
    """The share of ink on the best path from the top of a box to its bottom."""
    box = ink[
        max(round(top), 0) : round(bottom) + 1, max(round(left), 0) : max(round(right) + 1, 0)
    ]
    if box.size == 0:
        return 0.0
    return float(box[np.arange(len(box)), cheapest_path(-box.T, CROSSING_STEP_COST)].mean())


def find_uprights(
    gray: Gray, ink: Floats32, staff: Staff, above: Staff | None, below: Staff | None
) -> list[Upright]:
    """From left to right."""
    if staff.lines == 1:
        staff = replace(staff, space=_barline_reach(ink, staff)).widened(3)
    rows = np.arange(round(staff.top), round(staff.bottom) + 1)
    rows = rows[_between_lines(rows, staff)]
    columns = np.arange(max(int(staff.left) - SIDE, 0), int(staff.right) + SIDE)
    shifts = np.rint(LEANS[:, None] * (rows - staff.middle)).astype(np.int64)
    band = np.array([_patch(ink, rows, columns[0] + shift, len(columns), 0) for shift in shifts])
    fills = np.maximum(band, np.roll(band, 1, axis=2)).mean(axis=1)
    scores = fills + 0.3 * band.mean(axis=1) - LEAN_COST * np.abs(LEANS)[:, None]
    best, leans = scores.max(axis=0), scores.argmax(axis=0)
    peaks = (best == ndimage.maximum_filter1d(best, 5)) & (fills.max(axis=0) >= MIN_FILL)
    uprights: list[Upright] = []
    for peak in np.flatnonzero(peaks):
        x, lean = float(columns[peak]), float(LEANS[leans[peak]])
        if uprights and x <= uprights[-1].x + uprights[-1].width / 2 + 0.5:
            continue
        upright = _measure(gray, ink, x, lean, float(fills[leans[peak], peak]), staff, above, below)
        if upright.width <= MAX_WIDTH:
            uprights.append(upright)
    return uprights


def _barline_reach(ink: Floats32, line: Staff) -> float:
    """Engravers differ on how far a barline stands out from a lone line. Its last one shows."""
    end = ink[:, max(round(line.right) - STAFF_SPACE // 2, 0) : round(line.right) + 3].max(axis=1)
    rows = round(line.top) + np.array([[-1], [1]]) * np.arange(1, MOST_REACH + 1)
    reach = int((end[rows.clip(0, len(end) - 1)] > 0.5).all(axis=0).cumprod().sum())
    return max(reach, LEAST_REACH) if reach >= LEAST_REACH - 1 else STAFF_SPACE


def _between_lines(rows: Indices, staff: Staff) -> Mask:
    """Rows clear of staff lines, and of where ledger lines would be."""
    steps = (rows - staff.top) / staff.space
    return np.asarray(np.abs(steps - np.rint(steps)) > LINE_CLEARANCE_SPACES)


@compiled
def _patch(
    image: Gray | Image32, rows: Indices, lefts: Indices, width: int, outside: int
) -> Floats32:
    """A stretch of each row, from that row's own left end."""
    patch = np.full((len(rows), width), outside, np.float32)
    for index in range(len(rows)):
        row, left = rows[index], lefts[index]
        if 0 <= row < len(image):
            for column in range(max(left, 0), min(left + width, image.shape[1])):
                patch[index, column - left] = image[row, column]
    return patch


@compiled
def _attached_ink(patch: Image32) -> Floats32:
    """The darkness of the pixels that solid ink joins to the middle of their row."""
    mass = np.zeros_like(patch)
    for row in range(len(patch)):
        for step in (-1, 1):
            for distance in range(SIDE + 1):
                level = patch[row, SIDE + step * distance]
                if distance > 1 and level >= SOLID_LEVEL:
                    break
                mass[row, SIDE + step * distance] = (255 - level) / 255
    return mass


def _measure(
    gray: Gray,
    ink: Floats32,
    x: float,
    lean: float,
    fill: float,
    staff: Staff,
    above: Staff | None,
    below: Staff | None,
) -> Upright:
    """A barline is bare, and stops at its staff or reaches the next. A stem carries a head."""
    rows = np.arange(round(staff.top) - MAX_OVERSHOOT, round(staff.bottom) + MAX_OVERSHOOT + 1)
    axis = np.rint(x + lean * (rows - staff.middle)).astype(np.int64)
    patch = _patch(gray, rows, axis - SIDE, 2 * SIDE + 1, 255)
    on_axis = patch[:, SIDE - 1 : SIDE + 2].min(axis=1) < (PAPER_LEVEL + INK_LEVEL) / 2
    mass = _attached_ink(patch)
    widths = mass.sum(axis=1)
    clear = _between_lines(rows, staff)
    inner = clear & (rows > staff.top) & (rows < staff.bottom)
    width = float(np.sort(widths[inner])[round(0.3 * (inner.sum() - 1))])
    bare = inner & (widths <= width + 1)
    x += float(mass[bare].sum(axis=0) @ np.arange(-SIDE, SIDE + 1) / max(mass[bare].sum(), 1e-6))

    def joins(edge: float, other: float) -> bool:
        start, reach = x + lean * (edge - staff.middle), 2 + abs(other - edge) * (0.03 + abs(lean))
        top, bottom = sorted((edge, other))
        return crossing(ink, top, bottom, start - reach, start + reach) > MIN_CROSSING_FILL

    up = int(on_axis[:MAX_OVERSHOOT][::-1].cumprod().sum())
    down = int(on_axis[-MAX_OVERSHOOT:].cumprod().sum())
    joins_above = above is not None and up > 3 and joins(staff.top, above.bottom)
    joins_below = below is not None and down > 3 and joins(staff.bottom, below.top)
    up, down = up * (not joins_above), down * (not joins_below)
    own = clear & (rows >= staff.top - up - 4) & (rows <= staff.bottom + down + 4)
    blob_rows = int((widths[own] > width + BLOB_EXCESS).sum())
    overshoot = sum(min(max(length / staff.space - 0.3, 0), 1) for length in (up, down))
    odds = 3 - 14 * (1 - fill) - 0.8 * min(max(blob_rows - 1, 0), 8) - 1.5 * overshoot
    return Upright(
        x, lean, width, odds + 1.5 * (joins_above + joins_below), joins_above, joins_below
    )
