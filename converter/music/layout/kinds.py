"""Staves that are not part of the pitched music: tablature, percussion and ossias."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from converter.music.layout.model import Staff, StaffKind
from converter.music.vocabulary import CLEFS, STAFF_SPACE
from converter.symbols.evidence import Candidate, Evidence

CLEF_REACH = 6 * STAFF_SPACE  # from a staff's left end
MIN_CLEF_WEIGHT = 0.45
MAX_OSSIA_SHARE = 0.7  # of the length of the page's staves
_KIND_OF_CLEF: dict[str, StaffKind] = {"clef_percussion": "percussion", "clef_tab": "tablature"}


def with_kinds(staves: Sequence[Staff], evidence: Evidence | None) -> list[Staff]:
    clefs = evidence.of(*CLEFS) if evidence else []
    length = float(np.median([staff.right - staff.left for staff in staves]))
    return [replace(staff, kind=_kind(staff, clefs, length)) for staff in staves]


def opening_clef(staff: Staff, clefs: Sequence[Candidate]) -> Candidate | None:
    own = [
        clef
        for clef in clefs
        if staff.left < clef.x < staff.left + CLEF_REACH
        and abs(clef.y - staff.middle) < 2.5 * staff.space
    ]
    return max(own, key=lambda clef: clef.weight, default=None)


def one_line_staves(staves: Sequence[Staff], evidence: Evidence | None) -> list[Staff]:
    """A lone line is no staff until a percussion clef stands on it, in line with other clefs."""
    found = []
    for clef in evidence.of("clef_percussion") if evidence else []:
        nearest = min(staves, key=lambda staff: abs(staff.middle - clef.y))
        line = replace(nearest, top=clef.y, lines=1, kind="percussion")
        apart = not nearest.top - 2 * STAFF_SPACE < clef.y < nearest.bottom + 2 * STAFF_SPACE
        if apart and clef.weight >= MIN_CLEF_WEIGHT and opening_clef(line, [clef]):
            found.append(line)
    return found


def _kind(staff: Staff, clefs: Sequence[Candidate], length: float) -> StaffKind:
    if staff.lines != 5:
        return "tablature"
    if staff.space < STAFF_SPACE and staff.right - staff.left < MAX_OSSIA_SHARE * length:
        return "ossia"
    clef = opening_clef(staff, clefs)
    sure = clef is not None and clef.weight * clef.kinds.get(clef.kind, 1.0) >= MIN_CLEF_WEIGHT
    return _KIND_OF_CLEF.get(clef.kind, "pitched") if clef and sure else "pitched"
