"""Choose the rows to read, and which way each runs, by a glance with the quick recogniser."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from converter.drawing.ink.layers import InkLayers, TextRow
from converter.drawing.lettering.chains import find_chains
from converter.drawing.lettering.crops import (
    Patch,
    crop_row,
    cut_patch,
    framed,
    indices,
    length_of,
    on_page,
)
from converter.runtime.arrays import Mask
from converter.text import glance

SQUARE = math.pi / 2
LEAN = math.radians(12)  # rows this far past upright are still read from the right
SNAP_ANGLE = math.radians(1.0)
SNAP_HEIGHTS = 0.3  # a row's end may also be this far off the sheet's axis
UPRIGHT_WEIGHT, MIN_LETTERS_TO_TURN = 0.6, 3
MAX_SHARED_INK = 0.3  # of a row's, with better rows
PLAIN_LETTERS, PLAIN_CONFIDENCE = 3, 0.85  # a row that reads so well is not tried turned or across
SAME_END_HEIGHTS, SAME_HEIGHT = 0.4, 0.2  # a chain that is so like a row is that row
# Merit is counted in sure letters. A less likely row must read better by these.
LINES_COST = 0.45
LETTER_COST, CHAIN_COST, TURN_COST, UPSIDE_DOWN_COST, UPRIGHT_COST = 0.15, 0.3, 0.2, 1.1, 0.25


@dataclass(frozen=True)
class Trial:
    row: TextRow
    patch: Patch
    merit: float
    is_plain: bool


def choose_rows(layers: InkLayers, spared: Mask | None) -> tuple[list[Trial], int]:
    """Rows that share no ink, and the clockwise quarter turns by which the sheet was scanned."""
    skew = _skew(layers.rows)
    tried = [ways for row in layers.rows if (ways := _ways(layers, _squared(row, skew), spared))]
    quarters = _way_up(tried)
    found = [max(ways, key=lambda way: way.merit) for ways in tried]
    for rival in _rivals([_squared(chain, skew) for chain in find_chains(layers)], found):
        ways = _ways(layers, rival if _is_usual(rival, quarters) else _reversed(rival), spared, 1)
        tried.append([replace(way, merit=way.merit - CHAIN_COST) for way in ways])
    trials = [way for ways in tried for way in ways]
    chosen, taken = [], np.zeros_like(layers.lettering)
    for trial in sorted(trials, key=lambda each: _cost(each.row, quarters) - each.merit):
        ink = indices(trial.patch.lettering)
        if taken[ink].mean() <= MAX_SHARED_INK:
            taken[ink] = True
            chosen.append(_with_lines(trial))
    return chosen, quarters


def _ways(layers: InkLayers, row: TextRow, spared: Mask | None, most: int = 2) -> list[Trial]:
    patch = cut_patch(layers, row, spared)
    if not len(patch.lettering):
        return []
    along = framed(row, patch.lettering).real
    ends = along.min() - 0.5 / row.height, along.max() + 0.5 / row.height
    row = replace(row, start=on_page(row, ends[0]), end=on_page(row, ends[1]))
    first = _tried(row, patch)
    if first.is_plain or most == 1:
        return [first]
    second = _tried(_reversed(row), patch)
    return [first, replace(second, merit=second.merit - TURN_COST)]


def _with_lines(trial: Trial) -> Trial:
    """Strokes of letters can be taken for lines and hidden, so try it with nothing hidden."""
    if trial.patch.untouched is None or not trial.merit > 0:
        return trial
    other = _tried(trial.row, replace(trial.patch, gray=trial.patch.untouched))
    return other if other.merit > trial.merit + LINES_COST else trial


def _tried(row: TextRow, patch: Patch) -> Trial:
    (reading,) = glance([crop_row(patch, row)])
    chances = [letter.confidence for letter in reading.letters if letter.character[0].isalnum()]
    is_plain = len(chances) >= PLAIN_LETTERS and np.mean(chances) >= PLAIN_CONFIDENCE
    return Trial(row, patch, sum(chance**2 - LETTER_COST for chance in chances), bool(is_plain))


def _rivals(chains: Sequence[TextRow], found: Sequence[Trial]) -> Iterator[TextRow]:
    """The chains that are worth a glance, each with the confidence of the rows that it meets."""
    starts = np.array([trial.row.start for trial in found])
    units = np.array([trial.row.heading * trial.row.height for trial in found])
    lengths = np.array([length_of(trial.row) for trial in found])
    heights = np.array([trial.row.height for trial in found if trial.is_plain])
    for chain in chains:
        course = np.linspace(chain.start, chain.end, min(math.ceil(length_of(chain)), 12) + 2)
        points = (course[:, None] - starts) / units
        inside = (np.abs(points.imag) < 0.5) & (points.real > 0) & (points.real < lengths)
        met = [found[index] for index in np.flatnonzero(inside.any(axis=0))]
        if not met and (np.abs(heights / chain.height - 1) < SAME_HEIGHT).any():
            yield chain
        elif met and not any(_rules_out(trial, chain) for trial in met):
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
