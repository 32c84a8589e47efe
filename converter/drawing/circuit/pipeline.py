"""The stages that read a diagram. Everything is in the scan's pixels."""

import cmath
from collections.abc import Iterator, Sequence

from converter.drawing.circuit.bodies import cuts_of
from converter.drawing.circuit.doubts import place_doubts, symbol_doubts
from converter.drawing.circuit.frames import without_frames
from converter.drawing.circuit.grouping import Owners
from converter.drawing.circuit.inventory import as_point, kind_of, list_items
from converter.drawing.circuit.labels import Word, attach_labels, split_line
from converter.drawing.circuit.nets import (
    captioned_wires,
    final_names,
    join_named,
    name_wires,
    place_marks,
    settle_crossings,
)
from converter.drawing.circuit.pins import find_pins
from converter.drawing.circuit.polarity import reconsider_transistors
from converter.drawing.circuit.selection import Selection
from converter.drawing.circuit.wires import trace_wires
from converter.drawing.finds import Finds
from converter.geometry.boxes import Box
from exporters.model.circuit import Circuit
from exporters.model.drawing import Entity
from exporters.model.shapes import Text


def read_diagram(found: Selection, finds: Finds) -> Finds:
    """Each entity gains the name of its symbol or its net, if it has one."""
    strokes, texts = finds.strokes, finds.texts
    canvas, module = found.canvas, found.canvas.module
    canvas = without_frames(canvas, strokes, [each.box for each in found.parts])
    cuts = cuts_of(found.parts, canvas)
    busbars = [mark.box for mark in found.marks if mark.kind == "busbar"]
    bodies, hops = ([each.box for each in some] for some in (found.parts, found.hops))
    wiring = trace_wires(canvas, bodies, cuts, hops, busbars)
    parts = find_pins(found.parts, cuts, wiring, canvas)
    reconsider_transistors(parts, wiring)
    placed = list(place_marks(found.marks, wiring, canvas))
    marks = [mark for mark in placed if mark.candidate.kind != "no_connect"]
    candidates = [each.candidate for each in parts] + [each.candidate for each in marks]
    symbols = [(kind_of(each), each.box) for each in candidates]
    labels, loose_words = attach_labels(symbols, list(_words(texts)), module)
    labelled = list(zip(marks, (each.value for each in labels[len(parts) :]), strict=True))
    names = name_wires(labelled, loose_words, wiring, module)
    explained = [strand for strand, _ in names] + [mark.pin.strand for mark in placed]
    crossings = settle_crossings(
        parts, explained + captioned_wires(loose_words, wiring, module), wiring
    )
    # On a working sheet like labels are one net. A textbook's differ in fine subscripts.
    is_sheet = 2 * sum(bool(each.designator and each.value) for each in labels) > len(parts)
    namesakes = join_named(marks, names, wiring, any_name=is_sheet)

    items = list_items(parts, marks, labels)
    nets = final_names(
        [s for item in items for s in item.strands.values()] + explained, names, wiring
    )
    circuit = Circuit.wired(
        [item.symbol for item in items],
        {(item.symbol.name, pin): nets[s] for item in items for pin, s in item.strands.items()},
    )
    wires = {wiring.joined[strand]: net for strand, net in nets.items()}
    owners = Owners(items, wiring, wires, canvas)
    strokes, texts = list(owners.of_strokes(strokes)), owners.of_texts(texts)
    doubts = [
        *symbol_doubts(circuit, {nets[strand] for strand in explained}, [*strokes, *texts]),
        *place_doubts(found.faint, crossings, namesakes),
    ]
    return Finds(strokes, texts, [*doubts, *finds.doubts], circuit)


def _words(entities: Sequence[Entity]) -> Iterator[Word]:
    for index, entity in enumerate(entities):
        if isinstance(text := entity.shape, Text):
            way = cmath.rect(1, text.angle)
            steps = (complex(x, -y) * way for x in (0, text.width) for y in (0, text.height))
            xs, ys = zip(*(as_point(complex(*text.at) + step) for step in steps), strict=True)
            yield from split_line(
                Word(text.text, Box(min(xs), min(ys), max(xs), max(ys)), index), way
            )
