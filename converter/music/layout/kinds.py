"""What each staff is: pitched, tablature or percussion; or an ossia, a heading or a phantom."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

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
MIN_BANJO_SPACE = 1.3 * STAFF_SPACE  # five strings lie further apart than any staff's lines
INK_CLEF_VOTE = 0.3  # for two bars that the detector takes for no clef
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


def with_ossias(staves: Sequence[Staff]) -> list[Staff]:
    longest = MAX_OSSIA_SHARE * float(np.median([staff.right - staff.left for staff in staves]))
    return [
        replace(staff, kind="ossia")
        if staff.space < STAFF_SPACE and staff.right - staff.left < longest
        else staff
        for staff in staves
    ]


def with_heading(staves: Sequence[Staff], bars: int, evidence: Evidence | None) -> list[Staff]:
    """A title on manuscript paper fills the top staff, which has `bars`, but no clef or notes."""
    if not evidence or len(staves) < 2 or staves[0].lines != 5 or bars > MAX_HEADING_BARS:
        return list(staves)
    top, clefs = staves[0], evidence.of(*CLEFS)
    heads = [head for head in evidence.of(*HEADS) if abs(head.y - top.middle) < 3 * top.space]
    is_played = sum(head.weight > thresholds.SURE for head in heads) > MAX_HEADING_HEADS
    if is_played or _clefs_of(top, clefs) or not _clefs_of(staves[1], clefs):
        return list(staves)
    return [replace(top, kind="heading"), *staves[1:]]


def with_played_kinds(
    ink: Floats32, systems: Sequence[Sequence[Staff]], evidence: Evidence | None
) -> list[list[Staff]]:
    """Staves in the same place of like systems vote together, for many a part has a clef on its
    first line alone, and two stems on a later one can pass for a drum's."""
    clefs = evidence.of(*CLEFS) if evidence else []
    seats = [
        [(tuple(each.lines for each in staves), place) for place in range(len(staves))]
        for staves in systems
    ]
    votes = [[_kind_votes(ink, staff, clefs) for staff in staves] for staves in systems]
    pooled: dict[object, dict[StaffKind, float]] = defaultdict(lambda: defaultdict(float))
    for seat, own in zip(chain(*seats), chain(*votes), strict=True):
        for kind, weight in own.items():
            pooled[seat][kind] += weight

    def settled(staff: Staff, own: dict[StaffKind, float], seat: object) -> Staff:
        heard = own if max(own.values()) >= thresholds.SURE else pooled[seat]
        return replace(staff, kind=max(heard, key=heard.__getitem__))

    return [list(map(settled, *each)) for each in zip(systems, votes, seats, strict=True)]


def _kind_votes(ink: Floats32, staff: Staff, clefs: Sequence[Candidate]) -> dict[StaffKind, float]:
    if staff.lines != 5:
        return {"percussion" if staff.lines == 1 else "tablature": 1.0}
    if staff.space > MIN_BANJO_SPACE:
        return {"tablature": 1.0}
    if clef := max(_clefs_of(staff, clefs), key=lambda clef: clef.weight, default=None):
        return {_KIND_OF_CLEF.get(clef.kind, "pitched"): clef.weight}
    return {"percussion": INK_CLEF_VOTE} if _has_percussion_clef(ink, staff) else {"pitched": 0.0}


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
