"""What a person should check in a diagram."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from converter.drawing.circuit.inventory import as_point
from converter.drawing.circuit.wires import Crossing
from converter.drawing.circuit.wording import QUANTITIES
from converter.symbols.evidence import Candidate
from exporters.model.circuit import Circuit, Symbol
from exporters.model.drawing import Doubt, Entity
from exporters.model.shapes import Point, Text
from exporters.quantities import spice_number

SURE_CONFIDENCE = 0.5
JOINING_MARKS = ("ground", "supply")  # a false one joins nets from afar
# Rough chances that something is wrong.
LIKELY, POSSIBLE, UNLIKELY = 0.8, 0.5, 0.3


def symbol_doubts(
    circuit: Circuit, excused: set[str], entities: Sequence[Entity]
) -> Iterator[Doubt]:
    """`excused` nets are named, or crossed out, so that one pin alone is no surprise."""
    members: dict[str, list[int]] = defaultdict(list)
    for entity in entities:
        members[entity.symbol] += [entity.id] * bool(entity.id)
    notes = [each.shape.text for each in entities if isinstance(each.shape, Text)]
    for symbol, reason, at, risk in _faults(circuit, excused, notes):
        yield Doubt(reason, at, entities=tuple(dict.fromkeys(members[symbol.name])), risk=risk)


def place_doubts(
    faint: Sequence[Candidate], crossings: Sequence[Crossing], namesakes: Sequence[complex]
) -> Iterator[Doubt]:
    for each in faint:
        yield Doubt("an unknown symbol", (each.x, each.y), risk=POSSIBLE)
    for crossing in crossings:
        yield Doubt("a crossing that may be misread", as_point(crossing.at), risk=UNLIKELY)
    for at in namesakes:
        yield Doubt("a net that is named like another", as_point(at), risk=UNLIKELY)


def _faults(
    circuit: Circuit, excused: set[str], notes: Sequence[str]
) -> Iterator[tuple[Symbol, str, Point, float]]:
    lone = {net.pins[0] for net in circuit.nets if len(net.pins) == 1 and net.name not in excused}
    net_of, parts = circuit.net_names(), circuit.parts
    has_values = any(part.value for part in parts)
    for mark in circuit.symbols:
        if mark.kind in JOINING_MARKS and mark.confidence < SURE_CONFIDENCE:
            yield mark, f"a {mark.kind} that may be misread", mark.at, 1 - mark.confidence
    for part in parts:
        if part.kind == "unknown":
            yield part, "an unknown symbol", part.at, LIKELY
        elif part.confidence < SURE_CONFIDENCE or part.kind == "gate":
            yield part, "a symbol that may be misread", part.at, POSSIBLE
        if has_values and part.kind in QUANTITIES:
            if not part.value:
                yield part, "a part with no value", part.at, POSSIBLE
            elif not spice_number(part.value, QUANTITIES[part.kind], notes):
                yield part, "a value with no unit", part.at, LIKELY
        if len(part.pins) > 1 and len({net_of[part.name, pin.name] for pin in part.pins}) == 1:
            yield part, "a part that is shorted", part.at, LIKELY
        for pin in part.pins:
            if (part.name, pin.name) in lone:
                yield part, "a loose pin", pin.at, POSSIBLE
