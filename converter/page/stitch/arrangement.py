"""Which part goes where.

A repeated detail can fit a part perfectly to the wrong neighbour, and only the whole sheet shows
that up. So sheets are grown from several parts, the best is taken, and what is in doubt is dropped.
"""

import math
from collections.abc import Sequence

import numpy as np

from converter.page.stitch.adjustment import adjust
from converter.page.stitch.fits import Fits, Place
from converter.page.stitch.parts import PartScan
from converter.page.stitch.poses import Poses, between

LEAST_MERIT = 0.6  # about one landmark that is unique
LEAST_LEAD = 1.7  # of a part's best place over its next
RIVAL_SHARE = 0.95  # of the best sheet's merit
MOST_SEEDS = 10

BLANK = "it holds nothing to place it by"
ALONE = "it shares too little detail with any other part"
AMBIGUOUS = "it fits equally well in several places"


def arrange(parts: Sequence[PartScan]) -> tuple[Poses, dict[int, str]]:
    """The poses of the parts that surely fit together, and why the others do not."""
    fits = Fits(parts)
    sheets = _grown_sheets(fits)
    merits = [_merit(fits, sheet) for sheet in sheets]
    poses = best = sheets[merits.index(max(merits))]
    for rival, merit in zip(sheets, merits, strict=True):
        if rival is not best and merit >= RIVAL_SHARE * max(merits):
            poses = _undisputed(fits, poses, rival)
    while (sure := _largest_sure_group(fits, poses)).keys() != poses.keys():
        poses = sure
    left_out = {
        index: AMBIGUOUS if index in best and len(best) > 1 else _why_alone(part)
        for index, part in enumerate(parts)
        if index not in poses
    }
    return dict(sorted(poses.items())), left_out


def _grown_sheets(fits: Fits) -> list[Poses]:
    """A part is no seed if a sheet already holds it in the only way that it fits."""
    sheets: list[Poses] = []
    for seed in range(len(fits.parts)):
        if sum(len(sheet) > 1 for sheet in sheets) == MOST_SEEDS:
            break
        if not any(seed in sheet and _is_settled(fits, seed, sheet) for sheet in sheets):
            sheets.append(_reconsidered(fits, _grown(fits, seed)))
    return sheets


def _is_settled(fits: Fits, part: int, sheet: Poses) -> bool:
    return all(
        other in sheet and fits.is_same(other, place.pose, sheet[other])
        for other in range(len(fits.parts))
        for place in fits.places(other, {part: sheet[part]})
        if place.merit >= LEAST_MERIT
    )


def _grown(fits: Fits, seed: int) -> Poses:
    """Parts with one clear place come first. Of those, the one with most neighbours."""
    poses, everyone = {seed: np.eye(3)}, range(len(fits.parts))
    while True:
        choices = {part: fits.places(part, poses) for part in everyone if part not in poses}
        ranks = {
            part: (_is_clear(places), len(places[0].neighbours), places[0].merit)
            for part, places in choices.items()
            if places and places[0].merit >= LEAST_MERIT
        }
        if not ranks:
            return poses
        part = max(ranks, key=ranks.__getitem__)
        # Adjusting as it grows keeps small errors from adding up around a loop of parts.
        poses = adjust([each.coarse for each in fits.parts], poses | {part: choices[part][0].pose})


def _reconsidered(fits: Fits, poses: Poses) -> Poses:
    """A part that was laid early may find a better place beside those that came later."""
    for part in list(poses):
        places = _real_choices(fits, part, poses)
        if places and not fits.is_same(part, places[0].pose, poses[part]):
            poses = poses | {part: places[0].pose}
    return poses


def _is_clear(places: Sequence[Place]) -> bool:
    best, rival, *_ = (*(place.merit for place in places), 0, 0)
    return best >= max(LEAST_MERIT, LEAST_LEAD * rival)


def _merit(fits: Fits, poses: Poses) -> float:
    """Many parts that fit well enough make a likelier sheet than a few that fit very well."""
    return sum(
        math.log1p(place.merit)
        for part, pose in poses.items()
        for place in fits.places(part, poses)
        if fits.is_same(part, place.pose, pose)
    )


def _undisputed(fits: Fits, poses: Poses, rival: Poses) -> Poses:
    """The most parts that a rival sheet does not lay otherwise, or all if it looks the same."""
    groups: list[Poses] = []
    for anchor in (part for part in poses if part in rival):
        if any(anchor in group for group in groups):
            continue
        shift = poses[anchor] @ between(np.eye(3), rival[anchor])
        shifted = {part: shift @ pose for part, pose in rival.items()}
        agreeing = {
            part: pose
            for part, pose in poses.items()
            if part not in rival or fits.is_same(part, pose, shifted[part])
        }
        if len(agreeing) == len(poses) or fits.look_alike(poses, shifted):
            return poses
        groups.append(agreeing)
    return max(groups, key=len, default=poses)


def _largest_sure_group(fits: Fits, poses: Poses) -> Poses:
    """Each part must have its one clear place where it lies, now that all others are there."""
    links = {}
    for part, pose in poses.items():
        places = _real_choices(fits, part, poses)
        if _is_clear(places) and fits.is_same(part, places[0].pose, pose):
            links[part] = places[0].neighbours
    groups: list[set[int]] = []
    for part, neighbours in links.items():
        joined = [group for group in groups if group & neighbours]
        groups = [group for group in groups if group not in joined] + [{part}.union(*joined)]
    largest = max(groups, key=len, default=set())
    return {part: poses[part] for part in largest} if len(largest) > 1 else {}


def _real_choices(fits: Fits, part: int, poses: Poses) -> list[Place]:
    """A part's places, less those that a symmetry offers: its twin's, and a turn on the spot."""
    places = fits.places(part, poses)
    here = next((place for place in places if fits.is_same(part, place.pose, poses[part])), None)
    if here and not here.taken and len(here.neighbours) > 1:
        places = [place for place in places if not place.taken]
    return [
        place
        for place in places
        if place is here or not fits.look_alike(poses, poses | {part: place.pose})
    ]


def _why_alone(part: PartScan) -> str:
    return ALONE if len(part.landmarks.places) else BLANK
