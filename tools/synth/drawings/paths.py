"""Plane figures as polylines of complex points."""

import math

import numpy as np

from converter.runtime.arrays import Floats, Points
from tools.synth.drawings.chance import Chance


def path(*points: complex) -> Points:
    return np.array(points, np.complex128)


def arc(centre: complex, radius: float, start: float = 0, sweep: float = 1) -> Points:
    """Angles are in turns."""
    steps = int(abs(sweep) * min(24 + 12 * radius, 160)) + 4
    turns = start + np.linspace(0, sweep, steps)
    return np.asarray(centre + radius * np.exp(1j * math.tau * turns))


def ellipse(centre: complex, half_width: float, half_height: float) -> Points:
    circle = arc(0, max(half_width, half_height)) / max(half_width, half_height)
    return centre + half_width * circle.real + 1j * half_height * circle.imag


def box(centre: complex, width: float, height: float, radius: float = 0) -> Points:
    radius = min(radius, width / 2, height / 2)
    x, y = width / 2 - radius, height / 2 - radius
    corners = centre + path(x + 1j * y, -x + 1j * y, -x - 1j * y, x - 1j * y)
    if not radius:
        return closed(corners)
    return closed(np.concatenate([arc(at, radius, n / 4, 1 / 4) for n, at in enumerate(corners)]))


def closed(points: Points) -> Points:
    return np.append(points, points[0])


def rounded(points: Points, rounds: int = 3) -> Points:
    """Chaikin's corner cutting."""
    for _ in range(rounds):
        cuts = np.column_stack([3 * points[:-1] + points[1:], points[:-1] + 3 * points[1:]]) / 4
        points = np.concatenate([points[:1], cuts.ravel(), points[-1:]])
    return points


def polygon(chance: Chance, radius: float, corners: int, roughness: float = 0.5) -> Points:
    turns = (np.arange(corners) + [chance.uniform(-0.35, 0.35) for _ in range(corners)]) / corners
    radii = np.array([radius * (1 - roughness * chance.random()) for _ in range(corners)])
    return closed(radii * np.exp(1j * math.tau * turns) * chance.heading())


def blob(chance: Chance, radius: float, corners: int = 7, roughness: float = 0.6) -> Points:
    outline = polygon(chance, radius, corners, roughness)
    join = (outline[0] + outline[1]) / 2
    return rounded(np.concatenate([[join], outline[1:], [join]]))


def stepped(chance: Chance, width: float, height: float) -> Points:
    """The outline of a turned part or a building: steps and chamfers on two sides."""
    sides = []
    for side in (1, -1):
        cuts = sorted(chance.uniform(-0.5, 0.5) for _ in range(chance.randint(0, 4)))
        points = []
        for left, right in zip([-0.5, *cuts], [*cuts, 0.5], strict=True):
            level = 0.5j * height * chance.uniform(0.25, 1)
            chamfer = (right - left) * chance.choice((0, 0, 0, 0.2))
            points += [(left + chamfer) * width + level, right * width + level]
        sides.append(side * path(*points))
    return closed(np.concatenate(sides))


def meander(chance: Chance, length: float, bends: int) -> Points:
    sway = length / bends * chance.uniform(0.2, 1.2)
    along = np.linspace(-length / 2, length / 2, bends + 2)
    return rounded(path(*(x + chance.point(sway) for x in along)))


def distances_along(points: Points) -> Floats:
    return np.concatenate([[0], np.abs(np.diff(points)).cumsum()])


def resampled(points: Points, step: float) -> Points:
    """With points no further apart than `step`, and every corner kept."""
    along = distances_along(points)
    return np.asarray(np.interp(np.union1d(along, np.arange(0, along[-1], step)), along, points))


def dashes(points: Points, pattern: tuple[float, ...]) -> list[Points]:
    """`pattern` holds the lengths of dash and gap in turn."""
    along = distances_along(points)
    ends = np.append(0, np.tile(pattern, int(along[-1] / sum(pattern)) + 1).cumsum()[:-1])
    spans = ends.reshape(-1, 2)
    spans = spans[spans[:, 0] <= along[-1]]
    stations = spans[:, :1] + np.diff(spans) * np.linspace(0, 1, 6)
    return list(np.interp(stations, along, points))
