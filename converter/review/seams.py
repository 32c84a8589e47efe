"""Cuts between staves that go around the ink. Lengths are in the pixels of the flat page."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from converter.geometry.boxes import Box
from converter.music.layout import Staff
from converter.music.vocabulary import STAFF_SPACE
from converter.runtime.arrays import Floats, Gray, Indices

INK_LEVEL = 150
MAX_MARGIN = 13 * STAFF_SPACE  # of a system; beyond it lie titles and page numbers
LEAST_GAP = STAFF_SPACE // 2  # from a staff
STRIDE = 3  # columns that a seam crosses at one row
CLEARANCE = STAFF_SPACE / 5  # that it likes to keep from ink
HEAD_MARGIN = 2 * STAFF_SPACE // 3  # around a head that was read, which stays with its own staff

# Costs are in pixels of ink that a seam cuts through.
STRAY_COST = 0.01 / STAFF_SPACE  # of a stride, for each row from the quietest
CLIMB_COST = 0.03  # of each row that it rises or falls
HEAD_COST = 100.0  # of a stride on the wrong side of a head


@dataclass(frozen=True)
class Bank:
    """A staff on one side of a seam, with the heads and rests that were read on it."""

    staff: Staff
    heads: Sequence[Box]


def find_seam(gray: Gray, above: Bank | None, below: Bank | None) -> tuple[int, Indices]:
    """The quietest row between two staves or beyond the outermost, and a row for each column."""
    staves = [bank.staff for bank in (above, below) if bank]
    first = above.staff.bottom + LEAST_GAP if above else staves[0].top - MAX_MARGIN
    last = below.staff.top - LEAST_GAP if below else staves[0].bottom + MAX_MARGIN
    top = min(max(round(first), 0), len(gray) - 1)
    ink = gray[top : max(round(last), top) + 1] < INK_LEVEL
    left, right = min(staff.left for staff in staves), max(staff.right for staff in staves)
    quietest = _quietest_row(ink[:, round(left) : round(right)].sum(axis=1, dtype=float))
    strides = np.maximum.reduceat(ink, np.arange(0, ink.shape[1], STRIDE), axis=1).astype(float)
    crossing = strides + ndimage.gaussian_filter(strides, (CLEARANCE, CLEARANCE / STRIDE))
    costs = crossing + STRAY_COST * np.abs(np.arange(len(ink)) - quietest)[:, None]
    for head in above.heads if above else ():
        costs[: max(round(head.bottom) + HEAD_MARGIN - top, 0), _strides_of(head)] += HEAD_COST
    for head in below.heads if below else ():
        costs[max(round(head.top) - HEAD_MARGIN - top, 0) :, _strides_of(head)] += HEAD_COST
    path = _cheapest_path(costs.T, (crossing + CLIMB_COST).cumsum(axis=0).T)
    return top + quietest, top + path.repeat(STRIDE)[: gray.shape[1]]


def _strides_of(head: Box) -> slice:
    left, right = max(head.left - HEAD_MARGIN, 0), max(head.right + HEAD_MARGIN, 0)
    return slice(int(left // STRIDE), int(right // STRIDE) + 1)


def _quietest_row(ink: Floats) -> int:
    crowding = ink + ndimage.gaussian_filter1d(ink, STAFF_SPACE, mode="nearest")
    off_centre = np.abs(np.arange(len(ink)) - len(ink) / 2) / STAFF_SPACE
    return int((crowding + off_centre / 2).argmin())


def _cheapest_path(costs: Floats, climbs: Floats) -> Indices:
    """A row for each stride. Moving between two rows costs the difference of their `climbs`."""
    totals = costs.copy()
    for stride in range(1, len(costs)):
        before, climb = totals[stride - 1], climbs[stride]
        falling = np.minimum.accumulate(before - climb) + climb
        rising = np.minimum.accumulate((before + climb)[::-1])[::-1] - climb
        totals[stride] += np.minimum(falling, rising)
    path = np.full(len(costs), totals[-1].argmin())
    for stride in range(len(costs) - 1, 0, -1):
        climb = climbs[stride]
        path[stride - 1] = (totals[stride - 1] + np.abs(climb - climb[path[stride]])).argmin()
    return path
