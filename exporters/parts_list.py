"""A parts list for spreadsheets: one row for each part."""

import csv
import io
import re

from exporters.model.drawing import Drawing
from exporters.spelling import number, one_line
from exporters.spice import circuit_of

# What spreadsheets would run as a formula, or turn into a date or another number.
_NOT_KEPT = re.compile(
    r"\s*[-+=@\uff0b\uff0d\uff1d\uff20]|\d+[-/:]\d+([-/:]\d+)?$|0\d+$|\d+[eE]\d+$"
)


def csv_bytes(drawing: Drawing) -> bytes:
    circuit, per_mm = circuit_of(drawing), 1 / 25.4 if drawing.units == "in" else 1
    net_of, stream = circuit.net_names(), io.StringIO()
    table = csv.writer(stream, quoting=csv.QUOTE_ALL)  # some locales split at semicolons
    places = (f"{axis} ({drawing.units})" for axis in "XY")
    table.writerow(["Designator", "Kind", "Value", "Nets", *places, "Confidence"])
    for part in circuit.parts:
        nets = ", ".join(f"{pin.name}: {net_of[part.name, pin.name]}" for pin in part.pins)
        words = map(_as_text, (part.name, part.kind, part.value, nets))
        figures = (number(each, 2) for each in (*(v * per_mm for v in part.at), part.confidence))
        table.writerow([*words, *figures])
    return stream.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles µ and Ω


def _as_text(text: str) -> str:
    text = one_line(text)
    return f"'{text}" if _NOT_KEPT.match(text) else text
