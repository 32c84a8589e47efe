"""Follow a skeleton from node to node, and write the paths as chain codes."""

import re
from dataclasses import dataclass

import numpy as np

from converter.arrays import Gray, Indices, Mask
from converter.compiled import compiled
from converter.strokes.neighbourhood import COUNT, STEP_X, STEP_Y, code_at, offsets_in

_CODES = np.arange(256)
_SIDES = _CODES & 0b01010101
# A diagonal step is no link where two straight steps make it, or every corner would be a loop.
LINKS = (_CODES & ~(_SIDES << 1 | _SIDES >> 1 | (_SIDES & 1) << 7)).astype(np.uint8)
DEGREE = COUNT[LINKS]
VISITED = 2

_DIRECTION = np.zeros((3, 3), np.uint8)
_DIRECTION[STEP_Y + 1, STEP_X + 1] = np.arange(8)
# Kopiler's prefix code, in which the commonest turns are the shortest.
_TURNS = (0, 1, -1, 2, -2, 3, -3, 4)
_WORDS = {turn % 8: "0" + "1" * ones for ones, turn in enumerate(_TURNS)}


@dataclass(frozen=True)
class Chains:
    """Every path of a skeleton, once. A loop repeats its first pixel; a lone pixel is a chain."""

    pixels: Indices  # (n, 2): column, row; one chain after another
    bounds: Indices  # chain k is pixels[bounds[k]:bounds[k + 1]]

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def __getitem__(self, index: int) -> Indices:
        return self.pixels[self.bounds[index] : self.bounds[index + 1]]


def trace_chains(skeleton: Mask) -> Chains:
    """The paths between end, branch and crossing points, and then the loops that have none."""
    padded = np.pad(skeleton.view(np.uint8), 1)
    flat, columns = padded.ravel(), padded.shape[1]
    places, bounds = _trace(flat, np.flatnonzero(flat.view(np.bool_)), offsets_in(columns))
    return Chains(np.column_stack([places % columns - 1, places // columns - 1]), bounds)


def freeman_code(pixels: Indices) -> str:
    """One digit a step: 0 is east, and 2 is up the page."""
    steps = np.diff(pixels, axis=0) + 1
    return str((_DIRECTION[steps[:, 1], steps[:, 0]] + ord("0")).tobytes().decode())


def to_differential(freeman: str) -> str:
    """Bits that give each step as a turn from the one before, the first from east."""
    directions = [0, *map(int, freeman)]
    return "".join(_WORDS[turn % 8] for turn in np.diff(directions))


def from_differential(bits: str) -> str:
    turns = [_TURNS[len(word) - 1] for word in re.findall("01*", bits)]
    return "".join(str(direction % 8) for direction in np.cumsum(turns, dtype=int))


@compiled
def _trace(flat: Gray, ink: Indices, offsets: Indices) -> tuple[Indices, Indices]:
    room = 0
    for at in ink:
        degree = DEGREE[code_at(flat, at, offsets)]
        room += 2 if degree == 2 else degree + 1
    places, bounds = np.empty(room, np.int64), [0]
    count = 0
    for loops in (False, True):
        for start in ink:
            links = LINKS[code_at(flat, start, offsets)]
            if (COUNT[links] == 2) != loops or flat[start] == VISITED:
                continue
            if not links:
                places[count] = start
                count += 1
                bounds.append(count)
            for direction in range(8):
                at = start + offsets[direction]
                if not links >> direction & 1 or flat[at] == VISITED:
                    continue
                if at < start and DEGREE[code_at(flat, at, offsets)] != 2:
                    continue  # two nodes side by side: the earlier one has written this link
                count = _follow(flat, offsets, start, direction, places, count)
                bounds.append(count)
    return places[:count], np.array(bounds)


@compiled
def _follow(
    flat: Gray, offsets: Indices, start: int, direction: int, places: Indices, count: int
) -> int:
    at = places[count] = start
    while True:
        at += offsets[direction]
        count += 1
        places[count] = at
        links = LINKS[code_at(flat, at, offsets)]
        if at == start or COUNT[links] != 2:
            return count + 1
        flat[at] = VISITED
        back, direction = (direction + 4) % 8, 0
        while direction == back or not links >> direction & 1:
            direction += 1
