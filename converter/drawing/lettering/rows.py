"""Rows: chains and lone letters, grown to take in their stops, accents and further words."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from converter.drawing.lettering.chains import MIN_HEIGHT_RATIO, SQUARE, Chain, letter_sized
from converter.drawing.lettering.marks import BEARINGS, Marks
from converter.runtime.arrays import Floats, Indices, Mask, Points

# In heights of the row.
MAX_SPACE = 1.0
MAX_STOP_GAP = 0.65  # to a stop, a hyphen or a quote
HEADROOM = 0.45  # for accents and commas
ASCENT = 0.7  # for ascenders, descenders and brackets beside small letters
MAX_HYPHEN = 1.4
LONE_WIDTHS = 0.2, 1.3
MIN_LONE_STROKES_HIGH = 4.0
NEAT_STROKES = 16.0
MIN_STOP_AREA = 0.2  # strokes squared; less is dust
DASH_REACH = 3.0  # dashes
MAX_STOP_STROKES = 6.0
MAX_SKEW = math.radians(3)


@dataclass(frozen=True)
class Row:
    """In its own frame, x runs along the row and y down its letters."""

    members: Indices
    bearing: int  # the nearest to its angle
    angle: float  # of the image's pixels, so clockwise as the page is seen
    top: float  # of its letters, accents aside
    bottom: float

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def framed(self, points: Points) -> Points:
        return points * cmath.rect(1, -self.angle)

    def reversed(self) -> "Row":
        turned = replace(self, bearing=self.bearing + BEARINGS, angle=self.angle + math.pi)
        return replace(turned, top=-self.bottom, bottom=-self.top)


class Pool:
    """The marks that no row has yet. Taking connected ink whole rules out its parts.

    A row of one or two marks holds them loosely: they may be the quotes of a taller row.
    """

    def __init__(self, marks: Marks) -> None:
        self.marks = marks
        self._holds = np.zeros(len(marks))  # the height that a row must exceed to take each
        self._used = np.zeros((2, marks.wholes.max(initial=0) + 1), bool)  # whole, in parts
        self._tree = KDTree(np.column_stack([marks.centres.real, marks.centres.imag]))

    def free(self, which: Indices, height: float = 0.0) -> Indices:
        other_way = self._used[(~self.marks.touching[which]).astype(int), self.marks.wholes[which]]
        return np.asarray(which[(self._holds[which] <= height) & ~other_way])

    def near(self, centre: complex, reach: float, height: float) -> Indices:
        found = self._tree.query_ball_point((centre.real, centre.imag), reach, return_sorted=True)
        return self.free(np.array(found, np.int64), height)

    def take(self, row: Row) -> None:
        which = row.members
        self._holds[which] = self._hold(row)
        self._used[self.marks.touching[which].astype(int), self.marks.wholes[which]] = True

    def keeps(self, row: Row) -> bool:
        """A row that has lost a mark is still read if it is too fine to be a mere stop."""
        is_fine = row.height > MAX_STOP_STROKES * self.marks.strokes[row.members].max()
        return bool(is_fine or (self._holds[row.members] <= self._hold(row)).all())

    def _hold(self, row: Row) -> float:
        letters = np.count_nonzero(self.marks.shapely[row.members])
        return math.inf if letters > 2 else 2 * row.height


def rows_from_chains(pool: Pool, chains: Sequence[Chain]) -> list[Row]:
    marks, rows = pool.marks, []
    skew = measure_skew(marks, chains)
    for chain in chains:
        members = pool.free(chain.members)
        if len(members) > 1 and marks.shapely[members].any() and not _is_one_letter(marks, chain):
            angle = _angle(marks, members, chain.bearing, skew)
            rows.append(_grown(pool, _row(marks, members, angle)))
            pool.take(rows[-1])
    return rows


def rows_from_lone_marks(pool: Pool, skew: float, tallest: float) -> Iterator[list[Row]]:
    """For each mark that could be a letter on its own, the rows along either edge of the sheet."""
    marks = pool.marks
    able = np.flatnonzero(marks.shapely & (marks.sizes >= MIN_LONE_STROKES_HIGH * marks.strokes))
    # A large letter goes before its own parts, and a small one before the frame around it.
    is_neat = ~marks.touching[able] & (marks.sizes[able] <= NEAT_STROKES * marks.strokes[able])
    able = able[np.lexsort((marks.sizes[able], ~is_neat))]
    fits = {}
    for bearing in (0, SQUARE):
        width, height = (
            np.subtract(*marks.spans(able, b)[::-1]) for b in (bearing, bearing + SQUARE)
        )
        fits[bearing] = letter_sized(marks, able, bearing, tallest) & (
            width >= LONE_WIDTHS[0] * height
        )
        fits[bearing] &= (width <= LONE_WIDTHS[1] * height) | _is_word(marks, able, width, height)
    for index, mark in enumerate(able[:, None]):
        if len(pool.free(mark)):
            angles = [skew + math.pi * b / BEARINGS for b, fit in fits.items() if fit[index]]
            rows = [_grown(pool, _row(marks, mark, a)) for a in angles]
            if rows:
                rows.sort(key=lambda row: (-len(row.members), -row.height))
                rows = [row for row in rows if _is_as_likely(row, rows[0])]
                pool.take(rows[0])
                yield rows


def measure_skew(marks: Marks, chains: Sequence[Chain]) -> float:
    """How the long rows that follow the sheet's edges lie."""
    long = [c for c in chains if len(c.members) >= 4 and c.bearing % SQUARE == 0][:30]
    slopes = [_slope(marks, chain.members, chain.bearing) for chain in long]
    return float(np.clip(np.median(slopes), -MAX_SKEW, MAX_SKEW)) if slopes else 0.0


def _is_as_likely(row: Row, best: Row) -> bool:
    """Letters are seldom wider than high, and a 6 on its side is read as 9 without a qualm."""
    return (
        len(row.members) == len(best.members) and LONE_WIDTHS[1] * row.height >= 1.1 * best.height
    )


def _is_one_letter(marks: Marks, chain: Chain) -> bool:
    """A large letter, once its long strokes are taken for lines, leaves parts side by side."""
    wholes = marks.wholes[chain.members]
    is_whole = np.ptp(wholes) == 0 and wholes[0] in marks.wholes[~marks.touching]
    return bool(
        is_whole and np.count_nonzero(marks.shapely[chain.members] | marks.rings[chain.members]) < 2
    )


def _is_word(marks: Marks, which: Indices, width: Floats, height: Floats) -> Mask:
    """Letters that have run together hold far more line than their width."""
    return np.asarray(marks.areas[which] / marks.strokes[which] >= 2.2 * width)


def _slope(marks: Marks, members: Indices, bearing: int) -> float:
    """Theil and Sen's median, over both edges, so that ascenders and descenders drop out."""
    along = np.add(*marks.spans(members, bearing)) / 2
    one, other = np.triu_indices(min(len(members), 60), 1)
    runs = along[one] - along[other]
    apart = np.abs(runs) >= max(np.ptp(runs) / 8, 1)
    if not apart.any():
        return 0.0
    edges = marks.spans(members, bearing + SQUARE)
    slopes = [(edge[one] - edge[other])[apart] / runs[apart] for edge in edges]
    return math.atan(np.median(slopes))


def _angle(marks: Marks, members: Indices, bearing: int, skew: float) -> float:
    """Along an edge of the sheet, unless the row is long enough to show otherwise."""
    angle = math.pi * bearing / BEARINGS + _slope(marks, members, bearing)
    square = skew + round((angle - skew) / (math.pi / 2)) * math.pi / 2
    lefts, rights = marks.spans(members, bearing)
    tops, bottoms = marks.spans(members, bearing + SQUARE)
    drift = abs(angle - square) * np.ptp(lefts + rights) / 2
    is_square = drift <= (0.3 if bearing % SQUARE == 0 else 0.08) * (bottoms - tops).max()
    return square if is_square else angle


def _boxes(marks: Marks, which: Indices, angle: float) -> tuple[Floats, Floats, Floats, Floats]:
    """Lefts, rights, tops and bottoms in the frame of a row at this angle."""
    bearing = round(angle / math.pi * BEARINGS)
    (lefts, rights), (tops, bottoms) = (marks.spans(which, b) for b in (bearing, bearing + SQUARE))
    middles = (lefts + rights + 1j * (tops + bottoms)) / 2
    shifts = middles * (cmath.rect(1, math.pi * bearing / BEARINGS - angle) - 1)
    return lefts + shifts.real, rights + shifts.real, tops + shifts.imag, bottoms + shifts.imag


def _row(marks: Marks, members: Indices, angle: float) -> Row:
    _, _, tops, bottoms = _boxes(marks, members, angle)
    whole = ~marks.touching[members]
    trusted = whole if whole.any() else ~whole
    top = np.quantile(tops[trusted], 0.2, method="lower")
    bottom = np.quantile(bottoms[trusted], 0.8, method="higher")
    return Row(members, round(angle / math.pi * BEARINGS), angle, float(top), float(bottom))


def _grown(pool: Pool, row: Row) -> Row:
    marks = pool.marks
    stroke = float(np.median(marks.strokes[row.members]))
    while True:
        members = np.concatenate([row.members, _joining(pool, row, stroke)])
        members = _without_doubles(marks, members)
        if len(members) == len(row.members):
            return _without_dashed_lines(pool, _without_trailing_dashes(marks, row))
        row = replace(row, members=members)


def _joining(pool: Pool, row: Row, stroke: float) -> Indices:
    """The free marks that lie in a row's band, among its members or just beyond them."""
    marks, height = pool.marks, row.height
    lefts, rights, tops, bottoms = _boxes(marks, row.members, row.angle)
    tall = _tall(bottoms - tops, row)
    left, right, first, last = lefts.min(), rights.max(), lefts[tall].min(), rights[tall].max()
    middle = complex(left + right, row.top + row.bottom) / 2 * cmath.rect(1, row.angle)
    near = pool.near(middle, (right - left) / 2 + 4 * height, height)
    near = near[~np.isin(near, row.members)]

    lefts, rights, tops, bottoms = _boxes(marks, near, row.angle)
    gaps = np.maximum(lefts - right, left - rights) / height
    level = (np.minimum(bottoms, row.bottom) - np.maximum(tops, row.top)) / height
    touching = marks.touching[near]
    is_frame = (lefts < left) & (rights > right)
    is_letter = (level >= MIN_HEIGHT_RATIO) & (gaps <= MAX_SPACE) & ~is_frame
    is_letter &= ~(touching & marks.bars[near] & (gaps > MAX_STOP_GAP / 2))
    is_stop = (bottoms - tops < MIN_HEIGHT_RATIO * height) & (rights - lefts <= MAX_HYPHEN * height)
    is_stop &= (gaps <= MAX_STOP_GAP) & (
        np.maximum(lefts - last, first - rights) <= MAX_SPACE * height
    )
    is_stop &= marks.areas[near] >= MIN_STOP_AREA * stroke**2
    is_accent = (gaps < 0) & ~touching & (marks.sizes[near] < HEADROOM * height)
    is_underscore = (gaps < 0) & ~touching & marks.bars[near] & (level > -0.3) & (tops > row.top)
    room = np.where(touching | (level < 0.85), HEADROOM, ASCENT) * height
    within = (tops >= row.top - room) & (bottoms <= row.bottom + room)
    within &= marks.strokes[near] <= np.where(is_stop, 2.0, 1.5) * stroke + 0.5
    return np.asarray(
        near[within & (is_letter | (is_stop & ((level > 0) | is_accent | is_underscore)))]
    )


def _without_trailing_dashes(marks: Marks, row: Row) -> Row:
    """A stop ends close to a letter. What lies further out only bridged a gap to nothing."""
    lefts, rights, tops, bottoms = _boxes(marks, row.members, row.angle)
    tall = _tall(bottoms - tops, row)
    beyond = np.maximum(lefts - rights[tall].max(), lefts[tall].min() - rights)
    return replace(row, members=row.members[beyond <= MAX_STOP_GAP * row.height])


def _without_dashed_lines(pool: Pool, row: Row) -> Row:
    """A hyphen in line with two like dashes beyond the row is one of them."""
    marks = pool.marks
    lefts, rights, tops, bottoms = _boxes(marks, row.members, row.angle)
    lengths, kept = rights - lefts, np.ones(len(lefts), bool)
    flat = ~_tall(bottoms - tops, row) & (lengths > row.height / 2)
    for index in np.flatnonzero(flat):
        dash, length = row.members[index], lengths[index]
        near = pool.near(marks.centres[dash], DASH_REACH * length + np.ptp(lefts), row.height)
        near = near[marks.bars[near] & ~marks.touching[near]]
        others = _boxes(marks, near, row.angle)
        gaps = np.maximum(others[0] - rights.max(), lefts.min() - others[1])
        alike = np.abs(np.log((others[1] - others[0]) / length)) < math.log(2)
        alike &= (
            np.abs(others[2] + others[3] - tops[index] - bottoms[index]) < 2 * marks.strokes[dash]
        )
        kept[index] = np.count_nonzero(alike & (gaps > 0) & (gaps < DASH_REACH * length)) < 2
    return replace(row, members=row.members[kept])


def _tall(heights: Floats, row: Row) -> Mask:
    return np.asarray(heights >= min(MIN_HEIGHT_RATIO * row.height, heights.max()))


def _without_doubles(marks: Marks, members: Indices) -> Indices:
    """Connected ink joins a row whole or in parts, whichever came first."""
    _, firsts, wholes = np.unique(marks.wholes[members], return_index=True, return_inverse=True)
    return np.asarray(members[marks.touching[members] == marks.touching[members[firsts]][wholes]])
