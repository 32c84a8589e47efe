"""Gather glyphs into runs of neighbours, and runs into rows that share a baseline."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median

import numpy as np

from converter.geometry.boxes import Box, centre_of, union
from converter.music.words.glyphs import Glyph
from converter.music.words.model import SPACE

MIN_LETTER_SPACES = 0.55  # anything lower is punctuation, a dash or dirt
MIN_WORD_SPACES = 1.1
MAX_FINGERING_SPACES = 1.45
MIN_ROOT_SPACES = 1.7  # of a chord symbol; expression words start lower
# In heights of the taller glyph. What the detector doubts has to stand closer.
MAX_GAP, MAX_DOUBTFUL_GAP = 1.0, 0.45
MIN_OVERLAP = 0.45  # of the smaller glyph's height
MAX_ROW_STEP = 0.5  # between the middles of runs in a row, in heights of the taller
MAX_SIZE_RATIO = 2.6
ON_BASELINE_SPACES = 0.2
MAX_DESCENT, IN_LINE_HEIGHTS = 0.45, (0.45, 1.7)  # of a run, in heights of its row
HEADING_GAP, MAX_HEADING_RATIO, MAX_HEADING_STEP = 2.2, 1.25, 0.25
MAX_HEADINGS = 4  # side by side; more are syllables


@dataclass(frozen=True)
class Run:
    glyphs: tuple[Glyph, ...]
    box: Box

    @property
    def height(self) -> float:
        return self.box.bottom - self.box.top

    @cached_property
    def level(self) -> float:
        """The middle of its letters, whatever bracket or note stands among them."""
        return median(centre_of(glyph.box).imag for glyph in self.glyphs)

    @cached_property
    def size(self) -> float:
        return min(self.height, 1.5 * median(glyph.height for glyph in self.glyphs))

    @property
    def is_text(self) -> bool:
        is_comma = max(self.height, self.box.right - self.box.left) < MIN_WORD_SPACES * SPACE
        return not is_comma and any(glyph.is_text for glyph in self.glyphs)

    @property
    def is_word(self) -> bool:
        return any(glyph.is_text and not glyph.is_sign for glyph in self.glyphs)


@dataclass(frozen=True, slots=True)
class Row:
    runs: tuple[Run, ...]

    @property
    def glyphs(self) -> list[Glyph]:
        return [glyph for run in self.runs for glyph in run.glyphs]

    @property
    def box(self) -> Box:
        return union(run.box for run in self.runs)

    @property
    def baseline(self) -> float:
        """Where most letters end; some hang below it and a few are raised."""
        bottoms = np.array([glyph.box.bottom for glyph in self.glyphs])
        heights = np.array([glyph.height for glyph in self.glyphs])
        alike = np.abs(bottoms[:, None] - bottoms) <= 1
        return float(np.median(bottoms[alike[(alike @ heights).argmax()]]))

    @property
    def height(self) -> float:
        """Of capitals and ascenders."""
        rises = self.baseline - np.array([glyph.box.top for glyph in self.glyphs])
        return max(float(np.percentile(rises, 92)), SPACE)


def find_rows(glyphs: Sequence[Glyph], first_staff: float) -> list[Row]:
    """From the top down. Headings stand above the level of the `first_staff`."""
    letters = [g for g in glyphs if g.height >= MIN_LETTER_SPACES * SPACE and not g.is_stroke]
    runs = list(_runs(letters, first_staff))
    rows: list[list[Run]] = []
    for run in sorted((run for run in runs if run.is_text), key=lambda run: -len(run.glyphs)):
        if (row := _row_for(run, rows)) is None:
            rows.append([run])
        else:
            row.append(run)
    # Lyrics and chord symbols fill their rows, so whatever else stands in one is of their kind.
    full = [row for row in rows if _is_full(row)]
    sparse = [[run for run in row if run.is_word] for row in rows if not _is_full(row)]
    for run in runs:
        if not run.is_text and (row := _row_for(run, full)) and _is_in_line(run, Row(tuple(row))):
            row.append(run)
    rows = [*full, *filter(None, sparse)]
    found = [Row(tuple(sorted(row, key=lambda run: run.box.left))) for row in rows]
    baselines = [row.baseline for row in found[: len(full)]]
    kept = (row for row in found if not _is_punctuation(row, baselines))
    cut = (
        part for row in kept for part in (_headings(row) if row.baseline < first_staff else [row])
    )
    return sorted(cut, key=lambda row: row.baseline)


def _headings(row: Row) -> list[Row]:
    """A part's name, the title and the composer share no size or baseline, only about a level."""
    parts = [Row(row.runs[:1])]
    for before, run in pairwise(row.runs):
        if run.box.left - before.box.right > HEADING_GAP * max(before.size, run.size):
            parts.append(Row(()))
        parts[-1] = Row((*parts[-1].runs, run))
    heights, baselines = zip(*((part.height, part.baseline) for part in parts), strict=True)
    is_uneven = max(heights) > MAX_HEADING_RATIO * min(heights)
    is_uneven |= max(baselines) - min(baselines) > MAX_HEADING_STEP * min(heights)
    return parts if is_uneven and len(parts) <= MAX_HEADINGS else [row]


def _is_punctuation(row: Row, baselines: list[float]) -> bool:
    """Commas and the tails of broken letters line up just below their own row."""
    return row.height <= SPACE and any(0 < row.baseline - other < SPACE for other in baselines)


def _is_full(row: list[Run]) -> bool:
    """The detector takes a lone capital for a sign, but fingerings are smaller than that."""
    tall = [run for run in row if run.is_word or run.height > MAX_FINGERING_SPACES * SPACE]
    roots = [run for run in row if run.is_word and run.glyphs[0].height > MIN_ROOT_SPACES * SPACE]
    return len(roots) >= 2 or (len(tall) >= 3 and any(run.is_word for run in row))


def _runs(glyphs: list[Glyph], first_staff: float) -> Iterator[Run]:
    if not glyphs:
        return
    left, top, right, bottom = np.array([glyph.box for glyph in glyphs], np.float32).T
    heights, is_text = bottom - top, np.array([glyph.is_text for glyph in glyphs])
    gaps = np.maximum.outer(left, left) - np.minimum.outer(right, right)
    overlaps = np.minimum.outer(bottom, bottom) - np.maximum.outer(top, top)
    # In a heading, a digit on a word's baseline is no fingering: "Capo 3", "Violin 2".
    is_level = (np.abs(np.subtract.outer(bottom, bottom)) <= 1) & (bottom < first_staff - SPACE)
    is_worded = np.outer(is_text, is_text) | (is_level & np.logical_or.outer(is_text, is_text))
    reach = np.where(is_worded, MAX_GAP, MAX_DOUBTFUL_GAP)
    linked = gaps <= reach * np.maximum.outer(heights, heights)
    linked &= overlaps >= MIN_OVERLAP * np.minimum.outer(heights, heights)
    labels = np.arange(len(glyphs))  # scipy's search of graphs is slow to import
    for one, other in np.argwhere(np.triu(linked, 1)).tolist():
        if labels[one] != labels[other]:
            lower, higher = sorted((labels[one], labels[other]))
            labels[labels == higher] = lower
    for label in np.unique(labels):
        members = tuple(glyphs[index] for index in np.flatnonzero(labels == label))
        yield Run(members, union(glyph.box for glyph in members))


def _row_for(run: Run, rows: list[list[Run]]) -> list[Run] | None:
    """Each row is judged by its nearest runs, since baselines wander across old plates."""
    x = centre_of(run.box).real

    def step(row: list[Run]) -> float:
        near = sorted(row, key=lambda other: abs(centre_of(other.box).real - x))[:3]
        low, high = sorted((run.size, max(other.size for other in near)))
        level = sum(other.level for other in near) / len(near)
        if high > MAX_SIZE_RATIO * low or run.glyphs[0].framed != row[0].glyphs[0].framed:
            return np.inf
        return abs(level - run.level) / min(high, 1.5 * low)

    best = min(rows, key=step, default=None)
    return best if best and step(best) < MAX_ROW_STEP else None


def _is_in_line(run: Run, row: Row) -> bool:
    stands = any(
        abs(glyph.box.bottom - row.baseline) <= ON_BASELINE_SPACES * SPACE for glyph in run.glyphs
    )
    hangs = (
        0 < run.box.bottom - row.baseline < MAX_DESCENT * row.height and not run.glyphs[0].is_sign
    )
    return (stands or hangs) and IN_LINE_HEIGHTS[0] < run.height / row.height < IN_LINE_HEIGHTS[1]
