"""What the layout stage hands on. All coordinates are pixels of the flat page, y down.

A pixel's centre has whole coordinates: `gray[20, 10]` lies at x = 10, y = 20.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from converter.geometry.warp import Warp
from converter.runtime.arrays import Gray

StaffKind = Literal["pitched", "tablature", "percussion", "ossia", "chant", "spare"]
GroupSymbol = Literal["brace", "bracket"]
# MusicXML's own names.
BarStyle = Literal["regular", "light-light", "light-heavy", "heavy-light", "heavy-heavy", "heavy"]


@dataclass(frozen=True)
class Staff:
    """Level, evenly spaced lines: five, one for percussion, or four to seven for tablature.

    `space` is STAFF_SPACE but for tablature, and for a small staff among large.
    """

    top: float  # the middle of the top line
    space: float
    left: float
    right: float
    lines: int = 5
    kind: StaffKind = "pitched"

    @property
    def bottom(self) -> float:
        return self.top + (self.lines - 1) * self.space

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2

    def widened(self, lines: int) -> "Staff":
        """A lone line as the middle one of so many. Any other staff stays as it is."""
        if self.lines > 1:
            return self
        return replace(self, top=self.top - (lines - 1) / 2 * self.space, lines=lines)

    def step_at(self, y: float) -> float:
        """Lines and spaces above the bottom line: 0 on it, 1 in the first space, 8 on top."""
        return 2 * (self.bottom - y) / self.space


@dataclass(frozen=True)
class Barline:
    """The strokes that end a bar in every staff of a system."""

    xs: tuple[float, ...]  # its middle on each staff; they differ in handwriting
    width: float = 0.0  # from the first stroke's middle to the last one's
    style: BarStyle = "regular"
    ends_repeat: bool = False  # dots before it
    starts_repeat: bool = False  # dots after it
    printed: bool = True  # False where a system just stops, with its last bar open
    is_given: bool = False  # by a person

    @property
    def x(self) -> float:
        return sum(self.xs) / len(self.xs)


@dataclass(frozen=True)
class Group:
    """Staves `first` to `last` of a system, both included, held by a brace or a bracket."""

    symbol: GroupSymbol
    first: int
    last: int


@dataclass(frozen=True)
class System:
    """Staves that are played together, from the top down.

    `barlines` run from left to right, and leave out the line that opens the system. There is
    always at least one. Bar i lies between barline i - 1 (or `left`) and barline i. A repeat
    sign straight after the clef and key is a barline too, so a "bar" may hold no notes; so may
    the stretch after the last printed barline, which holds a cautionary key or metre.
    """

    staves: tuple[Staff, ...]
    barlines: tuple[Barline, ...]
    groups: tuple[Group, ...] = ()
    barred_through: tuple[bool, ...] = ()  # whether barlines cross the gap below each staff
    doubt: float = 0.0  # the chance that it is really two systems, or one with the next

    @property
    def left(self) -> float:
        return min(staff.left for staff in self.staves)

    @property
    def right(self) -> float:
        return max(staff.right for staff in self.staves)

    @property
    def top(self) -> float:
        return self.staves[0].top

    @property
    def bottom(self) -> float:
        return self.staves[-1].bottom

    def bars(self, staff: int) -> list[tuple[float, float]]:
        """The left and right edge of each bar on one staff."""
        edges = [self.staves[staff].left, *(barline.xs[staff] for barline in self.barlines)]
        return list(pairwise(edges))


@dataclass(frozen=True)
class FlatPage:
    """A page evenly lit, flattened along its staff lines and resampled to STAFF_SPACE."""

    gray: Gray
    staves: tuple[Staff, ...]  # from the top down
    warp: Warp  # leads back to the scan
    scan_size: tuple[int, int] = (0, 0)  # width, height
    source: str = "image"
    number: int = 1  # within its file, from 1


@dataclass(frozen=True)
class Layout:
    """A flat page with its systems. Staves that nobody plays are `skipped`."""

    page: FlatPage
    systems: tuple[System, ...]
    skipped: tuple[Staff, ...] = ()
