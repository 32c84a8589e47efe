"""How well a part fits among others: the votes for it, and the ink that speaks against it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from converter.arrays import Mask
from converter.page.stitch.adjustment import adjust
from converter.page.stitch.landmarks import Proposal, propose
from converter.page.stitch.parts import Part
from converter.page.stitch.poses import Pose, Poses, are_inside, between, corners, moved
from converter.page.stitch.texture import evidence, suggest

# Discord is the share of the ink in an overlap that the other part lacks.
HOPELESS_DISCORD, MAX_DISCORD = 0.5, 0.1
USUAL_DISCORD = 0.005  # from dust and faint lines; this much halves a place's merit
USUAL_OVERLAP, TAKEN_OVERLAP = 0.25, 0.65  # of a part's area
ALIKE_DISCORD = 0.02
LEAST_WITNESSES = 12
TEXTURE_WEIGHT = 2  # against the votes of corners, which a drawing may repeat
SAME_PLACE = 8  # coarse pixels


@dataclass(frozen=True)
class Place:
    pose: Pose
    merit: float
    neighbours: frozenset[int]  # those that proposed it
    taken: bool  # another part shows most of it already


class Fits:
    """Every way in which two of the parts could overlap."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts = parts
        self._proposals: dict[tuple[int, int], list[tuple[Pose, float]]] = defaultdict(list)
        for one, other in combinations(range(len(parts)), 2):
            for pose, weight in _ways_to_overlap(parts[one], parts[other]):
                self._proposals[one, other].append((pose, weight))
                self._proposals[other, one].append((between(np.eye(3), pose), weight))

    def places(self, part: int, poses: Poses) -> list[Place]:
        """Where a part could lie among the others, best first. Every neighbour there has a say."""
        others = {other: pose for other, pose in poses.items() if other != part}
        waiting = [
            (weight, other, pose @ relative)
            for other, pose in others.items()
            for relative, weight in self._proposals.get((part, other), [])
        ]
        waiting.sort(key=lambda each: -each[0])
        places, laid = [], [(self.parts[other], pose) for other, pose in others.items()]
        while waiting:
            pose, weights, rest = waiting[0][2], dict[int, float](), []
            for weight, other, its in waiting:
                if self.is_same(part, its, pose):
                    weights.setdefault(other, weight)
                else:
                    rest.append((weight, other, its))
            waiting, discord = rest, _discord(self.parts[part], pose, laid)
            if discord <= MAX_DISCORD:
                merit = sum(weights.values()) / (1 + discord / USUAL_DISCORD)
                # Nobody scans a place twice, but a drawing may well show one thing twice.
                covered = self._covered(part, pose, others)
                merit *= USUAL_OVERLAP / max(covered, USUAL_OVERLAP)
                places.append(Place(pose, merit, frozenset(weights), covered > TAKEN_OVERLAP))
        return sorted(places, key=lambda place: -place.merit)

    def is_same(self, part: int, one: Pose, other: Pose) -> bool:
        return _is_same(self.parts[part], one, other)

    def look_alike(self, one: Poses, other: Poses) -> bool:
        """Whether two ways of laying parts show the same drawing, as symmetry allows."""
        return all(
            self._is_shown(part, pose, sheet)
            for poses, sheet in ((one, other), (other, one))
            for part, pose in poses.items()
            if sheet.get(part) is not pose
        )

    def _covered(self, part: int, pose: Pose, others: Poses) -> float:
        """The largest share of a part that any one other would cover."""
        down, across = (np.linspace(0, side, 20) for side in self.parts[part].gray.shape)
        grid = np.asarray(across + 1j * down[:, None], np.complex128)
        return max(
            float(
                are_inside(self.parts[other].gray.shape, moved(between(pose, its), grid), 0).mean()
            )
            for other, its in others.items()
        )

    def _is_shown(self, part: int, pose: Pose, sheet: Poses) -> bool:
        own = self.parts[part]
        found = np.zeros(len(own.witnesses), bool)
        for other, its in sheet.items():
            found |= _witnessed(own, self.parts[other], between(pose, its))[0]
        return bool((~found).sum() <= ALIKE_DISCORD * len(found))


def _is_same(part: Part, one: Pose, other: Pose) -> bool:
    gaps = np.abs(moved(one - other, corners(part.gray.shape)))
    return bool(gaps.max() < SAME_PLACE * part.coarse.step)


def _ways_to_overlap(one: Part, other: Part) -> list[tuple[Pose, float]]:
    """The poses on the other part that the ink bears out, and the weight of each."""
    ways, fixed = list[tuple[Pose, float]](), [(other, np.eye(3))]
    suggested = (Proposal(pose, 0) for pose in suggest(one.texture, other.texture))
    for proposal in (*propose(one.landmarks, other.landmarks), *suggested):
        known = any(_is_same(one, proposal.pose, pose) for pose, _ in ways)
        if known or _discord(one, proposal.pose, fixed) > HOPELESS_DISCORD:
            continue
        adjusted = adjust([one.coarse, other.coarse], {0: proposal.pose, 1: np.eye(3)})
        pose = between(adjusted[0], adjusted[1])
        if _discord(one, pose, fixed) <= MAX_DISCORD:
            proof = max(
                evidence(one.texture, other.texture, each) for each in (proposal.pose, pose)
            )
            # Several neighbours that agree must outweigh the one large likeness of a symmetrical
            # drawing, so support counts by its logarithm.
            ways.append((pose, math.log1p(proposal.votes) + TEXTURE_WEIGHT * math.log1p(proof)))
    return ways


def _discord(part: Part, pose: Pose, others: Sequence[tuple[Part, Pose]]) -> float:
    borne_out = called = 0
    for other, its in others:
        for pair in ((part, other, between(pose, its)), (other, part, between(its, pose))):
            found, fallen = _witnessed(*pair)
            borne_out, called = borne_out + int(found.sum()), called + fallen
    return 1 - borne_out / called if borne_out >= LEAST_WITNESSES else 1.0


def _witnessed(one: Part, other: Part, pose: Pose) -> tuple[Mask, int]:
    """Which of one part's witnesses find ink in the other, and how many fall on it at all."""
    found = np.zeros(len(one.witnesses), bool)
    outline, other_outline = moved(pose, corners(one.gray.shape)), corners(other.gray.shape)
    reach = (abs(outline[2] - outline[0]) + abs(other_outline[2])) / 2
    if abs(outline.mean() - other_outline.mean()) > reach:
        return found, 0
    there = moved(pose, one.witnesses)
    fallen = are_inside(other.gray.shape, there, other.coarse.rim)
    cells = (there[fallen] + 0.5 + 0.5j) / other.coarse.step
    found[fallen] = other.near_ink[cells.imag.astype(int), cells.real.astype(int)]
    return found, len(cells)
