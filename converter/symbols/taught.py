"""Find a library's symbols on a page: vote, fit, check, and suppress what overlaps."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from converter.geometry.boxes import Box, centre_of, longer_side
from converter.runtime.arrays import Floats, Gray, Indices
from converter.symbols.checker import Checker
from converter.symbols.critical import Field, resized, survey_field
from converter.symbols.evidence import Candidate
from converter.symbols.fitting import measures, refined, rough_fit
from converter.symbols.library import BACKGROUND, Example, Library, library_for
from converter.symbols.templates import Poses, Templates
from converter.symbols.topology import runs_on, unwired_share
from converter.symbols.voting import Ballot
from exporters.formats import Kind

# Matching is done at a working scale, in whose pixels all lengths here are.
SMALL_SYMBOL_PIXELS = 44
LARGEST_SYMBOL_PIXELS = 400
STAFF_SPACE_PIXELS = 16
LARGEST_PAGE_PIXELS = 40e6
DRAWING_SCALES = tuple(2 ** (step / 5) for step in range(-4, 6))
# Fitting may take a pose this far below the first of those scales, or above the last.
LEAST_SCALE_RATIO = 0.9
MOST_SCALE_RATIO = 1.1
MUSIC_SCALES = (0.87, 1.0, 1.15)
VOTER_THINNING = 4  # of n examples about 4 * sqrt(n) vote; the checker learns from all
MANY_VOTERS = 30
COMMON_EXAMPLES = 6  # in such a library the checker alone judges a symbol that has this many
CANDIDATES_PER_POINT = 3.0
FITTED_SHARE = 0.15  # of the voted candidates

# A candidate's weight is a half where it fits this well and the checker is undecided.
EVEN_FIT = 0.785
FIT_GAIN = 30.0
CHECK_GAIN, SOLE_CHECK_GAIN = 1.2, 3.6
EXTENT_GAIN = 2.0
# In drawings these tell more than the fit does, so a looser one will serve.
RUN_ON_COST, UNWIRED_COST, SOUND_GAIN = 5.0, 4.5, 0.9
# With this many examples of a symbol the checker's word counts as much as the fit.
TRUSTED_EXAMPLES = 4
MEASURE_WEIGHTS = (0.4, 0.2, 0.3, 0.1)
LIGHTEST_WEIGHT = 0.1
MOST_COVERED = 0.55
LEAST_PEER_OVERLAP = 0.4  # of the boxes that are averaged into one


@dataclass(frozen=True)
class Proposals:
    """Poses on a page at the working scale, before they are checked."""

    field: Field
    poses: Poses
    fits: Floats  # 1 where page and example agree stroke for stroke
    boxes: Floats  # in the page's own pixels


class Finder:
    """Symbols in drawings may be turned, mirrored and resized. Those in music stand upright."""

    def __init__(self, library: Library) -> None:
        self._library, self._turning = library, library.kind == "drawing"
        symbols = [each for each in library.examples if each.name != BACKGROUND]
        self._counts = Counter(each.name for each in symbols)
        sizes = [longer_side(each.box) / each.resolution for each in symbols]
        wanted = SMALL_SYMBOL_PIXELS / min(sizes) if self._turning else STAFF_SPACE_PIXELS
        self.resolution = min(wanted, LARGEST_SYMBOL_PIXELS / max(sizes))
        self.templates = Templates(_voters(symbols), self.resolution)
        self._are_many = not self._turning and len(self.templates.each) >= MANY_VOTERS
        counts = np.array([self._counts[name] for name in self.templates.names])
        self._is_common = self._are_many & (counts >= COMMON_EXAMPLES)

    @cached_property
    def checker(self) -> Checker:
        return Checker(self._library.examples, self.resolution)

    @cached_property
    def _ballot(self) -> Ballot:
        scales = DRAWING_SCALES if self._turning else (1.0,) if self._are_many else MUSIC_SCALES
        return Ballot(self.templates, scales, self._turning)

    def find(self, cover: Gray, resolution: float) -> list[Candidate]:
        """Candidates, heaviest first. `cover` is 255 on ink; `resolution` is as an example's."""
        if not self.templates.each:
            return []
        found = self.propose(cover, resolution)
        names, odds = self.weigh(found)
        # Of two that fit, as a circle and a pair of circles may, the fuller one wins.
        extents = self.templates.lengths[found.poses.template] * np.abs(found.poses.factor)
        fits = (odds > 0) & ~self._is_common[found.poses.template]
        rank = np.where(fits, odds + EXTENT_GAIN * np.log(extents + 1), odds)
        weights = expit(odds)
        order = np.argsort(-rank, kind="stable")
        order = order[weights[order] >= LIGHTEST_WEIGHT]
        candidates = []
        for row in suppress_overlaps(found.boxes, order):
            box = found.boxes[row]
            if self._are_many:  # no example's own box is right, but their mean comes near
                peers = order[
                    (names[order] == names[row])
                    & (overlaps(found.boxes[order], box) > LEAST_PEER_OVERLAP)
                ]
                box = np.average(found.boxes[peers], axis=0, weights=np.exp(odds[peers] / 2))
            candidate = _candidate(str(names[row]), Box(*box.tolist()), float(weights[row]))
            if self._turning:
                turn, mirrored = self.templates.turn_from_first(found.poses, row)
                candidate = replace(candidate, turn=turn, mirrored=mirrored)
            candidates.append(candidate)
        return candidates

    def weigh(self, found: Proposals) -> tuple[NDArray[np.str_], Floats]:
        """The name of each proposal, and the logarithm of its odds."""
        templates, poses, names = self.templates, found.poses, self.checker.names
        margins = self.checker.margins(found.field.cover, poses, templates.sizes[poses.template])
        kinds = np.array([names.index(name) for name in templates.names])[poses.template]
        counts = np.array([self._counts[name] for name in names])[kinds]
        trust = counts**2 / (counts**2 + TRUSTED_EXAMPLES**2)
        checked = margins[np.arange(len(kinds)), kinds] * (
            CHECK_GAIN + trust * (SOLE_CHECK_GAIN - CHECK_GAIN)
        )
        odds = (1 - trust) * FIT_GAIN * (found.fits - EVEN_FIT) + checked
        if self._turning:
            odds += SOUND_GAIN - RUN_ON_COST * runs_on(poses, templates, found.field)
            odds -= UNWIRED_COST * unwired_share(poses, templates, found.field)
        if (is_common := self._is_common[poses.template]).any():
            margins[:, [self._counts[name] < COMMON_EXAMPLES for name in names]] = -np.inf
            kinds = np.where(is_common, margins.argmax(axis=1), kinds)
            odds = np.where(is_common, SOLE_CHECK_GAIN * margins.max(axis=1), odds)
        return np.array(names)[kinds], odds

    def propose(self, cover: Gray, resolution: float) -> Proposals:
        factor = min(self.resolution / resolution, (LARGEST_PAGE_PIXELS / cover.size) ** 0.5)
        field, templates = survey_field(resized(cover, factor)), self.templates
        poses, _ = self._ballot.vote(field, int(CANDIDATES_PER_POINT * len(field.points)) + 100)
        if not self._are_many:  # no one example need be like a stranger's hand
            order = np.argsort(-rough_fit(poses, templates, field), kind="stable")
            poses = poses.take(order[: int(FITTED_SHARE * len(order)) + 50])
        poses = refined(poses, templates, field, self._turning)
        scales = np.abs(poses.factor)
        poses = poses.take(
            (scales > LEAST_SCALE_RATIO * DRAWING_SCALES[0])
            & (scales < MOST_SCALE_RATIO * DRAWING_SCALES[-1])
        )
        is_rare = ~self._is_common[poses.template]
        fits = np.zeros(len(is_rare))
        fits[is_rare] = measures(poses.take(is_rare), templates, field) @ np.array(MEASURE_WEIGHTS)
        fits[~is_rare] = rough_fit(poses.take(~is_rare), templates, field)
        return Proposals(field, poses, fits, (templates.boxes(poses) + 0.5) / factor - 0.5)


def load_finders(paths: Sequence[Path], kind: Kind) -> list[Finder]:
    return [Finder(library_for(path, kind)) for path in paths]


def suppress_overlaps(boxes: Floats, order: Indices, most: float = MOST_COVERED) -> list[int]:
    """The rows, in `order`, that share little of the smaller box with any kept before them."""
    areas = (boxes[:, 2:] - boxes[:, :2]).prod(axis=1)
    kept = []
    while len(order):
        best, order = int(order[0]), order[1:]
        kept.append(best)
        sides = np.minimum(boxes[order, 2:], boxes[best, 2:]) - np.maximum(
            boxes[order, :2], boxes[best, :2]
        )
        order = order[sides.clip(0).prod(axis=1) <= most * np.minimum(areas[order], areas[best])]
    return kept


def overlaps(boxes: Floats, box: Floats) -> Floats:
    """Each row's intersection over union with one box."""
    sides = np.minimum(boxes[:, 2:], box[2:]) - np.maximum(boxes[:, :2], box[:2])
    shared, areas = sides.clip(0).prod(axis=1), (boxes[:, 2:] - boxes[:, :2]).prod(axis=1)
    return np.asarray(shared / (areas + (box[2:] - box[:2]).prod() - shared))


def _voters(examples: Sequence[Example]) -> list[Example]:
    voters = []
    for name in dict.fromkeys(each.name for each in examples):
        own = [each for each in examples if each.name == name]
        voters += own[:: 1 + math.isqrt(len(own)) // VOTER_THINNING]
    return voters


def _candidate(name: str, box: Box, weight: float) -> Candidate:
    centre = centre_of(box)
    return Candidate(name, centre.real, centre.imag, box, weight, {name: 1.0})
