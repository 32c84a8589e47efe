"""Which part goes where. The sheet grows by the surest part, and never by a guess."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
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
LEAST_WITNESSES = 12
LEAST_MERIT = 0.8
LEAST_LEAD = 2.5  # of the best place's merit over the next one's
SAME_PLACE = 8  # coarse pixels

BLANK = "it holds nothing to place it by"
ALONE = "it shares too little detail with any other part"
AMBIGUOUS = "it fits equally well in several places"

Proposals = dict[tuple[int, int], list[Proposal]]


@dataclass(frozen=True)
class Place:
    pose: Pose
    merit: float


def arrange(parts: Sequence[Part]) -> tuple[Poses, dict[int, str]]:
    """The poses of the largest group of parts that fit together, and why the others do not."""
    proposals = _checked_proposals(parts)
    largest: Poses = {}
    untried = set(range(len(parts)))
    while len(untried) > len(largest):
        seed = max(sorted(untried), key=lambda part: _best_votes(proposals, part))
        group = _grown(parts, proposals, seed)
        largest = max(largest, group, key=len)
        untried -= group.keys()
    left_out = {
        part: _reason(parts, part, _places(parts, proposals, largest, part))
        for part in range(len(parts))
        if part not in largest
    }
    if len(largest) == 1:
        (lone,) = largest
        return {}, dict(sorted((left_out | {lone: _reason(parts, lone, [])}).items()))
    return dict(sorted(largest.items())), left_out


def _checked_proposals(parts: Sequence[Part]) -> Proposals:
    checked: Proposals = defaultdict(list)
    views = [part.coarse for part in parts]
    for one, other in combinations(range(len(parts)), 2):
        for proposal in propose(parts[one].landmarks, parts[other].landmarks):
            poses = {other: np.eye(3)}
            if _discord(parts, poses, one, proposal.pose) > HOPELESS_DISCORD:
                continue
            adjusted = adjust(views, poses | {one: proposal.pose})
            pose = between(adjusted[one], adjusted[other])
            if _discord(parts, poses, one, pose) <= MAX_DISCORD:
                checked[one, other].append(Proposal(pose, proposal.votes))
                checked[other, one].append(Proposal(between(np.eye(3), pose), proposal.votes))
    return dict(checked)


def _best_votes(proposals: Proposals, part: int) -> float:
    own = (each.votes for (one, _), found in proposals.items() if one == part for each in found)
    return max(own, default=0)


def _grown(parts: Sequence[Part], proposals: Proposals, seed: int) -> Poses:
    poses = {seed: np.eye(3)}
    while True:
        waiting = (part for part in range(len(parts)) if part not in poses)
        choices = {part: _places(parts, proposals, poses, part) for part in waiting}
        sure = {part: places[0] for part, places in choices.items() if _is_clear(places)}
        if not sure:
            return poses
        surest = max(sure, key=lambda part: sure[part].merit)
        # Adjusting as it grows keeps small errors from adding up around a loop of parts.
        poses = adjust([part.coarse for part in parts], poses | {surest: sure[surest].pose})


def _is_clear(places: Sequence[Place]) -> bool:
    best, rival, *_ = (*(place.merit for place in places), 0, 0)
    return best >= max(LEAST_MERIT, LEAST_LEAD * rival)


def _places(parts: Sequence[Part], proposals: Proposals, poses: Poses, part: int) -> list[Place]:
    """Where a part could join the others, best first. Every neighbour there has a say."""
    suggested = (
        Proposal(pose @ each.pose, each.votes)
        for other, pose in poses.items()
        for each in proposals.get((part, other), [])
    )
    places = []
    for proposal in _pooled(parts[part], suggested):
        discord = _discord(parts, poses, part, proposal.pose)
        if discord <= MAX_DISCORD:
            places.append(Place(proposal.pose, proposal.votes / (1 + discord / USUAL_DISCORD)))
    return sorted(places, key=lambda place: -place.merit)


def _pooled(part: Part, proposals: Iterable[Proposal]) -> Iterator[Proposal]:
    waiting, outline = sorted(proposals, key=lambda each: -each.votes), corners(part.gray.shape)
    while waiting:
        gaps = [np.abs(moved(each.pose - waiting[0].pose, outline)).max() for each in waiting]
        same = [gap < SAME_PLACE * part.coarse.step for gap in gaps]
        votes = sum(each.votes for each, pooled in zip(waiting, same, strict=True) if pooled)
        yield Proposal(waiting[0].pose, votes)
        waiting = [each for each, pooled in zip(waiting, same, strict=True) if not pooled]


def _discord(parts: Sequence[Part], poses: Poses, part: int, pose: Pose) -> float:
    pairs = [
        _witnesses_borne_out(*pair)
        for other, its in poses.items()
        for pair in (
            (parts[part], parts[other], between(pose, its)),
            (parts[other], parts[part], between(its, pose)),
        )
    ]
    borne_out, called = np.sum(pairs, axis=0)
    return float(1 - borne_out / called) if borne_out >= LEAST_WITNESSES else 1.0


def _witnesses_borne_out(one: Part, other: Part, pose: Pose) -> tuple[int, int]:
    """How many of one part's witnesses find ink in the other, of how many that fall on it."""
    there = moved(pose, one.witnesses)
    there = there[are_inside(other.gray.shape, there, other.coarse.rim)]
    cells = (there + 0.5 + 0.5j) / other.coarse.step
    return int(other.near_ink[cells.imag.astype(int), cells.real.astype(int)].sum()), len(cells)


def _reason(parts: Sequence[Part], part: int, places: Sequence[Place]) -> str:
    if not len(parts[part].landmarks.places):
        return BLANK
    return AMBIGUOUS if len(places) > 1 else ALONE
