"""The ways in which one part could lie on another, and the ink that speaks against them."""

import math
from collections.abc import Sequence

import numpy as np

from converter.page.stitch.adjustment import adjust
from converter.page.stitch.landmarks import Proposal, propose
from converter.page.stitch.parts import PartScan
from converter.page.stitch.poses import Pose, are_inside, between, corners, moved
from converter.page.stitch.unevenness import evidence, suggest
from converter.runtime.arrays import Mask

# Discord is the share of the ink in an overlap that the other part lacks.
HOPELESS_DISCORD, MAX_DISCORD = 0.5, 0.1
LEAST_WITNESSES = 12
TEXTURE_WEIGHT = 2  # against the votes of corners, which a drawing may repeat
SAME_PLACE = 8  # coarse pixels


def is_same_place(part: PartScan, one: Pose, other: Pose) -> bool:
    gaps = np.abs(moved(one - other, corners(part.gray.shape)))
    return bool(gaps.max() < SAME_PLACE * part.coarse.step)


def ways_to_overlap(one: PartScan, other: PartScan) -> list[tuple[Pose, float]]:
    """The poses on the other part that the ink bears out, and the weight of each."""
    ways, fixed = list[tuple[Pose, float]](), [(other, np.eye(3))]
    suggested = (Proposal(pose, 0) for pose in suggest(one.texture, other.texture))
    for proposal in (*propose(one.landmarks, other.landmarks), *suggested):
        known = any(is_same_place(one, proposal.pose, pose) for pose, _ in ways)
        if known or discord_of(one, proposal.pose, fixed) > HOPELESS_DISCORD:
            continue
        adjusted = adjust([one.coarse, other.coarse], {0: proposal.pose, 1: np.eye(3)})
        pose = between(adjusted[0], adjusted[1])
        if discord_of(one, pose, fixed) <= MAX_DISCORD:
            proof = max(
                evidence(one.texture, other.texture, each) for each in (proposal.pose, pose)
            )
            # Several neighbours that agree must outweigh the one large likeness of a symmetrical
            # drawing, so support counts by its logarithm.
            ways.append((pose, math.log1p(proposal.votes) + TEXTURE_WEIGHT * math.log1p(proof)))
    return ways


def discord_of(part: PartScan, pose: Pose, others: Sequence[tuple[PartScan, Pose]]) -> float:
    borne_out = called = 0
    for other, its in others:
        for pair in ((part, other, between(pose, its)), (other, part, between(its, pose))):
            found, fallen = witnessed(*pair)
            borne_out, called = borne_out + int(found.sum()), called + fallen
    return 1 - borne_out / called if borne_out >= LEAST_WITNESSES else 1.0


def witnessed(one: PartScan, other: PartScan, pose: Pose) -> tuple[Mask, int]:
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
