"""One system's share of the evidence, and ways to probe its masks."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import sqrt

from converter.geometry.boxes import Box
from converter.music.layout.model import Staff, System
from converter.music.notation.probe import along
from converter.music.vocabulary import STAFF_SPACE
from converter.runtime.arrays import Floats, Gray
from converter.symbols.evidence import Candidate

SPACE = float(STAFF_SPACE)
MIDDLE_STEP = 4
TOP_STEP = 8
UNDERSIZED_SHARE = 0.85


@dataclass(frozen=True)
class Scene:
    system: System
    symbols: tuple[tuple[Candidate, int], ...]  # from left to right, each with its staff
    stem_ends: tuple[Candidate, ...]  # these may lie nearer to another system than their heads
    masks: Mapping[str, Gray]
    gray: Gray
    head_size: float | None = None  # of the page's full-sized heads, if they are all alike

    def is_undersized(self, box: Box, staff: int) -> bool:
        """Whether a head is plainly smaller than the others. In handwriting none is."""
        usual = (self.head_size or 0) * self.system.staves[staff].space / SPACE
        return size_of(box) < UNDERSIZED_SHARE * usual

    def of(self, *kinds: str, least: float = 0.0) -> list[tuple[Candidate, int]]:
        return [(s, staff) for s, staff in self.symbols if s.kind in kinds and s.weight >= least]

    def nearest_staff(self, y: float) -> int:
        staves = self.system.staves
        return min(range(len(staves)), key=lambda index: distance_to(staves[index], y))

    def along(self, mask: str, start: complex, end: complex, reach: complex = 0) -> Floats:
        return along(self.masks[mask], start, end, reach)


def size_of(box: Box) -> float:
    return sqrt((box.right - box.left) * (box.bottom - box.top))


def distance_to(staff: Staff, y: float) -> float:
    return max(staff.top - y, y - staff.bottom, 0.0)
