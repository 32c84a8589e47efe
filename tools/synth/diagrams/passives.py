"""Resistors, capacitors, coils, fuses, lamps and sources, each in its IEC and ANSI forms."""

import math
from random import Random

import numpy as np

from converter.runtime.arrays import Points
from tools.synth.diagrams.glyph import DOWN, LEFT, RIGHT, UP, Glyph, Pose, arc, polar, sine

VALUES = ("1k", "10k", "100k", "390", "4k7", "47", "1M", "220", "2.2k", "R", "50k", "100")


def resistor(random: Random) -> Glyph:
    glyph = Glyph("resistor", {"axis": "level"})
    half, width = random.uniform(0.36, 0.52), random.uniform(0.12, 0.2)
    if random.random() < 0.45:
        peaks = random.choice((5, 6, 6, 6, 7, 8, 10, 12))
        width *= 0.65 if peaks > 8 else 1  # as a stencil draws it
        places = (half * ((2 * n + 1) / peaks - 1) + 1j * width * (-1) ** n for n in range(peaks))
        return glyph.line(-half, *places, half).ends(-half)
    if random.random() < 0.45:
        text = random.choice(VALUES)
        glyph.word(text, 0, min(1.3 * width, 2.1 * half / len(text)))
    elif random.random() < 0.1:  # the mark of its power rating
        glyph.bar(0, random.choice((0.5 * half, 0.6j * width, 0.6 * width * (1 + 1j))), 0)
    return glyph.rectangle(0, complex(half, width)).ends(-half)


def potentiometer(random: Random) -> Glyph:
    glyph = resistor(random)
    glyph.kind = "potentiometer"
    edge, size = glyph.box.top - random.uniform(0, 0.04), random.uniform(0.14, 0.24)
    tail = 1j * (edge - size - 0.04)
    if random.random() < 0.12:  # a trimmer
        glyph.line(tail, 1j * (edge - 0.08)).bar(1j * (edge - 0.08), 0.12)
    else:
        glyph.arrow(tail, 1j * edge, size, random)
    return glyph.pin(tail, UP)


def capacitor(random: Random) -> Glyph:
    glyph = Glyph("capacitor", {"axis": "level"})
    gap, half = random.uniform(0.05, 0.15), random.uniform(0.15, 0.4)
    weight, form = random.choice((1, 1, 1.6, 2.5)), random.random()
    if form < 0.5:
        glyph.bar(-gap, 1j * half, weight).bar(gap, 1j * half, weight).ends(-gap)
    elif form < 0.7:
        bend = arc(gap + 1.6 * half, 1.6 * half, 142, 218)
        glyph.bar(-gap, 1j * half, weight).line(*bend, weight=weight).ends(-gap)
    else:
        thick = random.uniform(0.035, 0.06)
        glyph.rectangle(-gap - thick, complex(thick, half))
        glyph.rectangle(gap + thick, complex(thick * (form < 0.92), half), filled=True)
        glyph.ends(-gap - 2 * thick, gap)
    if form > 0.55:
        glyph.trim(Glyph("").sign(complex(-gap - 0.25, -0.7 * half), 0.08, plus=True))
    return glyph


def inductor(random: Random) -> Glyph:
    glyph, half = Glyph("inductor", {"axis": "level"}), random.uniform(0.4, 0.62)
    if random.random() < 0.08:
        return glyph.rectangle(0, complex(half, 0.14), filled=True).ends(-half)
    glyph.line(*_coil(half, random.choice((3, 4, 4, 5)), random.random() < 0.3)).ends(-half)
    for core in range(random.choice((0, 0, 0, 0, 1, 2))):
        glyph.bar(1j * (glyph.box.top - 0.09 + 0.02 * core), half)
    return glyph


def transformer(random: Random) -> Glyph:
    glyph, half = Glyph("transformer"), random.uniform(0.45, 0.95)
    coil = _coil(half, random.choice((3, 4, 4, 4, 5, 6)), random.random() < 0.2)
    apart = -coil.imag.min() + random.uniform(0.12, 0.22)
    for side in (LEFT, RIGHT):
        glyph.line(*(side * (apart + coil.imag) + 1j * coil.real))
        taps = (-half, 0, half) if random.random() < 0.45 else (-half, half)
        for tap in taps:
            along = tap and random.random() < 0.12
            glyph.pin(side * apart + 1j * tap, (DOWN if tap > 0 else UP) if along else side)
        if random.random() < 0.2:
            glyph.trim(Glyph("").circle(side * (apart + 0.12) - 0.75j * half, 0.04, filled=True))
    weight = random.choice((1, 1, 1.6))
    for core in random.choice(((), (0,), (-0.05, 0.05), (-0.05, 0.05), (-0.04, 0.04))):
        glyph.bar(core, 1j * half, weight)
    return glyph


def fuse(random: Random) -> Glyph:
    glyph, half = Glyph("fuse", {"axis": "level"}), random.uniform(0.36, 0.52)
    form, width = random.random(), random.uniform(0.12, 0.18)
    if form < 0.65:
        glyph.rectangle(0, complex(half, width))
        if form < 0.5:
            return glyph.bar(0, half, 0).ends(-half)
        return glyph.bar(-0.65 * half, 1j * width).bar(0.65 * half, 1j * width).ends(-half)
    glyph.line(*sine(0, half))
    if form < 0.85:
        glyph.circle(-half - 0.06, 0.06).circle(half + 0.06, 0.06)
        half += 0.12
    return glyph.ends(-half)


def lamp(random: Random) -> Glyph:
    radius = random.uniform(0.36, 0.52)
    glyph = Glyph("lamp", {"axis": "level"}).circle(0, radius).ends(-radius)
    if random.random() < 0.65:
        return glyph.cross(0, radius / math.sqrt(2))
    if random.random() < 0.5:
        return glyph.line(-radius, *arc(0, 0.45 * radius, 180, 360), radius)
    return glyph.line(-radius, *arc(-0.3j * radius, 0.3 * radius, 90, -270), radius)


def voltage_source(random: Random) -> Glyph:
    glyph, radius = _source("voltage_source", random)
    form, turn = random.random(), random.choice((1, 1j, 1j))
    if form < 0.65:
        return glyph.sign(-0.45 * radius, 0.1, True).sign(0.45 * radius, 0.1, False, turn)
    if form < 0.8:
        glyph.bar(0, radius, 0) if form < 0.72 else glyph.line(*sine(0, 0.55 * radius, turn))
        return glyph.trim(Glyph("").sign(-radius - 0.15 - 0.25j, 0.09, plus=True))
    glyph.attributes.clear()
    return glyph.line(*sine(0, 0.55 * radius, turn))


def current_source(random: Random) -> Glyph:
    if random.random() < 0.1:
        glyph = Glyph("current_source", {"facing": "right"}).circle(-0.15, 0.3).circle(0.15, 0.3)
        return glyph.ends(-0.45).trim(Glyph("").arrow(-0.3 + 0.5j, 0.3 + 0.5j, 0.2, random))
    glyph, radius = _source("current_source", random)
    if random.random() < 0.08:
        glyph.attributes.clear()
        return glyph.bar(0, 1j * radius)
    reach = radius * random.uniform(0.5, 0.8)
    return glyph.arrow(-reach, reach, random.uniform(0.18, 0.36), random)


def battery(random: Random) -> Glyph:
    glyph, cells = Glyph("battery", {"facing": "right"}), random.choice((1, 1, 2, 2, 2, 3))
    step, half = random.uniform(0.11, 0.2), random.uniform(0.3, 0.44)
    short, weight = half * random.uniform(0.4, 0.62), random.choice((1, 1, 2, 3))
    for cell in range(cells):
        glyph.bar(2 * cell * step, 1j * half).bar((2 * cell + 1) * step, 1j * short, weight)
    if random.random() < 0.5:
        glyph.trim(Glyph("").sign(-0.2 - 0.25j, 0.08, plus=True))
    return glyph.ends(0, (2 * cells - 1) * step).posed(Pose(shift=(0.5 - cells) * step))


def _source(kind: str, random: Random) -> tuple[Glyph, float]:
    radius = random.uniform(0.36, 0.52)
    glyph = Glyph(kind, {"facing": "right"}).ends(-radius)
    if random.random() < 0.12:  # a dependent one
        return glyph.polygon(*(polar(radius, angle) for angle in (0, 90, 180, 270))), radius
    return glyph.circle(0, radius), radius


def _coil(half: float, turns: int, looped: bool) -> Points:
    if not looped:
        radius = half / turns
        return np.concatenate(
            [arc(radius * (2 * turn + 1) - half, radius, 180, 360) for turn in range(turns)]
        )
    angle = np.linspace(0, (2 * turns - 1) * math.pi, 14 * turns)
    along = angle / angle[-1] * 2 * (half - 0.13) - (half - 0.13) - 0.13 * np.cos(angle)
    return np.asarray(along - 0.17j * np.sin(angle))
