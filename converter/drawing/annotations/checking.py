"""Each figure is checked against its dimension's length, at the scale that the others agree on."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from converter.drawing.annotations.figures import as_limit_of, parse_figure, with_lost_marks
from converter.drawing.annotations.scale import Measure, SheetScale, measure_of, sheet_scale
from exporters.model.annotations import FRAME_LAYER, Dimension
from exporters.model.drawing import Doubt, Drawing, Entity
from exporters.model.shapes import Point, Text

DISAGREES = "this figure does not agree with the length of its dimension"
DISAGREEMENT_RISK = 0.7
MIN_DOUBTFUL_SLACKS = 3.0  # drafters let small differences stand, and redraw nothing for them
# A detail is drawn at one of these multiples of the main scale, or at its inverse.
DETAIL_RATIOS = 2, 2.5, 4, 5, 10, 20
MAX_MENDED_SLACKS = 1.5
MIN_POINTS_A_COMMA = 5
SCALE_NOTE = re.compile(r"(?:SCALE|CHELLE|STAB|\bM|\()\W*([1-9]\d?) ?[:/] ?([1-9]\d{0,3})\b", re.I)
NOTE_REACH_SHEETS = 0.15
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
        (each, [e for e in own if isinstance(e.shape, Text)], measure_of(each, own, drawing))
        for each, own in drawing.annotated
        if isinstance(each, Dimension) and each.kind != "angle"
    ]
    astray = [(each, measure) for each, _, measure in dimensions if scale.misfit(measure) > 1]
    numbers = [figure.number for *_, measure in dimensions for figure in measure.figures]
    by_points = sum("." in n for n in numbers) > MIN_POINTS_A_COMMA * sum("," in n for n in numbers)
    has_decimals = any(not number.isdigit() for number in numbers if number)
    details = _stated_details(drawing, scale)
    mended: dict[int, Entity] = {}
    doubts = []
    for dimension, labels, measure in dimensions:
        reach = NOTE_REACH_SHEETS * max(drawing.size)
        near = sorted((math.dist(at, dimension.tips[0]), n) for n, (at, _) in enumerate(details))
        scales = [*(details[n][1] for distance, n in near[:1] if distance < reach), scale]
        for label in labels:
            better = (
                _reread(label, measure, scales, by_points)
                if has_decimals or measure.is_long
                else None
            )
            if not better and not _agrees(label, measure, scales):
                better = _like_its_limit(label, labels)
            if better:
                mended[label.id] = better
        agrees = min(each.misfit(measure) for each in scales) <= MIN_DOUBTFUL_SLACKS
        if agrees or not labels or any(label.id in mended for label in labels):
            continue
        if not _is_in_detail(dimension, measure, astray, scale, drawing):
            doubts.append(_doubt(labels))
    settled = [d for d in drawing.doubts if not (d.entities and mended.keys() >= {*d.entities})]
    entities = tuple(mended.get(entity.id, entity) for entity in drawing.entities)
    return replace(drawing, entities=entities, doubts=(*doubts, *settled))


def _stated_details(drawing: Drawing, scale: SheetScale) -> list[tuple[Point, SheetScale]]:
    """Where a note gives a view a scale of its own. The title block gives that of the others."""
    notes = [
        (entity, entity.shape.at, int(found[2]) / int(found[1]))
        for entity in drawing.entities
        if isinstance(entity.shape, Text) and (found := SCALE_NOTE.search(entity.shape.text))
    ]
    main = next((stated for entity, _, stated in notes if entity.layer == FRAME_LAYER), 1)
    return [
        (at, replace(scale, scale=scale.scale * stated / main))
        for entity, at, stated in notes
        if entity.layer != FRAME_LAYER
    ]


def _reread(
    label: Entity, measure: Measure, scales: Sequence[SheetScale], by_points: bool
) -> Entity | None:
    """None if it is best left as it was read. `by_points` if the sheet has no decimal commas."""
    assert isinstance(label.shape, Text)
    texts = [re.sub(r",(?=\d)", ".", text) if by_points else text for text in readings(label)]
    texts = [text for text in texts if _is_trusted(text, texts[0], measure)]
    as_read = [(texts[0], scale) for scale in scales]
    for text, scale in as_read + [(text, scale) for scale in scales for text in texts]:
        figure = parse_figure(text)
        if figure and scale.misfit(replace(measure, figures=(figure,))) <= MAX_MENDED_SLACKS:
            if text == label.shape.text:
                return None
            return _retyped(label, text)
    return None


def _agrees(label: Entity, measure: Measure, scales: Sequence[SheetScale]) -> bool:
    figure = parse_figure(readings(label)[0])
    alone = replace(measure, figures=(figure,) if figure else ())
    return any(scale.misfit(alone) <= MIN_DOUBTFUL_SLACKS for scale in scales)


def _like_its_limit(label: Entity, labels: Sequence[Entity]) -> Entity | None:
    others = (parse_figure(readings(each)[0]) for each in labels if each is not label)
    limits = (as_limit_of(readings(label)[0], other) for other in others if other)
    return next((_retyped(label, text) for text in limits if text), None)


def _is_trusted(text: str, first: str, measure: Measure) -> bool:
    """A short length is too weak to change a digit. A point that seems misplaced is at 10:1."""
    if _digits(text) != _digits(first):
        return measure.is_long
    points = [re.findall(r"\.\d+", each) for each in (first, text)]
    return not points[0] or points[0] == points[1]


def _digits(text: str) -> str:
    return re.sub(r"\D", "", text)


def _retyped(label: Entity, text: str) -> Entity:
    assert isinstance(label.shape, Text)
    others = (each for each in (label.shape.text, *label.runners_up) if each != text)
    return replace(label, shape=replace(label.shape, text=text), runners_up=tuple(others))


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
