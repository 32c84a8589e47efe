"""Barlines: strokes on which the staves of a system, and the detector, agree."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from converter.arrays import Floats32
from converter.music.layout.model import Barline, BarStyle, Staff
from converter.music.layout.uprights import Upright
from converter.music.vocabulary import BARLINES, STAFF_SPACE
from converter.symbols.evidence import Candidate, Evidence

CLEF_WIDTH = 4 * STAFF_SPACE  # no barline stands this near the start; a C clef looks like one
MAX_STROKE_GAP = 1.25 * STAFF_SPACE  # between the middles of a double bar's strokes
MAX_DRIFT = 1.5 * STAFF_SPACE  # of a handwritten barline from one staff to the next
MIN_BAR_WIDTH = 2.2 * STAFF_SPACE
DRIFT_COST = 1.5 / STAFF_SPACE
MISSING_ODDS = -4.0
STOPS_SHORT_ODDS = -2.0
END_ODDS = 2.5  # nearly every staff ends on a barline
DETECTOR_ODDS = 7.0  # from a sure no to a sure yes
DETECTOR_EVEN_WEIGHT = 0.35
DOT_REACH_SPACES = 1.2


@dataclass(frozen=True)
class Mark:
    """What may be a barline on one staff."""

    x: float
    odds: float
    strokes: tuple[Upright, ...] = ()
    seen: Candidate | None = None

    @property
    def joins_above(self) -> bool:
        return any(stroke.joins_above for stroke in self.strokes)

    @property
    def joins_below(self) -> bool:
        return any(stroke.joins_below for stroke in self.strokes)


def find_marks(staff: Staff, uprights: Sequence[Upright], evidence: Evidence | None) -> list[Mark]:
    """Gather a staff's strokes into single and double bars, and weigh in the detector's view."""
    marks: list[Mark] = []
    free = list(uprights)
    while free:
        best = max(free, key=lambda upright: upright.odds)
        strokes = _companions(best, free)
        marks.append(Mark((strokes[0].x + strokes[-1].x) / 2, best.odds, strokes))
        free = [upright for upright in free if not strokes[0].x <= upright.x <= strokes[-1].x]
    if evidence is not None:
        marks = _with_detector(marks, staff, evidence)
    return [
        replace(mark, odds=mark.odds + END_ODDS * (mark.x > staff.right - MAX_STROKE_GAP))
        for mark in marks
        if staff.left + CLEF_WIDTH < mark.x < staff.right + MAX_STROKE_GAP
    ]


def _companions(best: Upright, uprights: list[Upright]) -> tuple[Upright, ...]:
    """A stroke, with the strokes close beside it that are nearly as bare."""
    bare = [u for u in uprights if u is best or u.odds > max(min(best.odds - 3, 0.5), -1)]
    first = last = bare.index(best)
    while first > 0 and bare[first].x - bare[first - 1].x < MAX_STROKE_GAP:
        first -= 1
    while last + 1 < len(bare) and bare[last + 1].x - bare[last].x < MAX_STROKE_GAP:
        last += 1
    return tuple(bare[first : last + 1])


def _with_detector(marks: list[Mark], staff: Staff, evidence: Evidence) -> list[Mark]:
    seen = [c for c in evidence.of(*BARLINES) if abs(c.y - staff.middle) < 1.5 * staff.space]
    marks = list(marks)
    for candidate in sorted(seen, key=lambda candidate: -candidate.weight):
        left, right = candidate.box.left - staff.space / 2, candidate.box.right + staff.space / 2
        near = [index for index, mark in enumerate(marks) if left <= mark.x <= right]
        if not near:
            marks.append(Mark(candidate.x, MISSING_ODDS, seen=candidate))
        elif marks[best := max(near, key=lambda index: marks[index].odds)].seen is None:
            marks[best] = replace(marks[best], seen=candidate)

    def odds(mark: Mark) -> float:
        weight = min(mark.seen.weight / (2 * DETECTOR_EVEN_WEIGHT), 1.3) if mark.seen else 0
        return max(mark.odds, MISSING_ODDS) + DETECTOR_ODDS * (weight - 0.5)

    return [replace(mark, odds=odds(mark)) for mark in marks]


def settle(marks: Sequence[Sequence[Mark]]) -> tuple[list[list[Mark]], list[bool]]:
    """A system's barlines, and the gaps that they cross. Where most cross, all should."""
    columns = agree(marks)
    inner = columns[:-1] or columns
    through = [
        2 * sum(column[gap].joins_below for column in inner) > len(inner)
        for gap in range(len(marks) - 1)
    ]
    crossed = [False, *through, False]

    def odds(mark: Mark, staff: int) -> float:
        short = (crossed[staff] > mark.joins_above) + (crossed[staff + 1] > mark.joins_below)
        return mark.odds + STOPS_SHORT_ODDS * short

    weighed = [[replace(m, odds=odds(m, staff)) for m in own] for staff, own in enumerate(marks)]
    return agree(weighed), through


def agree(marks: Sequence[Sequence[Mark]]) -> list[list[Mark]]:
    """The columns of marks, one on each staff, that are more likely barlines than not."""
    columns = [
        _column(marks, staff, mark)
        for staff, own in enumerate(marks)
        for mark in own
        if mark.odds > 0
    ]
    chosen: list[list[Mark]] = []
    for column in sorted(columns, key=_odds, reverse=True):
        apart = (
            abs(mark.x - rival.x) >= MIN_BAR_WIDTH
            for other in chosen
            for mark, rival in zip(column, other, strict=True)
        )
        if _odds(column) > 0 and all(apart):
            chosen.append(column)
    return sorted(chosen, key=lambda column: column[0].x)


def _odds(column: list[Mark]) -> float:
    return sum(mark.odds for mark in column)


def _column(marks: Sequence[Sequence[Mark]], start: int, seed: Mark) -> list[Mark]:
    """Follow a mark up and down its system."""
    column = {start: seed}
    for staff in [*range(start + 1, len(marks)), *range(start - 1, -1, -1)]:
        x = column[staff - 1 if staff > start else staff + 1].x
        near = [
            replace(mark, odds=mark.odds - DRIFT_COST * max(abs(mark.x - x) - 2, 0))
            for mark in marks[staff]
            if abs(mark.x - x) < MAX_DRIFT
        ]
        column[staff] = max([*near, Mark(x, MISSING_ODDS)], key=lambda mark: mark.odds)
    return [column[staff] for staff in range(len(marks))]


def to_barline(column: Sequence[Mark], staves: Sequence[Staff], ink: Floats32) -> Barline:
    """The staves vote on the style and on the dots."""
    drawn = [mark.strokes for mark in column if mark.strokes]
    styles = [_style(strokes) for strokes in drawn] or ["regular"]
    style = max(styles, key=lambda style: (styles.count(style), len(style)))
    widths = [strokes[-1].x - strokes[0].x for strokes in drawn if _style(strokes) == style]
    before, after = (
        style != "regular"
        and np.mean([_dotted(m, s, ink, side) for m, s in zip(column, staves, strict=True)]) >= 0.5
        for side in (-1, 1)
    )
    xs = tuple(mark.x for mark in column)
    return Barline(xs, max(widths, default=0.0), style, bool(before), bool(after))


def _style(strokes: Sequence[Upright]) -> BarStyle:
    widths = [stroke.width for stroke in strokes]
    if len(strokes) == 1:
        return "heavy" if widths[0] > 0.5 * STAFF_SPACE else "regular"
    if len(strokes) > 2 and max(widths[1:-1]) > 1.5 * max(widths[0], widths[-1]):
        return "light-heavy"  # light, heavy, light: a repeat both ways
    if widths[-1] > 1.5 * widths[0] and strokes[-1].heavy:
        return "light-heavy"
    if widths[0] > 1.5 * widths[-1] and strokes[0].heavy:
        return "heavy-light"
    return "heavy-heavy" if strokes[0].heavy and strokes[-1].heavy else "light-light"


def _dotted(mark: Mark, staff: Staff, ink: Floats32, side: int) -> float:
    """1 if there are small spots in both middle spaces beside a mark, and paper beyond them."""
    if not mark.strokes:
        return 0.5
    stroke = mark.strokes[0 if side < 0 else -1]
    reach = np.arange(0.2 * staff.space, 1.7 * staff.space)
    xs = np.rint(stroke.x + side * (stroke.width / 2 + reach)).astype(np.int64)
    rows = np.rint(staff.middle + staff.space * np.array([-0.5, 0.5])).astype(np.int64)
    spots = ink[rows.clip(0, len(ink) - 1)[:, None], xs.clip(0, ink.shape[1] - 1)] > 0.6
    both = np.flatnonzero(spots.all(axis=0) & (reach < DOT_REACH_SPACES * staff.space))
    if len(both) < 2:
        return 0.0
    ends = np.flatnonzero(~spots.any(axis=0)[both[0] :])
    return float(len(ends) > 0 and ends[0] <= 0.85 * staff.space)
