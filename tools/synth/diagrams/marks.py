"""Grounds, supplies, terminals and the other marks that are not parts."""

from random import Random

from tools.synth.diagrams.glyph import DOWN, LEFT, UP, Glyph, arc


def ground(random: Random) -> Glyph:
    glyph, form = Glyph("ground").pin(0, UP), random.random()
    half = random.uniform(0.2, 0.34)
    depth = 1j * half * random.uniform(0.8, 1.3)
    if form < 0.45:
        return glyph.polygon(-half, half, depth, filled=form < 0.04)
    if form < 0.8:
        bars = random.choice((3, 3, 3, 4))
        for bar in range(bars):
            glyph.bar(0.85 * depth * bar / (bars - 1), half * (1 - bar / (bars - 0.3)))
        return glyph
    if form < 0.88:
        return glyph.bar(0, half, 3)
    for foot in (-half, 0, half):  # the chassis
        glyph.line(foot, foot + 0.7 * depth - 0.12)
    return glyph.bar(0, half)


def supply(random: Random) -> Glyph:
    glyph, form = Glyph("supply").pin(0, DOWN), random.random()
    half = random.uniform(0.11, 0.18)
    tip = -1j * half * random.uniform(1.4, 2.1)
    if form < 0.4:
        return glyph.line(0, tip, weight=0).line(-half, tip, half)
    if form < 0.75:
        return glyph.polygon(-half, tip, half, filled=form < 0.68)
    return glyph.line(0, -0.1j, weight=0).bar(-0.1j, 1.8 * half, random.choice((1, 2)))


def terminal(random: Random) -> Glyph:
    glyph = Glyph("terminal").pin(0, LEFT)
    form = random.random()
    if form < 0.4:
        radius = random.uniform(0.07, 0.14)
        return glyph.circle(radius, radius)
    if form < 0.7:  # a connector's pin, with its number inside
        radius, straight = random.uniform(0.17, 0.26), random.choice((0, 0.25, 0.35))
        glyph.polygon(*arc(radius, radius, 90, 270), *arc(radius + straight, radius, -90, 90))
        number = random.choice(("108", "246", "37") if straight else ("3", "8", "A"))
        return glyph.word(number, radius + straight / 2, radius)
    length, half = random.uniform(0.4, 1.2), 1j * random.uniform(0.12, 0.22)
    if length > 0.8:
        glyph.word(random.choice(("IN", "OUT", "CLK", "A0")), 0.58 * length, 1.15 * half.imag)
    return glyph.polygon(0, 0.2 - half, length - half, length + half, 0.2 + half)


def hop(random: Random) -> Glyph:
    radius = random.uniform(0.1, 0.2)
    glyph = Glyph("hop").line(*arc(0, radius, 180, 360), weight=0).ends(-radius)
    return glyph.line(-1j * radius, 0.05j, weight=0).pin(-1j * radius, UP).pin(0.05j, DOWN)


def no_connect(random: Random) -> Glyph:
    return Glyph("no_connect").cross(0, random.uniform(0.09, 0.15)).pin(0, LEFT)
