"""Read the statements that make a named segment a symbol."""

from dataclasses import replace

from exporters.model.circuit import Circuit, Pin, PinName, Symbol
from exporters.model.drawing import SYMBOL_LAYER, Entity

SYMBOL_STATEMENTS = ("SYMBOL", "VALUE", "PIN", "NET", "LAYER")


class SymbolReader:
    """A ValueError says what is wrong with a statement."""

    def __init__(self) -> None:
        self._symbols: list[Symbol] = []
        self._net_of: dict[PinName, str] = {}
        self._open: Symbol | None = None
        self._layer = SYMBOL_LAYER

    @property
    def is_open(self) -> bool:
        return self._open is not None

    def read(self, keyword: str, numbers: list[float], string: str, segment: str) -> None:
        match keyword, numbers, self._open:
            case "SYMBOL", [x, y], None:
                self._open, self._layer = Symbol(segment, string, (x, y)), SYMBOL_LAYER
            case "VALUE", [], Symbol() as symbol:
                self._open = replace(symbol, value=string)
            case "PIN", [x, y], Symbol() as symbol:
                self._open = replace(symbol, pins=(*symbol.pins, Pin(string, (x, y))))
            case "NET", [], Symbol(pins=[*_, pin]):
                self._net_of[segment, pin.name] = string
            case "LAYER", [], Symbol():
                self._layer = string
            case _:
                raise ValueError(
                    f"{keyword} is out of place or has the wrong numbers. Write SYMBOL x y once "
                    "in a segment, then VALUE, LAYER, and PIN x y with its NET"
                )

    def claim(self, entity: Entity) -> Entity:
        return replace(entity, layer=self._layer, symbol=self._open.name) if self._open else entity

    def close(self) -> None:
        if symbol := self._open:
            if any((symbol.name, pin.name) not in self._net_of for pin in symbol.pins):
                raise ValueError("each PIN must be followed by its NET")
            self._symbols.append(symbol)
        self._open = None

    def circuit(self) -> Circuit | None:
        return Circuit.wired(self._symbols, self._net_of) if self._symbols else None
