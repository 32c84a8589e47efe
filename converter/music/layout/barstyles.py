"""Single, double, final or repeat: the ink and the detector vote, on every staff."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from converter.music.layout.barlines import BarlineSign
from converter.music.layout.model import Barline, BarStyle, Staff
from converter.music.layout.uprights import Upright
from converter.music.vocabulary import STAFF_SPACE
from converter.runtime.arrays import Floats32
from converter.symbols.evidence import Candidate

INK_VOTE = 0.7  # against a detector that is sure
LONE_HEAVY_WIDTH = 0.5 * STAFF_SPACE
HEAVIER = 1.5
DOT_REACH_SPACES = 1.2  # from a stroke's edge
MAX_DOT_SPACES = 0.85
MIN_DOT_PIXELS = 2  # across
MIN_DOT_INK = 0.6
BEFORE, AFTER = -1, 1
_REPEATS = {BEFORE: "barline_repeat_end", AFTER: "barline_repeat_start"}
_STYLE_OF_KIND: dict[str, BarStyle] = {
    "barline_single": "regular",
    "barline_double": "light-light",
    "barline_final": "light-heavy",
    "barline_repeat_end": "light-heavy",
    "barline_repeat_start": "heavy-light",
    "barline_repeat_both": "heavy-heavy",
}


def to_barline(
    column: Sequence[BarlineSign], staves: Sequence[Staff], ink: Floats32, dots: Sequence[Candidate]
) -> Barline:
    """`dots` are the repeat dots that the detector saw on the page."""
    votes: defaultdict[BarStyle, float] = defaultdict(float)
    for mark in column:
        if mark.strokes:
            votes[_drawn_style(mark.strokes)] += INK_VOTE
        for kind, style in _STYLE_OF_KIND.items():
            votes[style] += _chance(mark, kind)
    plain = 2 * votes["regular"] >= sum(votes.values())
    ends, starts = (
        not plain
        and sum(
            _repeats(m, s.widened(5), side, ink, dots) for m, s in zip(column, staves, strict=True)
        )
        >= len(column) / 2
        for side in (BEFORE, AFTER)
    )
    style = max(votes, key=votes.__getitem__)
    if ends != starts:
        style = "light-heavy" if ends else "heavy-light"
    elif ends and style != "heavy-heavy":
        style = "light-heavy"
    widths = [mark.right - mark.left for mark in column if mark.strokes or mark.seen] or [0.0]
    width = 0.0 if style == "regular" else float(np.median(widths))
    return Barline(tuple(mark.x for mark in column), width, style, ends, starts)


def _chance(mark: BarlineSign, kind: str) -> float:
    return mark.seen.weight * mark.seen.kinds.get(kind, 0.0) if mark.seen else 0.0


def _drawn_style(strokes: Sequence[Upright]) -> BarStyle:
    widths = [stroke.width for stroke in strokes]
    if len(strokes) == 1:
        return "heavy" if widths[0] > LONE_HEAVY_WIDTH else "regular"
    if len(strokes) > 2 and max(widths[1:-1]) > HEAVIER * max(widths[0], widths[-1]):
        return "light-heavy"  # light, heavy, light: a repeat both ways
    if widths[-1] > HEAVIER * widths[0] and strokes[-1].heavy:
        return "light-heavy"
    if widths[0] > HEAVIER * widths[-1] and strokes[0].heavy:
        return "heavy-light"
    return "heavy-heavy" if strokes[0].heavy and strokes[-1].heavy else "light-light"


def _repeats(
    mark: BarlineSign, staff: Staff, side: int, ink: Floats32, dots: Sequence[Candidate]
) -> float:
    """How sure it is, from 0 to 1, that a mark has repeat dots on one side."""
    inked = float(_has_spots(mark, staff, side, ink))
    if mark.seen is None:
        return inked
    edge = mark.left if side == BEFORE else mark.right
    beside = [
        dot.weight
        for dot in dots
        if staff.top < dot.y < staff.bottom and 0 < side * (dot.x - edge) < 2 * staff.space
    ]
    classed = _chance(mark, _REPEATS[side]) + _chance(mark, "barline_repeat_both")
    return min(0.4 * inked + 0.5 * classed + 0.25 * sum(beside), 1.0)


def _has_spots(mark: BarlineSign, staff: Staff, side: int, ink: Floats32) -> bool:
    """Whether there are small spots in both middle spaces beside a mark, and paper beyond them."""
    if not mark.strokes:
        return False
    stroke = mark.strokes[0 if side == BEFORE else -1]
    reach = np.arange(0.2 * staff.space, (DOT_REACH_SPACES + 0.5) * staff.space)
    xs = np.rint(stroke.x + side * (stroke.width / 2 + reach)).astype(np.int64)
    apart = 0.5 if staff.lines % 2 else 1.0  # the middle of six lines is itself a space
    rows = np.rint(staff.middle + staff.space * np.array([-apart, apart])).astype(np.int64)
    spots = ink[rows.clip(0, len(ink) - 1)[:, None], xs.clip(0, ink.shape[1] - 1)] > MIN_DOT_INK
    both = np.flatnonzero(spots.all(axis=0) & (reach < DOT_REACH_SPACES * staff.space))
    if len(both) < MIN_DOT_PIXELS:
        return False
    ends = np.flatnonzero(~spots.any(axis=0)[both[0] :])
    return bool(len(ends) > 0 and ends[0] <= MAX_DOT_SPACES * staff.space)
