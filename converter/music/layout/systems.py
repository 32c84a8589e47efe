"""Gather the staves of a flat page into systems, and cut these into bars."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from converter.arrays import Floats32
from converter.music.layout.barlines import MIN_BAR_WIDTH, Mark, agree, find_marks, to_barline
from converter.music.layout.groups import MARGIN, find_groups, opening_line
from converter.music.layout.model import Barline, FlatPage, Layout, Staff, System
from converter.music.layout.uprights import crossing, find_uprights, soft_ink
from converter.music.vocabulary import STAFF_SPACE
from converter.symbols.evidence import Evidence

SURE_JOIN = 0.85  # the share of a gap that the opening line or a brace must cross
WORN_JOIN = 0.45  # enough when the barlines agree as well
ALIGNED = 0.4 * STAFF_SPACE
MIN_INK_SHARE = 0.012  # between the lines of a stretch that holds any music


def find_systems(page: FlatPage, evidence: Evidence | None = None) -> Layout:
    """The ink alone is enough for clean print. The detector's evidence tells barlines from stems
    in worn print and handwriting, and percussion staves from others."""
    ink = soft_ink(page.gray)
    staves = [staff for staff in page.staves if _holds_ink(ink, staff, staff.left, staff.right)]
    beside = [None, *staves, None]
    marks = [
        find_marks(staff, find_uprights(page.gray, ink, staff, above, below), evidence)
        for above, staff, below in zip(beside, staves, beside[2:], strict=False)
    ]
    cuts = [
        index
        for index in range(1, len(staves))
        if not _joined(ink, staves[index - 1], staves[index], marks[index - 1], marks[index])
    ]
    systems, skipped = [], []
    for first, end in pairwise([0, *cuts, len(staves)]):
        system = _system(ink, staves[first:end], marks[first:end]) if end else None
        if system:
            systems.append(system)
    return Layout(page, tuple(systems), tuple(skipped))


def _holds_ink(ink: Floats32, staff: Staff, left: float, right: float) -> bool:
    rows = np.rint(staff.top + staff.space * (np.arange(staff.lines - 1) + 0.5)).astype(np.int64)
    spaces = ink[rows.clip(0, len(ink) - 1), max(round(left), 0) : round(right)]
    return bool(spaces.size and spaces.sum() > min(MIN_INK_SHARE * spaces.size, 2 * STAFF_SPACE))


def _joined(
    ink: Floats32, upper: Staff, lower: Staff, above: list[Mark], below: list[Mark]
) -> bool:
    """Whether two staves belong to one system."""
    left = min(upper.left, lower.left)
    opening = crossing(
        ink, upper.bottom + 2, lower.top - 2, left - MARGIN, left + 1.5 * STAFF_SPACE
    )
    columns = agree([above, below])
    through = sum(one.joins_below for one, _ in columns)
    likely = [sum(mark.odds > 0 for mark in marks) for marks in (above, below)]
    aligned = sum(
        abs(one.x - other.x) < ALIGNED and min(one.odds, other.odds) > -2 for one, other in columns
    )
    in_step = aligned >= max(2, 0.75 * max(likely))
    cropped = left < STAFF_SPACE / 2
    return opening > SURE_JOIN or through >= 2 or (in_step and (opening > WORN_JOIN or cropped))


def _system(ink: Floats32, staves: Sequence[Staff], marks: Sequence[list[Mark]]) -> System:
    left, right = opening_line(ink, staves), float(np.median([staff.right for staff in staves]))
    columns = agree(marks)
    barlines = [to_barline(column, staves, ink) for column in columns]
    end = max(barlines[-1].xs) + barlines[-1].width / 2 if barlines else left
    open_end = right - end > MIN_BAR_WIDTH
    if not barlines or (open_end and any(_holds_ink(ink, s, end + 5, right - 5) for s in staves)):
        barlines.append(Barline((right,) * len(staves), printed=False))
    inner = columns[:-1] or columns
    through = [
        2 * sum(c[gap].joins_below for c in inner) > len(inner) for gap in range(len(staves) - 1)
    ]
    staves = tuple(replace(staff, left=left, right=max(right, end)) for staff in staves)
    return System(staves, tuple(barlines), find_groups(ink, staves, left), tuple(through))
