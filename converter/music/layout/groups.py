"""The left edge of a system: its opening line, brackets and braces."""

from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np
from scipy import ndimage

from converter.music.layout.model import Group, GroupSymbol, Staff
from converter.music.layout.uprights import crossing
from converter.music.vocabulary import STAFF_SPACE
from converter.runtime.arrays import Floats32, Mask

MARGIN = round(3.5 * STAFF_SPACE)  # holds a bracket and a brace outside it
MAX_OVERLAP = round(2.2 * STAFF_SPACE)  # by which a brace that touches the lines lengthens them
MIN_LINE_FILL = 0.8
LINE_FILL_SLACK = 0.05  # below the fullest column
MIN_BRACKET_FILL = 0.93
MIN_BRACKET_PIXELS = 2  # across
MAX_FILL_BESIDE_BRACKET = 0.4
MIN_BRACE_FILL = 0.8


def opening_line(ink: Floats32, staves: Sequence[Staff]) -> float:
    """Where a system's staves begin: on the line that joins them, if there is one."""
    lefts = sorted(staff.left for staff in staves)
    guess = lefts[(len(lefts) - 1) // 2]
    if len(staves) == 1:
        return guess
    start = max(round(max(lefts[0], guess - MARGIN)) - STAFF_SPACE, 0)
    rows = slice(max(round(staves[0].top), 0), round(staves[-1].bottom))
    band = ink[rows, start : round(guess) + MAX_OVERLAP]
    fill = ndimage.maximum_filter1d(band, 3, axis=1).mean(axis=0)
    full = np.flatnonzero(fill >= max(MIN_LINE_FILL, fill.max() - LINE_FILL_SLACK))
    if not len(full):
        return guess
    last = full[full >= full[-1] - 2]
    return float(start + last[band.mean(axis=0)[last].argmax()])


def find_groups(ink: Floats32, staves: Sequence[Staff], left: float) -> tuple[Group, ...]:
    """A bracket is ruled straight down the margin. Whatever else joins two staves is a brace."""
    margin = ink[:, max(round(left) - MARGIN, 0) : max(round(left) - 2, 0)]
    if margin.size == 0:
        return ()
    gaps = list(pairwise(staves))
    bands = [margin[max(round(upper.top), 0) : round(lower.bottom)].copy() for upper, lower in gaps]
    rules = [band.mean(axis=0) >= MIN_BRACKET_FILL for band in bands]
    straight = [_has_straight_edge(band, ruled) for band, ruled in zip(bands, rules, strict=True)]
    bracketed, braced = [], []
    for gap, ((upper, lower), band, ruled) in enumerate(zip(gaps, bands, rules, strict=True)):
        # Where a second bracket hides its edge, a bracket is known by running on from next door.
        beside = [other for other in range(len(gaps)) if abs(other - gap) <= 1 and straight[other]]
        bracketed.append(any((ruled & rules[other]).sum() >= 2 for other in beside))
        if bracketed[-1]:
            band[:, max(int(ruled.argmax()) - 2, 0) :] = 0
        top, bottom = upper.middle - upper.top, lower.middle - upper.top
        braced.append(crossing(band, top, bottom, 0, band.shape[1]) >= MIN_BRACE_FILL)
    return (*_runs("bracket", bracketed), *_runs("brace", braced))


def _has_straight_edge(band: Floats32, ruled: Mask) -> bool:
    """A narrow brace may fill one column too, but it swells and shrinks beside that column."""
    outer = int(ruled.argmax())
    beside = band[:, max(outer - 3, 0) : max(outer - 2, 0)]
    return bool(
        ruled.sum() >= MIN_BRACKET_PIXELS
        and (beside.size == 0 or beside.mean() < MAX_FILL_BESIDE_BRACKET)
    )


def _runs(symbol: GroupSymbol, joined: list[bool]) -> list[Group]:
    runs = (list(gaps) for held, gaps in groupby(range(len(joined)), joined.__getitem__) if held)
    return [Group(symbol, gaps[0], gaps[-1] + 1) for gaps in runs]
