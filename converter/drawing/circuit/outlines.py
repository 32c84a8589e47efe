"""Symbols that have a shape but no size, which the detector cannot learn: boxes and busbars."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import ndimage

from converter.drawing.circuit.canvas import Canvas
from converter.geometry.boxes import Box, centre_of, distance_to, grown, longer_side, window
from converter.page.thickness import depth_map, wide_parts
from converter.runtime.arrays import Mask
from converter.symbols.evidence import Candidate

SMALLEST_BOX_MODULES = 0.9
LEAST_FULLNESS = 0.85  # of the rectangle through a hole's corners; lettering may touch the outline
MOST_FULLNESS = 1.08
SKEW_SHARE = 0.08  # of a box's shorter side, by which opposite ones may differ
SKEW_PIXELS = 2  # on top of that share
LEAST_SIDE_SHARE = 0.55  # of a box's edge, inked in one line
RUN_ON_MODULES = 0.2  # past a corner
RUN_ON_DRAWN_SHARE = 0.9
BUSBAR_PENS = 2.2
SHORTEST_BUSBAR_MODULES = 1.5
SNAP_MODULES = 0.16
SNAP_SHARE = 0.12  # of the box, if that is more
OVERRULED_WEIGHT = 0.6  # a weaker part inside a box is some of its markings
GEOMETRIC_WEIGHT = 0.8


def find_boxes(canvas: Canvas, parts: Sequence[Candidate]) -> Iterator[Candidate]:
    """Rectangles with bare corners and no part on or in them: as a loop of wire they are no use."""
    holes = ndimage.label(~canvas.ink)[0]
    for label, (rows, columns) in enumerate(ndimage.find_objects(holes), 1):
        box = Box(columns.start, rows.start, columns.stop - 1, rows.stop - 1)
        if min(box.right - box.left, box.bottom - box.top) < SMALLEST_BOX_MODULES * canvas.module:
            continue
        on_or_in = [
            part
            for part in parts
            if not distance_to(grown(box, 0.3 * canvas.module), centre_of(part.box))
        ]
        inner = grown(box, -0.15 * canvas.module)
        if not (rows.start and columns.start) or any(
            part.weight > OVERRULED_WEIGHT or distance_to(inner, centre_of(part.box))
            for part in on_or_in
        ):
            continue
        corners = _corners(holes[rows, columns] == label, complex(box.left, box.top))
        if corners and not _runs_on(corners, canvas):
            yield _candidate("box", grown(box, 2 * canvas.pen))


def find_busbars(canvas: Canvas) -> Iterator[Candidate]:
    wide = wide_parts(depth_map(canvas.ink), BUSBAR_PENS * canvas.pen)
    for rows, columns in ndimage.find_objects(ndimage.label(wide)[0]):
        short, long = sorted((rows.stop - rows.start, columns.stop - columns.start))
        if long > max(SHORTEST_BUSBAR_MODULES * canvas.module, 5 * short):
            box = Box(columns.start, rows.start, columns.stop - 1, rows.stop - 1)
            yield _candidate("busbar", grown(box, canvas.pen))


def snapped(box: Box, canvas: Canvas) -> Box:
    """Move each edge to just outside the symbol's own straight side, where it has one.

    A side left outside the box would short the pins that stand on it.
    """
    edges, reach = list(box), max(SNAP_MODULES * canvas.module, SNAP_SHARE * longer_side(box))
    for edge, outward in enumerate((-1, -1, 1, 1)):
        ink = canvas.ink if edge % 2 else canvas.ink.T
        first, last = (box.left, box.right) if edge % 2 else (box.top, box.bottom)
        strip = Box(first, edges[edge] - reach, last, edges[edge] + reach)
        own, wider = window(strip), window(strip._replace(left=first - reach, right=last + reach))
        if not ink[own].size:
            continue
        # A wire that passes goes on beyond the box, though perhaps not quite level.
        passes = ndimage.maximum_filter1d(ink[wider][:, [0, -1]].any(axis=1), round(canvas.pen) + 1)
        is_side = (ink[own].mean(axis=1) > LEAST_SIDE_SHARE) & ~passes
        if is_side.any():
            outermost = own[0].start + np.flatnonzero(is_side)[-(outward > 0)]
            edges[edge] = float(outermost) + outward * max(1.5, 0.04 * canvas.module)
    return Box(*edges)


def _corners(hole: Mask, origin: complex) -> list[complex]:
    """Clockwise from the top left, if the hole is a rectangle."""
    rows = np.flatnonzero(hole.any(axis=1))
    lefts, rights = hole.argmax(axis=1)[rows], hole.shape[1] - 1 - hole[rows, ::-1].argmax(axis=1)
    rim = np.concatenate([lefts + 1j * rows, rights + 1j * rows])
    a, b, c, d = (
        complex(rim[(rim / way).real.argmax()]) for way in (-1 - 1j, 1 - 1j, 1 + 1j, 1j - 1)
    )
    area = abs(b - a) * abs(d - a)
    is_square = (
        area and abs((b - a) - (c - d)) < SKEW_SHARE * min(abs(b - a), abs(d - a)) + SKEW_PIXELS
    )
    is_full = is_square and LEAST_FULLNESS < (rights - lefts).sum() / area < MOST_FULLNESS
    return [origin + corner for corner in (a, b, c, d)] if is_full else []


def _runs_on(corners: list[complex], canvas: Canvas) -> bool:
    """Whether a side goes on past a corner, as wires and the rules of a table do."""
    for index, corner in enumerate(corners):
        ways = [corner - other for other in (corners[index - 1], corners[(index + 1) % 4])]
        for way, other in (ways, ways[::-1]):
            start = corner + canvas.pen * (2 * way / abs(way) + 0.5 * other / abs(other))
            end = start + RUN_ON_MODULES * canvas.module * way / abs(way)
            if canvas.drawn_share(start, end, canvas.pen / 2) > RUN_ON_DRAWN_SHARE:
                return True
    return False


def _candidate(kind: str, box: Box) -> Candidate:
    centre = centre_of(box)
    return Candidate(kind, centre.real, centre.imag, box, GEOMETRIC_WEIGHT, {kind: 1.0})
