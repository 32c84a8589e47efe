"""A netlist that SPICE loads as it is, with a stub for each model that the user must supply."""

import re
import unicodedata
import warnings
from collections.abc import Hashable, Iterator, Sequence

from exporters.errors import FormatWarning, NothingRecognisedError, UsageError
from exporters.model.circuit import GROUND, Circuit, Symbol
from exporters.model.drawing import Drawing
from exporters.model.shapes import Text
from exporters.quantities import spice_number
from exporters.spelling import one_line

UNREAD = "UNREAD"
MOST_NAMED = 8  # parts, in a warning
DIODES = ("diode", "zener", "schottky", "led", "photodiode")
# The letter of each kind that has one, its pins in SPICE's order, and its type of model.
ELEMENTS = {
    "resistor": ("R", "12", ""),
    "capacitor": ("C", "12", ""),
    "inductor": ("L", "12", ""),
    "voltage_source": ("V", "+-", ""),
    "battery": ("V", "+-", ""),
    "current_source": ("I", "+-", ""),
    **dict.fromkeys(DIODES, ("D", "AK", "D")),
    **{kind: ("Q", "CBE", kind.upper()) for kind in ("npn", "pnp")},
    **{kind: ("M", "DGSB", kind.upper()) for kind in ("nmos", "pmos")},
}
SUPPLY = re.compile(r"[-+]?\d+([.,]\d+)?V|[-+]?\d+V\d")
SUPPLY_OHMS = "1m"  # in series, so that a source which the user adds takes over
LEAK_OHMS = "1e12"


def spice_bytes(drawing: Drawing) -> bytes:
    notes = [each.shape.text for each in drawing.entities if isinstance(each.shape, Text)]
    netlist = _Netlist(circuit_of(drawing), notes)
    lines = list(netlist.lines(drawing.source.name if drawing.source else ""))
    for fault in netlist.faults():
        warnings.warn(fault, FormatWarning, stacklevel=4)
    return "".join(f"{line}\n" for line in lines).encode("ascii", "backslashreplace")


def circuit_of(drawing: Drawing) -> Circuit:
    name = drawing.source.name if drawing.source else "The drawing"
    if drawing.circuit is None:
        raise UsageError(
            f"{name} was read without its symbols. Convert the scan with --symbols electrical."
        )
    if not drawing.circuit.parts:
        raise NothingRecognisedError(
            f"{name} shows no part that is known. Teach its symbols with unscan teach."
        )
    return drawing.circuit


class _Names:
    """Gives each thing a plain name of its own, as SPICE heeds neither case nor punctuation."""

    def __init__(self, *reserved: str) -> None:
        self._given: dict[Hashable, str] = {}
        self._taken = set(reserved)

    def of(self, thing: Hashable, wish: str) -> str:
        if thing not in self._given:
            plain = unicodedata.normalize("NFKD", wish).encode("ascii", "ignore").decode()
            name = base = re.sub(r"\W+", "_", plain, flags=re.ASCII).strip("_") or "unnamed"
            count = 1
            while name.upper() in self._taken:
                count += 1
                name = f"{base}_{count}"
            self._taken.add(name.upper())
            self._given[thing] = name
        return self._given[thing]


class _Netlist:
    def __init__(self, circuit: Circuit, notes: Sequence[str]) -> None:
        self._parts, self._net_of, self._notes = circuit.parts, circuit.net_names(), notes
        self._elements, self._models = _Names("XSUPPLIES"), _Names(UNREAD, "SUPPLIES")
        self._nodes = _Names("0", "GND", "TEMPER", "TIME")
        self._definitions: dict[str, None] = {}
        self._unread: list[str] = []
        self._reached: dict[str, set[str]] = {}  # the kinds of part on each net
        for part in self._parts:
            for pin in part.pins:
                self._reached.setdefault(self._net_of[part.name, pin.name], set()).add(part.kind)

    def lines(self, source: str) -> Iterator[str]:
        yield f"* {one_line(source) or 'A diagram'}, read by unscan"
        yield from [self._element(part) for part in self._parts]
        if GROUND in self._reached:
            yield from self._supplies()
        if {"capacitor"} in self._reached.values():
            yield "* Some nodes reach only capacitors. A leak to ground gives them a voltage."
            yield f".options rshunt={LEAK_OHMS}"
        if self._definitions:
            yield "* Stand-ins, so that this file loads. Put real values and models in their place."
        yield from self._definitions
        yield ".end"

    def faults(self) -> Iterator[str]:
        """Why the lines that were given cannot be simulated as they stand."""
        if GROUND not in self._reached:
            yield "The netlist has no ground, which SPICE needs. Rename one of its nodes to 0."
        if unread := self._unread:
            more = f" and {len(unread) - MOST_NAMED} more" * (len(unread) > MOST_NAMED)
            named = ", ".join(map(one_line, unread[:MOST_NAMED]))
            yield f"No certain value was read for {named}{more}. Replace each {{{UNREAD}}}."

    def _supplies(self) -> Iterator[str]:
        """A source for each net that is named by a voltage. They are no parts, so stand apart."""
        volts = {
            self._node(net): number
            for net, kinds in self._reached.items()
            if SUPPLY.fullmatch(net) and not kinds & {"battery", "voltage_source"}
            if (number := spice_number(net, "V"))
        }
        if volts:
            yield "* The supplies that the sheet names. Delete these lines to wire your own."
            yield from (f".global {' '.join(volts)}", "Xsupplies supplies", ".subckt supplies")
            for count, (node, number) in enumerate(volts.items(), 1):
                inner = self._nodes.of(("supply", node), f"supply{count}")
                yield f"V{count} {inner} 0 {number}"
                yield f"R{count} {inner} {node} {SUPPLY_OHMS}"
            yield ".ends"

    def _element(self, part: Symbol) -> str:
        nodes = {pin.name: self._node(self._net_of[part.name, pin.name]) for pin in part.pins}
        letter, order, model = ELEMENTS.get(part.kind, ("X", "", ""))
        if letter == "M" and "S" in nodes:
            nodes.setdefault("B", nodes["S"])
        if letter == "X" or set(order) != set(nodes):
            return self._call(part, list(nodes.values()))
        name = part.name if part.name.upper().startswith(letter) else letter + part.name
        head = " ".join([self._elements.of(part.name, name), *(nodes[pin] for pin in order)])
        if model:
            wish = part.value if re.search("[A-Za-z]", part.value) else part.kind.upper()
            name = self._models.of((wish.upper(), model), wish)
            self._definitions[f".model {name} {model}"] = None
            return f"{head} {name}"
        if value := spice_number(part.value, letter, self._notes):
            return f"{head} {value}"
        self._unread.append(part.name)
        self._definitions[f".param {UNREAD}=1"] = None
        return f"{head} {{{UNREAD}}}" + f" ; {one_line(part.value)}".rstrip("; \\")

    def _call(self, part: Symbol, nodes: list[str]) -> str:
        wish = part.value or part.kind
        name = self._models.of((wish.upper(), len(nodes)), wish)
        ports = "".join(f" p{number}" for number in range(1, len(nodes) + 1))
        self._definitions[f".subckt {name}{ports}\n.ends"] = None
        return " ".join([self._elements.of(part.name, f"X{part.name}"), *nodes, name])

    def _node(self, net: str) -> str:
        signed = re.sub(r"^\+|\+$", "P", re.sub(r"^-|-$", "N", net))
        return "0" if net == GROUND else self._nodes.of(net, signed)
