"""The skeleton that is left between the parts, as strands from knot to knot."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from converter.drawing.circuit.canvas import Canvas
from converter.drawing.circuit.hops import strands_across
from converter.geometry.boxes import Box, grown, window
from converter.runtime.arrays import Points
from converter.strokes.chains import trace_chains
from converter.strokes.thinning import thin

STRAIGHT_WIRE_MODULES = 0.45  # longer than the stroke of any letter
# A straight wire ends at most this far off level or upright, and is this much over its chord.
WIRE_ASIDE_PENS = 2
WIRE_DETOUR_PENS = 3
LEAST_DRAWN_SHARE = 0.97  # of a wire under a letter
LONGEST_SPUR_PENS = 1.6
HOP_MARGIN_MODULES = 0.05


class Arm(NamedTuple):
    """A strand as it is seen from one of its ends."""

    strand: int
    points: Points  # from that end

    @property
    def end(self) -> complex:
        return complex(self.points[0])

    @property
    def far_end(self) -> complex:
        return complex(self.points[-1])

    def at(self, steps: float) -> complex:
        return complex(self.points[min(round(steps), len(self.points) - 1)])


@dataclass(frozen=True)
class Graph:
    strands: list[Points]
    knots: dict[complex, list[Arm]]  # every end of a strand, free ends too
    cut_by: dict[complex, int]  # the ends that stop at a part, and its index


def trace_graph(canvas: Canvas, cuts: Sequence[Box], hops: Sequence[Box]) -> Graph:
    skeleton = thin(canvas.ink)
    cut_by: dict[complex, int] = {}
    stumps = []
    hops = [grown(hop, HOP_MARGIN_MODULES * canvas.module) for hop in hops]
    for cut in (*cuts, *hops):
        rows, columns = window(cut)
        stumps.append((rows, columns, np.argwhere(skeleton[rows, columns])))
    for rows, columns, _ in stumps:
        skeleton[rows, columns] = False
    chains = trace_chains(skeleton)
    places = chains.pixels[:, 0] + 1j * chains.pixels[:, 1]
    strands = [np.asarray(each) for each in np.split(places, chains.bounds[1:-1]) if len(each)]
    ends = {complex(end) for strand in strands for end in (strand[0], strand[-1])}
    for index, (rows, columns, pixels) in enumerate(stumps):
        removed = pixels[:, 1] + columns.start + 1j * (pixels[:, 0] + rows.start)
        beside = (removed[:, None] + _NEIGHBOURS).ravel().tolist()
        stopped = sorted(ends.intersection(beside), key=_reading_order)
        if index < len(cuts):
            cut_by |= dict.fromkeys(stopped, index)
        else:
            strands += strands_across(hops[index - len(cuts)], stopped)
    strands = [strand for strand in strands if not _is_lettering(strand, cut_by, canvas)]
    strands = _spliced(_without_spurs(strands, cut_by, canvas), cut_by)
    return Graph(strands, _knots(strands), cut_by)


_NEIGHBOURS = np.array([complex(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)])


def _reading_order(point: complex) -> tuple[float, float]:
    return point.imag, point.real


def _knots(strands: Sequence[Points]) -> dict[complex, list[Arm]]:
    knots = defaultdict(list)
    for index, strand in enumerate(strands):
        for arm in (Arm(index, strand), Arm(index, strand[::-1])):
            knots[arm.end].append(arm)
    return dict(knots)


def _is_lettering(strand: Points, cut_by: dict[complex, int], canvas: Canvas) -> bool:
    """A stretch of wire under a letter stays: it is in line with long ink on either side."""
    if not canvas.is_lettering(strand) or strand[0] in cut_by or strand[-1] in cut_by:
        return False
    middle, chord = complex(strand[0] + strand[-1]) / 2, complex(strand[-1] - strand[0])
    way = 1 if abs(chord.real) >= abs(chord.imag) else 1j
    if (
        abs((chord / way).imag) > WIRE_ASIDE_PENS * canvas.pen
        or len(strand) > abs(chord) + WIRE_DETOUR_PENS * canvas.pen
    ):
        return True
    reach = way * STRAIGHT_WIRE_MODULES * canvas.module
    return canvas.drawn_share(middle - reach, middle + reach, canvas.pen / 2) < LEAST_DRAWN_SHARE


def _without_spurs(
    strands: list[Points], cut_by: dict[complex, int], canvas: Canvas
) -> list[Points]:
    knots = _knots(strands)

    def is_spur(strand: Points) -> bool:
        ends = complex(strand[0]), complex(strand[-1])
        is_free = [len(knots[end]) == 1 and end not in cut_by for end in ends]
        is_short = len(strand) <= LONGEST_SPUR_PENS * canvas.pen + 1
        return is_short and any(is_free) and max(len(knots[end]) for end in ends) > 2

    return [strand for strand in strands if not is_spur(strand)]


def _spliced(strands: list[Points], cut_by: dict[complex, int]) -> list[Points]:
    """Make one strand of any two that alone meet at a knot."""
    knots, used, spliced = _knots(strands), set(), []

    def onwards(points: Points) -> Points:
        while len(arms := knots[complex(points[-1])]) == 2 and points[-1] not in cut_by:
            fresh = [arm for arm in arms if arm.strand not in used]
            if not fresh:
                break
            used.add(fresh[0].strand)
            points = np.concatenate([points, fresh[0].points[1:]])
        return points

    for index, strand in enumerate(strands):
        if index not in used:
            used.add(index)
            spliced.append(onwards(onwards(strand)[::-1]))
    return spliced
