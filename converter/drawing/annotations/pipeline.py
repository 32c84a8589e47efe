"""The steps that turn a placed drawing's loose entities into annotations."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from converter.drawing.annotations.boundaries import ClosedShapes
from converter.drawing.annotations.captions import Rows
from converter.drawing.annotations.checking import check_figures
from converter.drawing.annotations.dimensions import find_dimensions
from converter.drawing.annotations.frame import with_frame
from converter.drawing.annotations.hatches import find_hatches
from converter.drawing.annotations.ink import Ink
from converter.drawing.annotations.linework import Linework
from converter.drawing.annotations.outlines import rejoined
from converter.drawing.annotations.plane import unit
from converter.drawing.placement import box_of
from exporters.model.annotations import DIMENSION_LAYER, HATCH_LAYER, Annotation, Hatch, bound
from exporters.model.drawing import Drawing, Entity
from exporters.model.ids import numbered, with_ids
from exporters.model.shapes import Arc, Line, Polyline, Shape, Text
from exporters.stacking import is_tint

# Layers that only say how a stroke looks. Any other, a colour's or a PDF's own, is kept.
PLAIN_LAYERS = {"LINES", "DASHED", "CENTRE", "FILLS", "TEXT", "LETTERING"}
TOLERANCE_PIXELS = 0.25
MIN_SQUARE_COSINE = 0.9  # of four times a line's angle: within 6.5° of level or upright


def annotate(drawing: Drawing, ink: Ink | None = None) -> Drawing:
    """Without `ink` the entities are taken to be exact, as those of a vector file are."""
    if drawing.circuit:  # its arrows and dots are symbols and junctions
        return drawing
    drawing = numbered(drawing)
    aside = _traced_letters(drawing.entities, ink)
    aside |= {e.id for e in drawing.entities if e.layer in drawing.hidden_layers or is_tint(e)}
    shown = [entity for entity in drawing.entities if entity.id not in aside]
    ink = ink or Ink.plotted(replace(drawing, entities=tuple(shown)))
    linework, rows = Linework(shown, TOLERANCE_PIXELS * ink.pixel), Rows(shown)
    square = _square(linework)
    pieces = list(linework)
    found = list(find_dimensions(drawing, rows, linework, ink, square))
    found += find_hatches(linework, rows, ink, square)
    if found:
        labels = [row.entity for row in rows.all if row not in rows.taken]
        untouched = (entity for entity in drawing.entities if entity.id in aside)
        plain = [*untouched, *rejoined(linework, ink.pen, ink.exact), *labels]
        drawing = _with_annotations(drawing, plain, found, ink)
    drawing = check_figures(with_frame(drawing, pieces, ink.pen, square, PLAIN_LAYERS))
    doubts = sorted(drawing.doubts, key=lambda doubt: -doubt.risk)
    return numbered(replace(drawing, doubts=tuple(doubts)))


def _traced_letters(entities: Sequence[Entity], ink: Ink | None) -> set[int]:
    """Where lettering was not read, its strokes are most of the entities, and annotate nothing."""
    if ink is None or ink.lettering is None or any(isinstance(e.shape, Text) for e in entities):
        return set()
    strokes = [each for each in entities if isinstance(each.shape, Line | Arc | Polyline)]
    ends = np.array([_ends(each.shape) for each in strokes], complex).reshape(-1, 2)
    are_letters = ink.cover(ends, ink.lettering).min(axis=1) > 0.5
    return {each.id for each in compress(strokes, are_letters.tolist())}


def _ends(shape: Shape) -> tuple[complex, complex]:
    assert isinstance(shape, Line | Arc | Polyline)
    pieces = shape.pieces if isinstance(shape, Polyline) else [shape]
    return complex(*pieces[0].start), complex(*pieces[-1].end)


def _square(linework: Linework) -> complex:
    """The direction of the sheet's sides: off level on a scan that was not straightened."""
    lines = [piece for piece in linework if isinstance(piece.shape, Line)]
    chords = np.diff(np.array([piece.ends for piece in lines], complex).reshape(-1, 2))[:, 0]
    turns, lengths = np.exp(4j * np.angle(chords)), np.abs(chords)
    return complex(
        unit(complex((turns * lengths**2)[turns.real > MIN_SQUARE_COSINE].sum())) ** 0.25
    )


def _with_annotations(
    drawing: Drawing,
    plain: Sequence[Entity],
    found: Sequence[tuple[Annotation, Sequence[Entity]]],
    ink: Ink,
) -> Drawing:
    entities, annotations = list(plain), []
    closed = ClosedShapes(plain, ink.pen)
    for number, (annotation, members) in enumerate(found, 1):
        if isinstance(annotation, Hatch):
            annotation = replace(annotation, outlines=tuple(map(closed.like, annotation.outlines)))
        main = max(members, key=lambda member: bool(member.width))
        own_layer = HATCH_LAYER if isinstance(annotation, Hatch) else DIMENSION_LAYER
        layer = own_layer if main.layer in PLAIN_LAYERS else main.layer
        entities += [
            replace(e, layer=layer, colour=main.colour, annotation=number) for e in members
        ]
        annotations.append(bound(replace(annotation, id=number), (each.shape for each in members)))
    per_mm = ink.frame.pixels_per_mm
    boxed = [
        each
        if each.box
        else replace(each, box=box_of(ink.frame.shape(each.shape), each.width * per_mm))
        for each in entities
    ]
    kept = {entity.id for entity in boxed}
    doubts = [
        replace(doubt, entities=tuple(each for each in doubt.entities if each in kept))
        for doubt in drawing.doubts
        if not doubt.entities or kept.intersection(doubt.entities)
    ]
    return replace(
        drawing, entities=with_ids(boxed), annotations=tuple(annotations), doubts=tuple(doubts)
    )
