"""Thin ink to lines one pixel wide, keeping every component and every hole."""

from typing import Literal

import numpy as np

from converter.arrays import Gray, Indices, Mask
from converter.compiled import compiled
from converter.strokes.neighbourhood import (
    COUNT,
    MULTIPLE,
    SIMPLE,
    TRANSITIONS,
    code_at,
    offsets_in,
)

Method = Literal["perrotti", "pavlidis"]

# A pixel of the neighbourhood map holds its count of neighbours, INK, and QUEUED while it waits.
NEIGHBOURS, INK, QUEUED = 15, 16, 32
SIDES = (2, 6, 0, 4)  # north, south, east, west: opposite sides in turn keep the line central


def thin(ink: Mask, method: Method = "perrotti", *, minimum: int = 3, r: int = 5) -> Mask:
    """The skeleton of a mask.

    `minimum` (1 to 4) and `r` (2 to 6) are Perrotti's Min and R. A pixel with fewer than Min
    neighbours is a tip and stays, so a higher Min keeps more branches. A pixel goes only beside
    one with more than R neighbours, so a higher R leaves more to the finishing passes.
    Below 5, a stroke of even width is eaten from its ends once it is two pixels wide.
    """
    if not (1 <= minimum <= 4 and 2 <= r <= 6):
        raise ValueError(f"Min must be 1 to 4 and R 2 to 6, not {minimum} and {r}")
    padded = np.pad(ink.view(np.uint8), 1)
    flat, offsets = padded.ravel(), offsets_in(padded.shape[1])
    pixels = np.flatnonzero(flat.view(np.bool_))
    if method == "perrotti":
        _erode_map(flat, pixels, offsets, minimum, r)
    else:
        _peel(flat, pixels, offsets, MULTIPLE, True)
    # Perrotti's finishing passes, as printed, also erase tips and so eat every open line.
    _peel(flat, pixels[flat[pixels] != 0], offsets, ~SIMPLE | (COUNT <= 1), False)
    skeleton: Mask = padded[1:-1, 1:-1] != 0
    return skeleton


@compiled
def _erode_map(flat: Gray, pixels: Indices, offsets: Indices, minimum: int, r: int) -> None:
    """Perrotti (1992): one pass a layer, judged on each pixel's count of neighbours."""
    queue, doomed = np.empty_like(pixels), np.empty_like(pixels)
    waiting = 0
    for at in pixels:
        count = COUNT[code_at(flat, at, offsets)]
        flat[at] = INK | count
        if count < 8:
            queue[waiting] = at
            waiting += 1
    while waiting:
        chosen = 0
        for at in queue[:waiting]:
            flat[at] &= INK | NEIGHBOURS
            if flat[at] and _erodes(flat, at, offsets, minimum, r):
                doomed[chosen] = at
                chosen += 1
        waiting = 0
        for at in doomed[:chosen]:
            # The paper erases them all at once, which can cut a line two pixels wide, and its
            # second rule can open a hole. So each must still be simple when its turn comes.
            if not SIMPLE[code_at(flat, at, offsets)]:
                continue
            flat[at] = 0
            for offset in offsets:
                if flat[at + offset]:
                    if not flat[at + offset] & QUEUED:
                        queue[waiting] = at + offset
                        waiting += 1
                    flat[at + offset] = (flat[at + offset] - 1) | QUEUED


@compiled
def _erodes(flat: Gray, at: int, offsets: Indices, minimum: int, r: int) -> bool:
    count = flat[at] & NEIGHBOURS
    if count < minimum or count == 8:
        return False
    deepest = gap = code = 0
    for direction in range(8):
        neighbour = flat[at + offsets[direction]]
        deepest = max(deepest, neighbour & NEIGHBOURS)
        if neighbour:
            code |= 1 << direction
        else:
            gap = direction
    if count < 7:
        return bool(TRANSITIONS[code] == 1 and deepest > max(count + 1, r))
    # The inside of a corner goes in the same pass if there is solid ink behind it.
    for behind in (3, 4, 5):
        if flat[at + offsets[(gap + behind) % 8]] & NEIGHBOURS != 8:
            return False
    for turn in (1, -1):
        first = flat[at + offsets[(gap + turn) % 8]] & NEIGHBOURS
        second = flat[at + offsets[(gap + 2 * turn) % 8]] & NEIGHBOURS
        if (4 <= first <= 6 and second == first + 2) or (first == 4 and second == 5):
            return True
    return False


@compiled
def _peel(flat: Gray, pixels: Indices, offsets: Indices, stays: Mask, for_good: bool) -> None:
    """Erase one side of the contour at a time, but for the neighbourhoods that stay.

    Pavlidis (1980) keeps such a pixel `for_good`; the finishing passes ask it again.
    """
    live, doomed = pixels.copy(), np.empty_like(pixels)
    count, changed = len(live), True
    while changed:
        changed = False
        for side in SIDES:
            chosen = kept = 0
            for at in live[:count]:
                if not flat[at + offsets[side]]:
                    if not stays[code_at(flat, at, offsets)]:
                        doomed[chosen] = at
                        chosen += 1
                        continue
                    if for_good:
                        continue
                live[kept] = at
                kept += 1
            count, changed = kept, changed or chosen > 0
            for at in doomed[:chosen]:
                flat[at] = 0
