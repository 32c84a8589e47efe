"""A small circuit, built by hand."""

from exporters.model.circuit import Circuit, Pin, Symbol
from exporters.model.drawing import Drawing, Entity
from exporters.model.ids import numbered
from exporters.model.shapes import Circle, Line, Polyline, Text


def divider():
    """A source and two resistors, with the wires of the nets TOP, MID and GND."""

    def part(name, kind, x, y, value):
        return Symbol(name, kind, (x, y), value, (Pin("1", (x, y + 5)), Pin("2", (x, y - 5))))

    parts = [
        part("V1", "voltage_source", 10, 50, "9"),
        part("R1", "resistor", 50, 70, "1k"),
        part("R2", "resistor", 50, 30, "2k"),
    ]
    nets = ["TOP", "GND", "TOP", "MID", "MID", "GND"]
    pins = [(each.name, pin.name) for each in parts for pin in each.pins]
    entities = (
        Entity(Polyline.through((10, 55), (10, 90), (50, 90), (50, 75)), net="TOP"),
        Entity(Line((50, 65), (50, 35)), net="MID"),
        Entity(Polyline.through((10, 45), (10, 10), (50, 10), (50, 25)), net="GND"),
        *(Entity(Circle(each.at, 5), symbol=each.name) for each in parts),
        Entity(Text("R1", (57, 72), 3, 6), symbol="R1"),
        Entity(Text("1k", (57, 66), 3, 6), symbol="R1"),
    )
    circuit = Circuit.wired(parts, dict(zip(pins, nets, strict=True)))
    return numbered(Drawing((100, 100), entities, circuit=circuit))
