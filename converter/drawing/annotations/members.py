"""Take from the line work the strokes that draw an annotation."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from converter.drawing.annotations.ink import Ink
from converter.drawing.annotations.linework import Linework, Piece
from converter.drawing.annotations.plane import Axis, path, slant_between, spot, vertices
from converter.drawing.annotations.terminators import Terminator
from exporters.model.drawing import Entity
from exporters.model.shapes import Arc, Circle, Fill, Line, Shape

MAX_SLANT = math.radians(6)
ON_LINE_PENS = 1.2
MAX_SCRAP_PENS = 2.5  # a cut leaves nothing shorter behind
MIN_STUB_DIAMETERS = 1.3  # of the dot that an extension line runs through


def take_along(start: complex, end: complex, linework: Linework, ink: Ink) -> list[Entity]:
    """What lies on a straight line between two points."""
    axis, length, taken = Axis.through(start, end), abs(end - start), []
    slack = ON_LINE_PENS * ink.pen
    for piece in linework.near(path(start, end), slack):
        local = axis.local(vertices(piece.geometry))
        low, high = float(local.real.min()), float(local.real.max())
        if min(high, length) - max(low, 0) < min(high - low, length, 4 * ink.pen) / 2:
            continue
        is_line = isinstance(piece.shape, Line)
        if is_line and slant_between(piece.heading, axis.heading) < MAX_SLANT:
            first, last = sorted(piece.axis.local(point).real for point in (start, end))
            taken.append(linework.take_part(piece, first, last, MAX_SCRAP_PENS * ink.pen))
        elif abs(local.imag).max() < slack and low > -slack and high < length + slack:
            taken.append(linework.take(piece))
    return taken


def take_overshoot(
    tip: complex, outward: complex, limit: float, linework: Linework, pen: float
) -> list[Entity]:
    """The short stub by which a dimension line passes its last tick."""
    axis = Axis(tip, outward)
    return [
        linework.take(piece)
        for piece in linework.near(spot(tip), pen)
        if isinstance(piece.shape, Line)
        and piece.length < limit
        and all(
            abs(axis.local(end).imag) < pen and axis.local(end).real > -pen for end in piece.ends
        )
    ]


def take_around(
    vertex: complex, arrows: Sequence[Terminator], linework: Linework, ink: Ink
) -> list[Entity]:
    """The arc of an angle, with its tails, but not the circle of a part that it lies on."""
    radius = sum(abs(arrow.at - vertex) for arrow in arrows) / 2
    ring = spot(vertex).buffer(radius, 32).boundary.buffer(2 * ink.pen + 0.03 * radius)
    first, last = (arrow.at - vertex for arrow in arrows)
    sweep = cmath.phase(last / first) % math.tau

    def belongs(piece: Piece) -> bool:
        turns = np.angle((vertices(piece.geometry) - vertex) / first) % math.tau
        at_a_head = any(piece.geometry.dwithin(each.footprint, ink.pen) for each in arrows)
        return isinstance(piece.shape, Line | Arc) and (at_a_head or bool(turns.max() < sweep))

    return [linework.take(piece) for piece in linework.within(ring) if belongs(piece)]


def take_terminators(
    terminators: Iterable[Terminator], linework: Linework, ink: Ink
) -> dict[Terminator, list[Entity]]:
    """Traced lumps give way to clean heads and dots. A shared one is in the result once."""
    distinct: list[Terminator] = []
    for each in terminators:
        if each.size and not any(_coincide(each, other) for other in distinct):
            distinct.append(each)
    areas = [each.footprint.buffer(1.2 * ink.pen, 2) for each in distinct]
    whole = shapely.union_all(areas)  # two heads that meet are traced as one lump or cross
    shapely.prepare(whole)
    drawn = {}
    for terminator, area in zip(distinct, areas, strict=True):
        is_open = terminator.kind == "open arrow"
        pieces = [
            piece
            for piece in linework.near(terminator.footprint, ink.pen * (0.5 if ink.exact else 1.2))
            if (whole if is_open or isinstance(piece.shape, Fill) else area).covers(piece.geometry)
            and not _is_extension_stub(piece, terminator)
        ]
        is_ring = any(isinstance(piece.shape, Circle) for piece in pieces)
        entities = [linework.take(piece) for piece in pieces]
        if not ink.exact and terminator.kind in ("arrow", "dot") and not is_ring:
            entities = [Entity(terminator.as_fill(), confidence=round(terminator.score, 3))]
        drawn[terminator] = entities
    return drawn


def uncut(strokes: Sequence[Entity]) -> list[Entity]:
    """A line and its tails are taken one by one, but were drawn in one go."""
    whole: list[Entity] = []
    for stroke in strokes:
        for index, other in enumerate(whole):
            if line := _run_on(other.shape, stroke.shape):
                whole[index] = replace(other, shape=line, box=None)
                break
        else:
            whole.append(stroke)
    return whole


def _run_on(one: Shape, other: Shape) -> Line | None:
    if not (isinstance(one, Line) and isinstance(other, Line)):
        return None
    if len(far := sorted({one.start, one.end} ^ {other.start, other.end})) != 2:
        return None
    lengths = (math.dist(each.start, each.end) for each in (one, other))
    return Line(*far) if math.isclose(math.dist(*far), sum(lengths), rel_tol=1e-6) else None


def in_one_pen(entities: Sequence[Entity], ink: Ink) -> list[Entity]:
    """A worn line may have been taken for dashes, and a thin one traced with a bold outline."""
    width = min((each.width for each in entities if each.width), default=0)
    return [each if ink.exact else replace(each, dashes=(), width=width) for each in entities]


def _is_extension_stub(piece: Piece, terminator: Terminator) -> bool:
    is_line = isinstance(piece.shape, Line)
    return (
        terminator.kind == "dot" and is_line and piece.length > MIN_STUB_DIAMETERS * terminator.size
    )


def _coincide(one: Terminator, other: Terminator) -> bool:
    return abs(one.at - other.at) < one.size / 2 and abs(one.heading - other.heading) < 1
