"""Join strands into wires: at tees and dots, through crossings and hops, and over small gaps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from converter.drawing.circuit.canvas import HAIRLINE_CONTRAST, Canvas
from converter.drawing.circuit.crossings import Meeting, find_meetings
from converter.drawing.circuit.graph import Arm, Graph, trace_graph
from converter.geometry.boxes import Box, around, centre_of, holds, longer_side
from converter.runtime.arrays import Indices, Points

LONGEST_GAP_MODULES = 0.4  # between two ends that face each other
GAP_ASIDE_PENS = 0.6  # plus a pixel, by which such ends may be out of line
FACING_COSINE = -0.9
LONGEST_SHORTFALL_MODULES = 0.1  # of an end that stops before the wire that it runs at
SHORTFALL_ASIDE_PIXELS = 1.2
LONGEST_FADE_MODULES = 0.7
SHORTEST_ARM_MODULES = 0.15  # shorter free arms are scraps of lettering or of dashed frames
APART_SHARE = 0.7  # of a body: contacts on one wire that are nearer than this are one
DOTTED_SHARE = 0.25  # of the tees, in a drawing whose drafter marks every joint


class Contact(NamedTuple):
    """Where a strand stops at a part."""

    at: complex
    strand: int


class Crossing(NamedTuple):
    """Two wires that cross with nothing to say whether they touch. They are left apart."""

    at: complex
    strands: tuple[int, int]


@dataclass
class Wiring:
    graph: Graph
    joined: DisjointSet  # of strands
    contacts: list[list[Contact]]  # for each part
    bare_crossings: list[Crossing]
    is_dotted: bool  # joints are marked, so a bare crossing is none

    def __post_init__(self) -> None:
        strands = self.graph.strands
        self.points: Points = np.concatenate([*strands, np.zeros(0, complex)])
        self.owners: Indices = np.repeat(np.arange(len(strands)), [len(s) for s in strands])
        self._tree = KDTree(np.column_stack([self.points.real, self.points.imag]))

    def within(self, box: Box) -> tuple[Points, Indices]:
        """The points of strands in a box, and their strands."""
        middle = (box.left + box.right) / 2, (box.top + box.bottom) / 2
        half = max(box.right - middle[0], box.bottom - middle[1], 0)
        near = np.array(sorted(self._tree.query_ball_point(middle, half, p=np.inf)), int)
        x, y = self.points[near].real, self.points[near].imag
        near = near[(box.left <= x) & (x <= box.right) & (box.top <= y) & (y <= box.bottom)]
        return self.points[near], self.owners[near]

    def free_ends(self) -> Iterator[Arm]:
        for knot, arms in self.graph.knots.items():
            if len(arms) == 1 and knot not in self.graph.cut_by:
                yield arms[0]

    def live(self) -> set[int]:
        """The wires that reach a part, each by the strand that stands for it."""
        return {self.joined[contact.strand] for each in self.contacts for contact in each}

    def loose(self) -> int:
        """A wire of no length, for a pin that nothing reaches."""
        strand = len(self.joined)
        self.joined.add(strand)
        return strand


def trace_wires(
    canvas: Canvas,
    bodies: Sequence[Box],
    cuts: Sequence[Box],
    hops: Sequence[Box],
    busbars: Sequence[Box],
) -> Wiring:
    """Each part has a box among `bodies` and a smaller one, which parts its pins, among `cuts`."""
    wiring = _touching(trace_graph(canvas, cuts, hops), bodies)
    graph = wiring.graph
    meetings = list(find_meetings(graph, canvas))
    plain = [each for each in meetings if _is_wiring(each, graph, canvas)]
    plain = [each for each in plain if not any(holds(body, each.at) for body in bodies)]
    tees = [each.look == "dot" for each in plain if not each.is_crossing]
    crossed = [each.look for each in plain if each.is_crossing]
    is_dotted = "dot" in crossed or sum(tees) > DOTTED_SHARE * len(tees)
    wiring.joined, wiring.is_dotted = DisjointSet(range(len(graph.strands))), is_dotted
    for arms in graph.knots.values():
        if len(arms) == 2:
            wiring.joined.merge(arms[0].strand, arms[1].strand)
    for meeting in meetings:
        on_busbar = any(holds(busbar, meeting.at) for busbar in busbars)
        # A drafter who hops every crossing needs no dots.
        by_custom = meeting.look == "plain" and bool(hops) and not is_dotted
        _join(wiring, meeting, on_busbar or by_custom or meeting.look == "dot")
    _bridge_gaps(wiring, bodies, canvas)
    return wiring


def _touching(graph: Graph, bodies: Sequence[Box]) -> Wiring:
    """The parts' contacts, with all that touches taken for one wire.

    The knots of notes, frames and title blocks are dropped: they would cost time and mislead.
    """
    touching = DisjointSet(range(len(graph.strands)))
    for arms in graph.knots.values():
        for arm in arms:
            touching.merge(arms[0].strand, arm.strand)
    wiring = Wiring(graph, touching, [[] for _ in bodies], [], is_dotted=False)
    for end, part in graph.cut_by.items():
        wiring.contacts[part] += [Contact(end, arm.strand) for arm in graph.knots.get(end, [])[:1]]
    for body, contacts in zip(bodies, wiring.contacts, strict=True):
        # A plate that the cut has missed altogether still reaches its part.
        points, owners = wiring.within(body)
        for nearest in np.argsort(np.abs(points - centre_of(body))).tolist():
            at, strand = complex(points[nearest]), int(owners[nearest])
            if not any(
                touching.connected(strand, each.strand)
                and abs(each.at - at) < APART_SHARE * longer_side(body)
                for each in contacts
            ):
                contacts.append(Contact(at, strand))
    live = wiring.live()
    knots = {knot: arms for knot, arms in graph.knots.items() if touching[arms[0].strand] in live}
    wiring.graph = Graph(graph.strands, knots, graph.cut_by)
    return wiring


def _is_wiring(meeting: Meeting, graph: Graph, canvas: Canvas) -> bool:
    shortest = SHORTEST_ARM_MODULES * canvas.module
    return len(meeting.arms) > 2 and all(
        len(arm.points) > (2 if arm.far_end not in graph.cut_by else 1) * shortest
        for arm in meeting.arms
    )


def _join(wiring: Wiring, meeting: Meeting, touches: bool) -> None:
    strands = [arm.strand for arm in meeting.arms]
    if meeting.is_crossing and not touches:
        groups = [strands[::2] + meeting.inner, strands[1::2]]
        if meeting.look == "plain":
            wiring.bare_crossings.append(Crossing(meeting.at, (strands[0], strands[1])))
    else:
        groups = [strands + meeting.inner]
    for group in groups:
        for strand in group:
            wiring.joined.merge(group[0], strand)


def _bridge_gaps(wiring: Wiring, bodies: Sequence[Box], canvas: Canvas) -> None:
    """Mend wires whose ink fails, or which the drafter broke to pass under another."""
    step = max(0.2 * canvas.module, 3 * canvas.pen)
    arms = [arm for arm in wiring.free_ends() if len(arm.points) > step]
    ends = np.array([arm.end for arm in arms], complex)
    ways = ends - np.array([arm.at(step) for arm in arms], complex)
    ways /= np.maximum(np.abs(ways), 1)
    live = wiring.live()
    in_body = np.array([any(holds(body, arm.end) for body in bodies) for arm in arms], bool)
    for arm, way, is_plate in zip(arms, ways.tolist(), in_body.tolist(), strict=True):
        if wiring.joined[arm.strand] not in live or not way:
            continue
        ahead = (ends - arm.end) / way
        faces = (ahead.real > 0) & (ahead.real < LONGEST_GAP_MODULES * canvas.module)
        faces &= (np.abs(ahead.imag) < GAP_ASIDE_PENS * canvas.pen + 1) & (
            (ways / way).real < FACING_COSINE
        )
        faces &= ~(in_body & is_plate)  # two capacitors may stand in line
        met = [arms[index].strand for index in np.flatnonzero(faces).tolist()]
        met = met or [
            s for s in _run_into(arm.end, way, wiring, canvas) if wiring.joined[s] in live
        ]
        if met:
            wiring.joined.merge(arm.strand, met[0])
            live.add(wiring.joined[arm.strand])


def _run_into(end: complex, way: complex, wiring: Wiring, canvas: Canvas) -> list[int]:
    """The strands that a wire meets if it goes on as far as any trace of it, and a little more."""
    steps = end + way * np.arange(int(LONGEST_FADE_MODULES * canvas.module))
    is_traced = (
        canvas.darkness(steps[:, None] + 1j * way * np.arange(-1, 2)).max(axis=1)
        > HAIRLINE_CONTRAST
    )
    reach = (
        np.append(is_traced, False).argmin()
        + LONGEST_SHORTFALL_MODULES * canvas.module
        + canvas.pen / 2
    )
    points, owners = wiring.within(around(end, 2 * reach * (1 + 1j)))
    ahead = (points - end) / way
    is_met = (ahead.real > 0) & (np.abs(ahead.imag) < SHORTFALL_ASIDE_PIXELS)
    return [int(strand) for strand in owners[is_met][np.argsort(ahead.real[is_met])]]
