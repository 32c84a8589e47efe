"""Chains: letter-sized marks that stand side by side, in whatever direction."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from converter.drawing.lettering.marks import (
    BEARINGS,
    LONGEST_WORD,
    MAX_STROKES_HIGH,
    MIN_STROKES_HIGH,
    Marks,
)
from converter.runtime.arrays import Floats, Indices, Mask

SQUARE = BEARINGS // 2
MIN_HEIGHT_PIXELS = 5
NEIGHBOURS = 8

# Between neighbours, in heights of the taller.
MAX_GAP = 0.9
MAX_OVERLAP = 0.35  # of italics and kerned pairs
MIN_HEIGHT_RATIO = 0.55
MAX_STEP = 0.34  # of the edge that lines up better; g beside h lines up with neither
WIDE = 1.15  # wider marks are letters run together, or letters seen from the side
MAX_STROKE_RATIO = 1.7

# Of a link's strength.
MIN_STRENGTH = 0.1
SLANT_RIVALRY = 0.45  # a slant this much worse than the pair's best bearing is not tried
SLANT_DISCOUNT = 0.6  # most lettering runs along the sheet's edges
TOUCH_DISCOUNT = 0.7


@dataclass(frozen=True)
class Chain:
    members: Indices
    bearing: int
    score: float


class _Link(NamedTuple):
    one: int
    other: int
    strength: float
    top: float  # of the two together
    bottom: float
    height: float  # of the taller
    shapely: bool  # either


def letter_sized(marks: Marks, which: Indices, bearing: int, tallest: float) -> Mask:
    """Whether each could be a letter, or several run together, in a row along this bearing."""
    width, height = (np.subtract(*marks.spans(which, b)[::-1]) for b in (bearing, bearing + SQUARE))
    strokes = height / marks.strokes[which]
    fits = (height >= MIN_HEIGHT_PIXELS) & (height <= tallest) & (width <= LONGEST_WORD * height)
    fits &= (strokes >= MIN_STROKES_HIGH) & (strokes <= MAX_STROKES_HIGH)
    return np.asarray(fits & ~(marks.bars[which] & (width > 0.6 * height)))


def find_chains(marks: Marks, tallest: float, slanted: bool = True) -> Iterator[Chain]:
    """The most convincing first, each mark in one at most."""
    pairs, tickets = _neighbours(marks), count()
    queue: list[tuple[float, int, int, list[_Link]]] = []

    def offer(links: list[_Link], bearing: int) -> None:
        for group in _connected(links):
            if score := _score(group, bearing):
                heapq.heappush(queue, (-score, next(tickets), bearing, group))

    bearings = range(0, BEARINGS, 1 if slanted else SQUARE)
    strengths = np.array([_strengths(marks, pairs, bearing, tallest) for bearing in bearings])
    worthwhile = strengths.max(axis=0) - SLANT_RIVALRY
    for bearing, each in zip(bearings, strengths, strict=True):
        linked = (each > MIN_STRENGTH) & ((each >= worthwhile) | (bearing % SQUARE == 0))
        offer(_links(marks, pairs[linked], each[linked], bearing), bearing)
    taken: set[int] = set()
    while queue:
        loss, _, bearing, links = heapq.heappop(queue)
        free = [link for link in links if link.one not in taken and link.other not in taken]
        if len(free) == len(links):
            taken |= (members := _members(links))
            yield Chain(np.array(sorted(members)), bearing, -loss)
        else:
            offer(free, bearing)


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


def _strengths(marks: Marks, pairs: Indices, bearing: int, tallest: float) -> Floats:
    """About 1 for two letters of a word along this bearing, and 0 for two that cannot be."""
    tops, bottoms = marks.spans(pairs, bearing + SQUARE)
    lefts, rights = marks.spans(pairs, bearing)
    (lower, height), (thin, thick) = _ordered(bottoms - tops), _ordered(marks.strokes[pairs])
    best, worst = _ordered(np.abs(np.hstack([np.diff(tops), np.diff(bottoms)]))) / height
    gap = (_ordered(lefts)[1] - _ordered(rights)[0]) / height
    widest_gap = np.where(_ordered(rights - lefts)[0] > WIDE * height, MAX_GAP / 2, MAX_GAP)
    linked = (best <= MAX_STEP) & (lower >= MIN_HEIGHT_RATIO * height)
    linked &= (gap >= -MAX_OVERLAP) & (gap <= widest_gap) & (thick <= MAX_STROKE_RATIO * thin + 0.5)
    linked[linked] = letter_sized(marks, pairs[linked], bearing, tallest).all(axis=1)
    strengths = 1.3 - gap.clip(0.15) - 2 * best - worst / 2
    return np.asarray(
        strengths * linked * np.where(marks.touching[pairs].any(axis=1), TOUCH_DISCOUNT, 1)
    )


def _ordered(pairs: Floats) -> Floats:
    """The lesser of each pair, and the greater."""
    return np.array([np.minimum(*pairs.T), np.maximum(*pairs.T)])


def _links(marks: Marks, pairs: Indices, strengths: Floats, bearing: int) -> list[_Link]:
    tops, bottoms = marks.spans(pairs, bearing + SQUARE)
    band = tops.min(axis=1), bottoms.max(axis=1), (bottoms - tops).max(axis=1)
    columns = *pairs.T, strengths, *band, marks.shapely[pairs].any(axis=1)
    return list(
        map(_Link._make, zip(*(np.asarray(each).tolist() for each in columns), strict=True))
    )


def _members(links: list[_Link]) -> set[int]:
    return {mark for link in links for mark in link[:2]}


def _connected(links: list[_Link]) -> list[list[_Link]]:
    marks = DisjointSet(mark for link in links for mark in (link.one, link.other))
    for link in links:
        marks.merge(link.one, link.other)
    groups: dict[int, list[_Link]] = {}
    for link in links:
        groups.setdefault(marks[link.one], []).append(link)
    return list(groups.values())


def _score(links: list[_Link], bearing: int) -> float:
    """Links add up. A chain that wanders off its bearing is worth less, and mere dashes nothing."""
    _, _, strengths, tops, bottoms, heights, shapely = zip(*links, strict=True)
    if not any(shapely):
        return 0.0
    straightness = min(max(1.25 * max(heights) / (max(bottoms) - min(tops)), 0.8), 1.0)
    joins = len(_members(links)) - 1
    slant = SLANT_DISCOUNT if bearing % SQUARE else 1.0
    return float(sum(sorted(strengths)[-joins:]) * straightness * slant)
