"""Thermionic valves from diodes to pentodes, as service sheets and CAD libraries draw them."""

import math
from random import Random

import numpy as np

from tools.synth.diagrams.glyph import DOWN, LEFT, RIGHT, UP, Glyph, Pose, arc


def valve(random: Random) -> Glyph:
    """It is drawn in an envelope of radius 1 with its anode up, and then given its size."""
    glyph, grids = Glyph("valve", {"facing": "up"}), random.choice((0, 1, 1, 1, 1, 2, 2, 3, 3))
    pitch, half = random.uniform(0.2, 0.3), random.uniform(0.35, 0.6)
    inner = pitch * max(grids - 1, 0) / 2 + random.uniform(0.22, 0.42)
    stretch = random.choice((0, 0, 0, 0.25)) * (1 + (grids > 1)) + 0.15 * (inner > 0.6)
    _envelope(glyph, stretch, random)

    def to_envelope(start: complex, way: complex) -> complex:
        aside = start.real if way.imag else max(abs(start.imag) - stretch, 0)
        reach = math.sqrt(1 - aside**2)
        if way.imag:
            return complex(start.real, way.imag * (reach + stretch))
        return complex(way.real * reach, start.imag)

    def lead(start: complex, way: complex) -> None:
        glyph.line(start, to_envelope(start, way), weight=0).pin(to_envelope(start, way), way)

    is_twin = not grids and random.random() < 0.6
    for x in (-0.35, 0.35) if is_twin else (0,):
        lead(_anode(glyph, complex(x, -inner), 0.22 if is_twin else half, random), UP)
    is_zigzag, dashes = random.random() < 0.12, random.choice((3, 3, 4, 5))
    for grid in range(grids):
        y, side = 1j * pitch * ((grids - 1) / 2 - grid), (LEFT, RIGHT)[grid % 2]
        _grid(glyph, y, half + 0.08, dashes, is_zigzag)
        if grid == 2 and random.random() < 0.6:  # the suppressor, tied to the cathode inside
            x = half + 0.2
            glyph.line(y + half, y + x, x + 1j * inner, half + 1j * inner, weight=0)
        else:
            lead(y + side * (half + 0.08), side)
    foot, depth = _cathode(glyph, 1j * inner, half, random), 1 + stretch
    lead(foot, DOWN)
    if random.random() < 0.6 and inner < depth - 0.45:
        _heater(glyph, inner + 0.15, depth, random)
    return glyph.posed(Pose(random.uniform(0.5, 0.95) / (1 + stretch / 2)))


def _envelope(glyph: Glyph, stretch: float, random: Random) -> None:
    """Half of a double valve has an envelope that is open on one side."""
    weight, form = random.choice((1, 1, 1.6)), random.random()
    top, bottom = arc(-1j * stretch, 1, 180, 360), arc(1j * stretch, 1, 0, 180)
    ring = np.concatenate([top, bottom, top[:1]])
    if form < 0.7:
        glyph.line(*ring, weight=weight)
        return
    gap = round(len(ring) * random.uniform(0.15, 0.4))
    middle = random.choice((0.5, 0.5, 0.75)) * len(ring)
    glyph.line(*np.roll(ring, -round(middle + gap / 2))[:-gap], weight=weight)


def _anode(glyph: Glyph, at: complex, half: float, random: Random) -> complex:
    """Returns where its lead starts."""
    form = random.random()
    if form < 0.65:
        glyph.bar(at, half, random.choice((1, 1, 2, 2.5)))
    elif form < 0.85:
        glyph.rectangle(at - 0.08j, complex(half, 0.08), filled=form < 0.72)
        return at - 0.16j
    else:
        glyph.line(at - half + 0.12j, at - half, at + half, at + half + 0.12j)
    return at


def _grid(glyph: Glyph, at: complex, half: float, dashes: int, is_zigzag: bool) -> None:
    if is_zigzag:
        peaks = (at + half * (n / 3.5 - 1) + 0.08j * (-1) ** n for n in range(1, 7))
        glyph.line(at - half, *peaks, at + half)
        return
    for x in np.linspace(-0.8 * half, 0.8 * half, dashes).tolist():
        glyph.bar(at + x, 0.55 * half / dashes)


def _cathode(glyph: Glyph, at: complex, half: float, random: Random) -> complex:
    """Returns where its lead starts."""
    side, weight = random.choice((-1, 1)), random.choice((1, 1, 1.8))
    if random.random() < 0.3:
        half *= 0.8
        bow = arc(0, half, 180, 360)
        glyph.line(*(at + bow.real + 0.6j * (half + bow.imag)), weight=weight)
        return at + side * half + 0.6j * half
    hook = 1j * random.choice((0, 0.1, 0.18))
    glyph.line(at - side * half + hook, at - side * half, at + side * half, weight=weight)
    return at + side * half


def _heater(glyph: Glyph, top: float, depth: float, random: Random) -> None:
    """Its legs lead nowhere, as heaters are wired apart from the rest."""
    half, end = random.uniform(0.14, 0.24), depth + random.choice((0, 0.3, 0.5))
    crown = arc(1j * (top + half), half, 180, 360)
    if random.random() < 0.5:
        crown = np.array([-half + 1j * (top + half), 1j * top, half + 1j * (top + half)])
    glyph.line(-half + 1j * depth, *crown, half + 1j * depth)
    for x in (-half, half) if end > depth else ():
        glyph.trim(Glyph("").line(x + 1j * depth, x + 1j * end, weight=0))
        glyph.word(random.choice("2459"), x - 0.2 + 1j * (depth + 0.25), 0.4)
