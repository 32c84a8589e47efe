"""Read each row the likeliest way first, and other ways only while it stays in doubt."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from converter.drawing.lettering.crops import crop_row
from converter.drawing.lettering.finding import Found
from converter.drawing.lettering.labels import Label, Verdict, judge
from converter.drawing.lettering.marks import Marks
from converter.drawing.lettering.rows import Row
from converter.page.clean import Cleaned
from converter.runtime.arrays import Floats, Gray, Mask
from converter.runtime.parallel import in_spans
from converter.text import read_lines

SCOUTS, MORE_SCOUTS = 4, 12  # rows along each edge of the sheet that show which way up it lies
SETTLED = 0.97  # the merit beyond which no other way is tried
FAIR = 0.93  # below which the row is read again with its lines
POOR = 0.7  # and below which even the unlikely ways are tried
SECOND_THOUGHTS = 0.01  # by which a less likely way must be better
LEAN = math.radians(10)  # rows this far past upright are still read from the right
UPRIGHT_WEIGHT, MIN_LETTERS_TO_TURN = 0.6, 3
SAME_HEIGHT = 0.12
SURE_SCRAP = 0.98  # for one letter that clings to a line
LONG_ROW = 5  # letters
MANY_LABELS, TALLEST_SHARE = 8, 2.2  # beside so many, one or two marks so much taller are shapes
MIN_SCRAP_STROKES = 5.0  # high; an arrowhead is stouter
UNMISTAKABLE = "2345689ABGKMPQRabdefghk"


class Way(NamedTuple):
    row: Row
    alone: bool = True  # with the lines that touch it hidden
    needed_below: float = SETTLED  # the merit of the best reading so far


@dataclass(frozen=True)
class Reader:
    gray: Gray
    ink: Mask
    marks: Marks
    models: Path | None

    def best(self, choices: Sequence[Sequence[Way]]) -> list[Verdict]:
        """For each list of ways to read one row, the verdict on the best."""
        # A whole row to a thread, so that one crops and judges while another is in the network.
        return in_spans(lambda at, _: self._best(choices[at]), len(choices), 1) if choices else []

    def _best(self, ways: Sequence[Way]) -> Verdict:
        best = Verdict(ways[0].row, [], 0.0)
        for way in ways:
            if best.merit < way.needed_below:
                crop = crop_row(way.row, self.marks, self.gray, self.ink, way.alone)
                verdict = judge(crop, read_lines([crop.gray], models=self.models)[0], self.marks)
                if verdict.merit > best.merit + SECOND_THOUGHTS:
                    best = verdict
        return best


def read_rows(found: Found, cleaned: Cleaned, models: Path | None) -> tuple[list[Verdict], int]:
    """The verdicts, and by how many quarter turns clockwise the sheet was scanned."""
    marks = found.marks
    reader = Reader(cleaned.gray, found.ink, marks, models)
    scouts, verdicts = _scouted(found, reader)
    quarters = _way_up(verdicts, found)
    if quarters:  # 68 was read as 89
        scouts, verdicts = [], []

    rest = [[row] for index, row in enumerate(found.rows) if index not in scouts]
    heights = _heights(verdicts, marks)
    for group in (rest, found.lone):
        rows = [[row for row in each if _is_worth_reading(row, marks, heights)] for each in group]
        verdicts += reader.best([_ways(each, quarters, marks, POOR) for each in rows if each])
        heights = _heights(verdicts, marks)
    if _is_foreign(verdicts, marks):
        verdicts = [_without_words(verdict, quarters) for verdict in verdicts]
    return [_if_in_company(verdict, marks, heights) for verdict in verdicts], quarters


def _scouted(found: Found, reader: Reader) -> tuple[list[int], list[Verdict]]:
    """Some rows along each edge, and what they say when read either way."""
    scouts: list[int] = []
    verdicts: list[Verdict] = []
    for edge in (0, 1):
        rows = [index for index, row in enumerate(found.rows) if _quarter(row) % 2 == edge]
        # The longest may be in a script that the model lacks, while designators are not.
        shorter = rows[SCOUTS : len(rows) // 2]
        for batch in (rows[:SCOUTS], shorter[:: len(shorter) // MORE_SCOUTS + 1]):
            read = reader.best([_ways([found.rows[i]], 0, found.marks, SETTLED) for i in batch])
            scouts, verdicts = scouts + batch, verdicts + read
            if 2 * sum(each.merit > FAIR for each in read) >= len(read):
                break
    return scouts, verdicts


def _quarter(row: Row) -> int:
    return round(row.angle / (math.pi / 2)) % 4


def _ways(rows: Sequence[Row], quarters: int, marks: Marks, reverse_below: float) -> list[Way]:
    """Drafters letter a sheet to be read from its foot or from its right-hand edge."""
    level = quarters * math.pi / 2 - LEAN
    usual = [row if math.cos(row.angle - level) > 0 else row.reversed() for row in rows]
    usual.sort(key=lambda row: _quarter(row) != quarters)
    ways, row = [Way(each) for each in usual], usual[0]
    touching, shapely = marks.touching[row.members], marks.shapely[row.members]
    is_word = np.count_nonzero(~marks.bars[row.members] & ~touching) > 1
    if touching.any() and np.count_nonzero(shapely) > 1:
        ways.append(Way(row, alone=False, needed_below=FAIR))
    if is_word:
        along = row.framed(marks.centres[row.members]).real
        inner = ~touching | ((along > along[~touching].min()) & (along < along[~touching].max()))
        if not inner.all():
            ways.append(Way(replace(row, members=row.members[inner]), needed_below=POOR))
        ways.append(Way(row.reversed(), needed_below=reverse_below))
    return ways


def _way_up(scouts: Sequence[Verdict], found: Found) -> int:
    """The turn that puts most letters level, and the rest upright."""
    read, seen = np.array([1.0, 0, 0, 1]), np.zeros(2)  # with nothing to go by, as is usual
    for verdict in scouts:
        read[_quarter(verdict.row)] += sum(len(label.text.text) for label in verdict.labels)
    is_letter = found.marks.shapely & ~found.marks.touching
    for row in found.rows:
        seen[_quarter(row) % 2] += np.count_nonzero(is_letter[row.members])
    letters = np.tile(seen, 2) * read / (read + np.roll(read, 2))
    scores = letters + UPRIGHT_WEIGHT * np.roll(letters, 1)
    return int(scores.argmax()) if scores.max() > scores[0] + MIN_LETTERS_TO_TURN else 0


def _is_foreign(verdicts: Sequence[Verdict], marks: Marks) -> bool:
    """Whether most long rows went unread, as in a script that the model lacks."""
    letters = marks.shapely & ~marks.touching
    long = [each for each in verdicts if np.count_nonzero(letters[each.row.members]) >= LONG_ROW]
    return 2 * sum(each.merit < POOR for each in long) > max(len(long), 2)


def _without_words(verdict: Verdict, quarters: int) -> Verdict:
    """There, numbers and designators still hold, but a word is likely a row of look-alikes."""

    def holds(label: Label) -> bool:
        text, turns = label.text.text, (_quarter(verdict.row) - quarters) % 4
        letters = sum(map(str.isalpha, text))
        if turns == 2 or (_is_short(label) and (text.islower() or (letters and turns))):
            return False
        return label.confidence >= SETTLED or (letters < 3 and any(map(str.isdigit, text)))

    return replace(verdict, labels=list(filter(holds, verdict.labels)))


def _heights(verdicts: Sequence[Verdict], marks: Marks) -> Floats:
    """Those of the labels that cannot be anything but lettering."""
    labels = (label for verdict in verdicts for label in verdict.labels)
    plain = (e for e in labels if not _needs_company(e.text.text) and not _is_scrap(e, marks))
    return np.array([label.text.height for label in plain])


def _is_short(label: Label) -> bool:
    return sum(map(str.isalnum, label.text.text)) <= 2


def _is_scrap(label: Label, marks: Marks) -> bool:
    """One or two letters, with no ink that is clear of a line."""
    return _is_short(label) and all(marks.touching[label.members])


def _needs_company(text: str) -> bool:
    letters = [character for character in text if character.isalnum()]
    is_number = len(set(letters)) > 1 and all(map(str.isdigit, letters))
    return len(set(letters)) < 3 and not is_number and set(letters).isdisjoint(UNMISTAKABLE)


def _has_company(height: float, heights: Floats, slack: float) -> bool:
    return bool((np.abs(np.log(heights / height)) < slack).any())


def _is_worth_reading(row: Row, marks: Marks, heights: Floats) -> bool:
    """A scrap that clings to a line is a letter only if it is about as high as others."""
    if (
        len(heights) >= MANY_LABELS
        and row.height > TALLEST_SHARE * heights.max()
        and len(row.members) < 3
    ):
        return False
    if not len(heights) or (marks.shapely[row.members] & ~marks.touching[row.members]).any():
        return True
    is_word = np.count_nonzero(marks.shapely[row.members]) > 1
    return bool(is_word) or _has_company(row.height, heights, 2 * SAME_HEIGHT)


def _if_in_company(verdict: Verdict, marks: Marks, heights: Floats) -> Verdict:
    """A slot is a 0, a corner an L and a joist an H, unless lettering of that height is about."""

    def stands(label: Label) -> bool:
        text, is_scrap = label.text, _is_scrap(label, marks)
        is_stout = text.height < MIN_SCRAP_STROKES * marks.strokes[label.members].max()
        is_unsure = label.confidence < (SURE_SCRAP if len(text.text) == 1 else FAIR)
        if is_scrap and (is_stout or is_unsure):
            return False
        if is_stout and _is_short(label) and label.confidence < SURE_SCRAP:  # studs and blots
            return False
        is_doubtful = _needs_company(text.text) or is_scrap
        return not is_doubtful or _has_company(text.height, heights, SAME_HEIGHT)

    return replace(verdict, labels=list(filter(stands, verdict.labels)))
