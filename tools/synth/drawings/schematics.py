"""Circuits, logic, piping and block diagrams. Each motif fills about `reach` round the origin."""

import numpy as np

from tools.synth.drawings import wording
from tools.synth.drawings.drafter import Drafter
from tools.synth.drawings.paths import arc, box, closed, ellipse, path, rounded

TRIANGLE = closed(path(-0.6 - 0.65j, 0.6, -0.6 + 0.65j))


def _resistor(d: Drafter) -> float:
    if d.chance.odds(0.35):
        d.line(box(0, 2.4, 0.9))
        return 1.2
    count, swing = d.chance.randint(5, 9), d.chance.uniform(0.25, 0.55)
    peaks = np.linspace(-1, 1, count) + 1j * swing * (-1) ** np.arange(count)
    d.line(path(-1.2, *peaks, 1.2))
    if d.chance.odds(0.2):
        d.line(path(2j, 0.5j))
        d.arrowhead(0.5j, -1j)
    return 1.2


def _plates(d: Drafter) -> float:
    """A capacitor or a battery."""
    chance, gap = d.chance, max(d.chance.uniform(0.15, 0.3), 1.2 * d.pen_width)
    cells = chance.choice((1, 1, 1, 2, 3))
    short = chance.choice((0.4, 0.8)) if cells == 1 else 0.4
    for x in 4 * gap * (np.arange(cells) - (cells - 1) / 2):
        second = arc(x + gap + 1.4, 1.4, 0.41, 0.18) if chance.odds(0.25) else None
        straight = x + gap + 1j * short * path(-1, 1)
        d.line(x - gap + path(-0.8j, 0.8j), straight if second is None else second, pen=d.any_pen())
    return gap * (2 * cells - 1)


def _coil(d: Drafter) -> float:
    chance, turns = d.chance, d.chance.randint(3, 7)
    radius = chance.uniform(0.25, 0.45)
    if chance.odds(0.5):
        humps = [arc(radius * (2 * n + 1 - turns), radius, 0.5, 0.5) for n in range(turns)]
        wire = np.concatenate(humps)
    else:
        t = np.linspace(0, 2 * turns - 1, 12 * turns) * np.pi
        wire = radius * (t / 4.5 - np.cos(t) - 1.5j * np.sin(t))
        wire -= (wire[0] + wire[-1]) / 2
    d.line(wire)
    if chance.odds(0.4):
        d.line(wire.conj() - 2.3j, wire[[0, -1]] - 1j, wire[[0, -1]] - 1.3j)
    return float(wire[-1].real)


def _diode_or_valve(d: Drafter) -> float:
    if d.chance.odds(0.3):
        d.line(TRIANGLE - 0.6, 0.6 - TRIANGLE, path(0, -1j), path(-0.5 - 1j, 0.5 - 1j))
        return 1.2
    d.line(TRIANGLE, path(0.6 - 0.65j, 0.6 + 0.65j))
    if d.chance.odds(0.4):
        d.line(path(-0.6, 0.6))
    elif d.chance.odds(0.6):
        d.solid(TRIANGLE)
    return 0.6


def _switch(d: Drafter) -> float:
    d.line(arc(-0.9, 0.22), arc(0.9, 0.22), path(-0.7 - 0.1j, 0.8 - 0.8j))
    return 1.12


def _meter_or_source(d: Drafter) -> float:
    d.line(arc(0, 1.1))
    kind = d.chance.randrange(4)
    if kind == 0:
        d.write(d.chance.choice("AVMG"), 0, heading=abs(d.unit) / d.unit, fixed=True)
    elif kind == 1:
        x = np.linspace(-0.6, 0.6, 14)
        d.line(x + 0.3j * np.sin(x * np.pi / 0.6))
    elif kind == 2:
        d.line(0.78 * path(-1 - 1j, 1 + 1j), 0.78 * path(-1 + 1j, 1 - 1j))
    else:
        d.line(path(-0.75, -0.25), path(-0.5 - 0.25j, -0.5 + 0.25j), path(0.5 - 0.25j, 0.5 + 0.25j))
    return 1.1


def _transistor(d: Drafter) -> float:
    d.line(path(-0.8 + 0.8j, 0.8 + 0.8j), pen=d.any_pen())
    d.line(path(-1, -0.3 + 0.8j), path(1, 0.3 + 0.8j), path(0.8j, 2.6j))
    d.at(0, 0.6).arrowhead(1 / 0.6, (0.7 - 0.8j) / abs(0.7 - 0.8j))
    if d.chance.odds(0.6):
        d.line(arc(0.5j, 1.4))
    return 1


def _tube(d: Drafter) -> float:
    d.line(box(0, d.chance.choice((3.4, 4.4)), 3.4, 1.7), path(-1 - 0.7j, -1 + 0.7j))
    d.line(path(1.3 - 0.7j, 1 - 0.7j, 1 + 0.7j), path(1.2j, 3j))
    for x in (-0.4, 0.2)[: d.chance.randint(1, 2)]:
        d.dashed(path(x - 1.2j, x + 1.2j), d.style.medium)
    for _ in range(3):
        at = 2.4 * d.chance.heading()
        d.write(str(d.chance.randint(1, 9)), at, heading=abs(d.unit) / d.unit, size=0.7)
    return 1


def _terminal(d: Drafter) -> float:
    """A pin's number in a tight frame."""
    half = d.write(wording.tag(d.chance), 0, fixed=True) / 2 + d.chance.uniform(0.2, 0.6)
    d.line(box(0, 2 * half, d.chance.uniform(1.35, 2), d.chance.choice((0, 1, 1))))
    return half


def _ground(d: Drafter) -> None:
    if d.chance.odds(0.3):
        d.line(path(-0.6, 0.6, 0.8j, -0.6))
    elif d.chance.odds(0.25):
        d.line(path(-0.7, 0.7), *(path(x, x - 0.35 + 0.6j) for x in (-0.7, 0, 0.7)))
    else:
        step = max(0.3, 2 * d.pen_width)
        d.line(*(1j * step * n + (0.8 - 0.3 * n) * path(-1, 1) for n in range(3)))


_PARTS = (
    *(
        _resistor,
        _resistor,
        _plates,
        _plates,
        _coil,
        _coil,
        _diode_or_valve,
        _diode_or_valve,
        _switch,
    ),
    *(_meter_or_source, _transistor, _tube, _terminal),
)


def circuit(d: Drafter, reach: float) -> None:
    chance, size = d.chance, d.chance.scale(0.7, 1.8)
    step = size * chance.uniform(5, 8)
    count = max(1, round(reach / step))
    for node in (complex(x, y) * step for x in range(-count, count) for y in range(-count, count)):
        for way in (1, 1j):
            if chance.odds(0.75):
                _branch(d, node + way * step / 2, way, step, size)
        if chance.odds(0.5):
            d.dot(node)
        elif chance.odds(0.4):
            d.erase(arc(node, 0.3 * size))
            d.line(arc(node, 0.3 * size))
            d.write(wording.name(chance), node - 0.7 - 0.9j * chance.odds(0.5), align=-1)
        elif chance.odds(0.7):
            d.line(node + path(0, -1.5, -1.5 + 1.2j))
            _ground(d.at(node - 1.5 + 1.2j, size))


def _branch(d: Drafter, middle: complex, way: complex, length: float, size: float) -> None:
    chance, half = d.chance, 0.0
    if chance.odds(0.7):
        half = size * chance.choice(_PARTS)(d.at(middle, way * size * chance.sign()))
        rows = [wording.name(chance) for _ in range(chance.randint(1, 2))]
        clearance = size * chance.uniform(0.6, 1.2)
        if way == 1 or chance.odds(0.25):
            d.at(middle, way.conjugate()).write_rows(rows, 1j * (clearance + 0.5))
        else:
            d.write_rows(rows, middle + clearance - 0.6j, 1)
    d.line(*(middle + side * way * path(half, length / 2) for side in (-1, 1)))


def gates(d: Drafter, reach: float) -> None:
    chance, size = d.chance, d.chance.uniform(1.1, 2.4)
    bubble = max(chance.uniform(0.12, 0.25), 1.3 * d.pen_width / size)
    nose = rounded(path(-1 - 1j, 0.6 - 1j, 1.4))
    body = chance.choice(
        (
            closed(
                np.concatenate([nose, nose[::-1].conj(), rounded(path(-1 + 1j, -0.4, -1 - 1j))])
            ),
            closed(np.concatenate([arc(0.4, 1, -0.25, 0.5), path(-1 + 1j, -1 - 1j)])),
            closed(path(-1 - 1.2j, 1.4, -1 + 1.2j)),
        )
    )
    is_numbered, has_arrows = chance.odds(0.6), chance.odds(0.3)
    for x in np.arange(-reach, reach, size * chance.uniform(5.5, 8)) + reach / 3:
        for y in np.arange(-reach, reach, size * chance.uniform(3, 5)) + reach / 3:
            gate = d.at(complex(x, y), size)
            gate.line(
                body, arc(1.4 + bubble, bubble), path(1.4 + 2 * bubble, 3, 3 + 2j * chance.sign())
            )
            for level in (-0.6j, 0.6j, 0)[: chance.randint(1, 3)]:
                gate.line(level + path(-chance.uniform(1.8, 3), -0.9))
                if has_arrows:
                    d.arrowhead(complex(x, y) + size * (level - 0.9), 1)
            if chance.odds(0.5):
                gate.dot(3)
            if is_numbered:
                text = wording.filled_in(chance, "#" * int(2.4 * size))
                d.write(text, complex(x + 0.15 * size, y), size=0.9, fixed=True)
            if chance.odds(0.4):
                d.write(wording.name(chance), complex(x + 2 * size, y - d.style.lift), align=1)


def chip(d: Drafter, reach: float) -> None:
    chance, pitch = d.chance, d.chance.uniform(1.45, 2.6)
    half, pins = chance.uniform(2, 4.5), max(2, int(1.6 * reach / pitch))
    d.line(box(0, 2 * half, (pins + 0.6) * pitch), pen=d.any_pen())
    d.write(wording.name(chance), -1j * ((pins + 0.6) * pitch / 2 + d.style.lift))
    lift, has_names = min(d.style.lift, pitch / 2), chance.odds(0.6)
    for side in (-1, 1):
        for y in 1j * pitch * (np.arange(pins) - (pins - 1) / 2):
            if chance.odds(0.2):
                continue
            bubble = 0.3 * chance.odds(0.2)
            d.line(y + side * path(half + 2 * bubble, half + chance.uniform(3, reach + 3)))
            if bubble:
                d.line(arc(y + side * (half + bubble), bubble))
            pin = str(chance.randint(1, chance.choice((9, 20))))
            d.write(pin, y + side * (half + 0.8) - 1j * lift, align=side, fixed=True)
            if has_names:
                d.write(wording.tag(chance), y + side * (half - 0.3), align=-side)


def blocks(d: Drafter, reach: float) -> None:
    chance = d.chance
    rows = [d.phrase(1, 2) for _ in range(chance.randint(1, 3))]
    width = max(d.write_rows(rows, -0.5j * d.style.leading * (len(rows) - 1)))
    width, height = width + chance.scale(0.5, 4), len(rows) * d.style.leading + chance.scale(0.3, 4)
    diamond = closed(path(0.8 * width, 1j * height, -0.8 * width, -1j * height))
    shapes = (box(0, width, height, 1), ellipse(0, 0.65 * width, 0.75 * height), diamond)
    d.line(chance.choice((*shapes, *[box(0, width, height)] * 4)), pen=d.any_pen())
    for way, edge in ((1, width), (-1, width), (1j, height), (-1j, height)):
        if chance.odds(0.7):
            start, length = way * edge / 2, chance.uniform(2, reach + 2)
            bend = start + way * length
            d.any_line(path(start, bend, bend + 1j * way * chance.uniform(-reach, reach)))
            d.arrowhead(start, -way)
            if chance.odds(0.4):
                d.write(
                    d.phrase(1, 2), start + way * (1.5 - 1j * d.style.lift), heading=way, align=1
                )


MOTIFS = (circuit, circuit, circuit, gates, gates, chip, chip, blocks, blocks)
