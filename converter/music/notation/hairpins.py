"""Hairpins. One arm alone looks like a slur, so they are told apart by shape: two straight lines
that meet."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from converter.geometry.boxes import Box
from converter.music.layout.model import FlatPage
from converter.music.notation.curves import Bow
from converter.music.notation.marks import dynamics_staff
from converter.music.notation.model import Span
from converter.music.notation.probe import along
from converter.music.notation.scene import SPACE, Scene
from converter.runtime.arrays import Floats, Gray, Mask, Points
from converter.runtime.compiled import compiled
from converter.symbols.evidence import Candidate
from exporters.model.score import Direction

MAX_BOW_SPACES = 0.15  # of an arm from its straight line
MAX_BOW_SHARE = 0.01  # of the arm's length, on top of that
MAX_SLOPE = 0.45
SLOPES = np.linspace(-MAX_SLOPE, MAX_SLOPE, 181)
MAX_TILT = 0.13  # of the line between the arms; two slurs leave their note more steeply
FAINT_ARM, PALEST_ARM = 25, 190  # of 255, in the mask and on the page
HOLLOW = 0.6  # the least lightness between the arms
HOLLOW_FROM_SHARE = 0.8  # of the shorter arm; nearer to the point, the arms may run together
MAX_BREAK_SPACES = 1.3
MIN_MERIT = 0.4  # of each pixel of an arm, where a black one has 1.3
MIN_ARM_SHARE = 0.7  # of the other arm's length
MIN_ARM_OVERLAP_SHARE = 0.25  # of the hairpin's length
MIN_POINTED_MOUTH_SPACES = 0.4
HELD_SHARE = 0.7  # of a curve that is part of a hairpin
MIN_SPACES = 1.4
MAX_ACCENT_SPACES, MIN_CRESCENDO_SPACES = 2.8, 2.0
CLEAR_OF_HEADS_SPACES = 1.7  # or the wedge is a tie and a slur that share a note
MOUTH_SPACES = (0.35, 3.0)
MAX_STAGGER_SPACES = 1.5  # between the arms' ends at the mouth, and a quarter of their length
MIN_TAPER = 0.3  # of the mouth; the part of a hairpin that is left for the next system tapers least
MAX_CROSSING = 0.6  # of the mouth, by which the arms' lines may have crossed at the point
RULED_SPACES = 5.0  # a longer straight line is no slur, but an extender or a lost arm


class Hairpin(NamedTuple):
    left: float
    right: float
    y: float
    height: float
    opens: bool

    @property
    def is_accent(self) -> bool:
        return not self.opens and self.right - self.left < MAX_ACCENT_SPACES * SPACE

    def as_accent(self) -> Candidate:
        """The detector misses those that are thin or large."""
        box = Box(self.left, self.y - self.height / 2, self.right, self.y + self.height / 2)
        return Candidate("accent", (self.left + self.right) / 2, self.y, box, 1.0)

    def holds(self, points: Points) -> Mask:
        across = (self.left - SPACE / 2 < points.real) & (points.real < self.right + SPACE / 2)
        return across & (np.abs(points.imag - self.y) < self.height / 2 + 3)

    def overlaps(self, other: "Hairpin") -> bool:
        shared = min(self.right, other.right) - max(self.left, other.left)
        level = abs(self.y - other.y) < max(self.height, other.height) / 2 + 2
        return level and shared > (self.right - self.left) / 2


class _Arm(NamedTuple):
    curve: Bow
    slope: float
    intercept: float

    def y_at(self, x: float) -> float:
        return self.intercept + self.slope * x


def split_hairpins(
    page: FlatPage, mask: Gray, curves: list[Bow], heads: Sequence[complex]
) -> tuple[list[Hairpin], list[Bow]]:
    """The hairpins in a mask, and those of its curves that may be slurs or ties.

    A hairpin is known by the two rays of ink that leave its point, or, where it goes on from the
    system before and has no point, by two straight curves.
    """
    gray, mask = page.gray, _off_staff_lines(mask, page)
    arms = [arm for curve in curves if (arm := _arm(curve))]
    pointed = (_from_point(gray, mask, *end) for curve in curves for end in _possible_points(curve))
    paired = (_wedge(one, other) for one, other in combinations(arms, 2))
    hairpins: list[Hairpin] = []
    for found in sorted(filter(None, (*pointed, *paired)), key=lambda h: h.left - h.right):
        point = complex(found.left if found.opens else found.right, found.y)
        is_clear = all(abs(head - point) > CLEAR_OF_HEADS_SPACES * SPACE for head in heads)
        if is_clear and not any(found.overlaps(other) for other in hairpins):
            hairpins.append(found)
    ruled = {
        arm.curve
        for arm in arms
        if len(arm.curve.points) > RULED_SPACES * SPACE and abs(arm.curve.bulge) < 0.5
    }
    return hairpins, [c for c in curves if c not in ruled and not _is_held(c, hairpins)]


def _off_staff_lines(mask: Gray, page: FlatPage) -> Gray:
    """A slur that leaves a staff line makes a wedge with it."""
    cleared = mask.copy()
    for staff in page.staves:
        for line in range(staff.lines):
            row = round(staff.top + line * staff.space)
            cleared[max(row - 2, 0) : row + 3, round(staff.left) : round(staff.right)] = 0
    return cleared


def _is_held(curve: Bow, hairpins: list[Hairpin]) -> bool:
    """One curve may follow an arm of a crescendo, and then that of a diminuendo."""
    near = [h for h in hairpins if h.left < curve.end.real and curve.start.real < h.right]
    return bool(near and np.any([h.holds(curve.points) for h in near], axis=0).mean() > HELD_SHARE)


def _possible_points(curve: Bow) -> Iterator[tuple[complex, int]]:
    """Each end, with the way that leads into the curve. The mask may fade before the ink does."""
    for end, inwards in ((curve.start, 1), (curve.end, -1)):
        yield from ((end - inwards * beyond * SPACE, inwards) for beyond in (0, 0.5, 1.2))


def _from_point(gray: Gray, mask: Gray, point: complex, way: int) -> Hairpin | None:
    lengths, merits = _rays(gray, mask, point, way, SLOPES)
    first = int(merits.argmax())
    if lengths[first] < MIN_SPACES * SPACE:
        return None
    mouths = np.abs(SLOPES - SLOPES[first]) * np.minimum(lengths, lengths[first])
    second = int(np.where(mouths > MIN_POINTED_MOUTH_SPACES * SPACE, merits, 0).argmax())
    short, long = sorted(lengths[[first, second]].tolist())
    upper, lower = sorted(SLOPES[[first, second]].tolist())
    if short < max(MIN_SPACES * SPACE, MIN_ARM_SHARE * long) or abs(upper + lower) > 2 * MAX_TILT:
        return None
    if not MIN_POINTED_MOUTH_SPACES < mouths[second] / SPACE < MOUTH_SPACES[1]:
        return None
    if merits[second] < MIN_MERIT * lengths[second]:
        return None
    axis = complex(way, (upper + lower) / 2)
    if along(gray, point + HOLLOW_FROM_SHARE * short * axis, point + short * axis).mean() < HOLLOW:
        return None
    xs, ys = (point.real, point.real + way * long), (0, upper * long, lower * long)
    y = point.imag + (min(ys) + max(ys)) / 2
    return Hairpin(min(xs), max(xs), y, max(ys) - min(ys), opens=way > 0)


@compiled
def _rays(
    gray: Gray, mask: Gray, point: complex, way: int, slopes: Floats
) -> tuple[Floats, Floats]:
    """For each slope, how far a thin line runs from a point, and how much ink it has on the way."""
    lengths, merits = np.zeros(len(slopes)), np.zeros(len(slopes))
    for index in range(len(slopes)):
        merit = 0.0
        for step in range(1, gray.shape[1]):
            x, y = int(point.real + 0.5) + way * step, point.imag + slopes[index] * step
            row = int(y)
            if not (0 <= x < gray.shape[1] and 0 <= row < len(gray) - 1):
                break
            is_masked = max(mask[row, x], mask[row + 1, x]) > FAINT_ARM
            if min(gray[row, x], gray[row + 1, x]) > PALEST_ARM:
                merit -= 1.0
            elif is_masked:
                merit += 1.3 - (gray[row, x] * (row + 1 - y) + gray[row + 1, x] * (y - row)) / 255
            else:
                merit -= 0.3
            if merit > merits[index]:
                lengths[index], merits[index] = step, merit
            elif merit < merits[index] - MAX_BREAK_SPACES * SPACE:
                break
    return lengths, merits


def _arm(curve: Bow) -> _Arm | None:
    xs, ys = curve.points.real, curve.points.imag
    across, down = xs - xs.mean(), ys - ys.mean()
    slope = float(across @ down / (across @ across))
    bow = float(np.sqrt(np.mean((down - slope * across) ** 2)))
    if (
        bow > (MAX_BOW_SPACES * SPACE + MAX_BOW_SHARE * (xs[-1] - xs[0])) / 2
        or abs(slope) > MAX_SLOPE
    ):
        return None
    return _Arm(curve, slope, float(ys.mean() - slope * xs.mean()))


def _wedge(one: _Arm, other: _Arm) -> Hairpin | None:
    starts, ends = (
        (one.curve.start.real, other.curve.start.real),
        (one.curve.end.real, other.curve.end.real),
    )
    left, right = min(starts), max(ends)
    if right - left < MIN_SPACES * SPACE or min(ends) - max(starts) < MIN_ARM_OVERLAP_SHARE * (
        right - left
    ):
        return None
    gaps = [one.y_at(x) - other.y_at(x) for x in (left, right)]
    opens = abs(gaps[1]) > abs(gaps[0])
    point, mouth = gaps if opens else gaps[::-1]
    stagger = abs(ends[0] - ends[1]) if opens else abs(starts[0] - starts[1])
    least, most = MOUTH_SPACES
    if (
        not least * SPACE < abs(mouth) < most * SPACE
        or not -MAX_CROSSING < point / mouth < 1 - MIN_TAPER
    ):
        return None
    if stagger > MAX_STAGGER_SPACES * SPACE + (right - left) / 4:
        return None
    ys = [arm.y_at(x) for arm in (one, other) for x in (left, right)]
    return Hairpin(left, right, (min(ys) + max(ys)) / 2, max(ys) - min(ys), opens)


def hairpin_spans(scene: Scene, hairpins: list[Hairpin]) -> list[Span]:
    spans = []
    for left, right, y, _, opens in hairpins:
        if right - left < (MIN_CRESCENDO_SPACES if opens else MAX_ACCENT_SPACES) * SPACE:
            continue
        staff, side = dynamics_staff(scene, y)
        direction = Direction("crescendo" if opens else "diminuendo", side=side)
        spans.append(Span(left, right, staff, direction))
    return spans
