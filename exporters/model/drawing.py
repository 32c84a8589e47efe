"""A recognised drawing: millimetres, y up, origin at the scan's lower left corner."""

from dataclasses import dataclass, field

from exporters.model.annotations import Annotation, checksum
from exporters.model.circuit import Circuit, Symbol
from exporters.model.shapes import Point, Shape
from exporters.units import Units

SYMBOL_LAYER = "SYMBOLS"
DEFAULT_PEN_MM = 0.25  # for an entity that states no width

Rect = tuple[int, int, int, int]  # left, top, width, height in the scan's pixels


@dataclass(frozen=True, slots=True)
class Entity:
    """One thing that a drafter can select. Its pen is measured on paper, whatever the scale."""

    shape: Shape
    layer: str = "LINES"
    width: float = 0.0  # mm on paper; 0 for a fill
    dashes: tuple[float, ...] = ()  # mm on paper: on, off, on, off...; empty when solid
    confidence: float = 1.0
    box: Rect | None = None
    symbol: str = ""  # the name of the symbol that it draws or labels
    net: str = ""  # the name of the net, if it is a wire or a junction dot
    id: int = field(default=0, compare=False)  # unique and lasting; 0 until it is given one
    colour: str = ""  # as #rrggbb; empty for black ink
    runners_up: tuple[str, ...] = ()  # other readings of a label, the likeliest first
    paragraph: int = 0  # the lines of one note share a number above 0, and stand in reading order
    annotation: int = 0  # the id of the dimension, leader or hatch that it helps to draw


@dataclass(frozen=True, slots=True)
class Source:
    """The scan that a drawing was read from."""

    name: str
    page: int
    pixels: tuple[int, int]  # width, height
    dpi: float
    dpi_assumed: bool = False
    turned: float = 0.0  # degrees anticlockwise about the page centre, by straightening
    corners: tuple[Point, ...] = ()  # of the region that was read, clockwise from the top left


@dataclass(frozen=True, slots=True)
class Chain:
    """A path of the skeleton. Freeman's code 0 is east, 2 is up the page."""

    start: tuple[int, int]  # column, row
    codes: str
    turns: str = ""  # the same steps in Kopiler's differential code


@dataclass(frozen=True, slots=True)
class Segment:
    """A stroke followed through gaps and crossings, in the scan's pixels."""

    points: tuple[Point, ...]
    thickness: float


@dataclass(frozen=True, slots=True)
class Doubt:
    """A place that a person should look at. A drawing lists its likeliest errors first."""

    reason: str
    at: Point
    id: int = field(default=0, compare=False)
    entities: tuple[int, ...] = ()  # the ids of those that it is about
    runners_up: tuple[str, ...] = ()  # other readings of the first of them
    risk: float = 0.5  # an estimate of the chance that something is wrong here


@dataclass(frozen=True, slots=True)
class Drawing:
    size: tuple[float, float]  # of the sheet, in the same real millimetres as the shapes
    entities: tuple[Entity, ...]
    scale: float = 1.0  # real millimetres to one on paper: 50 for 1:50
    units: Units = "mm"  # what CAD files are written in; the model stays in mm
    source: Source | None = None
    doubts: tuple[Doubt, ...] = ()
    chains: tuple[Chain, ...] = ()
    segments: tuple[Segment, ...] = ()
    circuit: Circuit | None = None  # None unless symbols were looked for
    hidden_layers: tuple[str, ...] = ()  # written switched off
    annotations: tuple[Annotation, ...] = ()  # some may have lapsed: write those of `annotated`

    @property
    def layers(self) -> dict[str, list[Entity]]:
        """The entities that belong to no symbol, by layer, in order of first appearance."""
        layers: dict[str, list[Entity]] = {}
        for entity in self.entities:
            if not entity.symbol:
                layers.setdefault(entity.layer, []).append(entity)
        return layers

    @property
    def groups(self) -> list[tuple[Symbol, list[Entity]]]:
        """Each symbol with its entities."""
        symbols = self.circuit.symbols if self.circuit else ()
        members: dict[str, list[Entity]] = {symbol.name: [] for symbol in symbols}
        for entity in self.entities:
            if entity.symbol:
                members[entity.symbol].append(entity)
        return [(symbol, members[symbol.name]) for symbol in symbols]

    @property
    def annotated(self) -> list[tuple[Annotation, list[Entity]]]:
        """Each annotation that still describes its members, with them.

        They share one layer and one colour. The members of any other are plain entities.
        """
        owned: dict[int, list[Entity]] = {}
        for entity in self.entities:
            if entity.annotation:
                owned.setdefault(entity.annotation, []).append(entity)
        return [
            (annotation, members)
            for annotation in self.annotations
            if (members := owned.get(annotation.id))
            and len({(member.layer, member.colour) for member in members}) == 1
            and not any(member.symbol for member in members)
            and checksum(member.shape for member in members) == annotation.checksum
        ]
