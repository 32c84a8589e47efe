"""Barlines: strokes on which the staves of a system, and the detector, agree."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from converter.music.layout.model import Staff
from converter.music.layout.uprights import Upright
from converter.music.vocabulary import BARLINES, CLEFS, STAFF_SPACE, TIME_SIGNS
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
RIVAL_ODDS = -4.0  # a 3 over a 4 has an upright spine, and a C clef has two
SURELY_SINGLE = 0.85


@dataclass(frozen=True)
class BarlineSign:
    """What may be a barline on one staff."""

    x: float
    odds: float
    strokes: tuple[Upright, ...] = ()
    seen: Candidate | None = None

    @property
    def left(self) -> float:
        """The middle of its first stroke."""
        return min([self.x, *(stroke.x for stroke in self.strokes), *self._seen_strokes])

    @property
    def right(self) -> float:
        return max([self.x, *(stroke.x for stroke in self.strokes), *self._seen_strokes])

    @property
    def _seen_strokes(self) -> tuple[float, ...]:
        return (self.seen.box.left + 1, self.seen.box.right - 1) if self.seen else ()

    @property
    def joins_above(self) -> bool:
        return any(stroke.joins_above for stroke in self.strokes)

    @property
    def joins_below(self) -> bool:
        return any(stroke.joins_below for stroke in self.strokes)


def find_marks(
    staff: Staff, uprights: Sequence[Upright], evidence: Evidence | None
) -> list[BarlineSign]:
    """Gather a staff's strokes into single and double bars, and weigh in the detector's view."""
    marks: list[BarlineSign] = []
    free = list(uprights)
    while free:
        best = max(free, key=lambda upright: upright.odds)
        strokes = _companions(best, free)
        marks.append(BarlineSign((strokes[0].x + strokes[-1].x) / 2, best.odds, strokes))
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


def _with_detector(marks: list[BarlineSign], staff: Staff, evidence: Evidence) -> list[BarlineSign]:
    seen = [c for c in evidence.of(*BARLINES) if abs(c.y - staff.middle) < 1.5 * staff.space]
    marks = list(marks)
    for candidate in sorted(seen, key=lambda candidate: -candidate.weight):
        left, right = candidate.box.left - staff.space / 2, candidate.box.right + staff.space / 2
        near = [index for index, mark in enumerate(marks) if left <= mark.x <= right]
        if not near:
            marks.append(BarlineSign(candidate.x, MISSING_ODDS, seen=candidate))
        elif marks[best := max(near, key=lambda index: marks[index].odds)].seen is None:
            marks[best] = _seen_as(marks[best], candidate)

    signs = [c for c in evidence.of(*TIME_SIGNS, *CLEFS) if staff.top < c.y < staff.bottom]

    def odds(mark: BarlineSign) -> float:
        weight = min(mark.seen.weight / (2 * DETECTOR_EVEN_WEIGHT), 1.3) if mark.seen else 0
        rival = max((s.weight for s in signs if s.box.left < mark.x < s.box.right), default=0.0)
        return max(mark.odds, MISSING_ODDS) + DETECTOR_ODDS * (weight - 0.5) + RIVAL_ODDS * rival

    return [replace(mark, odds=odds(mark)) for mark in marks]


def _seen_as(mark: BarlineSign, candidate: Candidate) -> BarlineSign:
    """A hollow head's stem close beside a single barline is bare enough to pass for its double."""
    if candidate.kinds.get("barline_single", 0.0) < SURELY_SINGLE or not mark.strokes:
        return replace(mark, seen=candidate)
    stroke = min(mark.strokes, key=lambda stroke: abs(stroke.x - candidate.x))
    return BarlineSign(stroke.x, mark.odds, (stroke,), candidate)


def settle(marks: Sequence[Sequence[BarlineSign]]) -> tuple[list[list[BarlineSign]], list[bool]]:
    """A system's barlines, and the gaps that they cross. Where most cross, all should."""
    columns = agree(marks)
    inner = columns[:-1] or columns
    through = [
        2 * sum(column[gap].joins_below for column in inner) > len(inner)
        for gap in range(len(marks) - 1)
    ]
    crossed = [False, *through, False]

    def odds(mark: BarlineSign, staff: int) -> float:
        short = (crossed[staff] > mark.joins_above) + (crossed[staff + 1] > mark.joins_below)
        return mark.odds + STOPS_SHORT_ODDS * short

    weighed = [[replace(m, odds=odds(m, staff)) for m in own] for staff, own in enumerate(marks)]
    return agree(weighed), through


def agree(marks: Sequence[Sequence[BarlineSign]]) -> list[list[BarlineSign]]:
    """The columns of marks, one on each staff, that are more likely barlines than not."""
    columns = [
        _column(marks, staff, mark)
        for staff, own in enumerate(marks)
        for mark in own
        if mark.odds > 0
    ]
    chosen: list[list[BarlineSign]] = []
    for column in sorted(columns, key=_odds, reverse=True):
        apart = (
            abs(mark.x - rival.x) >= MIN_BAR_WIDTH
            for other in chosen
            for mark, rival in zip(column, other, strict=True)
        )
        if _odds(column) > 0 and all(apart):
            chosen.append(column)
    return sorted(chosen, key=lambda column: column[0].x)


def _odds(column: list[BarlineSign]) -> float:
    return sum(mark.odds for mark in column)


def _column(
    marks: Sequence[Sequence[BarlineSign]], start: int, seed: BarlineSign
) -> list[BarlineSign]:
    """Follow a mark up and down its system."""
    column = {start: seed}
    for staff in [*range(start + 1, len(marks)), *range(start - 1, -1, -1)]:
        x = column[staff - 1 if staff > start else staff + 1].x
        near = [
            replace(mark, odds=mark.odds - DRIFT_COST * max(abs(mark.x - x) - 2, 0))
            for mark in marks[staff]
            if abs(mark.x - x) < MAX_DRIFT
        ]
        column[staff] = max([*near, BarlineSign(x, MISSING_ODDS)], key=lambda mark: mark.odds)
    return [column[staff] for staff in range(len(marks))]
