"""Barlines: strokes on which the staves of a system, and the detector, agree."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from converter.music import thresholds
from converter.music.layout.model import Staff
from converter.music.layout.uprights import Upright
from converter.music.vocabulary import BARLINES, CLEFS, HEADS, STAFF_SPACE, TIME_SIGNS
from converter.symbols.evidence import Candidate, Evidence

CLEF_WIDTH = 4 * STAFF_SPACE  # no barline stands this near the start; a C clef looks like one
MAX_STROKE_GAP = 1.25 * STAFF_SPACE  # between the middles of a double bar's strokes
MAX_DRIFT = 1.5 * STAFF_SPACE  # of a handwritten barline from one staff to the next
MIN_BAR_WIDTH = 2.2 * STAFF_SPACE
MAX_OFF_MIDDLE_SPACES = 1.5  # from the staff's middle to that of a detected barline
DRIFT_COST = 1.5 / STAFF_SPACE
MISSING_ODDS = -4.0
STOPS_SHORT_ODDS = -2.0
END_ODDS = 2.5  # nearly every staff ends on a barline
DETECTOR_ODDS = 7.0  # from a sure no to a sure yes
MAX_DETECTOR_WEIGHT = 1.3  # where 0.5 is as likely a barline as not
LONE_LINE_WEIGHT = 0.4
LONE_LINE_RIVALS = (*HEADS, "rest_quarter", "rest_8th", "rest_16th")
RIVAL_ODDS = -4.0  # a 3 over a 4 has an upright spine, and a C clef has two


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


def find_barline_signs(
    staff: Staff, uprights: Sequence[Upright], evidence: Evidence | None
) -> list[BarlineSign]:
    """Gather a staff's strokes into single and double bars, and weigh in the detector's view."""
    signs: list[BarlineSign] = []
    free = list(uprights)
    while free:
        best = max(free, key=lambda upright: upright.odds)
        strokes = _companions(best, free)
        signs.append(BarlineSign((strokes[0].x + strokes[-1].x) / 2, best.odds, strokes))
        free = [upright for upright in free if not strokes[0].x <= upright.x <= strokes[-1].x]
    if evidence is not None:
        signs = _with_detector(signs, staff, evidence)
    return [
        replace(sign, odds=sign.odds + END_ODDS * (sign.x > staff.right - MAX_STROKE_GAP))
        for sign in signs
        if staff.left + CLEF_WIDTH < sign.x < staff.right + MAX_STROKE_GAP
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


def _with_detector(signs: list[BarlineSign], staff: Staff, evidence: Evidence) -> list[BarlineSign]:
    # No stem stands evenly across a lone line, so there the ink needs no second opinion.
    least, staff = LONE_LINE_WEIGHT * (staff.lines == 1), staff.widened(5)
    seen = [
        c
        for c in evidence.of(*BARLINES)
        if abs(c.y - staff.middle) < MAX_OFF_MIDDLE_SPACES * staff.space
    ]
    signs = list(signs)
    for candidate in sorted(seen, key=lambda candidate: -candidate.weight):
        left, right = candidate.box.left - staff.space / 2, candidate.box.right + staff.space / 2
        near = [index for index, sign in enumerate(signs) if left <= sign.x <= right]
        if not near:
            signs.append(BarlineSign(candidate.x, MISSING_ODDS, seen=candidate))
        elif signs[best := max(near, key=lambda index: signs[index].odds)].seen is None:
            signs[best] = _seen_as(signs[best], candidate)

    kinds = (*TIME_SIGNS, *CLEFS, *(LONE_LINE_RIVALS if least else ()))
    rivals = [c for c in evidence.of(*kinds) if staff.top < c.y < staff.bottom]

    def odds(sign: BarlineSign) -> float:
        weight = (
            min(sign.seen.weight / (2 * thresholds.EVEN_BARLINE), MAX_DETECTOR_WEIGHT)
            if sign.seen
            else 0
        )
        weight = max(weight, least)
        rival = max((s.weight for s in rivals if s.box.left < sign.x < s.box.right), default=0.0)
        return max(sign.odds, MISSING_ODDS) + DETECTOR_ODDS * (weight - 0.5) + RIVAL_ODDS * rival

    return [replace(sign, odds=odds(sign)) for sign in signs]


def _seen_as(sign: BarlineSign, candidate: Candidate) -> BarlineSign:
    """A hollow head's stem close beside a single barline is bare enough to pass for its double."""
    if (
        candidate.kinds.get("barline_single", 0.0) < thresholds.SURE_SINGLE_BARLINE
        or not sign.strokes
    ):
        return replace(sign, seen=candidate)
    stroke = min(sign.strokes, key=lambda stroke: abs(stroke.x - candidate.x))
    return BarlineSign(stroke.x, sign.odds, (stroke,), candidate)


def settle(signs: Sequence[Sequence[BarlineSign]]) -> tuple[list[list[BarlineSign]], list[bool]]:
    """A system's barlines, and the gaps that they cross. Where most cross, all should."""
    columns = agree(signs)
    inner = columns[:-1] or columns
    through = [
        2 * sum(column[gap].joins_below for column in inner) > len(inner)
        for gap in range(len(signs) - 1)
    ]
    crossed = [False, *through, False]

    def odds(sign: BarlineSign, staff: int) -> float:
        short = (crossed[staff] > sign.joins_above) + (crossed[staff + 1] > sign.joins_below)
        return sign.odds + STOPS_SHORT_ODDS * short

    weighed = [[replace(m, odds=odds(m, staff)) for m in own] for staff, own in enumerate(signs)]
    return agree(weighed), through


def agree(signs: Sequence[Sequence[BarlineSign]]) -> list[list[BarlineSign]]:
    """The columns of signs, one on each staff, that are more likely barlines than not."""
    columns = [
        _column(signs, staff, sign)
        for staff, own in enumerate(signs)
        for sign in own
        if sign.odds > 0
    ]
    chosen: list[list[BarlineSign]] = []
    for column in sorted(columns, key=_odds, reverse=True):
        apart = (
            abs(sign.x - rival.x) >= MIN_BAR_WIDTH
            for other in chosen
            for sign, rival in zip(column, other, strict=True)
        )
        if _odds(column) > 0 and all(apart):
            chosen.append(column)
    return sorted(chosen, key=lambda column: column[0].x)


def _odds(column: list[BarlineSign]) -> float:
    return sum(sign.odds for sign in column)


def _column(
    signs: Sequence[Sequence[BarlineSign]], start: int, seed: BarlineSign
) -> list[BarlineSign]:
    """Follow a sign up and down its system."""
    column = {start: seed}
    for staff in [*range(start + 1, len(signs)), *range(start - 1, -1, -1)]:
        x = column[staff - 1 if staff > start else staff + 1].x
        near = [
            replace(sign, odds=sign.odds - DRIFT_COST * max(abs(sign.x - x) - 2, 0))
            for sign in signs[staff]
            if abs(sign.x - x) < MAX_DRIFT
        ]
        column[staff] = max([*near, BarlineSign(x, MISSING_ODDS)], key=lambda sign: sign.odds)
    return [column[staff] for staff in range(len(signs))]
