"""What each staff is: pitched, tablature or percussion; or an ossia, chant, spare or a phantom."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np
from scipy import ndimage

from converter.music import thresholds
from converter.music.layout.contents import Contents, contents_of
from converter.music.layout.model import Staff, StaffKind
from converter.music.vocabulary import STAFF_SPACE
from converter.runtime.arrays import Floats32
from converter.symbols.evidence import Evidence

MIN_RULED_SHARE = 0.5  # of the lines that the detector sees in the clearest staff
# Letters pass for some barlines and notes, and a title in a large hand for more.
MAX_WORDS_BARS, MAX_WORDS_NOTES = 1, 2
MAX_TITLE_BARS, MAX_TITLE_NOTES = 2, 6
MAX_STRAY_SHARE = 0.5
MIN_HEADS = 8  # more than a line of fret numbers passes for
MAX_OSSIA_SHARE = 0.7  # of the length of the page's staves
MIN_OSSIA_INDENT = 12 * STAFF_SPACE  # of one at full size
MIN_BANJO_SPACE = 1.3 * STAFF_SPACE  # five strings lie further apart than any staff's lines
INK_CLEF_VOTE = 0.3  # for two bars that the detector takes for no clef
PITCHED_VOTE = 0.25  # for a staff of five lines, before any clef is seen
_KIND_OF_CLEF: dict[str, StaffKind] = {"clef_percussion": "percussion", "clef_tab": "tablature"}

Votes = dict[StaffKind, float]


def without_phantoms(staves: Sequence[Staff], evidence: Evidence) -> tuple[Staff, ...]:
    """The tops and feet of a hymn's verses can pass for five lines, but not with the detector."""
    if (mask := evidence.masks.get("staff")) is None:
        return tuple(staves)
    areas = (np.s_[max(int(s.top), 0) : int(s.bottom), int(s.left) : int(s.right)] for s in staves)
    ruled = [int(mask[area].sum()) / max(mask[area].size, 1) for area in areas]
    return tuple(
        staff
        for staff, own in zip(staves, ruled, strict=True)
        if staff.lines != 5
        or own >= MIN_RULED_SHARE * max(ruled)
        or contents_of(staff, evidence).clef_weight >= thresholds.LEAST_STAFF_KIND_CLEF
    )


def with_ossias(staves: Sequence[Staff]) -> list[Staff]:
    """An ossia is short. It is also small, or else stands alone, in from both margins."""
    left, right = np.median([(staff.left, staff.right) for staff in staves], axis=0)

    def is_ossia(staff: Staff) -> bool:
        is_short = staff.right - staff.left < MAX_OSSIA_SHARE * (right - left)
        is_inset = min(staff.left - left, right - staff.right) > MIN_OSSIA_INDENT
        is_alone = sum(abs(other.left - staff.left) < MIN_OSSIA_INDENT for other in staves) == 1
        is_apart = is_inset and is_alone and staff is not staves[-1]  # a last line may be centred
        return bool(is_short and (staff.space < STAFF_SPACE or is_apart))

    return [replace(staff, kind="ossia") if is_ossia(staff) else staff for staff in staves]


def is_spare(contents: Sequence[Contents], index: int, bars: int) -> bool:
    """On manuscript paper, titles and chord symbols are written over staves that hold no music.

    `bars` are the likely barlines of the staff at `index`, among all those of its page.
    """
    own, beside = contents[index], contents[max(index - 1, 0) : index + 2]
    if own.clef_weight >= thresholds.LEAST_STAFF_KIND_CLEF:
        return False
    clefs = sum(each.clef_weight >= thresholds.LEAST_STAFF_KIND_CLEF for each in beside)
    if clefs and not index:
        return own.notes <= (MAX_TITLE_NOTES if bars <= MAX_TITLE_BARS else MAX_WORDS_NOTES)
    if not bars:  # between two staves, it holds the ledger notes of both
        return (
            own.notes
            <= (MAX_STRAY_SHARE * max(e.notes for e in beside) if clefs == 2 else 0)
            + MAX_WORDS_NOTES
        )
    return not own.notes and bars <= MAX_WORDS_BARS  # a last line may hold one note and its barline


def with_played_kinds(
    ink: Floats32, systems: Sequence[Sequence[Staff]], evidence: Evidence | None
) -> list[list[Staff]]:
    """Staves in the same place of like systems vote together, for many a part has a clef on its
    first line alone, and two stems on a later one can pass for a drum's."""
    seats = [
        [(tuple(each.lines for each in staves), place) for place in range(len(staves))]
        for staves in systems
    ]
    votes = [[_votes(ink, s, contents_of(s, evidence)) for s in staves] for staves in systems]
    pooled: dict[object, Votes] = defaultdict(lambda: {"pitched": PITCHED_VOTE})
    for seat, own in zip(chain(*seats), chain(*votes), strict=True):
        for kind, weight in own.items():
            pooled[seat][kind] = pooled[seat].get(kind, 0.0) + weight

    def settled(staff: Staff, own: Votes, seat: tuple[tuple[int, ...], int]) -> Staff:
        # Two systems of several staves may leave out different players.
        is_own = len(seat[0]) > 1 and max(own.values(), default=0) >= thresholds.SURE
        heard = own if is_own else pooled[seat]
        return replace(staff, kind=max(heard, key=heard.__getitem__))

    return [list(map(settled, *each)) for each in zip(systems, votes, seats, strict=True)]


def _votes(ink: Floats32, staff: Staff, contents: Contents) -> Votes:
    kind = _KIND_OF_CLEF.get(contents.clef.kind, "pitched") if contents.clef else "pitched"
    has_heads = contents.heads >= MIN_HEADS and not contents.is_fretted
    if staff.lines == 1:
        return {"percussion": 1.0}
    if staff.lines == 4 and has_heads and kind != "tablature":
        return {"chant": 1.0}
    if staff.lines != 5 or staff.space > MIN_BANJO_SPACE or contents.is_fretted:
        return {"tablature": 1.0}
    least = 0.0 if kind == "pitched" else thresholds.LEAST_STAFF_KIND_CLEF
    if contents.clef_weight > least and not (kind == "tablature" and has_heads):
        return {kind: contents.clef_weight}
    return {"percussion": INK_CLEF_VOTE} if _has_percussion_clef(ink, staff) else {}


def _has_percussion_clef(ink: Floats32, staff: Staff) -> bool:
    """Two bars across the middle spaces. Every other clef reaches into the outer ones."""
    rows = np.rint(staff.middle + staff.space * np.array([-1.5, -0.7, -0.3, 0.3, 0.7, 1.5]))
    columns = slice(round(staff.left + staff.space / 2), round(staff.left + 3 * staff.space))
    band = ink[rows.astype(np.int64).clip(0, len(ink) - 1), columns] > 0.5
    _, bars = ndimage.label(band[1:-1].all(axis=0))
    return bool(bars == 2 and not band[[0, -1]].any())
