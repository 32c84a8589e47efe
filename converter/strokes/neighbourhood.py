"""Facts about each of the 256 ways in which a pixel's eight neighbours can be set.

Bit k of a neighbourhood's code is the neighbour in Freeman direction k: 0 is east, 2 is north.
"""

import numpy as np

from converter.arrays import Gray, Indices, Mask
from converter.compiled import compiled

STEP_X = np.array([1, 1, 0, -1, -1, -1, 0, 1])
STEP_Y = np.array([0, -1, -1, -1, 0, 1, 1, 1])

_SET = (np.arange(256)[:, None] >> np.arange(8) & 1).astype(bool)
_NEXT, _SECOND = np.roll(_SET, -1, axis=1), np.roll(_SET, -2, axis=1)

COUNT = _SET.sum(axis=1).astype(np.uint8)
# Steps from paper to ink on the way round.
TRANSITIONS = (~_SET & _NEXT).sum(axis=1).astype(np.uint8)
# Erasing a simple pixel changes no component and no hole: its connectivity number is one.
SIMPLE = (~_SET & (_NEXT | _SECOND))[:, ::2].sum(axis=1) == 1


def _multiple() -> Mask:
    """Pavlidis's patterns: ink on both sides of a neck, straight or at a corner."""
    necks = np.zeros(256, bool)
    for turn in range(0, 8, 2):
        around = np.roll(_SET, -turn, axis=1)
        bare, ahead = ~around[:, 0], around[:, 1:4].any(axis=1)
        necks |= bare & ~around[:, 4] & ahead & around[:, 5:].any(axis=1)
        necks |= bare & around[:, 1] & ~around[:, 2] & around[:, 3:].any(axis=1)
    return necks


MULTIPLE = _multiple() | (COUNT <= 1)


def offsets_in(columns: int) -> Indices:
    """The steps to the eight neighbours in a flattened image."""
    offsets: Indices = STEP_Y * columns + STEP_X
    return offsets


@compiled
def code_at(flat: Gray, at: int, offsets: Indices) -> int:
    code = 0
    for direction in range(8):
        code |= int(flat[at + offsets[direction]] != 0) << direction
    return code
