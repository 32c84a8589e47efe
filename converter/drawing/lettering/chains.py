"""Chains: letter-sized marks that stand side by side, in whatever direction."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
from scipy.spatial import KDTree

from converter.arrays import Floats, Indices, Mask
from converter.drawing.lettering.marks import (
    BEARINGS,
    LONGEST_WORD,
    MAX_STROKES_HIGH,
    MIN_STROKES_HIGH,
    Marks,
)

SQUARE = BEARINGS // 2
MIN_HEIGHT_PIXELS = 5
NEIGHBOURS = 8

# Between neighbours, in heights of the taller.
MAX_GAP = 0.9
MAX_OVERLAP = 0.35  # of italics and kerned pairs
MIN_HEIGHT_RATIO = 0.55
MAX_STEP = 0.34  # of the edge that lines up better; g beside h lines up with neither
WIDE = 1.15  # wider marks are letters run together, or letters seen from the side
SLANT_DISCOUNT = 0.6  # most lettering runs along the sheet's edges


@dataclass(frozen=True)
class Chain:
    members: Indices
    bearing: int
    score: float


@dataclass(frozen=True)
class _Links:
    pairs: Indices  # (n, 2)
    strengths: Floats

    def among(self, allowed: Mask) -> "_Links":
        kept = allowed[self.pairs].all(axis=1)
        return _Links(self.pairs[kept], self.strengths[kept])


def letter_sized(marks: Marks, which: Indices, bearing: int, tallest: float) -> Mask:
    """Whether each could be a letter, or several run together, in a row along this bearing."""
    width, height = (np.subtract(*marks.spans(which, b)[::-1]) for b in (bearing, bearing + SQUARE))
    strokes = height / marks.strokes[which]
    fits = (height >= MIN_HEIGHT_PIXELS) & (height <= tallest) & (width <= LONGEST_WORD * height)
    fits &= (strokes >= MIN_STROKES_HIGH) & (strokes <= MAX_STROKES_HIGH)
    return np.asarray(fits & ~(marks.bars[which] & (width > 0.6 * height)))


def find_chains(marks: Marks, tallest: float) -> Iterator[Chain]:
    """The most convincing first, each mark in one at most."""
    pairs, tickets = _neighbours(marks), count()
    queue: list[tuple[float, int, int, _Links]] = []

    def offer(links: _Links, bearing: int) -> None:
        for group in _connected(links):
            if score := _score(marks, group, bearing):
                heapq.heappush(queue, (-score, next(tickets), bearing, group))

    for bearing in range(BEARINGS):
        offer(_links(marks, pairs, bearing, tallest), bearing)
    free = np.ones(len(marks), bool)
    while queue:
        loss, _, bearing, links = heapq.heappop(queue)
        if free[links.pairs].all():
            free[links.pairs] = False
            yield Chain(np.unique(links.pairs), bearing, -loss)
        else:
            offer(links.among(free), bearing)


def _neighbours(marks: Marks) -> Indices:
    able = np.flatnonzero(
        marks.sizes >= np.maximum(MIN_STROKES_HIGH * marks.strokes, MIN_HEIGHT_PIXELS)
    )
    if len(able) < 2:
        return np.empty((0, 2), np.int64)
    places = np.column_stack([marks.centres[able].real, marks.centres[able].imag])
    distances, nearest = KDTree(places).query(places, min(NEIGHBOURS + 1, len(able)))
    one, other = np.repeat(able, nearest.shape[1]), able[nearest.ravel()]
    near = distances.ravel() < 2 * np.maximum(marks.sizes[one], marks.sizes[other])
    near &= (marks.wholes[one] != marks.wholes[other]) | (
        marks.touching[one] & marks.touching[other]
    )
    near &= (one != other) & ~(
        marks.bars[one] & marks.bars[other] & (marks.touching[one] | marks.touching[other])
    )
    return np.unique(np.sort(np.column_stack([one, other])[near], axis=1), axis=0)


def _links(marks: Marks, pairs: Indices, bearing: int, tallest: float) -> _Links:
    tops, bottoms = marks.spans(pairs, bearing + SQUARE)
    heights = bottoms - tops
    steps = np.abs([tops[:, 0] - tops[:, 1], bottoms[:, 0] - bottoms[:, 1]]) / heights.max(axis=1)
    level = steps.min(axis=0) <= MAX_STEP
    level &= heights.min(axis=1) >= MIN_HEIGHT_RATIO * heights.max(axis=1)
    pairs, heights, steps = pairs[level], heights[level], steps[:, level]

    height = heights.max(axis=1)
    lefts, rights = marks.spans(pairs, bearing)
    gap = (lefts.max(axis=1) - rights.min(axis=1)) / height
    widest_gap = np.where((rights - lefts).min(axis=1) > WIDE * height, MAX_GAP / 2, MAX_GAP)
    strokes = marks.strokes[pairs]
    strengths = 1.3 - gap.clip(0.15) - 2 * steps.min(axis=0) - steps.max(axis=0) / 2
    strengths *= np.where(marks.touching[pairs].any(axis=1), 0.7, 1)
    linked = (gap >= -MAX_OVERLAP) & (gap <= widest_gap) & (strengths > 0.1)
    linked &= strokes.max(axis=1) <= 1.7 * strokes.min(axis=1) + 0.5
    linked &= letter_sized(marks, pairs, bearing, tallest).all(axis=1)
    return _Links(pairs[linked], strengths[linked])


def _connected(links: _Links) -> list[_Links]:
    parents: dict[int, int] = {}

    def root(mark: int) -> int:
        while (parent := parents.setdefault(mark, mark)) != mark:
            parents[mark] = parents[parent]
            mark = parent
        return mark

    pairs = links.pairs.tolist()
    for one, other in pairs:
        parents[root(one)] = root(other)
    groups: dict[int, list[int]] = {}
    for index, (one, _) in enumerate(pairs):
        groups.setdefault(root(one), []).append(index)
    return [_Links(links.pairs[group], links.strengths[group]) for group in groups.values()]


def _score(marks: Marks, links: _Links, bearing: int) -> float:
    """Links add up. A chain that wanders off its bearing is worth less, and mere dashes nothing."""
    if not marks.shapely[links.pairs].any():
        return 0.0
    tops, bottoms = marks.spans(links.pairs, bearing + SQUARE)
    straightness = min(1.0, 1.25 * (bottoms - tops).max() / (bottoms.max() - tops.min()))
    joins = len(set(links.pairs.flat)) - 1
    slant = SLANT_DISCOUNT if bearing % SQUARE else 1.0
    return float(np.sort(links.strengths)[-joins:].sum() * max(straightness, 0.8) * slant)
