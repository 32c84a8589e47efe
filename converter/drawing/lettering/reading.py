"""Read each row the likeliest way first, and other ways only while it stays in doubt."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from converter.drawing.lettering.crops import crop_row
from converter.drawing.lettering.finding import Found
from converter.drawing.lettering.labels import Verdict, judge
from converter.drawing.lettering.marks import Marks
from converter.drawing.lettering.rows import Row
from converter.page.clean import Cleaned
from converter.text import read_lines

SQUEEZE = 0.75  # the recogniser reads narrow lettering as well as wide, and sooner
SCOUTS = 4  # rows along each edge of the sheet that show which way up it lies
SETTLED = 0.95  # the merit beyond which no other way is tried
SECOND_THOUGHTS = 0.04  # by which a less likely way must be better
LEAN = math.radians(10)  # rows this far past upright are still read from the right
SAME_HEIGHT = 0.2


@dataclass(frozen=True)
class Reader:
    cleaned: Cleaned
    marks: Marks
    models: Path | None

    def best(self, choices: Sequence[Sequence[Row]]) -> list[Verdict]:
        """For each list of ways to read one row, the verdict on the best."""
        verdicts = [Verdict(ways[0], [], 0.0, False) for ways in choices]
        for turn in range(max(map(len, choices), default=0)):
            open_ = [
                i
                for i, ways in enumerate(choices)
                if turn < len(ways) and not _is_settled(verdicts[i])
            ]
            crops = [crop_row(choices[index][turn], self.marks, self.cleaned) for index in open_]
            readings = read_lines(
                [crop.gray for crop in crops], models=self.models, squeeze=SQUEEZE
            )
            for index, crop, reading in zip(open_, crops, readings, strict=True):
                verdict = judge(crop, reading, self.marks)
                if verdict.merit > verdicts[index].merit + SECOND_THOUGHTS:
                    verdicts[index] = verdict
        return verdicts


def read_rows(found: Found, cleaned: Cleaned, models: Path | None) -> tuple[list[Verdict], int]:
    """The verdicts, and by how many quarter turns clockwise the sheet was scanned."""
    marks = found.marks
    reader = Reader(cleaned, marks, models)
    edges = [
        [i for i, row in enumerate(found.rows) if _quarter(row) % 2 == edge][:SCOUTS]
        for edge in (0, 1)
    ]
    scouts = sorted(edges[0] + edges[1])
    verdicts = reader.best([_ways([found.rows[index]], 0, marks) for index in scouts])
    quarters = _way_up(verdicts, found)
    rest = [row for index, row in enumerate(found.rows) if index not in scouts]
    verdicts += reader.best([_ways([row], quarters, marks) for row in rest])
    heights = [
        label.text.height for each in verdicts for label in each.labels if len(label.text.text) > 1
    ]
    lone = [[row for row in rows if _is_worth_reading(row, marks, heights)] for rows in found.lone]
    return verdicts + reader.best([_ways(rows, quarters, marks) for rows in lone if rows]), quarters


def _is_settled(verdict: Verdict) -> bool:
    return verdict.complete and verdict.merit >= SETTLED


def _quarter(row: Row) -> int:
    return round(row.angle / (math.pi / 2)) % 4


def _ways(rows: Sequence[Row], quarters: int, marks: Marks) -> list[Row]:
    """Drafters letter a sheet to be read from its foot or from its right-hand edge."""
    usual = [
        row if math.cos(row.angle - quarters * math.pi / 2 + LEAN) > 0 else row.reversed()
        for row in rows
    ]
    usual.sort(key=lambda row: _quarter(row) != quarters)
    row = usual[0]
    free = row.members[~marks.touching[row.members]]
    is_word = np.count_nonzero(~marks.bars[free]) > 1
    core = [replace(row, members=free)] if is_word and len(free) < len(row.members) else []
    return usual + core + ([row.reversed()] if is_word else [])


def _way_up(scouts: Sequence[Verdict], found: Found) -> int:
    """The turn that puts most letters level, and the rest upright."""
    letters = np.zeros(4)
    for verdict in scouts:
        letters[_quarter(verdict.row)] += sum(len(label.text.text) for label in verdict.labels)
    return int(np.argmax(letters + 0.8 * np.roll(letters, 1) + [4, 0, 0, 0]))


def _is_worth_reading(row: Row, marks: Marks, heights: Sequence[float]) -> bool:
    """A scrap that clings to a line is a letter only if it is as high as others on the sheet."""
    if (marks.shapely & ~marks.touching)[row.members].any() or not heights:
        return True
    return bool((np.abs(np.log(np.divide(heights, row.height))) < SAME_HEIGHT).any())
