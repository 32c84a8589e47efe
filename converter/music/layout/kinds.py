"""Staves that are not part of the pitched music: tablature, percussion, ossias and phantoms."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage

from converter.music import thresholds
from converter.music.layout.model import Staff, StaffKind
from converter.music.vocabulary import CLEFS, HEADS, STAFF_SPACE
from converter.runtime.arrays import Floats32
from converter.symbols.evidence import Candidate, Evidence

CLEF_REACH = 6 * STAFF_SPACE  # from a staff's left end
MIN_RULED_SHARE = 0.5  # of the lines that the detector sees in the clearest staff
MAX_HEADING_BARS, MAX_HEADING_HEADS = 2, 3  # letters pass for some of each
MAX_OSSIA_SHARE = 0.7  # of the length of the page's staves
MIN_LONE_LINE_FILL = 0.7
MIN_LONE_LINE_CLEARANCE = 3 * STAFF_SPACE
_KIND_OF_CLEF: dict[str, StaffKind] = {"clef_percussion": "percussion", "clef_tab": "tablature"}


def without_phantoms(staves: Sequence[Staff], evidence: Evidence) -> tuple[Staff, ...]:
    """The tops and feet of a hymn's verses can pass for five lines, but not with the detector."""
    if (mask := evidence.masks.get("staff")) is None:
        return tuple(staves)
    areas = (np.s_[max(int(s.top), 0) : int(s.bottom), int(s.left) : int(s.right)] for s in staves)
    ruled = [int(mask[area].sum()) / max(mask[area].size, 1) for area in areas]
    clefs = evidence.of(*CLEFS)
    return tuple(
        staff
        for staff, own in zip(staves, ruled, strict=True)
        if staff.lines != 5 or own >= MIN_RULED_SHARE * max(ruled) or _clefs_of(staff, clefs)
    )


def with_kinds(ink: Floats32, staves: Sequence[Staff], evidence: Evidence | None) -> list[Staff]:
    clefs = evidence.of(*CLEFS) if evidence else []
    length = float(np.median([staff.right - staff.left for staff in staves]))
    return [replace(staff, kind=_kind(ink, staff, clefs, length)) for staff in staves]


def with_heading(staves: Sequence[Staff], bars: int, evidence: Evidence | None) -> list[Staff]:
    """A title on manuscript paper fills the top staff, which has `bars`, but no clef or notes."""
    if not evidence or len(staves) < 2 or staves[0].kind != "pitched" or bars > MAX_HEADING_BARS:
        return list(staves)
    top, clefs = staves[0], evidence.of(*CLEFS)
    heads = [head for head in evidence.of(*HEADS) if abs(head.y - top.middle) < 3 * top.space]
    is_played = sum(head.weight > thresholds.SURE for head in heads) > MAX_HEADING_HEADS
    if is_played or _clefs_of(top, clefs) or not _clefs_of(staves[1], clefs):
        return list(staves)
    return [replace(top, kind="heading"), *staves[1:]]


def as_one_part(staves: Sequence[Staff], evidence: Evidence | None) -> list[Staff]:
    """Lines of one player. Where only the first has a clef, two stems can pass for a drum's."""
    first = next((staff.kind for staff in staves if staff.kind != "heading"), None)
    clefs = evidence.of("clef_percussion") if evidence else []
    return [
        replace(staff, kind="pitched")
        if (first, staff.kind) == ("pitched", "percussion")
        and all(clef.weight < thresholds.SURE for clef in _clefs_of(staff, clefs))
        else staff
        for staff in staves
    ]


def one_line_staves(ink: Floats32, staves: Sequence[Staff]) -> list[Staff]:
    """A lone line is no staff unless it is as long as its neighbour, and has a percussion clef."""
    found = []
    fills = ndimage.maximum_filter1d(ink[:, ::4], 3, axis=0).sum(axis=1) * 4
    shortest = min(staff.right - staff.left for staff in staves)
    for (rows,) in ndimage.find_objects(ndimage.label(fills > MIN_LONE_LINE_FILL * shortest)[0]):
        y = (rows.start + rows.stop - 1) / 2
        nearest = min(staves, key=lambda staff: abs(staff.middle - y))
        line = Staff(y, STAFF_SPACE, nearest.left, nearest.right, 1, "percussion")
        clearance = max(nearest.top - y, y - nearest.bottom)
        if clearance >= MIN_LONE_LINE_CLEARANCE and _has_percussion_clef(ink, line):
            found.append(line)
    return found


def _kind(ink: Floats32, staff: Staff, clefs: Sequence[Candidate], length: float) -> StaffKind:
    if staff.lines != 5:
        return "tablature"
    if staff.space < STAFF_SPACE and staff.right - staff.left < MAX_OSSIA_SHARE * length:
        return "ossia"
    if own := _clefs_of(staff, clefs):
        return _KIND_OF_CLEF.get(max(own, key=lambda clef: clef.weight).kind, "pitched")
    return "percussion" if _has_percussion_clef(ink, staff) else "pitched"


def _clefs_of(staff: Staff, clefs: Sequence[Candidate]) -> list[Candidate]:
    return [
        clef
        for clef in clefs
        if staff.left < clef.x < staff.left + CLEF_REACH
        and staff.top - staff.space < clef.y < staff.bottom + staff.space
        and clef.weight * clef.kinds.get(clef.kind, 1.0) >= thresholds.LEAST_STAFF_KIND_CLEF
    ]


def _has_percussion_clef(ink: Floats32, staff: Staff) -> bool:
    """Two bars across the middle spaces. Every other clef reaches into the outer ones."""
    rows = np.rint(staff.middle + staff.space * np.array([-1.5, -0.7, -0.3, 0.3, 0.7, 1.5]))
    columns = slice(round(staff.left + staff.space / 2), round(staff.left + 3 * staff.space))
    band = ink[rows.astype(np.int64).clip(0, len(ink) - 1), columns] > 0.5
    _, bars = ndimage.label(band[1:-1].all(axis=0))
    return bool(bars == 2 and not band[[0, -1]].any())
