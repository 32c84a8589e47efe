"""Facts about each of the 256 ways in which a pixel's eight neighbours can be set.

Bit k of a neighbourhood's code is the neighbour in Freeman direction k: 0 is east, 2 is north.
"""

import numpy as np

from converter.runtime.arrays import Gray, Mask
from converter.runtime.compiled import compiled, lean_inner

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


@lean_inner
def neighbour(at: int, direction: int, columns: int) -> np.uint64:
    """A place in a flattened image. Unsigned, which spares the test for a negative index."""
    return np.uint64(at + STEP_Y[direction & 7] * columns + STEP_X[direction & 7])


@compiled
def map_neighbourhoods(padded: Mask) -> Gray:
    """The code of each pixel of ink, flattened. Paper, and the rim that pads it, get 0."""
    ink, columns = padded.view(np.uint8).ravel(), padded.shape[1]
    codes = np.zeros(len(ink), np.uint8)
    above, level, below, inner = ink, ink[columns:], ink[2 * columns :], codes[columns + 1 :]
    for at in range(len(below) - 2):
        code = level[at + 2] | above[at + 2] << 1 | above[at + 1] << 2 | above[at] << 3
        code |= level[at] << 4 | below[at] << 5 | below[at + 1] << 6 | below[at + 2] << 7
        inner[at] = code * level[at + 1]
    return codes
