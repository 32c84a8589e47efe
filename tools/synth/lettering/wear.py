"""What lies round a row on a sheet, and what copying and scanning do to it."""

from functools import cache
from random import Random
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from converter.runtime.arrays import Floats32, Gray

NOISE_SHAPE = (256, 4096)
SMALLEST_CAPITAL_PIXELS = 4.8


def add_clutter(random: Random, canvas: Gray, box: tuple[int, int, int, int], pen: int) -> None:
    """Line work beside and across the row, whose capitals fill `box`."""
    left, top, right, bottom = box
    rows, columns = canvas.shape
    capital = bottom - top

    def near(low: float, high: float) -> int:
        return round(random.uniform(low, high) * capital)

    def line(*ends: tuple[int, int]) -> None:
        thickness = max(1, round(pen * random.uniform(0.3, 1.2)))
        cv2.line(canvas, ends[0], ends[1], random.choice((255, 255, 170)), thickness)

    if random.random() < 0.2:
        y = bottom + near(0.0, 0.4)
        line((random.choice((0, left)), y), (random.choice((columns, right)), y + near(-0.1, 0.1)))
    if random.random() < 0.08:
        y = top - near(0.05, 0.4)
        line((0, y), (columns, y + near(-0.1, 0.1)))
    for x, outward in (left, -1), (right, 1):
        kind, x = random.random(), x + outward * near(0.1, 0.45)
        if kind < 0.09:
            line((x, 0), (x + near(-0.15, 0.15), rows))
        elif kind < 0.15:
            y = top + near(0, 1)
            line((x, y), (x + outward * capital, y + near(-1, 1) * random.randrange(2)))
    if right - left < 4 * capital and random.random() < 0.08:
        axes = (right - left) // 2 + near(0.25, 0.6), near(0.75, 1.2)
        cv2.ellipse(canvas, ((left + right) // 2, (top + bottom) // 2), axes, 0, 0, 360, 255, pen)
    for _ in range(random.choices((0, 1, 2), (87, 10, 3))[0]):
        x, lean = random.randrange(columns), near(-2.5, 2.5) * random.randrange(2)
        line((x - lean, 0), (x + lean, rows))
    if random.random() < 0.02:
        lean, tone = near(1, 2.5) * random.choice((-1, 1)), random.randrange(110, 255)
        hatch = np.zeros_like(canvas)
        for x in range(-2 * rows, columns + 2 * rows, near(0.45, 1.0)):
            cv2.line(hatch, (x, 0), (x + lean, rows), tone, max(1, pen // 3))
        np.maximum(canvas, hatch, out=canvas)


def add_shapes(random: Random, canvas: Gray, capital: int, pen: int) -> None:
    """Geometry that is easily taken for lettering: holes, centre marks, arrowheads and dashes."""
    rows, columns = canvas.shape
    kind, radius, y = random.randrange(5), round(capital * random.uniform(0.3, 0.6)), rows // 2
    for x in range(radius + pen, columns, round(radius * random.uniform(2.4, 4))):
        if kind == 0:
            cv2.circle(canvas, (x, y), radius, 255, pen)
        if kind <= 1:
            cv2.drawMarker(canvas, (x, y), 255, cv2.MARKER_CROSS, 3 * radius, max(pen // 2, 1))
        elif kind == 2:
            cv2.rectangle(canvas, (x - radius, y - radius), (x + radius, y + radius), 255, pen)
        else:
            corners = [(x + random.randint(-rows, rows), random.randint(-9, rows)) for _ in "abc"]
            cv2.polylines(canvas, [np.array(corners, np.int32)], kind == 3, 255, pen)


def scanned(
    random: Random,
    canvas: Gray,
    capital: float,
    size: tuple[int, int],
    least: float = SMALLEST_CAPITAL_PIXELS,
) -> Gray:
    """Dark on light, at `size`. The canvas has white ink, and capitals of `capital` pixels."""
    ink: NDArray[Any] = canvas.astype(np.float32) * np.float32(1 / 255)
    if random.random() < 0.55:  # a copy of a copy: strokes swell and blot, or thin and break
        ink = cv2.GaussianBlur(ink, (0, 0), capital * random.uniform(0.025, 0.075))
        level = random.triangular(0.22, 0.88, 0.55) * cv2.mean(ink, canvas)[0]
        grain = _noise(random, ink, random.choice((1, 2, 5))) * random.uniform(0, 0.3) * level
        ink = np.clip((ink + grain - level) * random.uniform(5, 14) + 0.5, 0, 1)
    if random.random() < 0.07:  # toner that has flaked off
        ink *= np.clip(random.uniform(1.2, 2.6) + 2 * _noise(random, ink, 2), 0, 1)
    if random.random() < 0.2:  # pencil, or a dry ribbon
        ink *= np.clip(0.8 + _noise(random, ink, random.choice((1, 5))) * 0.25, 0.1, 1)
    pixels = random.choice((random.uniform(least, 11), random.uniform(9, 24), 24))
    rows, columns = ink.shape
    seen = max(round(columns * pixels / capital), 2), round(rows * pixels / capital)
    ink = cv2.resize(cv2.GaussianBlur(ink, (0, 0), 0.4 * capital / pixels), seen)
    if pixels > 11 and random.random() < 0.3:  # a bilevel scan
        ink = (ink > float(ink.max()) * random.uniform(0.3, 0.55)).astype(np.float32)
    elif random.random() < 0.4:
        ink = cv2.GaussianBlur(ink, (0, 0), random.uniform(0.3, 0.2 + 0.05 * pixels))
    ink /= max(float(ink.max()), 0.2)
    if random.random() < 0.5:
        ink += _noise(random, ink, random.choice((0, 0, 1, 5))) * random.uniform(0, 0.07)
    gray = np.clip(random.uniform(215, 280) - ink * random.uniform(170, 290), 0, 255)
    gray = gray.astype(np.uint8)
    if random.random() < 0.25:
        _, packed = cv2.imencode(".jpg", gray, (cv2.IMWRITE_JPEG_QUALITY, random.randint(25, 80)))
        gray = np.asarray(cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE))
    return np.asarray(cv2.resize(gray, size, interpolation=cv2.INTER_CUBIC), np.uint8)


def _noise(random: Random, like: NDArray[Any], grain: int) -> Floats32:
    rows, columns = like.shape
    top, left = random.randrange(NOISE_SHAPE[0] - rows), random.randrange(NOISE_SHAPE[1] - columns)
    return _noise_field(grain)[top : top + rows, left : left + columns]


@cache
def _noise_field(grain: int) -> Floats32:
    """Cutting from one field is far cheaper than making noise for each row."""
    field = np.random.default_rng(grain).standard_normal(NOISE_SHAPE, np.float32)
    blurred = cv2.GaussianBlur(field, (0, 0), grain) if grain else field
    return np.asarray(blurred / blurred.std(), np.float32)
