"""Corrections of a diagram's symbols."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import count, groupby

import numpy as np

from converter.drawing.correcting.draft import Draft
from converter.drawing.correcting.labels import reworded, words
from exporters.errors import UsageError
from exporters.model.circuit import Circuit, Symbol
from exporters.model.drawing import Entity, Rect
from exporters.model.drawing_corrections import MarkSymbols, SetSymbol
from exporters.model.shapes import Polyline, Shape, Text

BOX_MARGIN_SHARE = 0.08  # of a symbol's longer side: a copy is found only so exactly


def set_symbol(draft: Draft, change: SetSymbol) -> None:
    """Its labels follow, where they said the old name or value."""
    circuit = draft.circuit or Circuit((), ())
    by_name = {symbol.name: symbol for symbol in circuit.symbols}
    if (old := by_name.get(change.symbol)) is None:
        raise UsageError(f"The drawing has no part {change.symbol}. Choose another.")
    new = replace(
        old,
        name=old.name if change.name is None else words(change.name, "A part's name"),
        kind=old.kind if change.kind is None else _as_kind(change.kind),
        value=old.value if change.value is None else " ".join(change.value.split()),
        confidence=1.0,
    )
    if new.name != old.name and new.name in by_name:
        raise UsageError(f"Another part is named {new.name}. Rename that one first.")
    said = {old.value: new.value, old.name: new.name}
    for entity in [each for each in draft.entities.values() if each.symbol == old.name]:
        shape = entity.shape
        if isinstance(shape, Text):
            each_word = " ".join(said.get(word) or word for word in shape.text.split())
            shape = reworded(shape, said.get(shape.text) or each_word)
        draft.entities[entity.id] = replace(entity, shape=shape, symbol=new.name)
    net_of = {
        (new.name if name == old.name else name, pin): net
        for (name, pin), net in circuit.net_names().items()
    }
    draft.circuit = Circuit.wired([new if s is old else s for s in circuit.symbols], net_of)
    draft.settle(lambda doubt: math.dist(doubt.at, old.at) < draft.pixel)


def follow_label(draft: Draft, entity: Entity, before: str, after: str) -> None:
    """A part takes the name or value that its label was corrected to."""
    symbols = draft.circuit.symbols if draft.circuit else ()
    old, new = before.split(), after.split()
    if before in new:  # words were only added
        return
    became = dict(zip(old, new, strict=True)) if len(old) == len(new) else {before: after}
    for symbol in (each for each in symbols if each.name == entity.symbol):
        set_symbol(draft, SetSymbol(symbol.name, became.get(symbol.name), became.get(symbol.value)))


def drop_undrawn(draft: Draft, names: Iterable[str]) -> None:
    """A symbol goes with the last of its strokes, and leaves its labels as plain ones."""
    if not draft.circuit or not (gone := set(names) - {""}):
        return
    members = [entity for entity in draft.entities.values() if entity.symbol in gone]
    gone -= {entity.symbol for entity in members if not isinstance(entity.shape, Text)}
    for label in (entity for entity in members if entity.symbol in gone):
        draft.entities[label.id] = replace(label, symbol="")
    draft.settle_at(
        point
        for symbol in draft.circuit.symbols
        if symbol.name in gone
        for point in (symbol.at, *(pin.at for pin in symbol.pins))
    )
    kept = [symbol for symbol in draft.circuit.symbols if symbol.name not in gone]
    draft.circuit = Circuit.wired(kept, draft.circuit.net_names())


def mark_symbols(draft: Draft, marking: MarkSymbols) -> None:
    kind, circuit = _as_kind(marking.kind), draft.circuit or Circuit((), ())
    taken = {symbol.name for symbol in circuit.symbols}
    names = (name for number in count(1) if (name := f"{kind.upper()}{number}") not in taken)
    ids = np.array(list(draft.entities), int)
    extents = [entity.box or draft.box_of(entity.shape) for entity in draft.entities.values()]
    lows, sizes = np.hsplit(np.array(extents, float).reshape(-1, 4), 2)
    found, name = [], next(names)
    for box in marking.boxes:
        low, high = _corners(box)
        near = ids[((lows <= high) & (lows + sizes >= low)).all(axis=1)].tolist()
        if sum(_claim(draft, draft.entities[each], box, name) for each in near):
            centre = (complex(*(low + high) / 2) - draft.frame.offset) / draft.frame.factor
            found.append(Symbol(name, kind, (centre.real, -centre.imag), box=box))
            name = next(names)
    if not found:
        raise UsageError("No strokes lie wholly in that box. Draw it round the whole symbol.")
    draft.circuit = replace(circuit, symbols=(*circuit.symbols, *found))
    draft.settle_at(symbol.at for symbol in found)


def _claim(draft: Draft, entity: Entity, box: Rect, name: str) -> bool:
    """An outline that runs from a wire on into the symbol is parted there."""
    low, high = _corners(box)

    def is_inside(shape: Shape) -> bool:
        start, size = np.reshape(draft.box_of(shape), (2, 2))
        return bool((start >= low).all() and (start + size <= high).all())

    if entity.symbol:
        return False
    if is_inside(entity.shape):
        draft.put(replace(entity, symbol=name, net=""))
        return True
    if not isinstance(entity.shape, Polyline) or not any(map(is_inside, entity.shape.pieces)):
        return False
    runs = [(inside, tuple(run)) for inside, run in groupby(entity.shape.pieces, is_inside)]
    first, *rest = (
        replace(entity, shape=Polyline(run) if run[1:] else run[0], symbol=name * inside)
        for inside, run in runs
    )
    draft.reshape(first, first.shape)
    draft.add(rest)
    return True


def _corners(box: Rect) -> tuple[np.ndarray, np.ndarray]:
    margin = 1 + BOX_MARGIN_SHARE * max(box[2:])
    return np.array(box[:2]) - margin, np.add(box[:2], box[2:]) + margin


def _as_kind(text: str) -> str:
    return "_".join(words(text, "A symbol's kind").lower().split())
