"""Find where two wires pass through one point, and what the drafter did there."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median
from typing import Literal

import numpy as np
from scipy import ndimage
from scipy.cluster.hierarchy import DisjointSet

from converter.drawing.circuit.canvas import Canvas
from converter.drawing.circuit.graph import Arm, Graph
from converter.geometry.boxes import around, window

Look = Literal["plain", "dot", "hop", "slant"]

ONE_KNOT_PENS = 1.3  # thinning splits a square crossing into two forks up to this far apart
LONGEST_BRIDGE_MODULES = 0.3  # and a slanting one, or a hop, up to this far
ARM_MODULES = 0.35
STRAIGHT, DROOPING = 0.75, -0.45  # cosines of the bend in a wire, and in one that hops
# Sines of the angle from level or upright, of a wire that hops and of one that slants.
MOST_HOP_SLANT = 0.2
LEAST_SLANT = 0.22
LEAST_HOP_RISE_MODULES = 0.055
LEAST_HOP_RISE_PIXELS = 1.3
DOT_GROWTH = 1.3  # over the disc that fits where two bare lines cross
DOT_MARGIN_PIXELS = 0.15  # on top of that growth
DOT_DARKNESS_SHARE = 0.45  # of the darkest ink nearby
SMALLEST_DOT_SHARE = 0.8
SMALLEST_DOT_MODULES = 0.033  # its radius
ZOOM = 4


@dataclass(frozen=True)
class Meeting:
    """Three or more wires at one place. The arms are in order round it."""

    at: complex
    arms: list[Arm]
    inner: list[int]  # the short strands between its knots
    look: Look
    is_crossing: bool  # opposite arms may be two wires that do not touch


def find_meetings(graph: Graph, canvas: Canvas) -> Iterator[Meeting]:
    forks = [knot for knot, arms in graph.knots.items() if len(arms) > 2]
    clusters = DisjointSet(forks)
    bridges = sorted(
        (s for s in graph.strands if s[0] in clusters and s[-1] in clusters and s[0] != s[-1]),
        key=len,
    )
    for bridge in bridges:
        if len(bridge) > max(LONGEST_BRIDGE_MODULES * canvas.module, 3 * canvas.pen):
            break
        ends = complex(bridge[0]), complex(bridge[-1])
        together = [*clusters.subset(ends[0]), *clusters.subset(ends[1])]
        at, arms, _ = _gathered(together, graph, canvas)
        is_short = len(bridge) <= ONE_KNOT_PENS * canvas.pen + 1
        if is_short or (len(arms) == 4 and _in_line(arms, canvas)):
            clusters.merge(*ends)
    gathered = [_gathered(list(knots), graph, canvas) for knots in clusters.subsets()]
    radii = [_dot_radius(at, arms, canvas) for at, arms, _ in gathered]
    dots = [
        r
        for r, (_, arms, _) in zip(radii, gathered, strict=True)
        if r
        and len(arms) == 3
        and all(len(arm.points) > ARM_MODULES * canvas.module for arm in arms)
    ]
    # Blur swells a bare crossing, but not to the size of the drafter's dots.
    smallest_dot = SMALLEST_DOT_SHARE * median(dots) if len(dots) > 1 else 0.0
    smallest_dot = max(smallest_dot, SMALLEST_DOT_MODULES * canvas.module)
    for (at, arms, inner), radius in zip(gathered, radii, strict=True):
        is_crossing = len(arms) == 4 and _is_crossed(at, arms, canvas)
        look: Look = "dot" if radius > smallest_dot else "plain"
        if is_crossing and look == "plain" and _is_bowed(at, arms, canvas):
            look = "hop"
        elif is_crossing and look == "plain" and _is_slanting(arms, canvas):
            look = "slant"
        yield Meeting(at, arms, inner, look, is_crossing)


def _gathered(
    knots: list[complex], graph: Graph, canvas: Canvas
) -> tuple[complex, list[Arm], list[int]]:
    members = set(knots)
    at = sum(members) / len(members)
    arms, inner = [], []
    for arm in (arm for knot in members for arm in graph.knots[knot]):
        if arm.far_end in members and len(arm.points) < 2 * LONGEST_BRIDGE_MODULES * canvas.module:
            inner.append(arm.strand)
        else:
            arms.append(arm)
    arms.sort(key=lambda arm: cmath.phase(arm.at(0.2 * canvas.module) - at))
    return at, arms, inner


def _tips(arms: list[Arm], canvas: Canvas) -> list[complex]:
    return [arm.at(ARM_MODULES * canvas.module) for arm in arms]


def _is_crossed(at: complex, arms: list[Arm], canvas: Canvas) -> bool:
    angles = [cmath.phase(tip - at) for tip in _tips(arms, canvas)]
    bent, straight = sorted(-math.cos(angles[first] - angles[first + 2]) for first in (0, 1))
    return straight > STRAIGHT and bent > DROOPING


def _in_line(arms: list[Arm], canvas: Canvas) -> bool:
    """Whether both pairs of arms are straight lines, unlike two tees that stand close."""
    near = [arm.at(max(0.15 * canvas.module, 2 * canvas.pen)) for arm in arms]
    return all(canvas.drawn_share(near[n], near[n + 2], 0.25) == 1 for n in (0, 1))


def _is_bowed(at: complex, arms: list[Arm], canvas: Canvas) -> bool:
    """A hop leaves its wire's line to one side, and comes back to it."""
    tips = _tips(arms, canvas)
    for one, other in (tips[::2], tips[1::2]):
        chord = other - one
        if chord and min(abs(chord.real), abs(chord.imag)) < MOST_HOP_SLANT * abs(chord):
            rise = abs(((at - one) / chord).imag) * abs(chord)
            if rise > max(LEAST_HOP_RISE_MODULES * canvas.module, LEAST_HOP_RISE_PIXELS):
                return True
    return False


def _is_slanting(arms: list[Arm], canvas: Canvas) -> bool:
    tips = _tips(arms, canvas)
    chords = (tips[2] - tips[0], tips[3] - tips[1])
    return any(min(abs(chord.real), abs(chord.imag)) > LEAST_SLANT * abs(chord) for chord in chords)


def _dot_radius(at: complex, arms: list[Arm], canvas: Canvas) -> float:
    """Of the largest disc that fits the ink here; 0 if the lines alone would hold it."""
    reach = max(0.3 * canvas.module, 4 * canvas.pen)
    rows, columns = window(around(at, 2 * reach * (1 + 1j)))
    dark = 255 - canvas.gray[rows, columns].astype(np.float32)
    zoom = min(ZOOM, max(1, round(10 / canvas.pen)))
    dark = ndimage.zoom(dark, zoom, order=1, grid_mode=True, mode="nearest")
    depth = ndimage.distance_transform_edt(dark > DOT_DARKNESS_SHARE * dark.max()) / zoom

    def half_width(point: complex, within: float) -> float:
        local = (point - complex(columns.start, rows.start) + 0.5 + 0.5j) * zoom
        return float(depth[window(around(local, 2 * within * zoom * (1 + 1j)))].max(initial=0))

    halves = sorted(half_width(arm.at(0.8 * reach), 1.0) for arm in arms)
    if len(halves) < 3:
        return 0.0
    bare = np.hypot(halves[0], halves[-2]) if len(arms) > 3 else 1.25 * halves[-2]
    radius = half_width(at, canvas.pen)
    return radius if radius > DOT_GROWTH * bare + DOT_MARGIN_PIXELS else 0.0
