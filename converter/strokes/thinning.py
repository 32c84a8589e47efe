"""Thin ink to lines one pixel wide, keeping every component and every hole."""

from typing import Literal

import numpy as np

from converter.runtime.arrays import Bytes, Flags, Indices, Mask
from converter.runtime.bitmaps import Bitmap
from converter.runtime.compiled import compiled, lean_inner
from converter.runtime.parallel import band_of, in_spans
from converter.strokes.neighbourhood import (
    COUNT,
    MULTIPLE,
    SIMPLE,
    TRANSITIONS,
    map_neighbourhoods,
    neighbour,
)

Method = Literal["perrotti", "pavlidis"]

PAPER, INK, QUEUED = 0, 1, 2
SIDES = (2, 6, 0, 4)  # north, south, east, west: opposite sides in turn keep the line central
# Perrotti's finishing passes, as printed, also erase tips and so eat every open line.
FINISHED = ~SIMPLE | (COUNT <= 1)
# A band is thinned with this many rows of its neighbours, or more if its ink is deep.
FIRST_MARGIN = 24


def thin(ink: Mask | Bitmap, method: Method = "perrotti", *, minimum: int = 3, r: int = 5) -> Mask:
    """The skeleton of a mask.

    `minimum` (1 to 4) and `r` (2 to 6) are Perrotti's Min and R. A pixel with fewer than Min
    neighbours is a tip and stays, so a higher Min keeps more branches. A pixel goes only beside
    one with more than R neighbours, so a higher R leaves more to the finishing passes.
    Below 5, a stroke of even width is eaten from its ends once it is two pixels wide.
    """
    if not (1 <= minimum <= 4 and 2 <= r <= 6):
        raise ValueError(f"Min must be 1 to 4 and R 2 to 6, not {minimum} and {r}")
    skeleton = np.empty(ink.shape, np.bool_)

    def thin_band(top: int, bottom: int) -> None:
        margin = FIRST_MARGIN
        while True:
            band, own = band_of(ink, top, bottom, margin)
            thinned, layers = _thin(band, method, minimum, r)
            # The cut through the ink is felt a row further in with each layer that goes.
            if layers + 4 <= margin or len(band) == len(ink):
                skeleton[top:bottom] = thinned[own]
                return
            margin = 2 * layers

    in_spans(thin_band, len(ink))
    return skeleton


def _thin(ink: Mask, method: Method, minimum: int, r: int) -> tuple[Mask, int]:
    """The skeleton, and the number of layers that were taken off."""
    padded = np.pad(ink, 1)
    pixels, codes = np.flatnonzero(padded), map_neighbourhoods(padded)
    state, columns = padded.view(np.uint8).ravel(), padded.shape[1]
    if method == "perrotti":
        layers = _erode_map(state, codes, pixels, columns, minimum, r)
    else:
        layers = _peel(state, codes, pixels, columns, MULTIPLE, True)
    layers += _peel(state, codes, pixels, columns, FINISHED, False)
    return padded[1:-1, 1:-1], layers


@compiled
def _erode_map(
    state: Bytes, codes: Bytes, pixels: Indices, columns: int, minimum: int, r: int
) -> int:
    """Perrotti (1992): one pass a layer, judged on each pixel's count of neighbours."""
    queue, doomed = np.empty(len(pixels) + 1, np.int64), np.empty_like(pixels)
    waiting = layers = 0
    for at in pixels:
        queue[waiting] = at
        waiting += codes[at] != 255
    while waiting:
        chosen = 0
        for at in queue[:waiting]:
            state[at] = min(state[at], INK)
            doomed[chosen] = at
            chosen += _erodes(codes, at, columns, minimum, r)
        waiting, layers = 0, layers + 1
        for at in doomed[:chosen]:
            # The paper erases them all at once, which can cut a line two pixels wide, and its
            # second rule can open a hole. So each must still be simple when its turn comes.
            if not SIMPLE[codes[at]]:
                continue
            _erase(state, codes, at, columns)
            for direction in range(0, 8, 2):
                other = neighbour(at, direction, columns)
                fresh = state[other] == INK
                queue[waiting] = other
                waiting += fresh
                state[other] += fresh * (QUEUED - INK)
    return layers


@lean_inner
def _erodes(codes: Bytes, at: int, columns: int, minimum: int, r: int) -> bool:
    code = codes[at]
    count = COUNT[code]
    if count < minimum or TRANSITIONS[code] != 1:
        return False
    if count < 7:
        deepest = 0
        for direction in range(8):
            deepest = max(deepest, COUNT[codes[neighbour(at, direction, columns)]])
        return bool(deepest > max(count + 1, r))
    # The inside of a corner goes in the same pass if there is solid ink behind it.
    gap = COUNT[(255 ^ code) - 1]
    for behind in range(3, 6):
        if codes[neighbour(at, gap + behind, columns)] != 255:
            return False
    for turn in range(-1, 2, 2):
        first = COUNT[codes[neighbour(at, gap + turn, columns)]]
        second = COUNT[codes[neighbour(at, gap + 2 * turn, columns)]]
        if (4 <= first <= 6 and second == first + 2) or (first == 4 and second == 5):
            return True
    return False


@compiled
def _peel(
    state: Bytes, codes: Bytes, pixels: Indices, columns: int, stays: Flags, for_good: bool
) -> int:
    """Erase one side of the contour at a time, but for the neighbourhoods that stay.

    Pavlidis (1980) keeps such a pixel `for_good`; the finishing passes ask it again.
    """
    live, doomed = np.empty_like(pixels), np.empty_like(pixels)
    count = layers = 0
    for at in pixels:
        live[count] = at
        count += state[at] != PAPER
    changed = True
    while changed:
        changed, layers = False, layers + 1
        for side in SIDES:
            chosen = kept = 0
            for at in live[:count]:
                code = codes[np.uint64(at)]
                exposed = (code >> side & 1) == 0
                goes = exposed & (not stays[code])
                doomed[chosen] = live[kept] = at
                chosen += goes
                kept += not (goes | (exposed & for_good))
            count, changed = kept, changed or chosen > 0
            for at in doomed[:chosen]:
                _erase(state, codes, at, columns)
    return layers


@lean_inner
def _erase(state: Bytes, codes: Bytes, at: int, columns: int) -> None:
    state[np.uint64(at)] = codes[np.uint64(at)] = PAPER
    for direction in range(8):
        codes[neighbour(at, direction, columns)] &= ~(1 << (direction ^ 4))
