"""Each figure is checked against its dimension's length, at the scale that the others agree on."""

import math
from collections.abc import Sequence
from dataclasses import replace

from converter.drawing.annotations.figures import parse_figure, with_lost_marks
from converter.drawing.annotations.scale import Measure, SheetScale, measure_of, sheet_scale
from exporters.model.annotations import Dimension
from exporters.model.drawing import Doubt, Drawing, Entity
from exporters.model.shapes import Text

DISAGREES = "this figure does not agree with the length of its dimension"
DISAGREEMENT_RISK = 0.7
MIN_DOUBTFUL_SLACKS = 3.0  # drafters let small differences stand, and redraw nothing for them
# A detail is drawn at one of these multiples of the main scale, or at its inverse.
DETAIL_RATIOS = 2, 2.5, 4, 5, 10, 20
DETAIL_REACH_SHEETS = 0.2  # how far apart the dimensions of one detail lie


def readings(label: Entity) -> list[str]:
    """What a label may say, the likeliest first."""
    assert isinstance(label.shape, Text)
    read = [label.shape.text, *label.runners_up]
    return list(dict.fromkeys([*read, *(each for text in read for each in with_lost_marks(text))]))


def check_figures(drawing: Drawing) -> Drawing:
    """A figure that disagrees takes another of its readings that agrees, or becomes a doubt."""
    if (scale := sheet_scale(drawing)) is None:
        return drawing
    dimensions = [
        (
            each,
            [entity for entity in own if isinstance(entity.shape, Text)],
            measure_of(each, own, drawing),
        )
        for each, own in drawing.annotated
        if isinstance(each, Dimension) and each.kind != "angle"
    ]
    astray = [(each, measure) for each, _, measure in dimensions if scale.misfit(measure) > 1]
    mended: dict[int, Entity] = {}
    doubts = []
    for dimension, labels, measure in dimensions:
        mended |= {each.id: new for each in labels if (new := _reread(each, measure, scale))}
        if scale.misfit(measure) <= MIN_DOUBTFUL_SLACKS or any(e.id in mended for e in labels):
            continue
        if labels and not _is_in_detail(dimension, measure, astray, scale, drawing):
            doubts.append(_doubt(labels))
    settled = [d for d in drawing.doubts if not (d.entities and mended.keys() >= {*d.entities})]
    entities = tuple(mended.get(entity.id, entity) for entity in drawing.entities)
    return replace(drawing, entities=entities, doubts=(*doubts, *settled))


def _reread(label: Entity, measure: Measure, scale: SheetScale) -> Entity | None:
    """None if it is best left as it was read."""
    assert isinstance(label.shape, Text)
    for text in readings(label):
        figure = parse_figure(text)
        if figure and scale.misfit(replace(measure, figures=(figure,))) <= 1:
            if text == label.shape.text:
                return None
            others = (each for each in (label.shape.text, *label.runners_up) if each != text)
            return replace(label, shape=replace(label.shape, text=text), runners_up=tuple(others))
    return None


def _is_in_detail(
    dimension: Dimension,
    measure: Measure,
    astray: Sequence[tuple[Dimension, Measure]],
    scale: SheetScale,
    drawing: Drawing,
) -> bool:
    """Whether it and a neighbour agree on one of the scales that details are drawn at."""
    reach = DETAIL_REACH_SHEETS * max(drawing.size)
    neighbours = [
        theirs
        for other, theirs in astray
        if other is not dimension and math.dist(other.tips[0], dimension.tips[0]) < reach
    ]
    details = (
        replace(scale, scale=scale.scale * r**sense) for r in DETAIL_RATIOS for sense in (1, -1)
    )
    return any(
        detail.misfit(measure) <= 2 and any(detail.misfit(each) <= 2 for each in neighbours)
        for detail in details
    )


def _doubt(labels: Sequence[Entity]) -> Doubt:
    texts = [(label, label.shape) for label in labels if isinstance(label.shape, Text)]
    label, text = min(texts, key=lambda pair: parse_figure(pair[1].text) is None)
    return Doubt(DISAGREES, text.at, 0, (label.id,), label.runners_up, DISAGREEMENT_RISK)
