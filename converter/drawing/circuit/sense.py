"""Second thoughts on transistors, once it is known what they are wired to."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from converter.drawing.circuit.pins import Part
from converter.drawing.circuit.vocabulary import MOS
from converter.drawing.circuit.wires import Wiring

SURE_POLARITY = 0.85
FEWEST_WITNESSES = 2


def reconsider_transistors(parts: Sequence[Part], wiring: Wiring) -> None:
    """Changes the parts, and joins wires."""
    roles: dict[int, list[tuple[Part, str]]] = defaultdict(list)
    for part in parts:
        for name, pin in part.pins.items():
            roles[wiring.joined[pin.strand]].append((part, name))
    transistors = [part for part in parts if part.candidate.kind in MOS]
    beside = [
        {name: roles[wiring.joined[pin.strand]] for name, pin in part.pins.items()}
        for part in transistors
    ]
    for part, neighbours in zip(transistors, beside, strict=True):
        # A bulk is never wired to gates alone: that lead is the gate's, drawn through.
        if {name for _, name in neighbours.get("B", [])} == {"B", "G"}:
            wiring.joined.merge(part.pins["G"].strand, part.pins.pop("B").strand)
        if _is_sure(part):
            continue
        # Transistors that share a rail or a tail by their sources are of one polarity.
        for end in ("S", "D"):
            kinds = [
                other.candidate.kind
                for other, name in neighbours[end]
                if name == "S" and other is not part
            ]
            if (
                len(kinds) >= FEWEST_WITNESSES
                and len(set(kinds)) == 1
                and kinds[0] in part.candidate.kinds
            ):
                part.candidate = replace(part.candidate, kind=kinds[0])


def _is_sure(part: Part) -> bool:
    return max(part.candidate.kinds.values()) >= SURE_POLARITY
