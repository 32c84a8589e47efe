"""Marks: pieces of ink small enough to be letters, and what can be told from their shapes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from converter.drawing.lettering.lines import BARE, map_lines
from converter.page.components import Components, Runs, find_components
from converter.runtime.arrays import Floats, Gray, Indices, Mask, Points

BEARINGS = 36  # directions in a half turn along which each mark is measured
HEADINGS = np.exp(1j * np.pi / BEARINGS * np.arange(BEARINGS))
LONGEST_WORD = 8  # heights, of letters that have run together
MIN_LOOSE_AREA = 0.5  # pens squared; less, beside a line, is its ragged edge
MOST_SPARED = 0.4  # of a mark's ink

# A letter's height in widths of its own stroke, from bold to hairline.
MIN_STROKES_HIGH, MAX_STROKES_HIGH = 2.6, 30.0
MAX_BAR_STROKES = 1.7  # across a single straight stroke
MAX_RING_OVALITY = 1.1
STAIRS = 0.85  # an outline's length over that of its pixels' edges, on average


@dataclass(frozen=True)
class Marks:
    runs: Runs  # mark after mark
    starts: Indices  # mark k has runs[starts[k]:starts[k + 1]]
    wholes: Indices  # the connected ink that each mark is, or is a part of
    touching: Mask  # parted from a line, and not whole
    areas: Indices
    strokes: Floats  # the width of each mark's own stroke
    lows: Floats  # (marks, BEARINGS): where its shadow on each heading starts
    highs: Floats

    def __len__(self) -> int:
        return len(self.areas)

    @cached_property
    def sizes(self) -> Floats:
        return np.asarray((self.highs - self.lows).max(axis=1))

    @cached_property
    def breadths(self) -> Floats:
        return np.asarray((self.highs - self.lows).min(axis=1))

    @cached_property
    def centres(self) -> Points:
        middles = (self.lows + self.highs)[:, [0, BEARINGS // 2]] / 2
        return np.asarray(middles[:, 0] + 1j * middles[:, 1])

    @cached_property
    def bars(self) -> Mask:
        """Dashes, dots, hatching and solid shapes, but also I and l."""
        return self.breadths <= MAX_BAR_STROKES * self.strokes + 1

    @cached_property
    def rings(self) -> Mask:
        """Holes, but also O and o."""
        turns = self.areas / self.strokes / (np.pi * np.maximum(self.sizes - self.strokes, 1))
        is_round = self.sizes - 1 <= MAX_RING_OVALITY * self.breadths
        return np.asarray(is_round & (np.abs(turns - 1) < 0.15))

    @cached_property
    def shapely(self) -> Mask:
        """Those that nothing but a letter explains at a glance."""
        return ~self.bars & ~self.rings

    def spans(self, which: Indices, bearing: int | Indices) -> tuple[Floats, Floats]:
        """The shadows on a heading, which may lie anywhere round the whole turn."""
        turned, column = np.divmod(np.mod(bearing, 2 * BEARINGS), BEARINGS)
        lows, highs = self.lows[which, column], self.highs[which, column]
        return np.where(turned, -highs, lows), np.where(turned, -lows, highs)

    def pixels(self, mark: int) -> Points:
        rows, firsts, stops = self.runs[self.starts[mark] : self.starts[mark + 1]].T
        lengths = stops - firsts
        columns = np.arange(lengths.sum()) + np.repeat(stops - lengths.cumsum(), lengths)
        return np.asarray(columns + 1j * np.repeat(rows, lengths))


def whole_marks(ink: Mask, found: Components, tallest: float, spared: Mask | None) -> Marks:
    sides = found.boxes[:, 2:] - found.boxes[:, :2]
    small = (sides.min(axis=1) <= 2 * tallest) & (sides.max(axis=1) <= LONGEST_WORD * tallest)
    small &= _is_free(found, spared)
    return _measured(ink, found, found, small, np.arange(len(small)), touching=False)


def touching_marks(
    ink: Mask, found: Components, large: Mask, shortest_line: float, pen: float, spared: Mask | None
) -> tuple[Marks, Gray]:
    """What is left of the large components without their lines, and the map of those lines.

    A mark keeps the ink that it shares with a line, so that a letter stays whole when crossed.
    """
    rest = np.zeros_like(ink)
    found.paint(rest, large, True)
    lines = map_lines(rest, shortest_line)
    rest &= lines != BARE
    parts = find_components(rest)
    runs = find_components(rest & (lines == 0)).runs
    own = replace(parts, runs=runs, labels=_holders(parts, runs))
    loose = own.overlaps(rest) >= MIN_LOOSE_AREA * pen**2
    loose &= (parts.extents <= LONGEST_WORD * shortest_line) & _is_free(parts, spared)
    wholes = _holders(found, parts.runs[np.unique(parts.labels, return_index=True)[1]])
    return _measured(rest, parts, own, loose, wholes, touching=True), lines


def together(first: Marks, second: Marks) -> Marks:
    starts = np.concatenate([first.starts[:-1], second.starts + len(first.runs)])
    names = "runs", "wholes", "touching", "areas", "strokes", "lows", "highs"
    columns = {n: np.concatenate([getattr(first, n), getattr(second, n)]) for n in names}
    return Marks(starts=starts, **columns)


def _is_free(found: Components, spared: Mask | None) -> Mask | bool:
    return spared is None or found.overlaps(spared) < MOST_SPARED * found.areas


def _holders(found: Components, runs: Runs) -> Indices:
    """The component that each of these runs lies in."""
    known, asked = ((each[:, 0].astype(np.int64) << 32) + each[:, 1] for each in (found.runs, runs))
    return found.labels[np.searchsorted(known, asked, "right") - 1]


def _measured(
    ink: Mask, found: Components, own: Components, kept: Mask, wholes: Indices, touching: bool
) -> Marks:
    """Shadows are cast by `own` ink alone, or a tick across a line would look like a cross."""
    runs, starts = _grouped(own, kept)
    lows, highs = np.empty((2, len(starts) - 1, BEARINGS))
    for bearing, heading in enumerate(HEADINGS):
        ends = (runs[:, 1:] - [0, 1]) * heading.real + runs[:, :1] * heading.imag
        low, high = ends.T if heading.real >= 0 else ends.T[::-1]
        lows[:, bearing] = np.minimum.reduceat(low, starts[:-1]) - 0.5
        highs[:, bearing] = np.maximum.reduceat(high, starts[:-1]) + 0.5
    areas, strokes = found.areas[kept], _stroke_widths(ink, found)[kept]
    flags = np.full(len(areas), touching)
    return Marks(*_grouped(found, kept), wholes[kept], flags, areas, strokes, lows, highs)


def _grouped(found: Components, kept: Mask) -> tuple[Runs, Indices]:
    order = np.flatnonzero(kept[found.labels])
    order = order[np.argsort(found.labels[order], kind="stable")]
    starts = np.searchsorted(found.labels[order], np.flatnonzero(kept))
    return found.runs[order], np.append(starts, len(order))


def _stroke_widths(ink: Mask, found: Components) -> Floats:
    """From area and outline, as if each were one long stroke with two ends."""
    inner = found.runs[:, 0] > 0
    above = found.runs[inner] - np.array([1, 0, 0], np.int32)
    level_edges = found.areas - replace(found, runs=above, labels=found.labels[inner]).overlaps(ink)
    upright_edges = np.bincount(found.labels, minlength=len(found.areas))
    half_outline = STAIRS * (level_edges + upright_edges)
    root = np.sqrt(np.maximum(half_outline**2 - 4 * found.areas, 0))
    return np.asarray(np.minimum((half_outline - root) / 2, np.sqrt(found.areas)).clip(1))
