"""What the detector sees on a staff, summed up for the decisions about whole staves."""

from typing import NamedTuple

from converter.music import thresholds
from converter.music.layout.model import Staff
from converter.music.vocabulary import (
    CLEFS,
    FRET,
    HEADS,
    REPEAT_SIGNS,
    RESTS,
    STAFF_SPACE,
)
from converter.symbols.evidence import Candidate, Evidence

CLEF_REACH = 6 * STAFF_SPACE  # from a staff's left end
NOTE_REACH = 1.5 * STAFF_SPACE  # above and below; notes further out may be another staff's
MIN_FRETS = 3


class Contents(NamedTuple):
    clef: Candidate | None = None  # the likeliest at its start
    heads: int = 0  # these are counts of likely symbols
    frets: int = 0
    silent: int = 0  # rests and repeat signs

    @property
    def clef_weight(self) -> float:
        return self.clef.weight if self.clef else 0.0

    @property
    def notes(self) -> int:
        return self.heads + self.frets + self.silent

    @property
    def is_fretted(self) -> bool:
        return self.frets >= max(self.heads, MIN_FRETS)


def contents_of(staff: Staff, evidence: Evidence | None) -> Contents:
    if evidence is None:
        return Contents()
    staff = staff.widened(5)

    def seen(kinds: tuple[str, ...], right: float, reach: float) -> list[Candidate]:
        return [
            each
            for each in evidence.of(*kinds)
            if staff.left < each.x < right and staff.top - reach < each.y < staff.bottom + reach
        ]

    clefs = seen(CLEFS, staff.left + CLEF_REACH, staff.space)
    counts = (
        sum(each.weight > thresholds.LIKELY for each in seen(kinds, staff.right, NOTE_REACH))
        for kinds in (HEADS, (FRET,), (*RESTS, *REPEAT_SIGNS, "bar_repeat"))
    )
    return Contents(max(clefs, key=lambda clef: clef.weight, default=None), *counts)
