"""What each correction does to a drawing."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import assert_never

from converter.drawing.correcting import labels, nets, strokes, symbols
from converter.drawing.correcting.draft import Draft
from exporters.errors import UsageError
from exporters.model import drawing_corrections as said
from exporters.model.checks import check_numbers
from exporters.model.drawing import DEFAULT_PEN_MM, Drawing, Entity
from exporters.model.ids import numbered
from exporters.model.placement import placed, rescaled
from exporters.model.shapes import Dot, Fill, Text

TEXT_LAYER = "TEXT"
LINE_TYPES = {  # each one's layer, and ISO 128's dashes for a 0.25 mm pen, in mm on paper
    "solid": ("LINES", ()),
    "dashed": ("DASHED", (3.0, 0.75)),
    "centre": ("CENTRE", (6.0, 0.75, 1.5, 0.75)),
}
SCALE_RANGE = 1e-6, 1e9


def correct(drawing: Drawing, corrections: Iterable[said.DrawingCorrection]) -> Drawing:
    """Raises a UsageError for a correction that cannot apply."""
    draft = Draft(drawing)
    if 0 in draft.entities or len(draft.entities) < len(drawing.entities):
        draft.begin(numbered(drawing))
    for correction in corrections:
        try:
            check_numbers(correction)
        except ValueError as error:
            raise UsageError(f"That would spoil the drawing: {error}.") from error
        _apply(draft, correction)
    return draft.drawing()


def _apply(draft: Draft, correction: said.DrawingCorrection) -> None:
    match correction:
        case said.Accept(doubts):
            accepted = set(doubts)
            draft.settle(lambda doubt: doubt.id in accepted)
        case said.Delete(ids):
            _replace(draft, draft.named(ids), [])
        case said.Replace(ids, by):
            _replace(draft, draft.named(ids), [replace(e, symbol="", annotation=0) for e in by])
        case said.Draw():
            _draw(draft, correction)
        case said.Move(ids, by):
            for entity in draft.named(ids):
                draft.reshape(entity, placed(entity.shape, 1, complex(*by)))
        case said.MoveEnd():
            _move_end(draft, correction)
        case said.Join(ids):
            _join(draft, draft.named(ids))
        case said.Split(which, at):
            (entity,) = draft.named([which])
            first, second = strokes.parted(entity.shape, at, draft.pixel)
            draft.reshape(entity, first)
            draft.add([replace(entity, shape=second)])
            draft.settle_at([at])
        case said.Close(which):
            (entity,) = draft.named([which])
            shape, joints = strokes.closed(entity.shape, draft.pixel)
            draft.reshape(entity, shape)
            draft.settle_at(joints)
        case said.SetLayer(ids, layer):
            for entity in draft.named(ids):
                draft.put(replace(entity, layer=labels.words(layer, "A layer's name")))
        case said.SetLineType():
            _set_line_type(draft, correction)
        case said.SetText():
            _set_text(draft, correction)
        case said.MakeText():
            _make_text(draft, correction)
        case said.SetTrueSize():
            _set_true_size(draft, correction)
        case said.MarkSymbols():
            symbols.mark_symbols(draft, correction)
        case said.SetSymbol():
            symbols.set_symbol(draft, correction)
        case said.JoinNets():
            nets.join_nets(draft, correction)
        case said.CutNet():
            nets.cut_net(draft, correction)
        case _:
            assert_never(correction)


def _replace(draft: Draft, old: Sequence[Entity], new: Sequence[Entity]) -> None:
    """A net stays whole when a wire goes, since a wire is often deleted only to be drawn again."""
    draft.add(new)
    draft.remove(old)
    draft.settle_on([entity.shape for entity in (*old, *new)])
    symbols.drop_undrawn(draft, (entity.symbol for entity in old))


def _draw(draft: Draft, drawn: said.Draw) -> None:
    """In the pen of what it starts from, or else the sheet's commonest."""
    points = [draft.snapped(point, drawn.snap_to) for point in drawn.points]
    shape = strokes.drawn(drawn.kind, points, draft.pixel)
    models = [each for each in draft.named(drawn.snap_to) if each.width] or draft.entities.values()
    pens = Counter(entity.width for entity in models if entity.width)
    draft.add([Entity(shape, width=max(pens, key=pens.__getitem__, default=DEFAULT_PEN_MM))])
    draft.settle_on([shape])


def _move_end(draft: Draft, move: said.MoveEnd) -> None:
    entities = draft.named(move.entities)
    corners = [corner for entity in entities for corner in strokes.corners(entity.shape)]
    if not corners:
        raise UsageError("That has no end to move. Choose a line, an arc or an outline.")
    corner = min(corners, key=lambda point: math.dist(point, move.at))
    to = draft.snapped(move.to, move.snap_to)
    for entity in entities:
        shape = strokes.with_corner_moved(entity.shape, corner, to)
        if shape is None:
            _replace(draft, [entity], [])
        elif shape != entity.shape:
            draft.reshape(entity, shape)
    draft.settle_at([corner, to])


def _join(draft: Draft, entities: Sequence[Entity]) -> None:
    if len(entities) < 2:
        raise UsageError("Joining takes two entities or more. Select them all.")
    shape, joints = strokes.joined([entity.shape for entity in entities], draft.pixel)
    first, *rest = entities
    draft.reshape(first, shape)
    draft.remove(rest)
    draft.settle_at(joints)
    symbols.drop_undrawn(draft, (entity.symbol for entity in rest))


def _set_line_type(draft: Draft, change: said.SetLineType) -> None:
    """An entity on the layer of its old line type moves to that of the new one."""
    layer, dashes = LINE_TYPES[change.line_type]
    used = Counter(e.dashes for e in draft.entities.values() if len(e.dashes) == len(dashes))
    dashes = max(used, key=used.__getitem__, default=dashes)
    by_type = {name for name, _ in LINE_TYPES.values()}
    for entity in draft.named(change.entities):
        if not isinstance(entity.shape, Text | Fill | Dot):
            own = layer if entity.layer in by_type else entity.layer
            draft.put(replace(entity, dashes=dashes, layer=own))


def _set_text(draft: Draft, change: said.SetText) -> None:
    (entity,) = draft.named([change.entity])
    if not isinstance(entity.shape, Text):
        raise UsageError("That is no label. Say that it is text first.")
    text = labels.words(change.text)
    draft.reshape(replace(entity, runners_up=()), labels.reworded(entity.shape, text))
    symbols.follow_label(draft, entity, entity.shape.text, text)
    if len(text) > len(entity.shape.text):
        draft.remove(labels.unread_letters(entity, draft.entities.values(), draft.pixel))


def _make_text(draft: Draft, change: said.MakeText) -> None:
    entities = draft.named(change.entities)
    shapes = labels.covered(entities, change.area)
    label = labels.label_over(shapes, labels.words(change.text), change.angle, draft.pixel)
    colour = entities[0].colour if entities else ""
    _replace(draft, entities, [Entity(label, TEXT_LAYER, colour=colour)])


def _set_true_size(draft: Draft, size: said.SetTrueSize) -> None:
    measured = math.dist(*(draft.snapped(end, size.snap_to) for end in (size.start, size.end)))
    if measured < draft.pixel:
        raise UsageError("Those two points lie on one another. Choose the ends of a known length.")
    scale = draft.sheet.scale * size.length / measured
    if not SCALE_RANGE[0] <= scale <= SCALE_RANGE[1]:
        raise UsageError(f"A length of {size.length:g} mm gives no usable scale. Check it.")
    draft.begin(rescaled(draft.drawing(), scale))
