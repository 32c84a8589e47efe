"""Grow a meaningless but lifelike diagram: from each open pin a wire, and on it the next symbol."""

from collections import deque
from collections.abc import Callable
from random import Random

from converter.geometry.boxes import Box, grown
from tools.synth.diagrams import actives, fittings, marks, passives, power, valves
from tools.synth.diagrams.diagram import Diagram
from tools.synth.diagrams.glyph import DOWN, LEFT, RIGHT, UP, Glyph, Pin, Pose, Word
from tools.synth.diagrams.labels import label_for, prose

Maker = Callable[[Random], Glyph]

# Kinds that published figures seldom show are drawn more often than they are met.
SHARES: dict[Maker, float] = {
    passives.resistor: 5,
    passives.potentiometer: 2.5,
    passives.capacitor: 3,
    passives.inductor: 2,
    passives.transformer: 2.5,
    passives.fuse: 1.5,
    passives.lamp: 1.2,
    passives.voltage_source: 2,
    passives.current_source: 2,
    passives.battery: 1.5,
    actives.diode: 6,
    actives.bipolar: 7,
    actives.mosfet: 7,
    actives.amplifier: 4,
    actives.gate: 9,
    valves.valve: 12,
    fittings.switch: 5,
    fittings.jumper: 2,
    fittings.jack: 3.5,
    fittings.connector: 2,
    fittings.box: 3.5,
    fittings.unknown: 1.5,
    power.breaker: 2,
    power.disconnector: 1.5,
    power.power_transformer: 1.5,
    power.generator: 1.2,
    power.motor: 1.2,
    marks.ground: 4,
    marks.supply: 4,
    marks.terminal: 3,
    marks.hop: 1,
    marks.no_connect: 2,
}
_MAKERS, _WEIGHTS = list(SHARES), list(SHARES.values())
_WAYS = (RIGHT, DOWN, LEFT, UP)
MOST_STEPS = 22
SLANTING_SHARE = 0.08


def tangle(size: complex, random: Random) -> Diagram:
    return _Grower(size, random).grow()


class _Grower:
    def __init__(self, size: complex, random: Random) -> None:
        self.diagram, self.random = Diagram(size), random
        self.boxes: list[Box] = []
        self.wires: list[Box] = []
        self.open: deque[Pin] = deque()
        self.dot = random.choice((0, 0.05, 0.07, 0.09, 0.11))
        self.text_height = random.uniform(0.2, 0.4)
        self.numbered = random.random() < 0.45

    def grow(self) -> Diagram:
        random, size = self.random, self.diagram.size
        if random.random() < 0.06:
            self._write_notes()
        for step in range(MOST_STEPS):
            if not self.open:
                at = complex(
                    random.uniform(0.2, 0.8) * size.real, random.uniform(0.2, 0.8) * size.imag
                )
                start = Pin(at, random.choice(_WAYS))
                if self._attach(start):
                    self.open.append(Pin(at, -start.outward))
            else:
                self._extend(self.open.popleft(), crowded=step > MOST_STEPS - 8)
        for pin in self.open:
            self._run(pin, random.uniform(0.3, 1))
        for glyph in self.diagram.glyphs:
            self._label(glyph)
        return self.diagram

    def _extend(self, pin: Pin, crowded: bool) -> None:
        random, size = self.random, self.diagram.size
        end = self._run(pin, random.uniform(0.2, 0.9))
        if end is None or not (0 < end.real < size.real and 0 < end.imag < size.imag):
            if end is not None:
                self._run(Pin(end, pin.outward), 2)
            return
        if random.random() < 0.55 and self._attach(Pin(end, pin.outward)):
            return
        if random.random() < SLANTING_SHARE:  # as the wires of a flip-flop cross
            slant = pin.outward * complex(random.uniform(-0.5, 0.5), random.choice((-1, 1)))
            self._run(Pin(end, slant / abs(slant)), random.uniform(1, 3))
            return
        ways = [
            pin.outward * turn for turn in random.sample((1, 1j, -1j), random.choice((1, 1, 2)))
        ]
        if len(ways) > 1 and self.dot:
            self.diagram.dot(end, self.dot)
        for way in ways:
            if crowded or random.random() < 0.3:
                self._run(Pin(end, way), random.uniform(1, 5))
            else:
                self.open.append(Pin(end, way))

    def _run(self, pin: Pin, length: float) -> complex | None:
        """Lay a wire, shortened until it meets no symbol. Returns its end."""
        for reach in (length, length / 2, 0.2):
            end = pin.at + pin.outward * reach
            clear = _around(pin.at + pin.outward * min(reach, 0.3), end)
            if reach == 0.2 or not any(_overlap(grown(clear, 0.04), box) for box in self.boxes):
                self.diagram.wire(pin.at, end)
                self.wires.append(_around(pin.at, end))
                return end if reach > 0.2 or length <= 0.2 else None
        return None

    def _attach(self, end: Pin) -> bool:
        random = self.random
        glyph = random.choices(_MAKERS, _WEIGHTS)[0](random)
        chosen = random.randrange(len(glyph.pins))
        pin, mirrored = glyph.pins[chosen], random.random() < 0.5
        turn = -end.outward / Pose(1, mirrored).step(pin.outward)
        if glyph.kind == "ground" and end.outward != DOWN and random.random() < 0.8:
            return False
        pose = Pose(turn * random.uniform(0.85, 1.15), mirrored)
        lead = end.at + end.outward * 0.2
        glyph = glyph.posed(pose._replace(shift=lead - pose.step(pin.at)))
        box = glyph.box
        if any(_overlap(grown(box, 0.08), other) for other in self.boxes) or any(
            _overlap(grown(box, 0.05), wire) for wire in self.wires
        ):
            return False
        if glyph.kind == "resistor" and abs(turn.imag) > 0.5:
            glyph.words = [word._replace(upright=True) for word in glyph.words]
        self.diagram.wire(end.at, lead)
        self.diagram.glyphs.append(glyph)
        self.boxes.append(box)
        self.open.extend(each for index, each in enumerate(glyph.pins) if index != chosen)
        return True

    def _label(self, glyph: Glyph) -> None:
        random, height = self.random, self.text_height
        left, top, right, bottom = glyph.box
        for text in label_for(glyph.kind, random):
            upright = random.random() < 0.2
            half = complex(0.42 * height * len(text), height / 2)
            half = complex(half.imag, half.real) if upright else half
            way, gap = random.choice(_WAYS), random.uniform(0.04, 0.25)
            at = complex(
                (left + right) / 2 + way.real * ((right - left) / 2 + half.real + gap),
                (top + bottom) / 2 + way.imag * ((bottom - top) / 2 + half.imag + gap),
            ) + 1j * way * random.gauss(0, 0.25)
            box = _around(at - half, at + half)
            avoided = self.boxes + self.wires * (random.random() < 0.9)
            if not any(_overlap(box, other) for other in avoided):
                self.diagram.words.append(Word(text, at, height, upright))
                self.boxes.append(box)
        if self.numbered and (len(glyph.pins) > 2 or glyph.kind in ("jumper", "jack", "switch")):
            height = min(height, 0.25)
            for at, outward in glyph.pins:
                upright = abs(outward.imag) > 0.5
                beside = (LEFT if upright else UP) * (height / 2 + random.uniform(0.02, 0.07))
                place = at + outward * random.uniform(0.16, 0.35) + beside
                self.diagram.words.append(Word(str(random.randint(1, 12)), place, height, upright))

    def _write_notes(self) -> None:
        size, height = self.diagram.size, self.text_height
        rows = self.random.randint(2, 8)
        for row in range(rows):
            self.diagram.write(
                prose(self.random), complex(size.real / 2, row * 1.7 * height), height
            )
        self.boxes.append(Box(0, 0, size.real, rows * 1.7 * height))


def _around(one: complex, other: complex) -> Box:
    (left, right), (top, bottom) = sorted((one.real, other.real)), sorted((one.imag, other.imag))
    return Box(left, top, right, bottom)


def _overlap(one: Box, other: Box) -> bool:
    return (
        one.left < other.right
        and other.left < one.right
        and one.top < other.bottom
        and other.top < one.bottom
    )
