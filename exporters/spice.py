"""A netlist that SPICE loads as it is, with a stub for each model that the user must supply."""

import re
import unicodedata
from collections.abc import Hashable, Iterator

from exporters.errors import NothingRecognisedError, UsageError
from exporters.model.circuit import GROUND, Circuit, Symbol
from exporters.model.drawing import Drawing
from exporters.spelling import one_line

UNREAD = "UNREAD"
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
# On paper M is mega, but to SPICE it is milli.
PREFIXES = {"M": "Meg", "K": "k", "R": "", "µ": "u", "μ": "u", "U": "u", "N": "n", "P": "p"}
QUANTITY = re.compile(
    r"(?P<whole>[-+]?\d*)(?:[.,](?P<fraction>\d+))? ?"
    r"(?P<prefix>(?i:meg)|[pPnNuUµμmkKMGR])?(?(fraction)|(?P<after>\d*)) ?"
    r"(?P<unit>[FfHVvAΩΩ]|(?i:ohms?))?(?:[ /].*)?",
    re.ASCII,
)


def spice_bytes(drawing: Drawing) -> bytes:
    lines = _Netlist(circuit_of(drawing)).lines(drawing.source.name if drawing.source else "")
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


def spice_number(value: str, letter: str) -> str | None:
    """A written value such as 4k7, 1MΩ or 0,1 µF as SPICE spells it, if it is a quantity."""
    found = QUANTITY.fullmatch(value.strip())
    if not found or not (found["whole"].lstrip("+-") or found["fraction"] or found["after"]):
        return None
    prefix, fraction = found["prefix"] or "", found["fraction"] or found["after"]
    if prefix == "M" and letter in "CL":  # nobody means megafarads: old sheets write MF and MH
        prefix = "u" if letter == "C" else "m"
    whole = found["whole"] if found["whole"].lstrip("+-") else found["whole"] + "0"
    return whole.lstrip("+") + (f".{fraction}" if fraction else "") + PREFIXES.get(prefix, prefix)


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
    def __init__(self, circuit: Circuit) -> None:
        self._parts, self._net_of = circuit.parts, circuit.net_names()
        self._elements, self._models = _Names(), _Names(UNREAD)
        self._nodes = _Names("0", "GND", "TEMPER", "TIME")
        self._definitions: dict[str, None] = {}

    def lines(self, source: str) -> Iterator[str]:
        yield f"* {one_line(source) or 'A diagram'}, read by unscan"
        yield from [self._element(part) for part in self._parts]
        if self._definitions:
            yield "* Stand-ins, so that this file loads. Put real values and models in their place."
        yield from self._definitions
        yield ".end"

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
        if value := spice_number(part.value, letter):
            return f"{head} {value}"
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
