"""Lettering that stands on any kind of sheet. Each motif fills about `reach` round the origin."""

import numpy as np

from tools.synth.drawings import wording
from tools.synth.drawings.drafter import Drafter
from tools.synth.drawings.paths import arc, box, path, rounded


def paragraph(d: Drafter, reach: float) -> None:
    chance = d.chance
    d = d.at(0, chance.choice((1, 1, 1, 1, -1j)))
    words = max(2, int(reach / 2))
    count = chance.randint(2, max(2, min(int(reach), 9)))
    rows = [d.phrase(words - 1, words) for _ in range(count)]
    if chance.odds(0.3):
        rows = [f"{n + 1}. {row}" for n, row in enumerate(rows)]
    size = chance.uniform(0.7, 1.1)
    top = -0.5j * count * d.style.leading * size
    width = max(d.write_rows(rows, top - reach, 1, size))
    d.erase(box(width / 2 - reach - 0.7j, width + 1, count * d.style.leading * size + 1))


def title(d: Drafter, reach: float) -> None:
    chance, size = d.chance, d.chance.scale(1.1, max(1.2, min(3.5, 60 / abs(d.unit))))
    half = d.write(d.phrase(1, 3), 0, size=size, fixed=True) / 2
    for n in range(chance.choice((0, 1, 1, 2))):
        d.line(path(-half, half) + 1j * size * (d.style.lift + 0.25 * n), pen=d.any_pen())
    d.write(d.phrase(1, 3), 1j * min(1.5 * size + 1, reach))


def table(d: Drafter, reach: float) -> None:
    chance = d.chance
    d, pitch = d.at(0, chance.choice((1, 1, 1, -1j))), chance.scale(1.25, 3.2)
    edges = [-reach]
    while edges[-1] < reach:
        edges.append(edges[-1] + chance.scale(1.6, 12))
    levels = 1j * pitch * (np.arange(chance.randint(2, 7)) - 3)
    d.erase(box((edges[0] + edges[-1]) / 2 + levels.mean(), np.ptp(edges), np.ptp(levels.imag)))
    d.line(*(path(edges[0], edges[-1]) + y for y in levels), pen=d.any_pen())
    d.line(*(levels[[0, -1]] + x for x in edges), pen=d.any_pen())
    for left, width in zip(edges, np.diff(edges), strict=False):
        for y in levels[1:] - 1j * min(pitch / 2, d.style.lift + 0.2):
            short = wording.tag(chance) if width > 3 else wording.character(chance)
            text = d.phrase(1, 1) if width > 7 else wording.name(chance) if width > 5 else short
            if chance.odds(0.8):
                d.write(text, left + y + chance.uniform(0.2, 0.7), align=1, fixed=True)


def framed(d: Drafter, reach: float) -> None:
    """Balloons, datum letters and tolerance frames."""
    chance = d.chance
    for _ in range(chance.randint(1, 4)):
        here, is_round = d.at(chance.point(reach)), chance.odds(0.5)
        text = wording.tag(chance) if is_round or chance.odds(0.4) else wording.number(chance)
        width = here.write(text, 0, fixed=True) + chance.scale(0.35, 1.5)
        height = chance.scale(1.35, 2.3)
        frame = arc(0, max(width, height) / 2 + 0.1) if is_round else box(0, width, height)
        here.erase(frame)
        here.line(frame)
        if is_round:
            way = chance.heading()
            here.thin(way * path(abs(frame[0]), abs(frame[0]) + chance.uniform(1, 6)))
        elif chance.odds(0.4):
            sign = -(width + height) / 2
            here.line(box(sign, height, height), arc(sign, 0.35), sign + path(-0.55, 0.55))
            here.line(sign + path(-0.55j, 0.55j))


def reference_numerals(d: Drafter, reach: float) -> None:
    """As in patents: lone figures on the ends of leaders, wherever there is a little room."""
    chance = d.chance
    heading, size = chance.choice((1, 1, 1, -1j, chance.heading())), chance.scale(0.8, 1.8)
    for _ in range(chance.randint(3, 8)):
        at, way = chance.point(reach), chance.heading()
        text = chance.choice((wording.character(chance), str(chance.randint(1, 30))))
        clear = max(d.write(text, at, heading=heading, size=size), size) * chance.uniform(0.5, 0.9)
        length = chance.uniform(1.5, 6)
        bend = clear + length / 2 + chance.point(length / 5) * chance.odds(0.5)
        d.thin(at + way * rounded(path(clear, bend, clear + length)))


def zones(d: Drafter, reach: float) -> None:
    """The lone letters and figures of a sheet's border, or of its sections and grid lines."""
    chance, size = d.chance, d.chance.scale(0.8, 2)
    way, half, pitch = chance.choice((1, 1j)), size * chance.uniform(0.7, 1.8), chance.scale(3, 12)
    is_ruled = chance.odds(0.6)
    if is_ruled:
        d.line(*(way * (path(-2 * reach, 2 * reach) + side * half) for side in (1j, -1j)))
    for along in np.arange(-reach, reach, size * pitch):
        d.write(wording.character(chance), way * along, size=size, fixed=True)
        if is_ruled:
            d.line(way * (along + size * pitch / 2 + half * path(-1j, 1j)))
        else:
            pointer = way * (along + size * (path(-0.5, 0.5, -0.8j, -0.5) - 0.9j))
            d.line(pointer)
            if chance.odds(0.5):
                d.solid(pointer)


def terminals(d: Drafter, reach: float) -> None:
    """Rings and contacts on the ends of wires, with their names close beside them."""
    chance, pitch = d.chance, d.chance.scale(2, 6)
    radius, way = max(chance.scale(0.15, 0.4), 1.2 * d.pen_width), chance.choice((1j, -1j, 1))
    side, gap = chance.sign(), chance.uniform(0.05, 0.5)
    words = chance.choice((wording.name, wording.tag, wording.character))
    for along in np.arange(-reach, reach, pitch):
        at = 1j * way * along
        d.line(arc(at, radius), at + way * path(radius, chance.uniform(2, 7)))
        if chance.odds(0.3):
            d.line(at - way * path(0.3 + 0.9j, 2, 5))
        lift = -1j * d.style.lift * (way == 1)
        d.write(words(chance), at + lift + side * (radius + gap), align=side, fixed=True)


def overprinted(d: Drafter, reach: float) -> None:
    """Labels that a program has put on walls, hidden lines and the swings of doors."""
    chance = d.chance
    d = d.at(0, chance.choice((1, 1, -1j)))
    for y in 1j * np.arange(-reach, reach, chance.uniform(3, 7)):
        for level in range(chance.randint(1, 2)):
            d.any_line(
                y
                + path(-reach, reach)
                + 1j * (level * chance.uniform(0.5, 1.3) + chance.uniform(-0.7, 0.6))
            )
        for x in np.arange(-reach, reach, chance.uniform(5, 12)):
            text = chance.choice((wording.number(chance), wording.name(chance), d.phrase(1, 2)))
            half = d.write(text, x + y, size=chance.uniform(0.75, 1), fixed=True) / 2
            side = x + y + chance.sign() * (half + chance.uniform(-0.6, 0.4))
            if chance.odds(0.5):
                d.line(side + path(-1j * chance.uniform(0, 3), 1.5j), pen=d.any_pen())
            elif chance.odds(0.5):
                d.thin(arc(side - 3, 3, -0.02, 0.25))


def limits(d: Drafter, reach: float) -> None:
    """Like figures in tight stacks."""
    chance, form = d.chance, d.chance.choice(("#.###", ".###", ".##", "##.##"))
    for _ in range(chance.randint(2, 5)):
        at = chance.point(reach)
        rows = [wording.filled_in(chance, form), wording.filled_in(chance, form), d.phrase(1, 2)]
        d.leader(at + chance.heading() * chance.uniform(2, 5), at, rows[: chance.randint(2, 3)])


def loose_words(d: Drafter, reach: float) -> None:
    chance = d.chance
    for _ in range(chance.randint(2, 7)):
        text = chance.choice((wording.number, wording.name, wording.character, wording.tag))(chance)
        heading = chance.choice((1, 1, 1, 1, -1j, chance.heading()))
        at, size = chance.point(reach), chance.scale(0.7, 1.7)
        d.write(text if chance.odds(0.75) else d.phrase(), at, heading=heading, size=size)
        if len(text) < 3 and chance.odds(0.5):
            way = chance.heading()
            d.thin(at + way * path(1.1 * size, size + chance.uniform(2, 6)))


MOTIFS = (paragraph, paragraph, title, table, table, framed, limits, loose_words, zones, terminals)
