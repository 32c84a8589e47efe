"""Choose the rows to read, and which way each runs, by a glance with the quick recogniser."""

import cmath
import math
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import fmean

import numpy as np

from converter.drawing.ink.layers import InkLayers, TextRow
from converter.drawing.lettering.chains import UNSEEN_CONFIDENCE, find_chains
from converter.drawing.lettering.crops import (
    Patch,
    crop_row,
    cut_patch,
    framed,
    indices,
    length_of,
    on_page,
)
from converter.runtime.arrays import Gray, Mask, Points
from converter.runtime.parallel import in_batches
from converter.text import glance

SQUARE = math.pi / 2
LEAN = math.radians(12)  # rows this far past upright are still read from the right
SNAP_ANGLE = math.radians(1.0)
SNAP_HEIGHTS = 0.3  # a row's end may also be this far off the sheet's axis
UPRIGHT_WEIGHT, MIN_LETTERS_TO_TURN = 0.6, 3
MAX_SHARED_INK = 0.3  # of a row's, with better rows
PLAIN_LETTERS, PLAIN_CONFIDENCE = 3, 0.85  # a row that reads so well is not tried turned or across
SAME_END_HEIGHTS, SAME_HEIGHT = 0.4, 0.2  # a chain that is so like a row is that row
MIN_STEP_HEIGHTS = 1.5
MIN_STEPPED_SHARE = 0.7  # of a sloping row's length, that lies in level chains
# Merit is counted in sure letters. A less likely row must read better by these.
LINES_COST = 0.45
LETTER_COST, CHAIN_COST, TURN_COST, UPSIDE_DOWN_COST, UPRIGHT_COST = 0.15, 0.3, 0.2, 1.1, 0.25

_cutting = threading.Lock()  # it is all Python, so two threads would only fight over the GIL


@dataclass(frozen=True)
class View:
    row: TextRow
    patch: Patch
    crop: Gray
    hides_lines: bool


@dataclass(frozen=True)
class Trial(View):
    merit: float
    is_plain: bool


def choose_rows(layers: InkLayers, spared: Mask | None) -> tuple[list[Trial], int]:
    """Rows that share no ink, and the clockwise quarter turns by which the sheet was scanned."""
    skew, try_out = _skew(layers.rows), partial(_ways, layers, spared)
    chains = [_squared(chain, skew) for chain in find_chains(layers)]
    level = [
        chain
        for chain in chains
        if not _slope(chain, skew) and chain.confidence > UNSEEN_CONFIDENCE
    ]
    unstepped = partial(_unstepped, level, np.array([(e.start, e.end) for e in level]), skew)
    rows = [each for row in layers.rows for each in unstepped(_squared(row, skew))]
    tried = list(filter(None, in_batches(partial(try_out, is_rival=False), rows, length_of)))
    quarters = _way_up(tried)
    found = [max(ways, key=lambda way: way.merit) for ways in tried]
    chains = [chain for chain in chains if len(unstepped(chain)) == 1]
    rivals = [e if _is_usual(e, quarters) else _reversed(e) for e in _rivals(chains, found)]
    tried += in_batches(partial(try_out, is_rival=True), rivals, length_of)
    trials = [way for ways in tried for way in ways]
    trials = [each for each in trials if each.is_plain or each.row.confidence > UNSEEN_CONFIDENCE]
    chosen, taken = [], np.zeros(layers.lettering.shape, np.bool_)
    for trial in sorted(trials, key=lambda each: _cost(each.row, quarters) - each.merit):
        ink = indices(trial.patch.lettering)
        if np.count_nonzero(taken[ink]) <= MAX_SHARED_INK * len(ink[0]):
            taken[ink] = True
            chosen.append(trial)
    return in_batches(_with_lines, chosen, lambda trial: length_of(trial.row)), quarters


def _ways(
    layers: InkLayers, spared: Mask | None, rows: Sequence[TextRow], *, is_rival: bool
) -> list[list[Trial]]:
    """For each row: none if it holds no lettering, and two if it is worth trying turned round."""
    with _cutting:
        cuts = {n: cut for n, row in enumerate(rows) if (cut := _trimmed(layers, row, spared))}
    firsts = _tried([_view(*cut) for cut in cuts.values()], CHAIN_COST * is_rival)
    tried = {index: [first] for index, first in zip(cuts, firsts, strict=True)}
    unsure = [index for index in cuts if not (is_rival or tried[index][0].is_plain)]
    turned = [_view(_reversed(cuts[index][0]), *cuts[index][1:]) for index in unsure]
    for index, second in zip(unsure, _tried(turned, TURN_COST), strict=True):
        tried[index].append(second)
    return [tried.get(index, []) for index in range(len(rows))]


def _trimmed(
    layers: InkLayers, row: TextRow, spared: Mask | None
) -> tuple[TextRow, Patch, Gray | None] | None:
    patch, cleared = cut_patch(layers, row, spared)
    if row.confidence <= UNSEEN_CONFIDENCE:
        patch = replace(patch, is_lettering=[True] * len(patch.places))
    if not len(along := framed(row, patch.lettering).real):
        return None
    ends = along.min() - 0.5 / row.height, along.max() + 0.5 / row.height
    return replace(row, start=on_page(row, ends[0]), end=on_page(row, ends[1])), patch, cleared


def _view(row: TextRow, patch: Patch, cleared: Gray | None) -> View:
    crop = crop_row(patch.gray if cleared is None else cleared, patch.corner, row)
    return View(row, patch, crop, cleared is not None)


def _with_lines(trials: Sequence[Trial]) -> list[Trial]:
    """Strokes of letters can be taken for lines and hidden, so try each with nothing hidden."""
    best = list(trials)
    asked = [index for index, trial in enumerate(trials) if trial.hides_lines and trial.merit > 0]
    others = _tried([_view(best[index].row, best[index].patch, None) for index in asked])
    for index, other in zip(asked, others, strict=True):
        if other.merit > best[index].merit + LINES_COST:
            best[index] = other
    return best


def _tried(views: Sequence[View], cost: float = 0.0) -> list[Trial]:
    trials = []
    for view, reading in zip(views, glance([view.crop for view in views]), strict=True):
        chances = [each.confidence for each in reading.letters if each.character[0].isalnum()]
        is_plain = len(chances) >= PLAIN_LETTERS and fmean(chances) >= PLAIN_CONFIDENCE
        merit = sum(chance**2 - LETTER_COST for chance in chances) - cost
        trials.append(Trial(**vars(view), merit=merit, is_plain=is_plain))
    return trials


def _rivals(chains: Sequence[TextRow], found: Sequence[Trial]) -> Iterator[TextRow]:
    """The chains that are worth a glance, each with the confidence of the rows that it meets."""
    starts = np.array([trial.row.start for trial in found])
    units = np.array([trial.row.heading * trial.row.height for trial in found])
    lengths = np.array([length_of(trial.row) for trial in found])
    heights = np.array([trial.row.height for trial in found if trial.is_plain])
    middles, reaches = starts + units * lengths / 2, np.abs(units) * (lengths + 1) / 2
    for chain in chains:
        middle, half = (chain.start + chain.end) / 2, (chain.end - chain.start) / 2
        near = np.flatnonzero(np.abs(middles - middle) < reaches + abs(half))
        course = np.linspace(chain.start, chain.end, min(math.ceil(length_of(chain)), 12) + 2)
        points = (course[:, None] - starts[near]) / units[near]
        inside = (np.abs(points.imag) < 0.5) & (points.real > 0) & (points.real < lengths[near])
        met = [found[index] for index in near[inside.any(axis=0)]]
        if not met and (np.abs(heights / chain.height - 1) < SAME_HEIGHT).any():
            yield chain
        elif (
            met
            and chain.confidence > UNSEEN_CONFIDENCE
            and not any(_rules_out(trial, chain) for trial in met)
        ):
            yield replace(chain, confidence=max(trial.row.confidence for trial in met))


def _rules_out(trial: Trial, chain: TextRow) -> bool:
    """Whether the chain is this row again, or only a part of one that reads well, or crosses it."""
    row, length = trial.row, length_of(trial.row)
    if abs((chain.heading / row.heading).real) < math.cos(LEAN):
        return trial.is_plain or trial.merit > length_of(chain)
    left, right = sorted(framed(row, np.array([chain.start, chain.end])).real)
    if left < -SAME_END_HEIGHTS or right > length + SAME_END_HEIGHTS:
        return False
    if right - left < length - 2 * SAME_END_HEIGHTS:
        return trial.merit > length_of(chain) or trial.is_plain
    return trial.is_plain or abs(chain.height / row.height - 1) < SAME_HEIGHT


def _skew(rows: Sequence[TextRow]) -> float:
    angles = np.array([0.0, *(math.remainder(cmath.phase(row.heading), SQUARE) for row in rows)])
    weights = np.array([1.0, *(length_of(row) ** 2 for row in rows)]) * (np.abs(angles) < LEAN)
    return float(np.quantile(angles, 0.5, weights=weights, method="inverted_cdf"))


def _squared(row: TextRow, skew: float) -> TextRow:
    """A row that nearly follows one of the sheet's axes is made to."""
    turn = math.remainder(skew - cmath.phase(row.heading), SQUARE)
    if abs(turn) > SNAP_ANGLE + math.atan(SNAP_HEIGHTS / length_of(row)):
        return row
    middle, half = (row.start + row.end) / 2, (row.end - row.start) / 2 * cmath.rect(1, turn)
    return replace(row, start=middle - half, end=middle + half)


def _slope(row: TextRow, skew: float) -> float:
    return round(abs(math.remainder(skew - cmath.phase(row.heading), SQUARE)), 6)


def _unstepped(
    level: Sequence[TextRow], courses: Points, skew: float, row: TextRow
) -> list[TextRow]:
    """The network joins labels that stand side by side at two levels into one sloping row."""
    if not 0 < _slope(row, skew) < 2 * LEAN or not level:
        return [row]
    near = np.flatnonzero(np.abs(courses[:, 0] - row.start) < (length_of(row) + 2) * row.height)
    ends = framed(row, courses[near])
    spans = ends[:, 1].real - ends[:, 0].real
    inside = (np.abs(ends.imag) < 0.7) & (ends.real > -1) & (ends.real < length_of(row) + 1)
    steps = np.flatnonzero(inside.all(axis=1) & (np.abs(spans) > 0.5))
    share = np.abs(spans[steps]).sum() / length_of(row)
    if (
        np.count_nonzero(np.abs(spans[steps]) > MIN_STEP_HEIGHTS) < 2
        or not MIN_STEPPED_SHARE < share < 1.1
    ):
        return [row]
    turned = (level[near[n]] if spans[n] > 0 else _reversed(level[near[n]]) for n in steps.tolist())
    return [replace(each, confidence=row.confidence) for each in turned]


def _reversed(row: TextRow) -> TextRow:
    return replace(row, start=row.end, end=row.start)


def _way_up(tried: Sequence[Sequence[Trial]]) -> int:
    """The turn that puts most letters level, and the rest upright."""
    letters = np.zeros(4)
    for ways in tried:
        best, *others = sorted(ways, key=lambda way: -way.merit)
        rival = 0 if best.is_plain else sum(way.merit for way in others)
        letters[_quarter(best.row)] += best.merit - rival
    scores = letters + UPRIGHT_WEIGHT * np.roll(letters, 1)
    return int(scores.argmax()) if scores.max() > scores[0] + MIN_LETTERS_TO_TURN else 0


def _quarter(row: TextRow) -> int:
    return round(cmath.phase(row.heading) / SQUARE) % 4


def _is_usual(row: TextRow, quarters: int) -> bool:
    """Drafters letter a sheet to be read from its foot or from its right-hand edge."""
    return math.cos(cmath.phase(row.heading) - quarters * SQUARE + LEAN) > 0


def _cost(row: TextRow, quarters: int) -> float:
    is_level = _quarter(row) == quarters
    return UPSIDE_DOWN_COST * (not _is_usual(row, quarters)) + UPRIGHT_COST * (not is_level)
