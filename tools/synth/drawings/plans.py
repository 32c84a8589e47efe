"""Floor plans and maps. Each motif fills about `reach` round the origin."""

from itertools import pairwise

import numpy as np

from tools.synth.drawings import wording
from tools.synth.drawings.drafter import Drafter
from tools.synth.drawings.mechanical import clutter, dimensions
from tools.synth.drawings.paths import arc, blob, box, ellipse, meander, path, polygon, stepped


def room(d: Drafter, reach: float) -> None:
    chance = d.chance
    width, height = reach * chance.uniform(1, 2), reach * chance.uniform(0.8, 2)
    wall = min(d.pen_width * chance.scale(2, 12), reach / 4)
    walls = box(0, width + 2 * wall, height + 2 * wall), box(0, width, height)
    if wall > 5 * d.pen_width:
        d.fill_somehow(*walls)
    else:
        d.line(*walls, pen=d.any_pen())
    for turn in (1, 1j, -1, -1j):
        along, out = (width, height) if turn.real else (height, width)
        side = d.at(0, turn).at(complex(chance.uniform(-0.3, 0.3) * along, (out + wall) / 2))
        span = min(chance.scale(1, 5), along / 3)
        if chance.odds(0.75):
            side.erase(box(0, span, wall + 3 * d.pen_width))
            if chance.odds(0.55):
                side.thin(np.append(-span / 2, arc(-span / 2, span, -0.25, 0.25)))
            else:
                side.thin(box(0, span, wall), path(-span / 2, span / 2))
    d.write_rows([d.phrase(1, 1), wording.number(chance)][: chance.randint(1, 2)], 0)
    for _ in range(chance.randint(0, 4)):
        furniture(
            d.at(chance.point(0.35 * min(width, height)), chance.quarter()), chance.scale(0.5, 2)
        )


def furniture(d: Drafter, size: float) -> None:
    chance = d.chance
    d, kind = d.at(0, max(size, 4 * d.pen_width)), chance.randrange(6)
    seat = chance.choice((box(0, 0.7, 0.7), box(0, 0.7, 0.7, 0.25), arc(0, 0.35, -0.1, 0.7)))
    back = [seat, path(-0.4 + 0.45j, 0.4 + 0.45j)][: chance.randint(1, 2)]
    if kind == 0:
        count = chance.randint(4, 12)
        radius = 0.16 * count + 0.3
        d.thin(arc(0, radius - 0.45))
        for spoke in np.exp(2j * np.pi * np.arange(count) / count):
            d.at(1j * radius * spoke, spoke).thin(*back)
    elif kind == 1:
        count = chance.randint(1, 6)
        if chance.odds(0.7):
            d.thin(box(0, count + 0.2, 1.2))
        for turn in (1, -1):
            for x in range(count):
                d.at(0, turn).at(x - (count - 1) / 2 + 1.1j).thin(*back)
    elif kind == 2:
        for x in 1.5 * np.arange(chance.randint(1, 4)):
            d.thin(box(x - 0.75j, 0.9, 0.35), ellipse(x, 0.38, 0.55), arc(x, 0.12))
    elif kind == 3:
        for x in 1.4 * np.arange(chance.randint(1, 4)):
            corners = box(x, 1.4, 0.9)
            d.thin(corners, corners[[0, 2]], corners[[1, 3]][: chance.choice((1, 2, 2))])
    elif kind == 4:
        d.thin(box(0, 1.6, 1.6), *(arc(0.4 * (1 + 1j) * 1j**n, 0.25) for n in range(4)))
    else:
        d.thin(box(0, 1.5, 3), box(0, 1.1, 2.6, 0.5), arc(0.9j, 0.1))


def furnishings(d: Drafter, reach: float) -> None:
    for _ in range(d.chance.randint(2, 6)):
        furniture(d.at(d.chance.point(reach), d.chance.quarter()), d.chance.scale(0.6, 2))


def repeated_fittings(d: Drafter, reach: float) -> None:
    """Seats, pins, pads, windows or slots: rows of like shapes, with the rhythm of a word."""
    chance = d.chance
    d = d.at(0, chance.quarter())
    width, height = (max(chance.scale(0.3, 2), 2.5 * d.pen_width) for _ in range(2))
    frame = box(0, width, height, chance.choice((0, 0, 0.2, 9)))
    extras = (
        path(0.5j * height, 0.5j * height + 1j * chance.uniform(0.4, 2)),
        path(-width / 2, width / 2) + 0.3j * height,
        box(0, width / 2, height / 2),
        box(0.7j * height, 1.2 * width, 0.4 * height),
        0.3 * path(-width + 1j * height, width - 1j * height),
        arc(0, min(width, height) / 4),
    )
    shapes = [frame[: chance.choice((4, 999, 999))], *chance.sample(extras, chance.randint(0, 3))]
    pitch, pen = width * chance.uniform(1, 2.2), d.any_pen()
    is_filled = chance.odds(0.12) and min(width, height) > 3.5 * d.pen_width
    for row in range(chance.randint(1, 3)):
        level = 1j * (row - 1) * (2 * height + 0.5)
        for x in np.arange(-reach, reach * chance.uniform(0, 1), pitch)[:16]:
            d.line(*(x + level + shape for shape in shapes), pen=pen)
            if is_filled:
                d.solid(x + level + frame)
        if chance.odds(0.5):
            d.line(path(-reach, reach) + level - 1j * height * chance.choice((0.5, 0.8)))


def stairs_or_tiles(d: Drafter, reach: float) -> None:
    chance = d.chance
    d, pitch = d.at(0, chance.quarter()), max(chance.scale(0.5, 2.5), 3 * d.pen_width)
    steps, half = pitch * np.arange(-chance.randint(2, 6), 5), chance.uniform(0.2, 0.7) * reach
    d.thin(*(path(x - 1j * half, x + 1j * half) for x in steps))
    d.line(box(steps.mean(), np.ptp(steps), 2 * half))
    if chance.odds(0.5):
        d.thin(*(steps[[0, -1]] + 1j * y for y in np.arange(-half, half, pitch)))
        d.write(d.phrase(1, 1), 0, fixed=True)
    else:
        d.thin(steps[[0, -1]] + 0j)
        d.arrowhead(steps[-1], 1)


def trees(d: Drafter, reach: float) -> None:
    chance = d.chance
    kind = chance.randrange(7)
    for _ in range(chance.randint(1, 5)):
        tree, radius = d.at(chance.point(0.8 * reach)), chance.scale(0.7, 7)
        count = int(radius * chance.uniform(8, 22))
        spokes = [chance.heading() for _ in range(count)]
        if kind == 0:
            tree.thin(
                *(radius * s * path(chance.uniform(0, 0.7), chance.uniform(0.8, 1)) for s in spokes)
            )
        elif kind >= 5:
            needle, spread = chance.scale(0.1, 0.7), chance.scale(0.08, 0.5)
            for spoke in (chance.heading() for _ in range(3 * count)):
                root, lean = radius * chance.random() ** spread, chance.point(0.6 * (kind - 5))
                tree.thin(spoke * (root + path(0, needle * chance.scale(0.5, 2) * (1 + lean))))
        elif kind == 1:
            tree.thin(blob(chance, radius, count, chance.uniform(0.15, 0.5)), arc(0, 0.15))
        elif kind == 2:
            leaves = (
                blob(chance, chance.uniform(0.2, 0.5), 4)[: chance.randint(20, 50)] for _ in spokes
            )
            tree.thin(
                *(leaf + radius * chance.random() ** 0.4 * chance.heading() for leaf in leaves)
            )
        elif kind == 3:
            scrawl = [radius * s * chance.uniform(0.4, 1) for s in spokes]
            tree.thin(*(at + meander(chance, 0.9, 2) * chance.heading() for at in scrawl))
        else:
            turns = np.arange(count // 2 + 4) / (count // 2 + 4)
            lobe = np.pi * radius / len(turns)
            tree.thin(*(arc(radius * np.exp(2j * np.pi * t), lobe, t - 0.25, 0.5) for t in turns))
            tree.dot(0)


def stipple(d: Drafter, reach: float) -> None:
    """Concrete, sand or foam."""
    chance = d.chance
    width, height = reach * chance.uniform(0.8, 2), reach * chance.uniform(0.15, 0.8)
    d = d.at(0, chance.quarter())
    d.line(box(0, width, height))
    for _ in range(min(int(width * height * chance.uniform(0.5, 3)), 150)):
        at = complex(width * chance.uniform(-0.47, 0.47), height * chance.uniform(-0.45, 0.45))
        grain = polygon(chance, 0.3, 3) if chance.odds(0.08) else path(0, chance.point(0.06))
        d.line(at + grain)


def parcels(d: Drafter, reach: float) -> None:
    chance = d.chance
    d = d.at(0, chance.heading())
    d.fill_somehow(stepped(chance, reach * chance.uniform(0.6, 1.6), reach))
    d.write(wording.tag(chance), chance.point(1), heading=abs(d.unit) / d.unit, fixed=True)
    corners, pen = polygon(chance, 1.4 * reach, chance.randint(4, 7), 0.3), d.any_pen()
    d.line(corners, pen=pen)
    stone = max(chance.uniform(0.15, 0.45), 1.5 * d.pen_width)
    for start, end in pairwise(corners):
        d.erase(arc(start, stone))
        d.thin(arc(start, stone))
        way = (end - start) / abs(end - start)
        if chance.odds(0.5):
            d.write(
                wording.number(chance), (start + end) / 2 - 1j * way * d.style.lift, heading=way
            )


def roads(d: Drafter, reach: float) -> None:
    """Or contours, or the grain of wood."""
    chance = d.chance
    d, course = d.at(0, chance.heading()), meander(chance, 3 * reach, chance.randint(1, 9))
    pitch = chance.scale(0.5, 4)
    for n in range(chance.randint(1, 5)):
        d.any_line(course * (1 + 0.04 * n) + 1j * pitch * n)
    d.write(d.phrase(1, 2), chance.point(1) - 1.5j, size=chance.uniform(0.9, 1.6))
    if chance.odds(0.3):
        d.thin(*(path(at, at + 1j * (0.6 + n % 2 * 0.6)) for n, at in enumerate(course[::2])))


def spot_marks(d: Drafter, reach: float) -> None:
    """Levels, survey points, a scale bar."""
    chance = d.chance
    for _ in range(chance.randint(1, 7)):
        here, kind = d.at(chance.point(reach)), chance.randrange(6)
        if kind <= 1:
            here.dot(0, chance.scale(1.2, 8))
        elif kind == 2:
            here.thin(path(-0.6, 0.6), path(-0.6j, 0.6j))
        elif kind == 3:
            here.line(path(0, -0.5 - 0.8j, 0.5 - 0.8j, 0), path(-1, 1))
        elif kind == 4:
            here.thin(arc(0, 0.6), path(-0.9, 0.9), path(-0.9j, 0.9j))
            here.solid(*(np.append(0, arc(0, 0.6, start, 0.25)) for start in (0, 0.5)))
        else:
            here.thin(box(3, 8, 5 * d.pen_width))
            here.solid(*(box(x, 2, 5 * d.pen_width) for x in (0, 4)))
        if chance.odds(0.5):
            here.write(wording.number(chance), 1 - 1.2j, align=1)


MOTIFS = (
    *(room, room, room, furnishings, stairs_or_tiles, trees, trees, stipple),
    *(parcels, parcels, roads, spot_marks, repeated_fittings, dimensions, dimensions, clutter),
)
