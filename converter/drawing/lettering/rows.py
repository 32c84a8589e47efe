"""Choose the rows to read, and which way each runs, by a glance with the quick recogniser."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import fmean

import numpy as np

from converter.drawing.ink.layers import InkLayers, TextRow
from converter.drawing.lettering.chains import UNSEEN_CONFIDENCE, find_chains
from converter.drawing.lettering.crops import crop_row, framed, indices, length_of, on_page
from converter.drawing.lettering.patches import Marks, Patch, cut_patch
from converter.runtime.arrays import Gray, Mask, Points
from converter.runtime.parallel import in_batches
from converter.text import glance

SQUARE = math.pi / 2
LEAN = math.radians(12)  # rows this far past upright are still read from the right
SNAP_ANGLE = math.radians(1.0)
SNAP_HEIGHTS = 0.3  # a row's end may also be this far off the sheet's axis
UPRIGHT_WEIGHT, MIN_LETTERS_TO_TURN = 0.6, 3
MAX_SHARED_INK = 0.3  # of a row's, with better rows
PLAIN_LETTERS, SURE_CONFIDENCE = 3, 0.85  # a row that reads so well is not tried turned or across
WIDEST_LETTER_HEIGHTS = 1.2  # with the gap after it. A longer row has ink that was not read
STRAY_SIGNS = frozenset(".,:;'\"-_()[]/!")  # which scraps of lines are read as
WAY_UP_ROWS = 200  # the longest are enough to show how the sheet was scanned
SAME_END_HEIGHTS, SAME_HEIGHT = 0.4, 0.2  # a chain that is so like a row is that row
MIN_STEP_HEIGHTS = 1.5
MIN_STEPPED_SHARE = 0.7  # of a sloping row's length, that lies in level chains
# Merit is counted in sure letters. A less likely row must read better by these.
LINES_COST, STRAY_COST = 0.1, 0.5
LETTER_COST, CHAIN_COST, TURN_COST, UPSIDE_DOWN_COST, UPRIGHT_COST = 0.15, 0.3, 0.2, 1.1, 0.25


@dataclass(frozen=True)
class View:
    row: TextRow
    patch: Patch
    crop: Gray
    hides_strokes: bool

    @property
    def meets_lines(self) -> bool:
        return self.hides_strokes or self.patch.free < len(self.patch.places)


@dataclass(frozen=True)
class Trial(View):
    merit: float
    is_sure: bool
    is_plain: bool  # sure, and too long to be so by chance


def choose_rows(layers: InkLayers, spared: Mask | None) -> tuple[list[Trial], int]:
    """Rows that share no ink, and the clockwise quarter turns by which the sheet was scanned."""
    skew, try_out = _skew(layers.rows), partial(_try_out, layers.gray, Marks.of(layers, spared))
    chains = [_squared(chain, skew) for chain in find_chains(layers)]
    level = [
        chain
        for chain in chains
        if not _slope(chain, skew) and chain.confidence > UNSEEN_CONFIDENCE
    ]
    unstepped = partial(_unstepped, level, np.array([(e.start, e.end) for e in level]), skew)
    rows = [each for row in layers.rows for each in unstepped(_squared(row, skew))]
    tried, quarters = _both_ways(try_out(rows, 0.0))
    found = [max(ways, key=lambda way: way.merit) for ways in tried]
    chains = [chain for chain in chains if len(unstepped(chain)) == 1]
    rivals = [e if _is_usual(e, quarters) else _reversed(e) for e in _rivals(chains, found)]
    trials = [*(way for ways in tried for way in ways), *try_out(rivals, CHAIN_COST)]
    trials = [each for each in trials if each.is_plain or each.row.confidence > UNSEEN_CONFIDENCE]
    chosen, taken = [], np.zeros(layers.lettering.shape, np.bool_)
    for trial in sorted(trials, key=lambda each: _cost(each.row, quarters) - each.merit):
        ink = indices(trial.patch.lettering)
        if np.count_nonzero(taken[ink]) <= MAX_SHARED_INK * len(ink[0]):
            taken[ink] = True
            chosen.append(trial)
    return in_batches(_with_lines, chosen, _length), quarters


def _try_out(gray: Gray, marks: Marks, rows: Sequence[TextRow], cost: float) -> list[Trial]:
    """Those of the rows that hold lettering."""

    def some(rows: Sequence[TextRow]) -> list[Trial | None]:
        views = [_view(gray, marks, row) for row in rows]
        trials = iter(_tried(list(filter(None, views)), cost))
        return [next(trials) if view else None for view in views]

    return list(filter(None, in_batches(some, rows, length_of)))


def _view(gray: Gray, marks: Marks, row: TextRow) -> View | None:
    """Of the row, trimmed to its lettering."""
    patch, cleared, hides_strokes = cut_patch(gray, marks, row)
    if row.confidence <= UNSEEN_CONFIDENCE:
        patch = replace(patch, is_lettering=[True] * len(patch.places))
    if not len(along := framed(row, patch.lettering).real):
        return None
    first, last = float(along.min()) - 0.5 / row.height, float(along.max()) + 0.5 / row.height
    row = replace(row, start=on_page(row, first), end=on_page(row, last))
    return View(row, patch, crop_row(cleared, patch.corner, row), hides_strokes)


def _both_ways(firsts: Sequence[Trial]) -> tuple[list[list[Trial]], int]:
    """Each row, also turned round where that may read better, and the sheet's quarter turns."""
    tried = sorted(([first] for first in firsts), key=lambda ways: -_length(ways[0]))

    def turn(unsure: list[list[Trial]]) -> None:
        seconds = in_batches(_turned, [first for (first,) in unsure], _length)
        for ways, second in zip(unsure, seconds, strict=True):
            ways.append(second)

    longest, others = tried[:WAY_UP_ROWS], tried[WAY_UP_ROWS:]
    turn([ways for ways in longest if not ways[0].is_plain])
    quarters = _way_up(longest)
    turn([ways for ways in others if _may_be_turned(ways[0], quarters)])
    return tried, quarters


def _may_be_turned(trial: Trial, quarters: int) -> bool:
    if not _is_usual(trial.row, quarters):
        return not trial.is_plain
    return not trial.is_sure and _length(trial) > UPSIDE_DOWN_COST


def _turned(trials: Sequence[Trial]) -> list[Trial]:
    views = [View(_reversed(t.row), t.patch, t.crop[::-1, ::-1], t.hides_strokes) for t in trials]
    return _tried(views, TURN_COST)


def _with_lines(trials: Sequence[Trial]) -> list[Trial]:
    """Strokes of letters can be taken for lines and hidden, so try each with nothing hidden."""
    best = list(trials)
    asked = {n: trial for n, trial in enumerate(trials) if trial.hides_strokes and trial.merit > 0}
    views = [
        View(each.row, each.patch, crop_row(each.patch.gray, each.patch.corner, each.row), True)
        for each in asked.values()
    ]
    for index, other in zip(asked, _tried(views), strict=True):
        if other.merit > best[index].merit + LINES_COST:
            best[index] = other
    return best


def _tried(views: Sequence[View], cost: float = 0.0) -> list[Trial]:
    trials = []
    for view, reading in zip(views, glance([view.crop for view in views]), strict=True):
        chances = [each.confidence for each in reading.letters if each.character[0].isalnum()]
        is_whole = _length(view) < WIDEST_LETTER_HEIGHTS * len(reading.letters)
        is_sure = is_whole and bool(chances) and fmean(chances) >= SURE_CONFIDENCE
        is_plain = is_sure and len(chances) >= PLAIN_LETTERS
        merit = sum(chance**2 - LETTER_COST for chance in chances) - cost
        signs = (each for each in reading.letters if each.character in STRAY_SIGNS)
        merit -= STRAY_COST * sum(1 - each.confidence for each in signs)
        trials.append(Trial(**vars(view), merit=merit, is_sure=is_sure, is_plain=is_plain))
    return trials


def _length(view: View) -> float:
    return length_of(view.row)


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
        return trial.is_plain or trial.merit > (1 if trial.is_sure else length_of(chain))
    left, right = sorted(framed(row, np.array([chain.start, chain.end])).real)
    if left < -SAME_END_HEIGHTS or right > length + SAME_END_HEIGHTS:
        return False
    if right - left < length - 2 * SAME_END_HEIGHTS:
        return trial.merit > length_of(chain) or trial.is_sure
    return trial.is_sure or abs(chain.height / row.height - 1) < SAME_HEIGHT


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
