"""What a diagram means: its symbols, and the nets that join their pins."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from exporters.model.shapes import Point

GROUND = "GND"
# These name nets. They are drawn as symbols, but nobody buys them.
NET_MARKS = ("ground", "supply", "terminal", "busbar")

PinName = tuple[str, str]  # the symbol's name, and the pin's


@dataclass(frozen=True, slots=True)
class Pin:
    name: str  # a number, or its role: A K, C B E, D G S B, + -, IN+ IN- OUT V+ V-, W
    at: Point


@dataclass(frozen=True, slots=True)
class Symbol:
    """A part, or a mark that names a net. The entities that draw it carry its name."""

    name: str  # unique in its drawing: the designator, or one made up where none was read
    kind: str
    at: Point  # its centre
    value: str = ""  # as it is written
    pins: tuple[Pin, ...] = ()
    confidence: float = 1.0
    box: tuple[int, int, int, int] | None = None  # left, top, width, height in the scan's pixels


@dataclass(frozen=True, slots=True)
class Net:
    name: str
    pins: tuple[PinName, ...]


@dataclass(frozen=True, slots=True)
class Circuit:
    """Each pin is on one net. A loose pin has a net to itself."""

    symbols: tuple[Symbol, ...]
    nets: tuple[Net, ...]

    @classmethod
    def wired(cls, symbols: Sequence[Symbol], net_of: Mapping[PinName, str]) -> "Circuit":
        nets: dict[str, list[PinName]] = {}
        for pin in ((symbol.name, pin.name) for symbol in symbols for pin in symbol.pins):
            nets.setdefault(net_of[pin], []).append(pin)
        return cls(tuple(symbols), tuple(Net(name, tuple(pins)) for name, pins in nets.items()))

    @property
    def parts(self) -> list[Symbol]:
        return [symbol for symbol in self.symbols if symbol.kind not in NET_MARKS]

    def net_names(self) -> dict[PinName, str]:
        return {pin: net.name for net in self.nets for pin in net.pins}
