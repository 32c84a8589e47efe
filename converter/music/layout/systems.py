"""Gather the staves of a flat page into systems, and cut these into bars."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from converter.music.layout.barlines import MIN_BAR_WIDTH, BarlineSign, find_barline_signs, settle
from converter.music.layout.barstyles import to_barline
from converter.music.layout.contents import contents_of
from converter.music.layout.groups import find_groups, opening_line
from converter.music.layout.joins import find_joins
from converter.music.layout.kinds import (
    is_spare,
    with_ossias,
    with_played_kinds,
    without_phantoms,
)
from converter.music.layout.model import Barline, FlatPage, Layout, Staff, System
from converter.music.layout.uprights import find_uprights, soft_ink
from converter.music.odds import chance_of
from converter.music.vocabulary import STAFF_SPACE
from converter.runtime.arrays import Floats32
from converter.symbols.evidence import Candidate, Evidence

MIN_DOUBT = 0.3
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
    written = with_ossias(written)
    staves = [staff for staff in written if staff.kind != "ossia"]
    beside = [None, *staves, None]
    signs = [
        find_barline_signs(staff, find_uprights(page.gray, ink, staff, above, below), evidence)
        for above, staff, below in zip(beside, staves, beside[2:], strict=False)
    ]
    contents = [contents_of(staff, evidence) for staff in staves]
    joins = find_joins(ink, staves, signs, contents)
    cuts = [gap + 1 for gap, odds in enumerate(joins) if odds <= 0]
    spans = [slice(first, end) for first, end in pairwise([0, *cuts, len(staves)])]
    spare = [
        index
        for index in (span.start for span in spans if span.stop == span.start + 1)
        if evidence
        and staves[index].lines == 5
        and is_spare(contents, index, sum(sign.odds > 0 for sign in signs[index]))
    ]
    played = [span for span in spans if span.start not in spare]
    kinds = with_played_kinds(ink, [staves[span] for span in played], evidence)
    dots = evidence.of("repeat_dot") if evidence else []
    systems, skipped = [], [replace(staves[index], kind="spare") for index in spare]
    for own, span in zip(kinds, played, strict=True):
        if all(staff.kind == "chant" for staff in own):
            skipped += own
        else:
            system = _system(ink, own, signs[span], dots)
            systems.append(replace(system, doubt=_doubt(joins, span, spare)))
    return Layout(page, tuple(systems), (*skipped, *(s for s in written if s.kind == "ossia")))


def _doubt(joins: Sequence[float], span: slice, spare: Sequence[int]) -> float:
    """The chance that a system is really two, or one with the next."""
    gaps = range(span.start, min(span.stop - (span.stop in spare), len(joins)))
    chance = max((chance_of(-abs(joins[gap])) for gap in gaps), default=0.0)
    return chance if chance > MIN_DOUBT else 0.0


def _holds_ink(ink: Floats32, staff: Staff, left: float, right: float) -> bool:
    staff = staff.widened(3)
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
