"""What the drawing editor may ask about the scan, and the answers that it turns into steps."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any, assert_never

from converter.app.second_look import SecondLook
from converter.app.workers import Worker
from converter.drawing.correcting.draft import Draft
from converter.drawing.correcting.labels import covered, label_over, overlap
from converter.drawing.correcting.strokes import distance_to
from exporters.errors import NothingRecognisedError, UsageError
from exporters.json.codec import codec_for
from exporters.model.drawing import Drawing, Entity, Rect
from exporters.model.drawing_corrections import DrawingCorrection, Replace
from exporters.model.outline import reach
from exporters.model.placement import placed
from exporters.model.shapes import Line, Point, Polyline, Shape, Text

MARGIN_PIXELS = 4
ON_STROKE_PIXELS = 2.5
DESCENDER = 0.35  # of a capital's height
LONGEST_LETTER_STROKE = 2.0  # of a capital's height
LEAST_SYMBOL_PIXELS = 8


@dataclass(frozen=True)
class Trace:
    """Which strokes does this box hold, that the drawing would lack without these entities?"""

    box: Rect
    entities: tuple[int, ...] = ()


@dataclass(frozen=True)
class Read:
    """What do these strokes say, or what is written in this area?"""

    entities: tuple[int, ...]
    area: tuple[Point, ...] = ()


@dataclass(frozen=True)
class FindCopies:
    box: Rect


Question = Trace | Read | FindCopies


def answer(question: Question, drawing: Drawing, look: SecondLook, worker: Worker) -> Any:
    draft = Draft(drawing)
    match question:
        case Trace(box, ids):
            (left, top, width, height), margin = box, MARGIN_PIXELS
            box = left - margin, top - margin, width + 2 * margin, height + 2 * margin
            traced = worker.run(partial(look.strokes_in, box))
            strokes = tuple(_not_yet_drawn(draft, traced, box, ids))
            if not strokes and not ids:
                raise NothingRecognisedError("No further strokes were found there. Draw them.")
            return codec_for(DrawingCorrection).encode(Replace(ids, strokes))
        case Read(ids, area):
            shapes = covered(draft.named(ids), area)
            label = draft.frame.shape(label_over(shapes, "", None, draft.pixel))
            return worker.run(partial(look.words_at, label))
        case FindCopies(box):
            if min(box[2:]) < LEAST_SYMBOL_PIXELS:
                raise UsageError("That box is too small. Draw it round the whole symbol.")
            copies = worker.run(partial(look.copies_of, box))
            return [box, *(copy for copy in copies if not _holds_middle(box, copy))]
        case _:
            assert_never(question)


def _not_yet_drawn(
    draft: Draft, traced: list[Entity], box: Rect, going: tuple[int, ...]
) -> Iterator[Entity]:
    """In the drawing's millimetres. A line that only passes through the box is there already."""
    factor = 1 / draft.frame.factor.conjugate()
    offset = -draft.frame.offset.conjugate() * factor
    others = [
        (entity.shape, _rim_of(entity.shape, draft.pixel))
        for entity in draft.entities.values()
        if entity.id not in going and overlap(entity.box or draft.box_of(entity.shape), box)
    ]

    def is_new(shape: Shape) -> bool:
        points = reach(shape, draft.pixel)
        points += [((x + u) / 2, (y + v) / 2) for (x, y), (u, v) in pairwise(points)]
        near = [(other, rim) for other, rim in others if not _frames(shape, other)]
        return any(
            all(distance_to(other, point, draft.pixel) > rim for other, rim in near)
            for point in points
        )

    for entity in traced:
        shape = placed(entity.shape, factor, offset, flip=True)
        pieces: Sequence[Shape] = shape.pieces if isinstance(shape, Polyline) else [shape]
        new = list(filter(is_new, pieces))
        for each in [shape] if len(new) == len(pieces) else new:
            yield replace(entity, shape=each, id=0, box=None)


def _frames(shape: Shape, label: Shape) -> bool:
    """A line that is too long for any letter is no part of a label, however close it runs."""
    if not (isinstance(shape, Line) and isinstance(label, Text)):
        return False
    return math.dist(shape.start, shape.end) > LONGEST_LETTER_STROKE * label.height


def _rim_of(shape: Shape, pixel: float) -> float:
    """How far beyond a shape its own ink may reach."""
    return ON_STROKE_PIXELS * pixel + (DESCENDER * shape.height if isinstance(shape, Text) else 0)


def _holds_middle(box: Rect, other: Rect) -> bool:
    return overlap(box, (other[0] + other[2] // 2, other[1] + other[3] // 2, 0, 0))
