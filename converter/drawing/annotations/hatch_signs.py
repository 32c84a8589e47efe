"""What tells hatching from other evenly spaced lines: shading, dials, stairs, tables and wires."""

import math

import numpy as np

from converter.drawing.annotations.captions import Rows
from converter.drawing.annotations.families import Family
from converter.drawing.annotations.ink import Ink
from converter.drawing.annotations.linework import Linework
from converter.drawing.annotations.plane import off_square, spot

MAX_SQUARE_SLANT = math.radians(5)
MIN_PLAIN_LINES = 7  # with fewer, evenness alone is too likely to be chance
MIN_SQUARE_LINES, MIN_UNBOUNDED_LINES = 6, 12
LANDING_PENS, MIN_LANDING_SHARE = 1.5, 0.68
# Of the strokes' length, that the ink network calls hatched.
MIN_HINT_SHARE, MIN_SEEN_SHARE, MIN_UNBOUNDED_SEEN_SHARE = 0.2, 0.5, 0.9
MAX_SHADING_PENS = 2.5  # between its lines
MAX_LABELS_PER_LINE = 0.25  # more make it a table, or a bundle of named wires
MAX_RULED_SPACING_HEIGHTS = 1.1  # a table's rows are further apart
MAX_RULED_MISFIT = 0.09  # of the spacing. Shading is less even
# The usual stroke's length. Shorter ones are rungs, or treads if they run square to the sheet.
MIN_LENGTH_SPACINGS, MIN_RULED_SPACINGS = 1.2, 6.0


def may_be_hatching(
    family: Family, linework: Linework, rows: Rows, ink: Ink, square: complex
) -> bool:
    if not family.strokes or family.stroke_length < MIN_LENGTH_SPACINGS * family.spacing:
        return False
    seen = _seen_share(family, ink)
    if off_square(family.axis.heading, square) <= MAX_SQUARE_SLANT:
        looks_hatched = seen >= MIN_SEEN_SHARE or _is_close_ruled(family, rows.height)
        if family.lines < MIN_SQUARE_LINES or not looks_hatched:
            return False
        labels = sum(family.area.contains(row.box.centroid) for row in rows.near(family.area, 0))
        if labels > MAX_LABELS_PER_LINE * family.lines:
            return False
    is_plain = family.lines >= MIN_UNBOUNDED_LINES and (
        ink.exact or seen >= MIN_UNBOUNDED_SEEN_SHARE
    )
    is_bounded = is_plain or _landing_share(family, linework, ink.pen) >= MIN_LANDING_SHARE
    return is_bounded and not family.area.is_empty


def needs_an_outline(family: Family, ink: Ink) -> bool:
    """A few even lines may be chance, and close ones may be the even part of a shading."""
    is_close = not ink.exact and family.spacing < MAX_SHADING_PENS * ink.pen
    return family.lines < MIN_PLAIN_LINES or (
        is_close and _seen_share(family, ink) < MIN_HINT_SHARE
    )


def _is_close_ruled(family: Family, text_height: float) -> bool:
    return (
        family.lines >= MIN_PLAIN_LINES
        and family.misfit < MAX_RULED_MISFIT * family.spacing
        and family.spacing < MAX_RULED_SPACING_HEIGHTS * text_height
        and family.stroke_length > MIN_RULED_SPACINGS * family.spacing
    )


def _seen_share(family: Family, ink: Ink) -> float:
    if ink.hatch is None:
        return 0.0
    ends = np.array([piece.ends for piece in family.strokes])
    points = ends[:, :1] + np.diff(ends) * np.linspace(0.2, 0.8, 4)
    lengths = np.abs(np.diff(ends))[:, 0]
    return float(np.average(ink.cover(points, ink.hatch).mean(axis=1), weights=lengths))


def _landing_share(family: Family, linework: Linework, pen: float) -> float:
    """Hatching runs from outline to outline. Shading and ticks end in the open, and wires turn."""
    own = set(family.strokes)
    landings = [
        any(
            other not in own and other.entity is not piece.entity
            for other in linework.near(spot(end), LANDING_PENS * pen)
        )
        for piece in family.strokes
        for end in piece.ends
    ]
    return float(np.mean(landings))
