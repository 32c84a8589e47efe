"""Which neighbouring staves are played together."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from converter.music import thresholds
from converter.music.layout.barlines import MAX_DRIFT, MAX_STROKE_GAP, BarlineSign, agree
from converter.music.layout.contents import Contents
from converter.music.layout.groups import MARGIN, MAX_OVERLAP
from converter.music.layout.model import Staff
from converter.music.layout.uprights import crossing
from converter.music.vocabulary import STAFF_SPACE
from converter.runtime.arrays import Floats32

SOUND_LINE, WORN_LINE = 0.85, 0.55  # shares of a gap that the opening line crosses
ALIGNED = 0.8 * STAFF_SPACE
SURE_ODDS = 1.5
MARGIN_RULE_REACH = 5 * STAFF_SPACE

# Log odds that two staves are of one system.
OPENING_ODDS = 5.0
MARGIN_ODDS = -1.2  # for a worn line, or for a brace, which a page's dark edge can imitate
NO_OPENING_ODDS = -3.0
THROUGH_ODDS = 2.5
IN_STEP_ODDS = 0.8
OUT_OF_STEP_ODDS = -0.8
MAX_STEP_ODDS = 2.5  # a lead sheet may rule its bars alike on every line
MIN_STEP_ODDS = -4.5
ONE_CLEF_ODDS = -2.5
IN_RUN_ODDS = 1.5
# On a page of single lines, such as a lead sheet, two that seem joined seldom are.
LONE_JOIN_ODDS, MAX_LONE_SHARE = -4.0, 0.35
MIN_INSIDE_SHARE, MAX_BETWEEN_SHARE = 0.8, 0.6  # of barlines in step, in a system and between two


@dataclass(frozen=True)
class _Gap:
    opening: float  # the odds from its left end
    through: int  # barlines that cross it
    in_step: float  # the odds from barlines that stand above one another


def find_joins(
    ink: Floats32,
    staves: Sequence[Staff],
    signs: Sequence[Sequence[BarlineSign]],
    contents: Sequence[Contents],
) -> list[float]:
    """For each gap between staves, the log odds that it lies inside a system."""
    most = NO_OPENING_ODDS if _has_ruled_margin(ink, staves) else OPENING_ODDS
    gaps = [
        _Gap(
            min(_opening_odds(ink, *staves[index : index + 2]), most),
            *_compare_barlines(staves[index], *signs[index : index + 2]),
        )
        for index in range(len(staves) - 1)
    ]
    # Some copyists draw no opening lines. Then the lack of one says little.
    unruled = any(gap.through >= 3 and gap.opening == NO_OPENING_ODDS for gap in gaps)
    least = MARGIN_ODDS if unruled else NO_OPENING_ODDS
    odds = [max(gap.opening, least) + THROUGH_ODDS * gap.through + gap.in_step for gap in gaps]
    # The staves of a system all open with a clef, or none does.
    for index, pair in enumerate(pairwise(each.clef_weight for each in contents)):
        is_unlike = max(pair) > thresholds.SURE and min(pair) < thresholds.LEAST_SIGNATURE
        odds[index] += ONE_CLEF_ODDS * (
            is_unlike and staves[index].lines == staves[index + 1].lines
        )
    joined = sum(each > 0 for each in odds)
    if not joined:
        shares = [_share_in_step(*pair) for pair in pairwise(zip(staves, signs, strict=True))]
        joins = zip(_by_barlines_alone(shares), odds, strict=True)
        return [IN_RUN_ODDS if join else each + LONE_JOIN_ODDS for join, each in joins]
    prior = LONE_JOIN_ODDS if joined < MAX_LONE_SHARE * len(gaps) else 0.0
    return [each + prior for each in odds]


def _has_ruled_margin(ink: Floats32, staves: Sequence[Staff]) -> bool:
    """A line that runs on past the first staff and the last is the paper's, and joins nothing."""
    first, last = staves[0], staves[-1]
    beyond = (
        (first, first.top - MARGIN_RULE_REACH, first.top),
        (last, last.bottom, last.bottom + MARGIN_RULE_REACH),
    )
    return all(
        0 <= top < bottom < len(ink)
        and crossing(ink, top, bottom, s.left - STAFF_SPACE, s.left + STAFF_SPACE) > SOUND_LINE
        for s, top, bottom in beyond
    )


def _by_barlines_alone(shares: list[float]) -> list[bool]:
    """A manuscript may join nothing. Its barlines are then in step in runs of equal length."""
    staves = len(shares) + 1
    for size in (size for size in range(2, staves // 2 + 1) if staves % size == 0):
        joins = [(gap + 1) % size != 0 for gap in range(len(shares))]
        inside = [share for share, join in zip(shares, joins, strict=True) if join]
        between = [share for share, join in zip(shares, joins, strict=True) if not join]
        if fmean(inside) > MIN_INSIDE_SHARE and max(between) < MAX_BETWEEN_SHARE:
            return joins
    return [False] * len(shares)


def _share_in_step(*staves: tuple[Staff, Sequence[BarlineSign]]) -> float:
    """Of two staves' inner barlines."""
    one, other = (
        [sign.x for sign in signs if sign.odds > 0 and sign.x < staff.right - MAX_STROKE_GAP]
        for staff, signs in staves
    )
    met = sum(any(abs(x - partner) < MAX_DRIFT for partner in other) for x in one)
    return 2 * met / (len(one) + len(other)) if min(len(one), len(other)) > 1 else 0.0


def _opening_odds(ink: Floats32, upper: Staff, lower: Staff) -> float:
    rows = upper.bottom + 2, lower.top - 2
    left = min(upper.left, lower.left)
    line = max(
        crossing(ink, *rows, s.left - STAFF_SPACE, s.left + MAX_OVERLAP) for s in (upper, lower)
    )
    if line > SOUND_LINE:
        return OPENING_ODDS
    cropped = left < STAFF_SPACE / 2
    if line > WORN_LINE or cropped or crossing(ink, *rows, left - MARGIN, left) > SOUND_LINE:
        return MARGIN_ODDS
    return NO_OPENING_ODDS


def _compare_barlines(
    upper: Staff, above: Sequence[BarlineSign], below: Sequence[BarlineSign]
) -> tuple[int, float]:
    """All staves end at the same margin, so their last barlines prove nothing by agreeing."""
    columns = agree([above, below])
    through = sum(one.joins_below and other.joins_above for one, other in columns)
    end = upper.right - MAX_STROKE_GAP
    odds = 0.0
    for own, others in ((above, below), (below, above)):
        for sign in own:
            if sign.odds > SURE_ODDS and sign.x < end:
                met = any(abs(sign.x - other.x) < ALIGNED and other.odds > -2 for other in others)
                odds += IN_STEP_ODDS / 2 if met else OUT_OF_STEP_ODDS
    return through, min(max(odds, MIN_STEP_ODDS), MAX_STEP_ODDS)
