"""Hairpins. One arm alone looks like a slur, so they are told apart by shape: two straight lines
that meet."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from converter.arrays import Gray, Mask
from converter.music.notation.curves import Curve
from converter.music.notation.marks import dynamics_staff
from converter.music.notation.model import Span
from converter.music.notation.scene import SPACE, Scene
from exporters.model.score import Direction

MAX_BOW_SPACES = 0.15  # of an arm from its straight line, and a hundredth of its length
INKED = 100  # of 255
HALF_LINE_PIXELS = 2.0  # of a thin line in a mask
MAX_SLOPE = 0.45
MIN_SPACES = 2.0  # anything shorter is an accent
MOUTH_SPACES = (0.35, 3.0)
MAX_STAGGER_SPACES = 1.5  # between the arms' ends at the mouth, and a quarter of their length
MIN_TAPER = 0.3  # of the mouth; the part of a hairpin that is left for the next system tapers least
RULED_SPACES = 5.0  # a longer straight line is no slur, but an extender or a lost arm


class Hairpin(NamedTuple):
    left: float
    right: float
    y: float
    height: float
    opens: bool

    def holds(self, curve: Curve) -> bool:
        ends = curve.start, curve.end
        across = (
            self.left - SPACE / 2 < curve.start.real and curve.end.real < self.right + SPACE / 2
        )
        return across and all(abs(end.imag - self.y) < self.height / 2 + 3 for end in ends)


class _Arm(NamedTuple):
    curve: Curve
    slope: float
    intercept: float

    def y_at(self, x: float) -> float:
        return self.intercept + self.slope * x


def split_hairpins(mask: Gray, curves: list[Curve]) -> tuple[list[Hairpin], list[Curve]]:
    """The hairpins in a mask, and those of its curves that may be slurs or ties.

    A narrow hairpin is one blot, and is known by its outline. One that touches a slur is known
    by its two arms.
    """
    hairpins = [found for edges in _outlines(mask > INKED) if (found := _wedge(*edges))]
    curves = [curve for curve in curves if not any(h.holds(curve) for h in hairpins)]
    arms = [arm for curve in curves if (arm := _arm(curve))]
    for one, other in combinations(arms, 2):
        if (found := _wedge(one, other)) and not any(h.holds(one.curve) for h in hairpins):
            hairpins.append(found)
    ruled = {
        arm.curve
        for arm in arms
        if len(arm.curve.points) > RULED_SPACES * SPACE and abs(arm.curve.bulge) < 0.5
    }
    free = (curve for curve in curves if not any(h.holds(curve) for h in hairpins))
    return hairpins, [curve for curve in free if curve not in ruled]


def _outlines(ink: Mask) -> Iterator[tuple[_Arm, _Arm]]:
    """The upper and lower edge of each blot, where both are straight."""
    labels, _ = ndimage.label((ink[:-1:2] | ink[1::2])[:, ::2], np.ones((3, 3)))
    for number, (rows, columns) in enumerate(ndimage.find_objects(labels), start=1):
        if 2 * (columns.stop - columns.start) < MIN_SPACES * SPACE:
            continue
        own = labels[rows, columns] == number
        xs = 2.0 * np.arange(columns.start, columns.stop)
        top = 2 * (rows.start + own.argmax(axis=0)) + HALF_LINE_PIXELS
        bottom = 2 * (rows.stop - own[::-1].argmax(axis=0)) - HALF_LINE_PIXELS
        upper, lower = (_arm(Curve((xs + 1j * ys)[1:-1])) for ys in (top, bottom))
        if upper and lower:
            yield upper, lower


def _arm(curve: Curve) -> _Arm | None:
    xs, ys = curve.points.real, curve.points.imag
    across, down = xs - xs.mean(), ys - ys.mean()
    slope = float(across @ down / (across @ across))
    bow = float(np.sqrt(np.mean((down - slope * across) ** 2)))
    if bow > (MAX_BOW_SPACES * SPACE + 0.01 * (xs[-1] - xs[0])) / 2 or abs(slope) > MAX_SLOPE:
        return None
    return _Arm(curve, slope, float(ys.mean() - slope * xs.mean()))


def _wedge(one: _Arm, other: _Arm) -> Hairpin | None:
    starts, ends = (
        (one.curve.start.real, other.curve.start.real),
        (one.curve.end.real, other.curve.end.real),
    )
    left, right = min(starts), max(ends)
    if right - left < MIN_SPACES * SPACE or min(ends) - max(starts) < 0.25 * (right - left):
        return None
    gaps = [one.y_at(x) - other.y_at(x) for x in (left, right)]
    opens = abs(gaps[1]) > abs(gaps[0])
    point, mouth = gaps if opens else gaps[::-1]
    stagger = abs(ends[0] - ends[1]) if opens else abs(starts[0] - starts[1])
    least, most = MOUTH_SPACES
    if not least * SPACE < abs(mouth) < most * SPACE or not -0.6 < point / mouth < 1 - MIN_TAPER:
        return None
    if stagger > MAX_STAGGER_SPACES * SPACE + (right - left) / 4:
        return None
    ys = [arm.y_at(x) for arm in (one, other) for x in (left, right)]
    return Hairpin(left, right, (min(ys) + max(ys)) / 2, max(ys) - min(ys), opens)


def hairpin_spans(scene: Scene, hairpins: list[Hairpin]) -> list[Span]:
    spans = []
    for left, right, y, _, opens in hairpins:
        staff, side = dynamics_staff(scene, y)
        direction = Direction("crescendo" if opens else "diminuendo", side=side)
        spans.append(Span(left, right, staff, direction))
    return spans
