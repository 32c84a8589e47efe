"""Machine parts and their dimensions. Each motif fills about `reach` round the origin."""

import numpy as np

from tools.synth.drawings import wording
from tools.synth.drawings.drafter import Drafter
from tools.synth.drawings.paths import arc, blob, box, ellipse, path, polygon, stepped


def dimension(d: Drafter, length: float, extension: float) -> None:
    """From the origin along the x axis. A short one has a short figure."""
    chance, style = d.chance, d.style
    is_tight = length < 2.5 * style.arrow_length + 1
    overrun = 2 * style.arrow_length if is_tight else 0.5 * (style.terminator != "arrow")
    d.thin(*(path(x - 0.6j * np.sign(extension), x + 1j * extension) for x in (0, length)))
    rows = [wording.number(chance) if length > 3.5 else str(round(chance.scale(1, 99)))]
    if chance.odds(0.5):
        d.write(rows[0], length / 2 - 1j * style.lift, fixed=True)
        if chance.odds(0.25):
            d.write(wording.number(chance), length / 2 + 1j * style.lift)
        d.thin(path(-overrun, length + overrun))
    else:
        if chance.odds(0.35):
            rows.append(chance.choice((wording.number(chance), d.phrase(1, 2))))
        writer = d.at(length / 2)
        is_turned = abs(d.unit.imag) > abs(d.unit.real) and chance.odds(0.7)
        writer = writer.at(0, 1j * -np.sign(d.unit.imag)) if is_turned else writer
        widths = writer.write_rows(rows, -0.5j * style.leading * (len(rows) - 1))
        room = len(rows) * style.leading if is_turned else max(widths)
        stop = max((length - room) / 2 - chance.uniform(-0.05, 0.6), 0)
        d.thin(path(-overrun, stop), path(length - stop, length + overrun))
        is_tight = is_tight or stop < style.arrow_length
        if is_tight:
            d.thin(path(-2 * style.arrow_length, 0), path(length, length + 2 * style.arrow_length))
    for x, outward in ((0, -1), (length, 1)):
        if style.terminator == "arrow":
            d.arrowhead(x, -outward if is_tight else outward)
        elif style.terminator == "tick":
            d.line(x + path(-0.3 + 0.3j, 0.3 - 0.3j))
        elif style.terminator == "dot":
            d.dot(x)
        else:
            d.thin(arc(x, 0.22))


def dimensions(d: Drafter, reach: float) -> None:
    """Chains of them, one above another."""
    d = d.at(0, d.chance.choice((1, 1, -1j, -1j, d.chance.heading())))
    pitch = d.chance.uniform(1.8, 4.5)
    for level in range(d.chance.randint(1, 4)):
        x = -reach
        while x < 0.6 * reach:
            length = d.chance.scale(1.3, 2 * reach + 2)
            dimension(d.at(complex(x, (level - 1) * pitch)), length, d.chance.scale(0.6, 7))
            x += length


def tight_chain(d: Drafter, reach: float) -> None:
    """Builders' dimensions, whose figures hardly fit between bold ticks."""
    chance = d.chance
    d, pen, tick = d.at(0, chance.choice((1, 1, -1j))), d.any_pen(), chance.uniform(0.2, 0.5)
    tick_pen, rise = chance.choice((pen, d.style.thick)), chance.uniform(0.3, 2.5)
    is_broken, form = chance.odds(0.35), chance.choice(("#", "##", "1#", "#.##", "#'-#\""))
    for y in 1j * chance.uniform(2.2, 4) * (np.arange(chance.randint(1, 3)) - 1):
        x = -reach
        while x < reach:
            text = wording.filled_in(chance, chance.choice((form, form, "#", "##")))
            length = 0.75 * len(text) + chance.choice((chance.uniform(-0.3, 1), chance.scale(1, 6)))
            middle, lift = y + x + length / 2, 1j * d.style.lift * (not is_broken)
            room = d.write(text, middle - lift, fixed=True) + chance.uniform(0, 0.8)
            stop = max(length - room, 0) / 2 if is_broken else length / 2
            d.line(y + x + path(0, stop), y + x + length - path(0, stop), pen=pen)
            d.line(y + x + path(-1j * rise, 1j * chance.uniform(0.5, 3)), pen=pen)
            d.line(y + x + tick * path(-1 + 1j, 1 - 1j), pen=tick_pen)
            x += length


def hole(d: Drafter, radius: float, kind: int) -> None:
    """The kinds that look most like figures."""
    if kind != 0:
        d.line(ellipse(0, radius * 0.7, radius) if kind == 7 else arc(0, radius))
    if kind in (0, 1, 2):
        arm = radius * (0.5 if kind == 2 else 1.5)
        d.thin(path(-arm, arm), path(-1j * arm, 1j * arm))
    if kind == 3:
        d.thin(arc(0, 1.5 * radius, 0.05, d.chance.choice((0.8, 1))))
    if kind == 4:
        d.dot(0, 1.6)
    if kind == 9:  # the head of a screw
        d.line(arc(0, 2.4 * radius), 2.3 * radius * np.exp(1j * np.pi / 3 * np.arange(7)))
        d.thin(*(3 * radius * path(-way, way) for way in (1, 1j)))
    if kind == 8:
        d.line(1.5 * radius * np.exp(1j * np.pi / 3 * np.arange(7)))


def hole_pattern(d: Drafter, reach: float) -> None:
    chance = d.chance
    radius, kind = max(chance.scale(0.2, 1.1), 1.2 * d.pen_width), chance.randrange(10)
    pitch = radius * chance.scale(6 if kind == 9 else 2.5, 8)
    d = d.at(0, chance.quarter())
    count = min(int(reach / pitch) + 1, 8)
    for row in range(chance.randint(1, 4)):
        y = 1j * (row - 1) * pitch * chance.choice((1, 1, 1.6))
        for x in range(-count, count):
            if chance.odds(0.92):
                hole(d.at(x * pitch + y), radius, kind)
        if chance.odds(0.25):
            d.dashed(path(y - reach, y + reach), chain=True)
    if chance.odds(0.6):
        d.line(box(0.5j * pitch, (2 * count + 2) * pitch, 6 * pitch, chance.choice((0, 1))))
    d.leader(0, chance.heading() * chance.uniform(3, 8), [wording.number(chance), d.phrase()])


def flange(d: Drafter, reach: float) -> None:
    chance, radius = d.chance, reach * d.chance.uniform(0.4, 1)
    if chance.odds(0.3):
        d.fill_somehow(arc(0, radius), arc(0, radius * chance.uniform(0.3, 0.85)))
    for _ in range(chance.randint(1, 4)):
        d.any_line(
            arc(0, radius * chance.uniform(0.15, 1), chance.random(), chance.choice((1, 1, 0.4)))
        )
    d.dashed(arc(0, 0.7 * radius), chain=chance.odds(0.6))
    count, size, kind = (
        chance.randint(3, 10),
        radius * chance.uniform(0.05, 0.14),
        chance.randrange(10),
    )
    for spoke in np.exp(2j * np.pi * np.arange(count) / count):
        hole(d.at(0.7 * radius * spoke, spoke), max(size, 1.2 * d.pen_width), kind)
    for axis in (1, 1j):
        d.dashed(1.15 * radius * path(-axis, axis), chain=True)
    way = chance.heading()
    d.leader(radius * way, (radius + chance.uniform(2, 5)) * way, [wording.number(chance)])


def section(d: Drafter, reach: float) -> None:
    chance = d.chance
    width, height = reach * chance.uniform(0.8, 1.9), reach * chance.uniform(0.3, 1.3)
    d = d.at(0, chance.choice((1, 1, -1j)))
    outline = stepped(chance, width, height)
    bore = [box(0, 0.8 * width, 0.2 * height, chance.choice((0, 9)))] * chance.odds(0.4)
    d.fill_somehow(outline, *bore)
    for corner in outline[:-1]:
        if chance.odds(0.35):
            d.any_line(path(corner, corner.conjugate()))
    d.dashed(path(-0.6 * width, 0.6 * width), chain=True)
    if chance.odds(0.7):
        dimension(d.at(complex(-width / 2, -height / 2 - 2.5)), width, 2.2)
    if chance.odds(0.6):
        dimension(d.at(complex(width / 2 + 3, height / 2), -1j), height, -2.6)


def plate(d: Drafter, reach: float) -> None:
    chance = d.chance
    outline = chance.choice(
        (
            box(0, 1.8 * reach, reach * chance.uniform(0.3, 1.6), chance.scale(0.2, 6)),
            blob(chance, reach),
            polygon(chance, reach, chance.randint(3, 7)),
        )
    )
    holes = [arc(chance.point(0.2 * reach), reach * chance.uniform(0.05, 0.2))] * chance.odds(0.6)
    d.fill_somehow(outline, *holes)
    for _ in range(chance.randint(0, 3)):
        tip = chance.choice(list(outline))
        rows = [chance.choice((d.phrase(), wording.tag(chance), wording.character(chance)))]
        d.leader(tip, tip * (1 + chance.uniform(2, 5) / abs(tip)) + chance.point(1), rows)


def graduated_scale(d: Drafter, reach: float) -> None:
    """A dial or a rule. Its ticks look like rows of ones."""
    chance = d.chance
    radius, pitch = reach * chance.scale(0.8, 12), d.pen_width * chance.uniform(2, 6)
    d = d.at(0, chance.heading()).at(1j * radius)
    spokes = -1j * np.exp(1j * np.arange(-reach, reach, pitch) / radius)
    ticks = [s * path(radius, radius - (0.8 if n % 5 else 1.4)) for n, s in enumerate(spokes)]
    d.thin(radius * spokes, *ticks)
    for spoke in spokes[::10]:
        d.write(wording.tag(chance), spoke * (radius - 2.3), heading=1j * spoke)


def shading(d: Drafter, reach: float) -> None:
    """Close parallel lines: a patent's shade lines, a thread, a spring, a stack of plates."""
    chance = d.chance
    d = d.at(0, chance.choice((1, 1j, chance.heading())))
    half, x = reach * chance.scale(0.1, 1), -reach * chance.uniform(0.2, 0.8)
    end, growth, lean = -x, chance.choice((1, 1, 1.15)), chance.choice((0, 0, 0.3))
    pitch, is_ragged = d.pen_width * chance.uniform(1.5, 4), chance.odds(0.4)
    if chance.odds(0.7):
        d.line(box(0, 2 * end, 2 * half))
    while x < end:
        foot = half * (chance.uniform(-0.5, 1) if is_ragged else 1)
        d.thin(path(x - 1j * half, x + lean + 1j * foot))
        x, pitch = x + pitch * (chance.scale(0.8, 4) if is_ragged else 1), pitch * growth


def angle(d: Drafter, reach: float) -> None:
    chance = d.chance
    d, sweep = d.at(0, chance.heading()).at(-reach / 2), chance.uniform(0.06, 0.3)
    way = np.exp(2j * np.pi * sweep)
    d.line(1.3 * reach * path(1, 0, way), pen=d.any_pen())
    d.thin(arc(0, reach, 0, sweep))
    d.arrowhead(reach, -1j)
    d.arrowhead(reach * way, 1j * way)
    d.write(wording.number(chance), (reach + 1) * way**0.5, heading=1j * way**0.5)


def clutter(d: Drafter, reach: float) -> None:
    """The small parts of an assembly, each about as large as a letter."""
    chance, reach = d.chance, min(reach, 7) * d.chance.uniform(0.5, 1)
    for _ in range(chance.randint(6, 36)):
        width, height = chance.scale(0.4, 5), chance.scale(0.4, 2.5)
        shape = chance.choice(
            (
                box(0, width, height),
                box(0, width, height, height / 3),
                arc(0, height / 2),
                arc(0, height, chance.random(), chance.uniform(0.2, 0.6)),
                path(-width, width),
                path(-width, 0, 1j * height),
                stepped(chance, width, height),
            )
        )
        here = d.at(
            chance.point(reach), chance.quarter() if chance.odds(0.85) else chance.heading()
        )
        pen, step = d.any_pen(), width * chance.uniform(1, 1.6)
        for copy in range(chance.choice((1, 1, 1, 2, 4))):
            if chance.odds(0.5):
                here.erase(shape + copy * step)
            here.line(shape + copy * step, pen=pen)
        if chance.odds(0.07) and min(width, height) > 4 * d.pen_width:
            here.solid(box(0, width, height))


MOTIFS = (
    *(dimensions, dimensions, hole_pattern, hole_pattern, flange, section, section),
    *(plate, graduated_scale, shading, angle, clutter, clutter),
)
