"""Gather the staves of a flat page into systems, and cut these into bars."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from converter.music.layout.barlines import MIN_BAR_WIDTH, BarlineSign, find_barline_signs, settle
from converter.music.layout.barstyles import to_barline
from converter.music.layout.groups import find_groups, opening_line
from converter.music.layout.joins import find_joins
from converter.music.layout.kinds import (
    as_one_part,
    one_line_staves,
    with_heading,
    with_kinds,
    without_phantoms,
)
from converter.music.layout.model import Barline, FlatPage, Group, Layout, Staff, System
from converter.music.layout.uprights import find_uprights, soft_ink
from converter.music.vocabulary import STAFF_SPACE
from converter.runtime.arrays import Floats32
from converter.symbols.evidence import Candidate, Evidence

MIN_INK_SHARE = 0.012  # between the lines of a stretch that holds any music


def find_systems(page: FlatPage, evidence: Evidence | None = None) -> Layout:
    """The ink alone is enough for clean print. The detector's evidence tells barlines from stems
    in worn print and handwriting, and percussion staves from others."""
    if evidence:
        page = replace(page, staves=without_phantoms(page.staves, evidence))
    ink = soft_ink(page.gray)
    written = [staff for staff in page.staves if _holds_ink(ink, staff, staff.left, staff.right)]
    if not written:
        return Layout(page, ())
    written = with_kinds(ink, written, evidence)
    staves = [staff for staff in written if staff.kind != "ossia"]
    beside = [None, *staves, None]
    signs = [
        find_barline_signs(staff, find_uprights(page.gray, ink, staff, above, below), evidence)
        for above, staff, below in zip(beside, staves, beside[2:], strict=False)
    ]
    cuts = [gap + 1 for gap, joined in enumerate(find_joins(ink, staves, signs)) if not joined]
    if cuts[:1] == [1]:
        staves = with_heading(staves, sum(sign.odds > 0 for sign in signs[0]), evidence)
    if len(cuts) == len(staves) - 1:
        staves = as_one_part(staves, evidence)
    dots = evidence.of("repeat_dot") if evidence else []
    systems = [
        _pitched_part(_system(ink, staves[first:end], signs[first:end], dots))
        for first, end in pairwise([0, *cuts, len(staves)])
        if any(staff.kind == "pitched" for staff in staves[first:end])
    ]
    skipped = [s for s in staves if s.kind != "pitched"] + [s for s in written if s.kind == "ossia"]
    return Layout(page, tuple(systems), (*skipped, *one_line_staves(ink, page.staves)))


def _holds_ink(ink: Floats32, staff: Staff, left: float, right: float) -> bool:
    rows = np.rint(staff.top + staff.space * (np.arange(staff.lines - 1) + 0.5)).astype(np.int64)
    spaces = ink[rows.clip(0, len(ink) - 1), max(round(left), 0) : round(right)]
    return bool(spaces.size and spaces.sum() > min(MIN_INK_SHARE * spaces.size, 2 * STAFF_SPACE))


def _system(
    ink: Floats32,
    staves: Sequence[Staff],
    signs: Sequence[list[BarlineSign]],
    dots: Sequence[Candidate],
) -> System:
    left, right = opening_line(ink, staves), float(np.median([staff.right for staff in staves]))
    columns, through = settle(signs)
    barlines = [to_barline(column, staves, ink, dots) for column in columns]
    end = max(barlines[-1].xs) + barlines[-1].width / 2 if barlines else left
    open_end = right - end > MIN_BAR_WIDTH
    if not barlines or (open_end and any(_holds_ink(ink, s, end + 5, right - 5) for s in staves)):
        barlines.append(Barline((right,) * len(staves), printed=False))
    staves = tuple(replace(staff, left=left, right=max(right, end)) for staff in staves)
    return System(staves, tuple(barlines), find_groups(ink, staves, left), tuple(through))


def _pitched_part(system: System) -> System:
    """The other staves have had their say on the barlines, and now drop out."""
    kept = [index for index, staff in enumerate(system.staves) if staff.kind == "pitched"]
    groups = []
    for group in system.groups:
        held = [new for new, old in enumerate(kept) if group.first <= old <= group.last]
        if len(held) > 1:
            groups.append(Group(group.symbol, held[0], held[-1]))
    return System(
        tuple(system.staves[index] for index in kept),
        tuple(replace(line, xs=tuple(line.xs[i] for i in kept)) for line in system.barlines),
        tuple(groups),
        tuple(all(system.barred_through[upper:lower]) for upper, lower in pairwise(kept)),
    )
