"""A symbol as strokes and pins. Places are x + iy in modules, with y down."""

import cmath
import math
from dataclasses import dataclass, field, replace
from random import Random
from typing import NamedTuple, Self

import numpy as np

from converter.drawing.circuit.vocabulary import DIRECTIONS
from converter.geometry.boxes import Box
from converter.runtime.arrays import Points

RIGHT, DOWN, LEFT, UP = DIRECTIONS.values()


class Stroke(NamedTuple):
    points: Points
    filled: bool = False
    weight: float = 1.0  # in pens; 0 for a wire


class Pin(NamedTuple):
    at: complex
    outward: complex


class Word(NamedTuple):
    text: str
    at: complex  # its centre
    height: float
    upright: bool = False  # reading up the page


class Pose(NamedTuple):
    """Mirror in the x axis, if at all; then turn and scale; then shift."""

    factor: complex = 1
    mirrored: bool = False
    shift: complex = 0

    def step(self, step: complex) -> complex:
        return (step.conjugate() if self.mirrored else step) * self.factor

    def place(self, points: Points) -> Points:
        return (points.conj() if self.mirrored else points) * self.factor + self.shift

    def direction(self, direction: complex) -> complex:
        return self.step(direction) / abs(self.factor)

    def attributes(self, attributes: dict[str, str]) -> dict[str, str]:
        """Those that name a direction follow the pose."""
        posed = dict(attributes)
        for name, value in attributes.items():
            if value in DIRECTIONS:
                turned = self.direction(DIRECTIONS[value])
                posed[name] = min(DIRECTIONS, key=lambda each: abs(DIRECTIONS[each] - turned))
            elif name == "axis" and abs(self.factor.imag) > abs(self.factor.real):
                posed[name] = "upright" if value == "level" else "level"
        return posed


@dataclass
class Glyph:
    """Every method that draws returns the glyph."""

    kind: str
    attributes: dict[str, str] = field(default_factory=dict)
    strokes: list[Stroke] = field(default_factory=list)
    pins: list[Pin] = field(default_factory=list)
    words: list[Word] = field(default_factory=list)
    trimmings: list[Stroke] = field(default_factory=list)  # drawn, but left out of the box

    @property
    def box(self) -> Box:
        points = np.concatenate([stroke.points for stroke in self.strokes])
        xs, ys = points.real.tolist(), points.imag.tolist()
        return Box(min(xs), min(ys), max(xs), max(ys))

    def line(self, *points: complex, weight: float = 1.0) -> Self:
        self.strokes.append(Stroke(np.array(points, complex), False, weight))
        return self

    def polygon(self, *corners: complex, filled: bool = False, weight: float = 1.0) -> Self:
        self.strokes.append(Stroke(np.array([*corners, corners[0]], complex), filled, weight))
        return self

    def rectangle(self, centre: complex, half: complex, filled: bool = False) -> Self:
        corners = half, -half.conjugate(), -half, half.conjugate()
        return self.polygon(*(centre + corner for corner in corners), filled=filled)

    def bar(self, centre: complex, half: complex, weight: float = 1.0) -> Self:
        return self.line(centre - half, centre + half, weight=weight)

    def cross(self, centre: complex, half: float) -> Self:
        return self.bar(centre, half * (1 + 1j)).bar(centre, half * (1 - 1j))

    def circle(self, centre: complex, radius: float, filled: bool = False) -> Self:
        self.strokes.append(Stroke(arc(centre, radius, 0, 360), filled))
        return self

    def head(self, tip: complex, along: complex, size: float, random: Random) -> Self:
        """An arrowhead, solid or open."""
        back = -along / abs(along) * size
        spread = random.uniform(0.3, 0.55) * 1j
        barbs = tip + back * (1 + spread), tip + back * (1 - spread)
        if random.random() < 0.25:
            return self.line(barbs[0], tip, barbs[1])
        return self.polygon(tip, *barbs, filled=random.random() < 0.92)

    def arrow(self, tail: complex, tip: complex, size: float, random: Random) -> Self:
        return self.line(tail, tip, weight=0).head(tip, tip - tail, size, random)

    def sign(self, centre: complex, half: float, plus: bool, turn: complex = 1) -> Self:
        self.bar(centre, half * turn, 0)
        return self.bar(centre, half * turn * 1j, 0) if plus else self

    def word(self, text: str, at: complex, height: float) -> Self:
        self.words.append(Word(text, at, height))
        return self

    def pin(self, at: complex, outward: complex) -> Self:
        self.pins.append(Pin(at, outward))
        return self

    def ends(self, left: float, right: float | None = None) -> Self:
        """Two pins on the x axis."""
        return self.pin(left, LEFT).pin(-left if right is None else right, RIGHT)

    def trim(self, other: "Glyph") -> Self:
        self.trimmings += other.strokes
        return self

    def posed(self, pose: Pose) -> "Glyph":
        def placed(strokes: list[Stroke]) -> list[Stroke]:
            return [Stroke(pose.place(points), *rest) for points, *rest in strokes]  # type: ignore[arg-type]

        size = abs(pose.factor)
        return replace(
            self,
            attributes=pose.attributes(self.attributes),
            strokes=placed(self.strokes),
            trimmings=placed(self.trimmings),
            pins=[Pin(pose.step(at) + pose.shift, pose.direction(way)) for at, way in self.pins],
            words=[
                Word(text, pose.step(at) + pose.shift, height * size, upright)
                for text, at, height, upright in self.words
            ],
        )


def arc(centre: complex, radius: float, first: float, last: float) -> Points:
    """Angles are in degrees, from the x axis towards the y axis."""
    steps = max(4, round(abs(last - first) / 12))
    angles = np.arange(steps + 1) * (math.radians(last - first) / steps) + math.radians(first)
    return np.asarray(centre + radius * np.exp(1j * angles), complex)


def polar(length: float, degrees: float) -> complex:
    return cmath.rect(length, math.radians(degrees))


def sine(centre: complex, half: float, turn: complex = 1) -> Points:
    along = np.linspace(-1, 1, 15)
    return np.asarray(centre + turn * half * (along + 0.5j * np.sin(math.pi * along)), complex)
