"""How well a part fits among others: the votes for it, and the ink that speaks against it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from converter.page.stitch.adjustment import adjust
from converter.page.stitch.landmarks import Proposal, propose
from converter.page.stitch.parts import Part
from converter.page.stitch.poses import Pose, Poses, are_inside, between, corners, moved

# Discord is the share of the ink in an overlap that the other part lacks.
HOPELESS_DISCORD, MAX_DISCORD = 0.5, 0.1
USUAL_DISCORD = 0.005  # from dust and faint lines; this much halves a place's merit
USUAL_OVERLAP = 0.25  # of a part's area, at most
LEAST_WITNESSES = 12
SAME_PLACE = 8  # coarse pixels


@dataclass(frozen=True)
class Place:
    pose: Pose
    merit: float
    neighbours: frozenset[int]  # those that proposed it


class Fits:
    """Every way in which two of the parts could overlap."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts = parts
        self._proposals: dict[tuple[int, int], list[tuple[Pose, float]]] = defaultdict(list)
        for one, other in combinations(range(len(parts)), 2):
            for each in self._checked_proposals(one, other):
                weight = _weight(parts[one], parts[other], each)
                self._proposals[one, other].append((each.pose, weight))
                self._proposals[other, one].append((between(np.eye(3), each.pose), weight))

    def places(self, part: int, poses: Poses) -> list[Place]:
        """Where a part could lie among the others, best first. Every neighbour there has a say."""
        others = {other: pose for other, pose in poses.items() if other != part}
        waiting = [
            (weight, other, pose @ relative)
            for other, pose in others.items()
            for relative, weight in self._proposals.get((part, other), [])
        ]
        waiting.sort(key=lambda each: -each[0])
        places = []
        while waiting:
            pose, weights, rest = waiting[0][2], dict[int, float](), []
            for weight, other, its in waiting:
                if self.is_same(part, its, pose):
                    weights.setdefault(other, weight)
                else:
                    rest.append((weight, other, its))
            waiting, discord = rest, self._discord(part, pose, others)
            if discord <= MAX_DISCORD:
                merit = sum(weights.values()) / (1 + discord / USUAL_DISCORD)
                places.append(Place(pose, merit, frozenset(weights)))
        return sorted(places, key=lambda place: -place.merit)

    def is_same(self, part: int, one: Pose, other: Pose) -> bool:
        gaps = np.abs(moved(one - other, corners(self.parts[part].gray.shape)))
        return bool(gaps.max() < SAME_PLACE * self.parts[part].coarse.step)

    def _checked_proposals(self, one: int, other: int) -> Iterator[Proposal]:
        views, fixed = [part.coarse for part in self.parts], {other: np.eye(3)}
        for proposal in propose(self.parts[one].landmarks, self.parts[other].landmarks):
            if self._discord(one, proposal.pose, fixed) <= HOPELESS_DISCORD:
                adjusted = adjust(views, fixed | {one: proposal.pose})
                pose = between(adjusted[one], adjusted[other])
                if self._discord(one, pose, fixed) <= MAX_DISCORD:
                    yield Proposal(pose, proposal.votes)

    def _discord(self, part: int, pose: Pose, others: Poses) -> float:
        own, counts = self.parts[part], []
        for other, its in others.items():
            counts.append(_witnesses_borne_out(own, self.parts[other], between(pose, its)))
            counts.append(_witnesses_borne_out(self.parts[other], own, between(its, pose)))
        borne_out, called = np.sum(counts, axis=0)
        return float(1 - borne_out / called) if borne_out >= LEAST_WITNESSES else 1.0


def _weight(one: Part, other: Part, proposal: Proposal) -> float:
    """Several neighbours that agree must outweigh the one large likeness of a symmetrical drawing.

    So votes count by their logarithm, and for less in an overlap wider than people make.
    """
    down, across = (np.linspace(0, side, 20) for side in one.gray.shape)
    grid = np.asarray(across + 1j * down[:, None], np.complex128)
    overlap = float(are_inside(other.gray.shape, moved(proposal.pose, grid), 0).mean())
    return math.log1p(proposal.votes) * USUAL_OVERLAP / max(overlap, USUAL_OVERLAP)


def _witnesses_borne_out(one: Part, other: Part, pose: Pose) -> tuple[int, int]:
    """How many of one part's witnesses find ink in the other, of how many that fall on it."""
    outline, other_outline = moved(pose, corners(one.gray.shape)), corners(other.gray.shape)
    reach = (abs(outline[2] - outline[0]) + abs(other_outline[2])) / 2
    if abs(outline.mean() - other_outline.mean()) > reach:
        return 0, 0
    there = moved(pose, one.witnesses)
    there = there[are_inside(other.gray.shape, there, other.coarse.rim)]
    cells = (there + 0.5 + 0.5j) / other.coarse.step
    return int(other.near_ink[cells.imag.astype(int), cells.real.astype(int)].sum()), len(cells)
