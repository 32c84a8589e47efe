"""The two steps that a diagram adds to a drawing. Each is imported only if it is asked for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import converter.symbols.detector  # noqa: F401  so that its loop is compiled with all the others
from converter.drawing.finds import Finds
from converter.drawing.ink.layers import InkLayers
from converter.drawing.ink.tracing import Traceable, drawn_ink
from converter.drawing.options import DrawingOptions
from converter.runtime.arrays import Mask

if TYPE_CHECKING:
    from converter.drawing.circuit.detection import Detections
    from converter.symbols.evidence import Candidate


@dataclass(frozen=True)
class Spotted:
    """Each is None if it was not looked for."""

    electrical: "Detections | None" = None
    taught: "Sequence[Candidate] | None" = None
    ink: Mask | None = None  # that is a symbol's own, and so is no lettering


def spot_symbols(layers: InkLayers, pixels_per_mm: float, options: DrawingOptions) -> Spotted:
    if not (options.electrical or options.libraries):
        return Spotted()
    from converter.drawing.circuit.detection import detect_symbols
    from converter.drawing.circuit.taught import find_taught

    whole, electrical = drawn_ink(layers).unpacked(), None
    if options.electrical:
        letters = layers.lettering > layers.line_work
        electrical = detect_symbols(whole).without_lettering(whole.ink, letters)
    taught = find_taught(whole, pixels_per_mm, options.libraries)
    return Spotted(electrical, taught, electrical.symbol_ink(whole.ink) if electrical else None)


def connect_symbols(spotted: Spotted, finds: Finds, layers: InkLayers, lines: Traceable) -> Finds:
    """`lines` is what was drawn, less the lettering that was read."""
    if spotted.taught is None:
        return finds
    from converter.drawing.circuit.canvas import LETTERING_LEVEL
    from converter.drawing.circuit.pipeline import read_diagram
    from converter.drawing.circuit.selection import select_symbols

    wires = lines.unpacked()
    if spotted.electrical:
        # Lettering that was not read is no wire either, if both networks take it for lettering.
        letters = (layers.lettering > layers.line_work)[:]
        wires.ink[letters & (spotted.electrical.text > LETTERING_LEVEL)] = False
    found = select_symbols(drawn_ink(layers).unpacked(), wires, spotted.electrical, spotted.taught)
    return read_diagram(found, finds)
