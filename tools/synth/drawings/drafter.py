"""Draws in one sheet's style. Lengths are in heights of the sheet's usual lettering."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import shapely

from converter.runtime.arrays import Floats, Points
from tools.synth.drawings import wording
from tools.synth.drawings.canvas import Canvas, Layer, Pen
from tools.synth.drawings.chance import Chance
from tools.synth.drawings.hand import Hand, Mark, set_row
from tools.synth.drawings.paths import arc, dashes, path, resampled, rounded
from tools.synth.drawings.style import Style

LEAST_TEXT_PIXELS = 4.2


class Label(NamedTuple):
    """A row that waits until the lines are drawn. In pixels."""

    marks: list[Mark]
    hand: Hand
    middle: complex
    up_scale: complex  # its size is the height, and its angle the direction of reading
    length: float  # in heights
    is_fixed: bool  # whether it is written even where it meets lines


@dataclass(frozen=True)
class Drafter:
    canvas: Canvas
    chance: Chance
    style: Style
    origin: complex
    unit: complex  # where a step along the x axis goes, in pixels
    labels: list[Label] = field(default_factory=list)

    def at(self, origin: complex, turn: complex = 1) -> "Drafter":
        return replace(self, origin=self.origin + origin * self.unit, unit=self.unit * turn)

    @property
    def pen_width(self) -> float:
        return self.style.medium.width / abs(self.unit)

    def any_pen(self) -> Pen:
        style = self.style
        return self.chance.choice((style.thin, style.medium, style.medium, style.thick))

    def placed(self, points: Points) -> Points:
        """In pixels, and as unsteady as the hand that draws."""
        points = self.origin + self.unit * points
        if not self.style.wobble:
            return points
        points = resampled(points, 4)
        for wavelength in (self.chance.uniform(25, 60), self.chance.uniform(90, 250)):
            phases = (points * self.chance.heading()).real * math.tau / wavelength
            sway = self.style.wobble * wavelength / 100 * self.chance.heading()
            points = points + sway * np.sin(phases)
        return points

    def line(self, *paths: Points, pen: Pen | None = None) -> None:
        self.canvas.stroke(Layer.LINE, [self.placed(p) for p in paths], pen or self.style.medium)

    def thin(self, *paths: Points) -> None:
        self.line(*paths, pen=self.style.thin)

    def dashed(self, points: Points, pen: Pen | None = None, chain: bool = False) -> None:
        pen, chance, unit = pen or self.style.thin, self.chance, abs(self.unit)
        gap = pen.width + max(pen.width, 1.3) * chance.scale(0.9, 4)
        dash = max(unit * chance.scale(0.25, 1.8), 2 * pen.width, 2.5)
        pattern: tuple[float, ...] = (dash if chance.odds(0.87) else 0.1, gap)
        if chain:
            dot = (unit * chance.choice((0.01, 0.2, 0.5)), gap)
            pattern = (unit * chance.scale(1.2, 7), gap, *dot * chance.choice((1, 1, 1, 2)))
        if chance.odds(0.5):  # spaced by eye
            pattern = tuple(length * chance.scale(0.8, 1.3) for length in pattern * 5)
        course = self.placed(points)
        strokes = dashes(course, pattern)
        self.canvas.stroke(Layer.LINE, strokes, pen)
        if len(strokes) > 2:
            self.canvas.stroke(Layer.DASHED, [course], Pen(max(pen.width + 1, 3.5)))

    def any_line(self, points: Points) -> None:
        if self.chance.odds(0.3):
            self.dashed(points, self.any_pen(), chain=self.chance.odds(0.4))
        else:
            self.line(points, pen=self.any_pen())

    def solid(self, *outlines: Points) -> None:
        placed = [self.placed(each) for each in outlines]
        self.canvas.erase(placed)
        self.canvas.fill(Layer.SOLID, placed, self.style.thick.darkness)

    def dot(self, centre: complex, pens: float = 0) -> None:
        radius = self.pen_width * (pens or self.style.dot_pens) / 2
        disc = self.origin + self.unit * arc(centre, radius)
        self.canvas.fill(Layer.SOLID, [disc], self.style.medium.darkness)

    def erase(self, outline: Points) -> None:
        self.canvas.erase([self.origin + self.unit * outline])

    def tint(self, outline: Points) -> None:
        self.canvas.fill(Layer.TINT, [self.placed(outline)], self.chance.uniform(0.14, 0.56))

    def arrowhead(self, tip: complex, heading: complex) -> None:
        """At the end of a line that is drawn to its tip."""
        style = self.style
        length = style.arrow_length * self.chance.uniform(0.9, 1.1)
        half = 1j * max(length * style.arrow_spread, 1.3 * self.pen_width)
        barbs = path(half - length, 0, -half - length)
        back = -length * (0.72 if style.arrow == "barbed" else 1)
        outline = barbs if style.arrow == "open" else np.append(barbs, (back, barbs[0]))
        placed = [self.origin + self.unit * (tip + heading * outline)]
        if style.arrow in ("open", "hollow"):
            self.canvas.stroke(Layer.LINE, placed, style.thin)
        else:
            self.canvas.fill(Layer.ARROWHEAD, placed, style.medium.darkness)
        self.canvas.stroke(Layer.ARROWHEAD, placed, style.thin)

    def hatch(self, *outlines: Points) -> None:
        """Fill the first outline, less the others."""
        chance, pen = self.chance, self.style.thin
        placed = [self.origin + self.unit * each for each in outlines]
        area = shapely.Polygon(_pairs(placed[0])).buffer(0)
        for hole in placed[1:]:
            area -= shapely.Polygon(_pairs(hole)).buffer(0)
        self.canvas.erase(placed)
        self.canvas.fill(Layer.HATCHED, placed)
        degrees = chance.choice((45, 45, 45, 45, 30, 60, chance.uniform(15, 75))) * chance.sign()
        heading = self.unit / abs(self.unit) * np.exp(1j * math.radians(degrees))
        pitch = max(pen.width, 1.2) * chance.scale(2, 13)
        middle, reach = placed[0].mean(), np.abs(placed[0] - placed[0].mean()).max()
        offsets = np.arange(-reach, reach, pitch)
        if chance.odds(0.15):
            offsets = offsets[np.arange(len(offsets)) % 3 > 0]
        if chance.odds(0.3):
            offsets = offsets + [chance.gauss(0, 0.07 * pitch) for _ in offsets]
        for way in (heading, 1j * heading)[: 1 + chance.odds(0.15)]:
            rules = middle + way * (1j * offsets[:, None] + [-reach, reach])
            cut = shapely.get_parts(shapely.intersection(shapely.linestrings(_pairs(rules)), area))
            ends = shapely.get_coordinates(cut[shapely.length(cut) > 0]) @ [1, 1j]
            self.canvas.stroke(Layer.LINE, list(ends[: len(ends) // 2 * 2].reshape(-1, 2)), pen)

    def fill_somehow(self, *outlines: Points) -> None:
        (kind,) = self.chance.choices(("none", "hatch", "solid", "tint"), self.style.fill_weights)
        if kind == "hatch":
            self.hatch(*outlines)
        elif kind == "tint":
            self.tint(outlines[0])
        self.line(*outlines, pen=self.any_pen())
        if kind == "solid":
            self.solid(*outlines)

    def phrase(self, least: int = 1, most: int = 3) -> str:
        words = self.chance.randint(least, most)
        return wording.phrase(self.chance, words, self.style.hands[0].is_cyrillic)

    def write(
        self,
        text: str,
        at: complex,
        *,
        heading: complex = 1,
        size: float = 1,
        align: float = 0,
        hand: Hand | None = None,
        fixed: bool = False,
    ) -> float:
        """Write a row about `at`, or from it (`align` 1) or up to it (-1). Gives its length."""
        hand = hand or self.style.hands[self.chance.odds(0.15)]
        size = max(size, LEAST_TEXT_PIXELS / abs(self.unit))
        marks, length = set_row(self.chance, hand, text)
        middle = self.origin + self.unit * (at + align * heading * size * length / 2)
        up_scale = self.unit * heading * size * np.exp(0.6j * self.chance.gauss(0, hand.tremor))
        if (up_scale * (1 + 0.05j)).real < 0 and self.chance.odds(0.93):
            up_scale = -up_scale
        if marks:
            self.labels.append(Label(marks, hand, middle, up_scale, length, fixed))
        return length * size

    def write_rows(
        self, rows: Sequence[str], at: complex, align: float = 0, size: float = 1
    ) -> list[float]:
        hand = self.style.hands[self.chance.odds(0.25)]
        pitch = 1j * max(size, LEAST_TEXT_PIXELS / abs(self.unit)) * self.style.leading
        return [
            self.write(row, at + n * pitch, size=size, align=align, hand=hand)
            for n, row in enumerate(rows)
        ]

    def leader(self, tip: complex, knee: complex, rows: Sequence[str]) -> None:
        chance, side = self.chance, 1 if knee.real > tip.real else -1
        end = knee + side * chance.uniform(0, 1.5)
        course = path(tip, knee, end)
        if chance.odds(0.3):
            course = rounded(path(tip, (tip + knee) / 2 + chance.point(1.5), knee, end))
        if chance.odds(0.25):
            length = self.write(rows[0], end - 1j * self.style.lift, align=side)
            course = np.append(course, end + side * length)
        else:
            self.write_rows(rows, end + side * chance.uniform(0.05, 0.7), side)
        self.thin(course)
        if chance.odds(0.7):
            self.arrowhead(tip, (tip - course[1]) / abs(tip - course[1]))
        elif chance.odds(0.4):
            self.dot(tip)


def _pairs(points: Points) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)
