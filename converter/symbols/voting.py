"""Perrotti's vote: each critical point asks its nearest neighbours among the examples' points
where a symbol would be, and votes that agree add up to a weighted candidate.

Two things differ from the paper. A point is described in the frame of one of its branches, so
that a symbol may be turned. And only what lies inside an example's box counts in the distance,
so that wires and lettering around a symbol do not.
"""

from collections.abc import Sequence

import numpy as np

from converter.runtime.arrays import Floats, Floats32, Points
from converter.symbols.critical import Field
from converter.symbols.templates import Poses, Templates, is_within

NEIGHBOURS = 10  # the paper's W
RINGS = (3.0, 6.0, 10.0, 15.0, 22.0, 31.0, 44.0)  # working pixels
SPOKES = 12
FEWEST_PROBES = 10  # inside the box, for a point to be worth a vote
AGREEING_SHARE = 0.2  # of a symbol's size, between votes that agree
CHANCE = {True: 1.5, False: 0.7}  # by whether examples turn, which multiplies the chances
CHUNK = 2000

_RADII = np.repeat(RINGS, SPOKES)
_TURNS = (np.arange(SPOKES) + np.arange(len(RINGS))[:, None] / 2).ravel() / SPOKES
_PROBES = _RADII * np.exp(2j * np.pi * _TURNS)
_SOFTNESS = (1.0 + 0.16 * _RADII).astype(np.float32)


class Ballot:
    """The examples' points, at every scale and hand in which they are looked for."""

    def __init__(self, templates: Templates, scales: Sequence[float], turning: bool) -> None:
        self._templates, self._turning = templates, turning
        entries = []
        for index, template in enumerate(templates.each):
            points, frames = self._framed(template.points, template.branches)
            for scale in scales:
                for mirrored in (False, True)[: 1 + turning]:
                    probes = (_PROBES.conj() if mirrored else _PROBES) / scale
                    places = points[:, None] + frames[:, None] * probes
                    inside = is_within(places, template.size)
                    kept = inside.sum(axis=1) >= FEWEST_PROBES
                    looks = _closeness(template.distance_at(places) * np.float32(scale))
                    point, frame = (z.conj() if mirrored else z for z in (points, frames))
                    whose = np.full((len(points), 2), (index, mirrored))
                    entry = looks, inside, whose, point, scale / frame
                    entries.append([column[kept] for column in entry])
        looks, inside, whose, self._points, self._factors = map(
            np.concatenate, zip(*entries, strict=True)
        )
        self._whose, self._mirrored = whose[:, 0], whose[:, 1].astype(bool)
        weights = (inside / inside.sum(axis=1, keepdims=True)).astype(np.float32)
        # The weighted squared distance, expanded so that one matrix product gives all of them.
        self._matrix = np.hstack([weights, -2 * weights * looks]).T.copy()
        self._constant = (weights * looks**2).sum(axis=1)
        self._spread = self._constant - (weights * looks).sum(axis=1) ** 2 + 0.02
        # A match on few probes is easily had by chance.
        self._handicap = (CHANCE[turning] / np.sqrt(inside.sum(axis=1))).astype(np.float32)

    def vote(self, field: Field, most: int) -> tuple[Poses, Floats]:
        """The heaviest candidates, with their weights."""
        points, frames = self._framed(field.points, field.branches)
        count = min(NEIGHBOURS, len(self._whose))
        entries, distances = np.zeros((len(points), count), int), np.zeros((len(points), count))
        for start in range(0, len(points) * bool(count), CHUNK):
            rows = slice(start, start + CHUNK)
            looks = _closeness(field.distance_at(points[rows, None] + frames[rows, None] * _PROBES))
            apart = np.hstack([looks**2, looks]) @ self._matrix
            apart += self._constant
            apart /= self._spread
            apart += self._handicap
            entries[rows] = np.argpartition(apart, count - 1, axis=1)[:, :count]
            distances[rows] = np.take_along_axis(apart, entries[rows], axis=1)
        factors = frames[:, None] * self._factors[entries]
        centres = points[:, None] - factors * self._points[entries]
        chosen = entries.ravel()
        votes = Poses(self._whose[chosen], centres.ravel(), factors.ravel(), self._mirrored[chosen])
        return self._tallied(votes, np.exp(-4 * distances.ravel()), most)

    def _framed(self, points: Points, branches: Points) -> tuple[Points, Points]:
        if self._turning:
            return points, branches
        points = np.unique(points)
        return points, np.ones_like(points)

    def _tallied(self, votes: Poses, weights: Floats, most: int) -> tuple[Poses, Floats]:
        """Votes for one symbol in one place and turn are summed, and the best speaks for all."""
        if not len(weights):
            return votes, weights
        _, first, kinds = np.unique(self._templates.names, return_index=True, return_inverse=True)
        kind, sizes = kinds[votes.template], self._templates.sizes[first]
        cell = votes.centre / (AGREEING_SHARE * np.sqrt(sizes.real * sizes.imag))[kind]
        turn = np.log(votes.factor) / (0.3 + 0j)
        keys = np.rint([kind, votes.mirrored, cell.real, cell.imag, turn.real, turn.imag / 1.31])
        keys = (keys - keys.min(axis=1, keepdims=True)).astype(np.int64)
        order = np.argsort(-weights, kind="stable")
        flat = np.ravel_multi_index(tuple(keys), tuple(keys.max(axis=1) + 1))[order]
        _, best, group = np.unique(flat, return_index=True, return_inverse=True)
        totals = np.bincount(group, weights[order]).astype(float)
        heaviest = np.argsort(-totals, kind="stable")[:most]
        return votes.take(order[best[heaviest]]), totals[heaviest]


def _closeness(distances: Floats32) -> Floats32:
    return np.asarray(1 / (1 + (distances / _SOFTNESS) ** 2), np.float32)
