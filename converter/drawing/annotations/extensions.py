"""Extension lines, and where the part's own outline takes over from them."""

import math
from collections.abc import Sequence

import numpy as np

from converter.drawing.annotations.ink import Ink
from converter.drawing.annotations.linework import Linework, Piece
from converter.drawing.annotations.outlines import LOST_TIP_PENS
from converter.drawing.annotations.plane import Axis, meeting, off_square, slant_between, spot
from exporters.model.drawing import Entity
from exporters.model.shapes import Arc, Circle, Line, Polyline

MAX_SLANT = math.radians(12)
MAX_OVERSHOOT_HEIGHTS = 2.5  # of the figures; past the outermost dimension line
TOUCH_PENS = 1.3
MIN_OUTLINE_PENS = 4.0  # a shorter stroke that ends on the line is a scrap of an arrow or a letter
MAX_CENTRE_MARK_HEIGHTS = 4.0
MAX_LEADER_PIECES = 3
MIN_OUTLINE_RATIO = 1.4  # of its width to that of an extension line
COMPARED_PENS = np.arange(2, 14)
MIN_UNBROKEN_SHARE = 0.93  # of a stretch, that is inked


class Extensions:
    """Dimension lines must have been taken already, so that they are not mistaken for outlines."""

    def __init__(self, linework: Linework, ink: Ink, height: float) -> None:
        self._linework, self._ink, self._height = linework, ink, height
        self._taken: list[tuple[complex, complex]] = []  # the free end of each, and its origin

    def take(
        self, tip: complex, across: complex, tips: Sequence[complex]
    ) -> tuple[complex, list[Entity]]:
        """The origin of the extension line through `tip`, and that line unless another has it.

        `tips` are those of all dimensions. A tip that lands on an outline is its own origin.
        """
        normal, touch = Axis(tip, across), TOUCH_PENS * self._ink.pen
        for free, origin in self._taken:
            local = Axis.through(free, origin).local(tip)
            along = slant_between(origin - free, across) < MAX_SLANT
            if along and abs(local.imag) < touch and -touch < local.real < abs(origin - free):
                return normal.at(complex(normal.local(origin).real)), []
        for piece in self._linework.near(spot(tip), touch):
            if (
                not isinstance(piece.shape, Line)
                or slant_between(piece.heading, across) > MAX_SLANT
            ):
                continue
            if found := self._part(piece, tip, tips):
                free, origin = found
                self._taken.append(found)
                first, last = sorted(piece.axis.local(end).real for end in (free, origin))
                line = self._linework.take_part(piece, first, last, self._ink.pixel)
                return normal.at(complex(normal.local(origin).real)), [line]
        return tip, []

    def _part(
        self, piece: Piece, tip: complex, tips: Sequence[complex]
    ) -> tuple[complex, complex] | None:
        """From the end that overshoots a dimension line to where the part begins."""
        touch = TOUCH_PENS * self._ink.pen
        on_it = [each for each in tips if abs(piece.axis.local(each).imag) < touch]

        def overshoot(end: complex) -> float:
            return min(abs(end - each) for each in [tip, *on_it])

        for free, far in sorted(
            (piece.ends, piece.ends[::-1]), key=lambda ends: overshoot(ends[0])
        ):
            if overshoot(free) > MAX_OVERSHOOT_HEIGHTS * self._height:
                break
            axis = Axis.through(free, far)
            start = min(self._junctions(piece, axis), default=piece.length)
            if start < axis.local(tip).real + touch:
                continue
            if piece.entity.dashes and not self._is_unbroken(free, axis.at(complex(start))):
                return None  # a centre line or a hidden edge
            return free, far if start > piece.length - touch else axis.at(complex(start))
        return None

    def _junctions(self, piece: Piece, axis: Axis) -> list[float]:
        """How far along the line outlines end on it, or centre marks begin."""
        pen, found = self._ink.pen, []
        for other in self._linework.near(piece.geometry, LOST_TIP_PENS * pen):
            if other is piece or other.length < MIN_OUTLINE_PENS * pen:
                continue
            touches = other.geometry.dwithin(piece.geometry, TOUCH_PENS * pen)
            if isinstance(other.shape, Circle) and touches:
                centre = axis.local(complex(*other.shape.centre))
                found.append(centre.real - other.shape.radius * (abs(centre.imag) < 2 * pen))
            elif isinstance(other.shape, Line | Arc):
                ends = [
                    end for end in map(axis.local, other.ends) if abs(end.imag) < TOUCH_PENS * pen
                ]
                found += [end.real for end in ends if -2 * pen < end.real < piece.length + 2 * pen]
                if ends or (crossing := meeting(axis, other.axis)) is None:
                    continue
                along = axis.local(crossing).real
                if not touches:
                    gap = min(abs(end - crossing) for end in other.ends)
                    found += [along] * (gap < LOST_TIP_PENS * pen and _is_chamfer(other, axis))
                elif other.length < MAX_CENTRE_MARK_HEIGHTS * self._height:
                    if abs(crossing - sum(other.ends) / 2) < 2 * pen:
                        found.append(along - other.length / 2)
                elif self._grows_bolder(Axis(crossing, axis.heading)):
                    found.append(along)
        return found

    def _grows_bolder(self, axis: Axis) -> bool:
        """As at a corner from which both sides run on as extension lines."""
        ink = self._ink
        points = axis.at(ink.pen * np.outer((-1, 1), COMPARED_PENS).ravel().astype(complex))
        widths = sum(ink.reach(points, side * axis.heading, 2 * ink.pen) for side in (1j, -1j))
        before, after = np.median(np.reshape(widths, (2, -1)), axis=1)
        return bool(before > 0 and after > MIN_OUTLINE_RATIO * before + ink.pixel / 4)

    def _is_unbroken(self, start: complex, end: complex) -> bool:
        return not self._ink.exact and bool(
            self._ink.along(start, end)[1].mean() > MIN_UNBROKEN_SHARE
        )


def _is_chamfer(piece: Piece, axis: Axis) -> bool:
    whole = piece.entity.shape
    is_side = isinstance(whole, Polyline) and len(whole.pieces) > MAX_LEADER_PIECES
    return is_side and off_square(piece.heading, axis.heading) > MAX_SLANT
