"""What is left in a row's picture when the ink network has hidden the line work, but not quite."""

from random import Random

import cv2
import numpy as np

from converter.runtime.arrays import Gray

Box = tuple[int, int, int, int]

# Shares of all rows.
STRUCK_SHARE, BITTEN_SHARE, SCRAP_SHARE = 0.05, 0.12, 0.09


def add_leftovers(random: Random, canvas: Gray, box: Box, pen: int) -> None:
    """The capitals fill `box`."""
    left, top, right, bottom = box
    capital = bottom - top
    if random.random() < STRUCK_SHARE:
        _strike(random, canvas, box, pen)
    if random.random() < BITTEN_SHARE:
        for _ in range(random.choice((1, 1, 2))):
            _bite(random, canvas, box, pen)
    for x, outward in (left, -1), (right, 1):
        if random.random() < SCRAP_SHARE:
            middle = complex(x + outward * random.uniform(0.1, 0.4) * capital, top + capital / 2)
            _scrap(random, canvas, middle + 1j * random.gauss(0, 0.2) * capital, capital, pen)


def _strike(random: Random, canvas: Gray, box: Box, pen: int) -> None:
    """A line along the row, solid or dashed, and perhaps hidden away from the letters."""
    left, top, right, bottom = box
    capital = bottom - top
    y = round(top + capital * random.choice((random.gauss(0, 0.08), random.uniform(0.1, 1.05))))
    line = np.zeros_like(canvas)
    dash = round(capital * random.uniform(0.5, 2)) if random.random() < 0.5 else canvas.shape[1]
    thickness = max(1, round(pen * random.uniform(0.4, 1.3)))
    for x in range(random.choice((0, random.randint(left, right))), right, dash + capital // 3):
        cv2.line(line, (x, y), (x + dash, y), 255, thickness)
    if random.random() < 0.5:
        line[cv2.dilate(canvas, np.ones((1, random.randint(2, capital // 3)), np.uint8)) == 0] = 0
    np.maximum(canvas, line, out=canvas)


def _bite(random: Random, canvas: Gray, box: Box, pen: int) -> None:
    """A hidden line takes a sliver of each stroke that it crossed."""
    left, top, right, bottom = box
    rows, columns = canvas.shape
    thickness = max(1, min(round(pen * random.uniform(0.4, 1.3)), (bottom - top) // 8))
    x, y = random.randint(left, right), random.randint(top, bottom)
    lean = random.choice((0, random.randint(-rows, rows)))
    across, along = ((x - lean, 0), (x + lean, rows)), ((0, y), (columns, y))
    start, end = random.choice((across, across, along))
    cv2.line(canvas, start, end, 0, thickness)


def _scrap(random: Random, canvas: Gray, middle: complex, capital: int, pen: int) -> None:
    """Of a dimension's tick or a terminal's ring, at about the height of the row's middle."""
    scrap = np.zeros_like(canvas)
    x, y, reach = round(middle.real), round(middle.imag), round(capital * random.uniform(0.15, 0.4))
    if random.random() < 0.6:
        rise = random.choice((reach, reach, -reach))
        cv2.line(
            scrap, (x - reach, y + rise), (x + reach, y - rise), 255, pen + random.randrange(3)
        )
    else:
        cv2.circle(scrap, (x, y), round(0.7 * reach), 255, max(1, pen - 1))
    for dx, dy in (0, capital), (capital, 0):  # the lines that ran through it
        if random.random() < 0.7:
            cv2.line(scrap, (x - dx, y - dy), (x + dx, y + dy), random.choice((0, 0, 255)), pen)
    np.maximum(canvas, scrap, out=canvas)
