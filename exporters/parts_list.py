"""A parts list for spreadsheets: one row for each part."""

import csv
import io

from exporters.model.drawing import Drawing
from exporters.spelling import as_cell, number
from exporters.spice import circuit_of
from exporters.units import UNITS_PER_MM


def csv_bytes(drawing: Drawing) -> bytes:
    circuit, per_mm = circuit_of(drawing), UNITS_PER_MM[drawing.units]
    net_of, stream = circuit.net_names(), io.StringIO()
    table = csv.writer(stream, quoting=csv.QUOTE_ALL)  # some locales split at semicolons
    places = (f"{axis} ({drawing.units})" for axis in "XY")
    table.writerow(["Designator", "Kind", "Value", "Nets", *places, "Confidence"])
    for part in circuit.parts:
        nets = ", ".join(f"{pin.name}: {net_of[part.name, pin.name]}" for pin in part.pins)
        words = map(as_cell, (part.name, part.kind, part.value, nets))
        figures = (number(each, 2) for each in (*(v * per_mm for v in part.at), part.confidence))
        table.writerow([*words, *figures])
    return stream.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles µ and Ω
