"""Which way each row runs, and by that, which way up the sheet was scanned."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from converter.drawing.ink.layers import TextRow
from converter.drawing.lettering.crops import Patch, crop_row, framed, length_of
from converter.text import Reading, glance

SQUARE = math.pi / 2
LEAN = math.radians(12)  # rows this far past upright are still read from the right
SNAP_ANGLE = math.radians(1.0)
SNAP_HEIGHTS = 0.3  # a row's end may also be this far off the sheet's axis
MAX_LONE_LENGTH = 1.25  # heights: so short a row may as well run across itself
UPRIGHT_WEIGHT, MIN_LETTERS_TO_TURN = 0.6, 3
# How much better, in sure letters, a row must read to be taken in a less likely way.
TURN_COST, UPSIDE_DOWN_COST, UPRIGHT_COST = 0.3, 1.1, 0.25


def squared(rows: Sequence[TextRow]) -> list[TextRow]:
    """Rows that nearly follow the sheet's axes are made to."""
    if not rows:
        return []
    angles = np.array([math.remainder(cmath.phase(row.heading), SQUARE) for row in rows])
    weights = np.array([length_of(row) ** 2 for row in rows]) * (np.abs(angles) < LEAN) + 1e-9
    skew = float(np.quantile(angles, 0.5, weights=weights, method="inverted_cdf"))
    skew = skew if abs(skew) < LEAN else 0.0
    return [
        _turned(row, skew - angle)
        if abs(angle - skew) < SNAP_ANGLE + math.atan(SNAP_HEIGHTS / length_of(row))
        else row
        for row, angle in zip(rows, angles.tolist(), strict=True)
    ]


def directed(rows: Sequence[TextRow], patches: Sequence[Patch]) -> tuple[list[TextRow], int]:
    """Each row the way that it reads best, and the sheet's clockwise quarter turns."""
    tried = []
    letters = np.zeros(4)
    for row, patch in zip(rows, patches, strict=True):
        ways = _ways(row, patch)
        merits = [_merit(each) for each in glance([crop_row(patch, way) for way in ways])]
        tried.append(list(zip(ways, merits, strict=True)))
        letters[_quarter(ways[int(merits[1] > merits[0])])] += abs(merits[0] - merits[1])
    scores = letters + UPRIGHT_WEIGHT * np.roll(letters, 1)
    quarters = int(scores.argmax()) if scores.max() > scores[0] + MIN_LETTERS_TO_TURN else 0
    chosen = [
        max(ways, key=lambda way: way[1] - _cost(way[0], row, quarters))[0]
        for row, ways in zip(rows, tried, strict=True)
    ]
    return chosen, quarters


def _ways(row: TextRow, patch: Patch) -> list[TextRow]:
    ways = [row, _turned(row, math.pi)]
    ink = [blot.pixels for blot in patch.blots if blot.is_lettering]
    if length_of(row) < MAX_LONE_LENGTH and ink:
        points = framed(row, np.concatenate(ink))
        height, length = (
            float(np.ptp(side)) * row.height + 1 for side in (points.real, points.imag)
        )
        if height > row.height / 2:
            middle, half = (row.start + row.end) / 2, 0.5j * row.heading * length
            across = replace(row, start=middle - half, end=middle + half, height=height)
            ways += [across, _turned(across, math.pi)]
    return ways


def _turned(row: TextRow, angle: float) -> TextRow:
    middle, half = (row.start + row.end) / 2, (row.end - row.start) / 2 * cmath.rect(1, angle)
    return replace(row, start=middle - half, end=middle + half)


def _quarter(row: TextRow) -> int:
    return round(cmath.phase(row.heading) / SQUARE) % 4


def _merit(reading: Reading) -> float:
    return sum(each.confidence**2 for each in reading.letters if each.character[0].isalnum())


def _cost(way: TextRow, found: TextRow, quarters: int) -> float:
    """Drafters letter a sheet to be read from its foot or from its right-hand edge."""
    is_usual = math.cos(cmath.phase(way.heading) - quarters * SQUARE + LEAN) > 0
    is_as_found = (way.heading / found.heading).real > 0.5
    is_level = _quarter(way) == quarters
    return (
        TURN_COST * (not is_as_found)
        + UPSIDE_DOWN_COST * (not is_usual)
        + UPRIGHT_COST * (not is_level)
    )
