"""Corners of the ink, and the ways of laying one part on another that they vote for.

A landmark's vote is shared among all that look like it, so that a grid, a hatching or a row of
equal symbols counts no more than one landmark that is unique.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from converter.page.stitch.poses import MOST_TILT, Pose, rigid
from converter.runtime.arrays import Floats, Floats32, Gray, Indices, Mask, Points

# Lengths are in coarse pixels.
PATCH_REACH, PATCH_STRIDE = 10, 2
SPACING = 7
CELL, MOST_IN_CELL = 40, 6  # so that a block of text cannot take every landmark
MOST_LANDMARKS = 2500
LEAST_CORNERNESS = 4.0  # the squared slope of the darkness in its flattest direction
LEAST_LIKENESS, ALIKE = 0.75, 0.06  # correlations
MOST_MATCHES = 1500
TILTS = np.linspace(-MOST_TILT, MOST_TILT, 41)
VOTING_CELL, INLIER_REACH = 8, 2.5
MOST_PROPOSALS = 6


@dataclass(frozen=True)
class Landmarks:
    places: Points  # in the part's pixels
    looks: Floats32  # (quarter turns, landmarks, samples), each of unit length
    step: int


@dataclass(frozen=True)
class Proposal:
    pose: Pose  # from the first part to the second
    votes: float


def find_landmarks(darkness: Gray, ink: Mask, step: int) -> Landmarks:
    field = darkness.astype(np.float32)
    rows, columns = _corners(field, ink)
    offsets = np.arange(-PATCH_REACH, PATCH_REACH + 1, PATCH_STRIDE)
    patches = np.sqrt(
        field[rows[:, None, None] + offsets[:, None], columns[:, None, None] + offsets]
    )
    window = np.exp(-(offsets[:, None] ** 2 + offsets**2) / (1.5 * PATCH_REACH**2))
    patches = (patches - (patches * window).sum((1, 2), keepdims=True) / window.sum()) * window
    patches /= np.sqrt((patches**2).sum((1, 2), keepdims=True)) + 1e-9
    looks = np.array([np.rot90(patches, -turns, (1, 2)) for turns in range(4)], np.float32)
    places = (columns + 1j * rows) * step + (step - 1) * (0.5 + 0.5j)
    return Landmarks(places, looks.reshape(4, len(rows), window.size), step)


def propose(one: Landmarks, other: Landmarks) -> Iterator[Proposal]:
    if not len(one.places) or not len(other.places):
        return
    quarters, sources, targets, votes = _matches(one, other)
    middle = one.places.mean()
    sources, cell = sources - middle, VOTING_CELL * one.step
    turns = 1j**quarters * np.exp(1j * TILTS)[:, None]
    shifts = targets - turns * sources
    ballots = _ballots(shifts / cell, quarters)
    for _ in range(MOST_PROPOSALS):
        tallies = np.bincount(ballots.ravel(), np.broadcast_to(votes, ballots.shape).ravel(), 1)
        if not tallies.max() > 0:
            return
        _, tilts, voters = np.nonzero(ballots == tallies.argmax())
        turn, shift = turns[tilts[0], voters[0]], np.mean(shifts[tilts, voters])
        eligible = (quarters == quarters[voters[0]]) & (votes > 0)
        for reach in (VOTING_CELL, VOTING_CELL / 2, INLIER_REACH, INLIER_REACH):
            inliers = eligible & (np.abs(turn * sources + shift - targets) < reach * one.step)
            if inliers.any():
                turn, shift = _fit(sources[inliers], targets[inliers], turn, cell)
        if inliers.any():
            yield Proposal(rigid(turn, shift - turn * middle), float(votes[inliers].sum()))
        votes[inliers] = votes[voters] = 0


def _corners(field: Floats32, ink: Mask) -> tuple[Indices, Indices]:
    """Shi and Tomasi's measure, at its peaks."""
    down, across = (ndimage.correlate1d(field, [-0.5, 0, 0.5], axis) for axis in (0, 1))
    xx, yy, xy = (ndimage.gaussian_filter(each, 2) for each in (across**2, down**2, across * down))
    cornerness = (xx + yy) / 2 - np.hypot((xx - yy) / 2, xy)
    peaks = (cornerness == ndimage.maximum_filter(cornerness, SPACING)) & (
        cornerness > LEAST_CORNERNESS
    )
    peaks &= ndimage.maximum_filter(ink, SPACING)
    inner = slice(PATCH_REACH, -PATCH_REACH)
    rows, columns = (each + PATCH_REACH for each in np.nonzero(peaks[inner, inner]))
    cells = rows // CELL * field.shape[1] + columns // CELL
    order = np.lexsort((-cornerness[rows, columns], cells))
    ranks = np.arange(len(order)) - np.searchsorted(cells[order], cells[order])
    kept = order[np.argsort(ranks, kind="stable")][
        : min((ranks < MOST_IN_CELL).sum(), MOST_LANDMARKS)
    ]
    return rows[kept], columns[kept]


def _matches(one: Landmarks, other: Landmarks) -> tuple[Indices, Points, Points, Floats]:
    """The quarter turns, both places and the vote of each pair that looks alike."""
    likeness = one.looks @ other.looks[0].T
    best_of_one, best_of_other = likeness.max(axis=2).max(axis=0), likeness.max(axis=(0, 1))
    least = np.maximum(best_of_one - ALIKE, LEAST_LIKENESS)
    quarters, own, others = np.unravel_index(
        np.flatnonzero(likeness > least[:, None]), likeness.shape
    )
    mutual = likeness[quarters, own, others] > best_of_other[others] - ALIKE
    quarters, own, others = quarters[mutual], own[mutual], others[mutual]
    votes = 1 / np.maximum(np.bincount(own)[own], np.bincount(others)[others])
    votes *= (likeness[quarters, own, others] - LEAST_LIKENESS) / (1 - LEAST_LIKENESS)
    kept = np.argsort(-votes, kind="stable")[:MOST_MATCHES]
    return quarters[kept], one.places[own[kept]], other.places[others[kept]], votes[kept]


def _ballots(shifts: Points, quarters: Indices) -> Indices:
    """For each tilt and match, its cells in two staggered grids, numbered from 0."""
    staggered = np.stack([shifts, shifts + 0.5 + 0.5j])
    grids, tilts = np.arange(2)[:, None, None], np.arange(len(TILTS))[:, None]
    places = np.floor(staggered.real).astype(np.int64) * 2**16 + np.floor(staggered.imag).astype(
        np.int64
    )
    keys = ((places * len(TILTS) + tilts) * 4 + quarters) * 2 + grids
    return np.unique(keys, return_inverse=True)[1].reshape(keys.shape)


def _fit(sources: Points, targets: Points, turn: complex, spread: float) -> tuple[complex, complex]:
    """Least squares. Landmarks that lie within `spread` of each other say little of the turn."""
    source, target = sources.mean(), targets.mean()
    turn = np.vdot(sources - source, targets - target) + turn * spread**2
    turn /= abs(turn)
    return turn, target - turn * source
