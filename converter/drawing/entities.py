"""Turn the table of pieces into entities, still in the scan's pixels."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from converter.drawing.curves.smooth import SmoothCurve
from converter.drawing.dashes.line_types import Pattern
from converter.drawing.fills.outlines import FLATTEST_SWEEP, xy
from converter.drawing.fitting.curves import Curve, along_of, centre_of, point_at
from converter.drawing.fitting.pens import sort_into_pens
from converter.drawing.fitting.routes import follow, links_between
from converter.drawing.fitting.sketch import Sketch, lengths_of
from converter.drawing.joints.junctions import FREE, Joints
from converter.drawing.layer_names import CHAIN_LAYER, DASHED_LAYER, FILL_LAYER, SOLID_LAYER
from converter.runtime.arrays import Floats, Indices
from exporters.model.drawing import Entity
from exporters.model.shapes import Arc, Circle, Dot, Fill, Line, Polyline, Shape

HIDDEN_BOW_WIDTHS = 0.35
# Junctions and a wavering hand bow a line further than that, but turn it little.
SHALLOW_SWEEP, HIDDEN_SHALLOW_BOW_WIDTHS = 0.6, 0.75
SURE_PEN_WIDTHS = 10  # a piece this long shows its pen
PEN_STEP_LOG_RATIO = 0.3  # between the widths of two pens


def list_entities(
    sketch: Sketch,
    joints: Joints,
    patterns: Sequence[Pattern],
    curves: Sequence[SmoothCurve],
    fills: Sequence[Fill],
    widths: Floats,
) -> tuple[list[Entity], Indices]:
    """The entities, numbered from 1, and for each piece the id of the entity that draws it."""
    pieces, lengths = sketch.pieces, lengths_of(sketch.pieces)
    used = pieces["alive"].copy()
    for curve in curves:
        used[curve.pieces] = True
    pens = np.zeros(len(pieces))
    pens[used] = sort_into_pens(widths[used], lengths[used])
    # 1 for a piece as good as the sheet's ink allows; a half at twice the tolerance.
    trust = 1 / (1 + (pieces["error"] / sketch.noise.tolerance) ** 2)

    entity_of = np.zeros(len(pieces), np.int64)

    def entity(shape: Shape, members: list[int]) -> Entity:
        main = max(members, key=lengths.item)
        pattern = pieces["pattern"].item(main)
        dashes = patterns[pattern] if pattern >= 0 else ()
        layer = (SOLID_LAYER, DASHED_LAYER, CHAIN_LAYER)[min(len(dashes) // 2, 2)]
        width = (pieces["width"] if isinstance(shape, Dot) else pens).item(main)
        return Entity(
            shape, layer, width, dashes, min(map(trust.item, members)), id=entity_of.item(main)
        )

    entities = [Entity(fill, FILL_LAYER, id=number) for number, fill in enumerate(fills, 1)]
    smooth = ((curve.shape, curve.pieces.tolist()) for curve in curves)
    for shape, members in chain(_shapes(sketch, joints, pens), smooth):
        entity_of[members] = len(entities) + 1
        entities.append(entity(shape, members))
    return entities, entity_of


def _shapes(sketch: Sketch, joints: Joints, pens: Floats) -> Iterator[tuple[Shape, list[int]]]:
    pieces, points = sketch.pieces, joints.points.tolist()
    curves: list[Curve] = pieces[["anchor", "heading", "curvature"]].tolist()
    spans = pieces["span"].ravel().tolist()
    chords = np.abs(joints.points[::2] - joints.points[1::2])
    whole = pieces["alive"] & pieces["closed"]
    whole |= pieces["alive"] & (chords == 0) & (lengths_of(pieces) * pieces["curvature"] > 5)
    for index in np.flatnonzero(whole).tolist():
        yield Circle(xy(centre_of(curves[index])), 1 / curves[index][2]), [index]

    rest = pieces["alive"] & ~whole
    lone = (joints.mates.reshape(-1, 2) == FREE).all(axis=1)
    dots = rest & lone & (np.maximum(chords, lengths_of(pieces) - pieces["width"]) < 0.5 * pens)
    for index in np.flatnonzero(dots).tolist():
        yield Dot(xy((points[2 * index] + points[2 * index + 1]) / 2)), [index]

    # A bow that hides within its own stroke is the ink's roughness, unless it is a fillet.
    sweeps = lengths_of(pieces) * pieces["curvature"]
    hidden = np.where(sweeps < SHALLOW_SWEEP, HIDDEN_SHALLOW_BOW_WIDTHS, HIDDEN_BOW_WIDTHS)
    bent = lengths_of(pieces) * sweeps / 8 > hidden * pieces["width"]
    bent |= joints.tangent.reshape(-1, 2).any(axis=1) & (pieces["curvature"] > 0)

    def piece_from(end: int) -> Line | Arc:
        curve, start, finish = curves[end // 2], points[end], points[end ^ 1]
        if bent[end // 2]:
            first = along_of(curve, start, spans[end])
            sweep = (along_of(curve, finish, spans[end ^ 1]) - first) * curve[2]
            middle = point_at(curve, first + sweep / curve[2] / 2)
            # A shared end may lie a little off the circle; the arc's middle must not follow it.
            if start != middle != finish:
                through = 2 * cmath.phase((finish - middle) / (middle - start))
                sweep = through if abs(through - sweep) < 1 else sweep
            if FLATTEST_SWEEP < abs(sweep) < math.tau - FLATTEST_SWEEP:
                return Arc(xy(start), xy(finish), sweep)
        return Line(xy(start), xy(finish))

    strokes = rest & ~dots & (chords > 0)
    for route in follow(_same_pen(sketch, links_between(joints.points, strokes), pens), strokes):
        parts = tuple(map(piece_from, route))
        yield Polyline(parts) if len(parts) > 1 else parts[0], [end // 2 for end in route]


def _same_pen(sketch: Sketch, links: Indices, pens: Floats) -> Indices:
    """Cut the links between pieces that were plainly not drawn in one go."""
    pieces, own, other = sketch.pieces, np.arange(len(links)) // 2, links // 2
    sure = lengths_of(pieces) > SURE_PEN_WIDTHS * pieces["width"]
    ratio = pieces["width"][own] / pieces["width"][other]
    differ = (
        (pens[own] != pens[other])
        & sure[own]
        & sure[other]
        & (np.abs(np.log(ratio)) > PEN_STEP_LOG_RATIO)
    )
    return np.where(differ | (pieces["pattern"][own] != pieces["pattern"][other]), -1, links)
