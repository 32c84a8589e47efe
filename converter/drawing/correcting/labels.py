"""Labels that are reworded, and labels that take the place of strokes."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from exporters.errors import UsageError
from exporters.model.drawing import Entity, Rect
from exporters.model.outline import reach
from exporters.model.shapes import Dot, Point, Shape, Text
from exporters.spelling import one_line
from exporters.typeface import stretch

DESCENDING = frozenset("gjpqy")
DESCENDER_SHARE = 0.22  # of a row's full height, where a letter hangs below the baseline
LEAST_ROW_ASPECT = 1.8  # strokes that are no longer than this show no direction
LETTER_MARGIN_HEIGHTS = 0.25  # by which a letter's strokes may stand out of their row
MAX_LETTER_WIDTH_HEIGHTS = 1.5
LEVEL_DEGREES = 6  # a row that is this near to level or upright is taken to be so


def words(text: str, what: str = "A label") -> str:
    if not (plain := one_line(text).strip()):
        raise UsageError(f"{what} cannot be empty. Type something.")
    return plain


def reworded(label: Text, text: str) -> Text:
    """It covers the same ink, unless its letters would be stretched out of their shape."""
    kept = replace(label, text=text)
    change = stretch(kept) / stretch(label)
    return kept if 2 / 3 <= change <= 3 / 2 else replace(kept, width=label.width / change)


def unread_letters(label: Entity, entities: Iterable[Entity], pixel: float) -> list[Entity]:
    """The strokes of a letter's size within a label's row, which its missing letters left."""
    row, box = label.shape, label.box
    if not isinstance(row, Text) or box is None:
        return []
    margin, turn = LETTER_MARGIN_HEIGHTS * row.height, cmath.rect(1, -row.angle)

    def is_letter(shape: Shape) -> bool:
        level = np.array([complex(*at) - complex(*row.at) for at in reach(shape, pixel)]) * turn
        across, up = level.real + margin, level.imag + margin
        return bool(
            min(across.min(), up.min()) >= 0
            and across.max() <= row.width + 2 * margin
            and up.max() <= row.height + 2 * margin
            and np.ptp(across) <= MAX_LETTER_WIDTH_HEIGHTS * row.height
        )

    return [
        each
        for each in entities
        if each.box and overlap(each.box, box)
        if not (each.annotation or each.symbol or each.net or isinstance(each.shape, Text))
        if is_letter(each.shape)
    ]


def overlap(one: Rect, other: Rect) -> bool:
    return all(
        one[n] <= other[n] + other[n + 2] and other[n] <= one[n] + one[n + 2] for n in (0, 1)
    )


def covered(entities: Sequence[Entity], area: Sequence[Point]) -> list[Shape]:
    """What a new label should lie over."""
    if not entities and not area:
        raise UsageError("Select the strokes of the lettering first.")
    return [*map(Dot, area)] or [entity.shape for entity in entities]


def label_over(shapes: Sequence[Shape], text: str, angle: float | None, pixel: float) -> Text:
    points = np.array([complex(*point) for shape in shapes for point in reach(shape, pixel)])
    angle = _direction(points) if angle is None else angle
    level = points * cmath.rect(1, -angle)
    width, height = float(np.ptp(level.real)), float(np.ptp(level.imag))
    if height < pixel:
        raise UsageError("Those strokes have no height. Select all the strokes of the lettering.")
    below = DESCENDER_SHARE * height * (not DESCENDING.isdisjoint(text))
    start = complex(level.real.min(), level.imag.min() + below) * cmath.rect(1, angle)
    return Text(text, (start.real, start.imag), height - below, max(width, pixel), angle)


def _direction(points: np.ndarray) -> float:
    """That in which the points make the thinnest band. Drafters read from below or the right."""
    degrees = np.arange(-90 + LEVEL_DEGREES + 1, 90 + LEVEL_DEGREES + 1)
    turned = points[:, None] * np.exp(-1j * np.radians(degrees))
    best = int(np.ptp(turned.imag, axis=0).argmin())
    if np.ptp(turned[:, best].real) < LEAST_ROW_ASPECT * np.ptp(turned[:, best].imag):
        return 0.0
    square = 90 * round(degrees[best] / 90)
    return math.radians(square if abs(degrees[best] - square) <= LEVEL_DEGREES else degrees[best])
