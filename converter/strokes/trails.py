"""Link chains through their junctions into trails, as a pen would have run."""

from typing import NamedTuple

import numpy as np

from converter.page.components import root_of
from converter.page.thickness import DEPTH_UNIT
from converter.runtime.arrays import Flags, Floats, Floats32, Gray, Indices, Mask, Points
from converter.runtime.compiled import compiled, inner, lean_inner
from converter.strokes.chains import Chains
from converter.strokes.ridge import find_ridge
from converter.strokes.shades import Shades

# Thinning splits one crossing into as many as this many branch points.
MOST_NODES_IN_A_JUNCTION = 4
# The cosine of the sharpest turn that a trail takes through a junction.
STRAIGHT_ON = 0.85
# The weight of a sample that a junction or a blot has pushed aside.
DOUBTFUL = 0.03
# Their weight in a trail whose good samples span fewer widths than this.
ALL_THERE_IS, LETTER_WIDTHS = 0.3, 4
# Strokes this many widths long show their pen, and pens differ by this factor, plus a pixel.
SURE_WIDTHS = 8
PEN_STEP = 1.3
# A spur reaches no further than this many radii of the ink at its root, plus this margin.
LONGEST_SPUR_RADII = 1.5
SPUR_MARGIN_PIXELS = 2
# A sample is doubtful from this many times the usual width nearby, plus this margin.
SWELLING_RATIO = 1.15
SWELLING_MARGIN_PIXELS = 1.05


class Trails(NamedTuple):
    """Samples of the centre lines, about a pixel apart."""

    points: Points
    widths: Floats32
    weights: Floats32  # 1, or DOUBTFUL
    bounds: Indices  # trail k is [bounds[k]:bounds[k + 1]]


def link_trails(chains: Chains, shades: Shades, depth: Gray) -> Trails:
    """Each chain has two ends: 2k is the start of chain k, and 2k + 1 its finish."""
    points, widths = find_ridge(chains, shades, depth)
    ends = np.column_stack([chains.bounds[:-1], chains.bounds[1:] - 1]).ravel()
    columns, rows = chains.pixels[ends].T.astype(np.int64)
    _, nodes, degrees = np.unique(
        rows * depth.shape[1] + columns, return_inverse=True, return_counts=True
    )
    radii, branching = depth[rows, columns] / DEPTH_UNIT, degrees[nodes] > 2
    chords = np.hypot(np.diff(columns)[::2], np.diff(rows)[::2])
    lengths = np.maximum(np.diff(chains.bounds), chords + 1)
    kept, junctions = _gather_junctions(lengths, nodes, radii, branching)
    live = np.flatnonzero(np.repeat(kept, 2))
    live = live[np.argsort(junctions[live], kind="stable")]
    mates, crowded = _pair_ends(points, widths, ends, live, junctions, radii)
    order, weights, bounds = _walk(ends, kept, mates, np.where(crowded, radii + 1, 0.0))
    trails = Trails(points[order], widths[order], weights, bounds)
    _doubt_swellings(trails)
    return trails


@compiled
def _gather_junctions(
    lengths: Floats, nodes: Indices, radii: Floats, branching: Flags
) -> tuple[Mask, Indices]:
    """Which chains are strokes, rather than spurs or the insides of junctions; and each end's
    junction."""
    kept = np.ones(len(lengths), np.bool_)
    parents, sizes = np.arange(len(nodes)), np.ones(len(nodes), np.int64)
    for chain in range(len(lengths)):
        start, finish = 2 * chain, 2 * chain + 1
        if branching[start] != branching[finish]:
            root, tip = (start, finish) if branching[start] else (finish, start)
            kept[chain] = (
                lengths[chain] + radii[tip] > LONGEST_SPUR_RADII * radii[root] + SPUR_MARGIN_PIXELS
            )
        elif branching[start] and lengths[chain] <= radii[start] + radii[finish]:
            one, other = root_of(parents, nodes[start]), root_of(parents, nodes[finish])
            if one != other and sizes[one] + sizes[other] <= MOST_NODES_IN_A_JUNCTION:
                parents[other] = one
                sizes[one] += sizes[other]
                kept[chain] = False
    junctions, reached = np.empty_like(nodes), np.zeros(len(nodes), np.bool_)
    for end in range(len(nodes)):
        junctions[end] = root_of(parents, nodes[end])
        reached[junctions[end]] |= kept[end // 2]
    for end in range(len(nodes)):  # a small cross, or a dot, is nothing but spurs
        kept[end // 2] |= branching[end] and not branching[end ^ 1] and not reached[junctions[end]]
    return kept, junctions


@compiled
def _pair_ends(
    points: Points,
    widths: Floats32,
    ends: Indices,
    live: Indices,
    junctions: Indices,
    radii: Floats,
) -> tuple[Indices, Mask]:
    """The end that each end runs on into, or -1; and whether three or more ends meet there."""
    mates, crowded = np.full(len(ends), -1), np.zeros(len(ends), np.bool_)
    near, ways = np.zeros(len(ends), np.complex128), np.zeros(len(ends), np.complex128)
    pens = np.zeros(len(ends))
    for end in live:
        length, inward = abs(ends[end ^ 1] - ends[end]), 1 - 2 * (end & 1)
        skipped = min(int(radii[end]) + 1, length // 3)
        near[end] = points[ends[end] + inward * skipped]
        way = points[ends[end] + inward * min(4 * skipped + 4, length)] - near[end]
        ways[end] = way / max(abs(way), 1e-9)
        start = min(ends[end], ends[end ^ 1])
        pens[end] = sure_width(usual_width(widths[start : start + length + 1]), length)
    first = 0
    while first < len(live):
        stop = first
        while stop < len(live) and junctions[live[stop]] == junctions[live[first]]:
            stop += 1
        meeting, first = live[first:stop], stop
        for end in meeting:
            crowded[end] = len(meeting) > 2
        for _ in range(len(meeting) // 2):
            best, one, other = STRAIGHT_ON if len(meeting) > 2 else -np.inf, -1, -1
            for a in meeting:
                for b in meeting:
                    if a < b and mates[a] < 0 and mates[b] < 0:
                        jog = ((near[a] - near[b]) * np.conj(ways[a] - ways[b])).imag / 2
                        score = -(ways[a] * np.conj(ways[b])).real - 0.1 * abs(jog) / radii[a]
                        if score > best and not (crowded[a] and other_pens(pens[a], pens[b])):
                            best, one, other = score, a, b
            if one >= 0:
                mates[one], mates[other] = other, one
    return mates, crowded


@compiled
def _walk(
    ends: Indices, kept: Flags, mates: Indices, doubted: Floats
) -> tuple[Indices, Floats32, Indices]:
    """The samples in the order of the trails. `doubted` counts samples from each end."""
    room = ends[-1] + 1 if len(ends) else 0
    order, weights = np.empty(room, np.int64), np.empty(room, np.float32)
    waiting, bounds, count = kept.copy(), [0], 0
    for loops in (False, True):
        for first in range(len(ends)):
            if not waiting[first // 2] or (mates[first] >= 0) != loops:
                continue
            end = first
            while end >= 0 and waiting[end // 2]:
                waiting[end // 2] = False
                length = abs(ends[end ^ 1] - ends[end])
                for step in range(length + 1):
                    order[count] = ends[end] + (1 - 2 * (end & 1)) * step
                    clear = step >= doubted[end] and length - step >= doubted[end ^ 1]
                    weights[count] = 1 if clear else DOUBTFUL
                    count += 1
                end = mates[end ^ 1]
            bounds.append(count)
    return order[:count], weights[:count], np.array(bounds)


@inner
def usual_width(widths: Floats32) -> float:
    """A little under the median, because junctions and blots only ever widen a stroke."""
    counts = np.zeros(256, np.int32)
    stride = 1 + len(widths) // 48
    for at in range(0, len(widths), stride):
        counts[min(int(widths[at] * 4), 255)] += 1
    wanted, quarter = 0.4 * len(widths) / stride, 0
    while quarter < 255 and wanted > counts[quarter]:
        wanted -= counts[quarter]
        quarter += 1
    return (quarter + 0.5) / 4


@lean_inner
def sure_width(width: float, length: float) -> float:
    """The width, or 0 if the stroke is too short to tell."""
    return width if length >= SURE_WIDTHS * width else 0.0


@lean_inner
def other_pens(one: float, other: float) -> bool:
    """Whether two sure widths were plainly drawn by different pens."""
    return min(one, other) > 0 and max(one, other) > PEN_STEP * min(one, other) + 1


@compiled
def _doubt_swellings(trails: Trails) -> None:
    block = 16
    for trail in range(len(trails.bounds) - 1):
        first, stop = trails.bounds[trail], trails.bounds[trail + 1]
        for start in range(first, stop, block):
            reach = int(20 * trails.widths[start]) + block
            usual = usual_width(trails.widths[max(first, start - reach) : min(stop, start + reach)])
            for at in range(start, min(start + block, stop)):
                if trails.widths[at] > SWELLING_RATIO * usual + SWELLING_MARGIN_PIXELS:
                    trails.weights[at] = DOUBTFUL
        # A letter is nearly all junction and blot, and has no better samples to go by.
        if trails.weights[first:stop].sum() < LETTER_WIDTHS * usual_width(
            trails.widths[first:stop]
        ):
            for at in range(first, stop):
                trails.weights[at] = max(trails.weights[at], ALL_THERE_IS)
