"""How well a part fits among several others."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from converter.page.stitch.pairs import (
    MAX_DISCORD,
    discord_of,
    is_same_place,
    ways_to_overlap,
    witnessed,
)
from converter.page.stitch.parts import PartScan
from converter.page.stitch.poses import Pose, Poses, are_inside, between, moved

USUAL_DISCORD = 0.005  # from dust and faint lines; this much halves a place's merit
USUAL_OVERLAP, TAKEN_OVERLAP = 0.25, 0.65  # of a part's area
ALIKE_DISCORD = 0.02


@dataclass(frozen=True)
class Place:
    pose: Pose
    merit: float
    neighbours: frozenset[int]  # those that proposed it
    taken: bool  # another part shows most of it already


class Fits:
    """Every way in which two of the parts could overlap."""

    def __init__(self, parts: Sequence[PartScan]) -> None:
        self.parts = parts
        self._proposals: dict[tuple[int, int], list[tuple[Pose, float]]] = defaultdict(list)
        for one, other in combinations(range(len(parts)), 2):
            for pose, weight in ways_to_overlap(parts[one], parts[other]):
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
            waiting, discord = rest, discord_of(self.parts[part], pose, laid)
            if discord <= MAX_DISCORD:
                merit = sum(weights.values()) / (1 + discord / USUAL_DISCORD)
                # Nobody scans a place twice, but a drawing may well show one thing twice.
                covered = self._covered(part, pose, others)
                merit *= USUAL_OVERLAP / max(covered, USUAL_OVERLAP)
                places.append(Place(pose, merit, frozenset(weights), covered > TAKEN_OVERLAP))
        return sorted(places, key=lambda place: -place.merit)

    def is_same(self, part: int, one: Pose, other: Pose) -> bool:
        return is_same_place(self.parts[part], one, other)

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
            found |= witnessed(own, self.parts[other], between(pose, its))[0]
        return bool((~found).sum() <= ALIKE_DISCORD * len(found))
