"""A plate with one annotation of every kind, built by hand."""

import cmath
import math

from exporters.model.annotations import (
    DIMENSION_LAYER,
    HATCH_LAYER,
    Dimension,
    Hatch,
    HatchFamily,
    Leader,
    bound,
)
from exporters.model.drawing import Drawing, Entity
from exporters.model.ids import numbered
from exporters.model.shapes import Arc, Circle, Fill, Line, Polyline, Text


def arrow(tip, towards):
    way = cmath.rect(3, cmath.phase(complex(*towards) - complex(*tip)))
    barbs = (complex(*tip) + way * complex(1, side / 6) for side in (1, -1))
    return Fill((Polyline.through(tip, *((barb.real, barb.imag) for barb in barbs), tip),))


def measured(tips, origins, text):
    extensions = [Line(*pair) for pair in zip(origins, tips, strict=True) if pair[0] != pair[1]]
    return [Line(*tips), arrow(*tips), arrow(*tips[::-1]), *extensions, text]


def annotated_plate():
    outline = Polyline.through((20, 20), (120, 20), (120, 50), (80, 80), (20, 80), (20, 20))
    pocket = Polyline.through((30, 30), (50, 30), (50, 50), (30, 50), (30, 30))
    island = Polyline.through((38, 38), (42, 38), (42, 42), (38, 42), (38, 38))
    width = ((20, 10), (120, 10)), ((20, 19), (120, 19))
    slope = ((126, 58), (86, 88)), ((120, 50), (80, 80))
    bore, radius, corner = ((70, 40), (90, 40)), ((60, 65), (68, 65)), ((35, 65), (20, 80))
    lines = [Line((30, y), (50, y)) for y in (32, 36, 44, 48)]
    parts = [
        (Dimension(1, "linear", *width, "arrow", 3), measured(*width, Text("100", (66, 11), 3, 8))),
        (
            Dimension(2, "aligned", *slope, "arrow", 3),
            measured(*slope, Text("50", (105, 75), 3, 5, -math.atan2(3, 4))),
        ),
        (
            Dimension(3, "diameter", bore, bore, "arrow", 3),
            measured(bore, bore, Text("Ø20", (76, 41), 3, 8)),
        ),
        (
            Dimension(4, "radius", radius, radius, "arrow", 3),
            [Line(*radius), arrow(*radius[::-1]), Text("R8", (60, 66), 3, 4)],
        ),
        (
            Dimension(5, "angle", corner[::-1], corner[::-1], "arrow", 3, vertex=(35, 80)),
            [
                Arc((20, 80), (35, 65), math.pi / 2),
                arrow((20, 80), (20.3, 77)),
                arrow((35, 65), (32, 65.3)),
                Text("90°", (26, 71), 3, 7),
            ],
        ),
        (
            Leader(6, ((120, 30), (130, 40), (136, 40)), "arrow", 3),
            [Polyline.through((120, 30), (130, 40), (136, 40)), arrow((120, 30), (130, 40))],
        ),
        (Hatch(7, (pocket, island), (HatchFamily(0, 4, (30, 32)),)), lines),
    ]
    lines += [Line((30, 40), (38, 40)), Line((42, 40), (50, 40))]
    plain = outline, pocket, island, Circle((80, 40), 10), Circle((60, 65), 8)
    entities = [Entity(shape, width=0.5) for shape in plain]
    entities.append(Entity(Text("DEBURR", (137, 39), 3, 16), "TEXT"))
    for annotation, shapes in parts:
        layer = HATCH_LAYER if isinstance(annotation, Hatch) else DIMENSION_LAYER
        for shape in shapes:
            pen = 0 if isinstance(shape, Fill | Text) else 0.25
            entities.append(Entity(shape, layer, pen, annotation=annotation.id))
    annotations = tuple(bound(annotation, shapes) for annotation, shapes in parts)
    return numbered(Drawing((160, 100), tuple(entities), annotations=annotations))
