"""Put parts, marks and labels together as named symbols."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from converter.drawing.circuit import wording
from converter.drawing.circuit.labels import Labels, Word
from converter.drawing.circuit.nets import NetMark
from converter.drawing.circuit.site import Device
from converter.drawing.circuit.wires import Contact
from converter.geometry.boxes import Box, centre_of
from converter.symbols.evidence import Candidate
from exporters.model.circuit import NET_MARKS, Pin, Symbol
from exporters.model.shapes import Point

SURE_VARIETY = 0.7


@dataclass(frozen=True)
class Item:
    """A symbol, with the strand of each pin and the words that label it."""

    symbol: Symbol
    box: Box
    strands: dict[str, int]
    words: list[Word]


def kind_of(candidate: Candidate) -> str:
    """As users name it: a zener, not a diode of that variety, where that is plain."""
    attribute, ending = {"diode": ("variety", ""), "gate": ("logic", "_gate")}.get(
        candidate.kind, ("", "")
    )
    sure = [
        value for value, p in candidate.attributes.get(attribute, {}).items() if p > SURE_VARIETY
    ]
    return sure[0] + ending if sure else candidate.kind


def _is_named_device(labels: Labels) -> bool:
    """A type, such as 741 or TL074, has digits. A signal's name beside the symbol may have none."""
    return bool(labels.designator and labels.value and any(map(str.isdigit, labels.value.text)))


def list_items(
    parts: Sequence[Device], marks: Sequence[NetMark], labels: Sequence[Labels]
) -> list[Item]:
    """`labels` are those of the parts and then of the marks."""
    candidates = [each.candidate for each in parts] + [each.candidate for each in marks]
    names = _names(list(map(kind_of, candidates)), labels)
    pins = [
        part.pins | (part.supply_pins if _is_named_device(each) else {})
        for part, each in zip(parts, labels, strict=False)
    ]
    pins += [{"1": mark.pin} for mark in marks]
    return list(map(_item, names, candidates, pins, labels))


def as_point(place: complex) -> Point:
    return place.real, place.imag


def _item(name: str, candidate: Candidate, pins: dict[str, Contact], labels: Labels) -> Item:
    kind, value = kind_of(candidate), labels.value.text if labels.value else ""
    if kind in wording.QUANTITIES:
        value = wording.quantity(value, kind) or ""
    left, top, right, bottom = (max(0, round(edge)) for edge in candidate.box)
    symbol = Symbol(
        name,
        kind,
        as_point(centre_of(candidate.box)),
        value,
        tuple(Pin(pin, as_point(contact.at)) for pin, contact in pins.items()),
        round(candidate.weight * max(candidate.kinds.values(), default=1), 3),
        (left, top, right + 1 - left, bottom + 1 - top),
    )
    strands = {pin: contact.strand for pin, contact in pins.items()}
    return Item(
        symbol, candidate.box, strands, [word for word in (labels.designator, labels.value) if word]
    )


def _names(kinds: Sequence[str], labels: Sequence[Labels]) -> Iterator[str]:
    """Designators as read. A repeated one gets a count, and a missing one the next free number."""
    read = [wording.designator(each.designator.text if each.designator else "") for each in labels]
    taken = {each[1] for each in read if each}
    counts: Counter[str] = Counter()
    for kind, found in zip(kinds, read, strict=True):
        if found:
            counts[found[1]] += 1
            yield found[1] + (f"_{counts[found[1]]}" if counts[found[1]] > 1 else "")
            continue
        prefix = f"#{kind.upper()}" if kind in NET_MARKS else wording.prefixes_of(kind)[0]
        counts[prefix] += 1
        while f"{prefix}{counts[prefix]}" in taken:
            counts[prefix] += 1
        yield f"{prefix}{counts[prefix]}"
