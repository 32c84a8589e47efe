"""Upright boxes, and arithmetic on them."""

import math
from collections.abc import Iterable
from typing import NamedTuple


class Box(NamedTuple):
    """Edges in pixels, y down. Pixel (row r, column c) has its centre at x = c, y = r."""

    left: float
    top: float
    right: float
    bottom: float


def centre_of(box: Box) -> complex:
    return complex(box.left + box.right, box.top + box.bottom) / 2


def size_of(box: Box) -> complex:
    return complex(box.right - box.left, box.bottom - box.top)


def longer_side(box: Box) -> float:
    return max(box.right - box.left, box.bottom - box.top)


def area_of(box: Box) -> float:
    return max(0.0, box.right - box.left) * max(0.0, box.bottom - box.top)


def around(centre: complex, size: complex) -> Box:
    near, far = centre - size / 2, centre + size / 2
    return Box(near.real, near.imag, far.real, far.imag)


def grown(box: Box, margin: float) -> Box:
    return Box(box.left - margin, box.top - margin, box.right + margin, box.bottom + margin)


def union(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def common(one: Box, other: Box) -> Box:
    """Its edges are crossed where the two do not meet."""
    return Box(*map(max, one[:2], other[:2]), *map(min, one[2:], other[2:]))


def overlap(one: Box, other: Box) -> float:
    """Intersection over union."""
    shared = area_of(common(one, other))
    return shared and shared / (area_of(one) + area_of(other) - shared)


def covered(one: Box, other: Box) -> float:
    """The share of the smaller box that lies in the larger."""
    shared = area_of(common(one, other))
    return shared and shared / min(area_of(one), area_of(other))


def gap_between(one: Box, other: Box) -> float:
    size = size_of(common(one, other))
    return math.hypot(min(size.real, 0), min(size.imag, 0))


def distance_to(box: Box, point: complex) -> float:
    return gap_between(box, around(point, 0))


def holds(box: Box, point: complex) -> bool:
    return box.left <= point.real <= box.right and box.top <= point.imag <= box.bottom


def window(box: Box) -> tuple[slice, slice]:
    """The rows and columns whose centres lie in the box."""
    left, top = (max(0, math.ceil(edge)) for edge in box[:2])
    right, bottom = (max(0, math.floor(edge) + 1) for edge in box[2:])
    return slice(top, bottom), slice(left, right)
