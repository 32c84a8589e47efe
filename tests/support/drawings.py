"""A drawing that holds every kind of shape."""

import math
from dataclasses import astuple

from exporters.model.drawing import Chain, Doubt, Drawing, Entity, Segment, Source
from exporters.model.shapes import Arc, Circle, Dot, Ellipse, Fill, Line, Polyline, Spline, Text

SLOT = Polyline(
    (
        Line((20, 60), (50, 60)),
        Arc((50, 60), (50, 70), math.pi),
        Line((50, 70), (20, 70)),
        Arc((20, 70), (20, 60), math.pi),
    )
)
PLATE = Polyline.through((100, 10), (130, 10), (130, 30), (100, 30), (100, 10))
OUTLINES = (
    Line((10, 10), (90, 12.5)),
    Arc((10, 20), (30, 40), -math.pi / 2),
    Arc((40, 25), (46, 25), 5.0),
    Circle((75, 35), 12),
    Ellipse((100, 70), (15, 8), 0.4),
    Ellipse((130, 65), (-4, 12), 0.5, 0.3, 4.0),
    Spline(((10, 80), (20, 95), (30, 70), (40, 82), (45, 88), (55, 92), (70, 80))),
    SLOT,
    Polyline.through((100, 40), (110, 50), (120, 40), (135, 48)),
    Polyline.through((60, 60), (75, 58), (70, 72), (60, 60)),
)
GEOMETRY = Drawing(
    (150, 100),
    (
        *(Entity(shape, width=0.5) for shape in OUTLINES),
        Entity(Dot((140, 90)), width=0.7),
        Entity(Line((55, 35), (95, 35)), "DASHED", 0.25, (8, 1, 1.5, 1)),
        Entity(Line((10, 52), (90, 52)), "DASHED", 0.35, (3, 1.5)),
        Entity(Fill((PLATE, Circle((115, 20), 7), Circle((115, 20), 3))), "FILLS"),
    ),
)
LABELS = (
    Entity(Text("Ø20 ±0.1", (80, 88), 3.5, 22), "TEXT", confidence=0.9, box=(1, 2, 3, 4)),
    Entity(Text("R5", (145, 20), 3.5, 6, math.pi / 2), "TEXT"),
)
EVERYTHING = Drawing(
    GEOMETRY.size,
    GEOMETRY.entities + LABELS,
    source=Source("plan.png", 1, (1772, 1181), 300.0, turned=0.4),
    doubts=(Doubt("a blot", (3, 4)),),
    chains=(Chain((5, 6), "0012", "000101"),),
    segments=(Segment(((1, 2), (3, 4)), 2.5),),
)


def drawn(drawing):
    """All the geometry that .gks promises to keep, layer by layer, as one flat list."""
    entities = [entity for layer in drawing.layers.values() for entity in layer]
    kept = [
        (type(e.shape).__name__, astuple(e.shape), e.layer, e.width, e.dashes) for e in entities
    ]
    return _leaves((drawing.size, drawing.scale, *kept))


def _leaves(value):
    return [leaf for part in value for leaf in _leaves(part)] if type(value) is tuple else [value]
