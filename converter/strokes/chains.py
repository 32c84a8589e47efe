"""Follow a skeleton from node to node, and write the paths as chain codes."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from converter.runtime.arrays import Bytes, Gray, Indices, Mask
from converter.runtime.compiled import compiled, lean_inner
from converter.runtime.parallel import band_of, in_spans
from converter.strokes.neighbourhood import COUNT, STEP_X, STEP_Y, map_neighbourhoods

Pixels = Annotated[NDArray[np.int32], 2]

_CODES = np.arange(256)
_SIDES = _CODES & 0b01010101
# A diagonal step is no link where two straight steps make it, or every corner would be a loop.
LINKS = (_CODES & ~(_SIDES << 1 | _SIDES >> 1 | (_SIDES & 1) << 7)).astype(np.uint8)

_DIRECTION = np.zeros((3, 3), np.uint8)
_DIRECTION[STEP_Y + 1, STEP_X + 1] = np.arange(8)
# Kopiler's prefix code, in which the commonest turns are the shortest.
_TURNS = (0, 1, -1, 2, -2, 3, -3, 4)
_WORDS = {turn % 8: "0" + "1" * ones for ones, turn in enumerate(_TURNS)}


@dataclass(frozen=True)
class Chains:
    """Every path of a skeleton, once. A loop repeats its first pixel; a lone pixel is a chain."""

    pixels: Pixels  # (n, 2): column, row; one chain after another
    bounds: Indices  # chain k is pixels[bounds[k]:bounds[k + 1]]

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def __getitem__(self, index: int) -> Pixels:
        return self.pixels[self.bounds[index] : self.bounds[index + 1]]

    def within(self, image: Gray) -> "Chains":
        """What is left of the chains when they are cut wherever an image is 0."""
        kept = image[self.pixels[:, 1], self.pixels[:, 0]] > 0
        starts = np.roll(~kept, 1)
        starts[self.bounds[:-1]] = True
        return Chains(self.pixels[kept], np.flatnonzero(np.append(starts[kept], True)))


NO_CHAINS = Chains(np.empty((0, 2), np.int32), np.zeros(1, np.int64))


def trace_chains(skeleton: Mask) -> Chains:
    """The paths between end, branch and crossing points, and then the loops that have none."""
    rows, columns = skeleton.shape
    ink, codes = _links_of(skeleton)
    del skeleton  # a page's worth of memory, unless the caller keeps it
    links = np.zeros(rows * columns, np.uint8)
    links[ink] = codes
    places, bounds = _trace(links, ink, COUNT[codes], STEP_Y * columns + STEP_X)
    pixels = np.empty((len(places), 2), np.int32)
    pixels[:, 1], pixels[:, 0] = np.divmod(places, columns)
    return Chains(pixels, bounds)


def freeman_code(pixels: Pixels) -> str:
    """One digit a step: 0 is east, and 2 is up the page."""
    steps = np.diff(pixels, axis=0) + 1
    return str((_DIRECTION[steps[:, 1], steps[:, 0]] + ord("0")).tobytes().decode())


def differential_code(freeman: str) -> str:
    """Bits that give each step as a turn from the one before, the first from east."""
    directions = [0, *map(int, freeman)]
    return "".join(_WORDS[(after - before) % 8] for before, after in pairwise(directions))


def _links_of(skeleton: Mask) -> tuple[Indices, Gray]:
    """The place of each pixel in the flattened page, and its links."""

    def link_band(top: int, bottom: int) -> tuple[Indices, Gray]:
        band, own = band_of(skeleton, top, bottom, 1)
        padded = np.pad(band, 1)
        codes = map_neighbourhoods(padded).reshape(padded.shape)[1:-1, 1:-1][own]
        places = np.flatnonzero(band[own])
        return places + top * skeleton.shape[1], LINKS[codes.flat[places]]

    places, links = zip(*in_spans(link_band, len(skeleton)), strict=True)
    return np.concatenate(places), np.concatenate(links)


@compiled
def _trace(links: Bytes, ink: Indices, degrees: Bytes, offsets: Indices) -> tuple[Indices, Indices]:
    """Inside a chain, a pixel's links are cleared once it has been passed."""
    room = 0
    for degree in degrees:
        room += 2 if degree == 2 else degree + 1
    places, bounds = np.empty(room, np.int64), [0]
    count = 0
    for loops in range(2):
        for index, start in enumerate(ink):
            if (degrees[index] == 2) != loops:
                continue
            if not degrees[index]:
                places[count] = start
                count += 1
                bounds.append(count)
            for direction in range(8):
                at = start + offsets[direction]
                if not links[start] >> direction & 1 or not links[at]:
                    continue
                if at < start and COUNT[links[at]] != 2:
                    continue  # two nodes side by side: the earlier one has written this link
                count = _follow(links, offsets, start, direction, places, count)
                bounds.append(count)
    return places[:count], np.array(bounds)


@lean_inner
def _follow(
    links: Bytes, offsets: Indices, start: int, direction: int, places: Indices, count: int
) -> int:
    at = places[count] = start
    while True:
        at += offsets[direction]
        count += 1
        places[count] = at
        if at == start or COUNT[links[at]] != 2:
            return count + 1
        onward = links[at] & ~(1 << (direction ^ 4))
        links[at], direction = 0, COUNT[onward - 1]
