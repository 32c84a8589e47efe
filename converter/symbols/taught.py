"""Find a library's symbols on a page: vote, fit, check, and suppress what overlaps."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.special import expit

from converter.arrays import Floats, Gray, Indices
from converter.symbols.boxes import centre_of, longer_side
from converter.symbols.checker import Checker
from converter.symbols.critical import Field, resized, survey_field
from converter.symbols.evidence import Box, Candidate
from converter.symbols.fitting import measures, refined, rough_fit
from converter.symbols.library import BACKGROUND, Example, Library, library_for
from converter.symbols.templates import Poses, Templates
from converter.symbols.voting import Ballot
from exporters.formats import Kind

# Matching is done at a working scale, in whose pixels all lengths here are.
SMALL_SYMBOL_PIXELS = 44
LARGEST_SYMBOL_PIXELS = 400
STAFF_SPACE_PIXELS = 16
LARGEST_PAGE_PIXELS = 40e6
DRAWING_SCALES = tuple(2 ** (step / 5) for step in range(-4, 6))
MUSIC_SCALES = (0.87, 1.0, 1.15)
MOST_VOTERS = 30  # examples of one symbol; the checker learns from all
CANDIDATES_PER_POINT = 3.0
FITTED_SHARE = 0.15  # of the voted candidates

# A candidate's weight is a half where it fits this well and the checker is undecided.
EVEN_FIT = 0.785
FIT_GAIN = 30.0
CHECK_GAIN = 1.2
# With this many examples of a symbol the checker's word counts as much as the fit.
TRUSTED_EXAMPLES = 4
MEASURE_WEIGHTS = (0.4, 0.2, 0.3, 0.1)
LIGHTEST_WEIGHT = 0.1
MOST_COVERED = 0.55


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

    @cached_property
    def checker(self) -> Checker:
        return Checker(self._library.examples, self.resolution)

    @cached_property
    def _ballot(self) -> Ballot:
        are_many = len(self.templates.each) > 2 * MOST_VOTERS
        scales = DRAWING_SCALES if self._turning else (1.0,) if are_many else MUSIC_SCALES
        return Ballot(self.templates, scales, self._turning)

    def find(self, cover: Gray, resolution: float) -> list[Candidate]:
        """Candidates, heaviest first. `cover` is 255 on ink; `resolution` is as an example's."""
        if not self.templates.each:
            return []
        found = self.propose(cover, resolution)
        templates, poses, names = self.templates, found.poses, self.checker.names
        margins = self.checker.margins(found.field.cover, poses, templates.sizes[poses.template])
        kinds = np.array([names.index(name) for name in templates.names])[poses.template]
        counts = np.array([self._counts[name] for name in names])[kinds]
        trust = counts**2 / (counts**2 + TRUSTED_EXAMPLES**2)
        own = margins[np.arange(len(kinds)), kinds]
        odds = (1 - trust) * FIT_GAIN * (found.fits - EVEN_FIT) + CHECK_GAIN * (1 + 2 * trust) * own
        # Of two that fit, as a circle and a pair of circles may, the one that explains more wins.
        extent = np.log(templates.lengths[poses.template] * np.abs(poses.factor))
        rank = odds + 2 * (1 - trust) * extent * (odds > 0)
        order = np.argsort(-rank, kind="stable")
        weights = expit(odds)
        return [
            _candidate(names[kinds[row]], Box(*found.boxes[row].tolist()), float(weights[row]))
            for row in suppress_overlaps(found.boxes, order[weights[order] >= LIGHTEST_WEIGHT])
        ]

    def propose(self, cover: Gray, resolution: float) -> Proposals:
        factor = min(self.resolution / resolution, (LARGEST_PAGE_PIXELS / cover.size) ** 0.5)
        field, templates = survey_field(resized(cover, factor)), self.templates
        poses, _ = self._ballot.vote(field, int(CANDIDATES_PER_POINT * len(field.points)) + 100)
        rough = rough_fit(poses, templates, field)
        poses = poses.take(np.argsort(-rough, kind="stable")[: int(FITTED_SHARE * len(rough)) + 50])
        poses = refined(poses, templates, field, self._turning)
        scales = np.abs(poses.factor)
        poses = poses.take((scales > 0.9 * DRAWING_SCALES[0]) & (scales < 1.1 * DRAWING_SCALES[-1]))
        fits = measures(poses, templates, field) @ np.array(MEASURE_WEIGHTS)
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


def _voters(examples: Sequence[Example]) -> list[Example]:
    voters = []
    for name in dict.fromkeys(each.name for each in examples):
        own = [each for each in examples if each.name == name]
        voters += own[:: -(-len(own) // MOST_VOTERS)]
    return voters


def _candidate(name: str, box: Box, weight: float) -> Candidate:
    centre = centre_of(box)
    return Candidate(name, centre.real, centre.imag, box, weight, {name: 1.0})
