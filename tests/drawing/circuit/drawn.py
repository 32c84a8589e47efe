"""Small diagrams, drawn in modules with y down."""

import numpy as np

from converter.drawing.circuit.canvas import Canvas
from converter.drawing.circuit.pipeline import read_diagram
from converter.drawing.circuit.selection import Selection
from converter.drawing.circuit.vocabulary import MARKS
from converter.drawing.finds import Finds
from converter.geometry.boxes import Box, centre_of, grown
from converter.page.clean import clean
from converter.symbols.evidence import Candidate
from exporters.model.drawing import Entity
from exporters.model.shapes import Line, Text
from tools.synth.diagrams.glyph import DOWN, LEFT, RIGHT, UP, Glyph

MODULE_MM = 6.0


def resistor():
    return Glyph("resistor", {"axis": "level"}).rectangle(0, 0.45 + 0.17j).ends(-0.45)


def battery():
    glyph = Glyph("battery", {"facing": "right"}).ends(-0.24)
    for x in (-0.24, 0.08):
        glyph.bar(x, 0.38j).bar(x + 0.16, 0.18j)
    return glyph


def ground():
    glyph = Glyph("ground").pin(0, UP)
    return glyph.bar(0, 0.3).bar(0.13j, 0.19).bar(0.26j, 0.08)


def supply():
    return Glyph("supply").line(0, -0.1j).bar(-0.1j, 0.28).pin(0, DOWN)


def nmos(through=False):
    glyph = Glyph("nmos", {"facing": "right", "side": "down", "back": "none"})
    glyph.bar(-0.13, 0.25j).bar(0, 0.32j).line(-0.23, 0.35 if through else -0.13)
    for side in (1j, -1j):
        glyph.line(0.24 * side, 0.35 + 0.24 * side, 0.35 + 0.44 * side)
    return glyph.pin(-0.23, LEFT).pin(0.35 - 0.44j, UP).pin(0.35 + 0.44j, DOWN).pin(0.35, RIGHT)


def traced(diagram, wear="clean", doubted=None, weights=None, strokes=()):
    """The diagram as it is read when its symbols and words are found without fault.

    `doubted` has other chances for the kinds of some symbols, by their index, and `weights` other
    weights. `strokes` are the ends of lines that the fitter is taken to have found.
    """
    page = diagram.sheet(MODULE_MM).page(200, wear)
    cleaned, module = clean(page), MODULE_MM * page.pixels_per_mm
    found = []
    for index, glyph in enumerate(diagram.glyphs):
        box = Box(*(edge * module - 0.5 for edge in grown(glyph.box, 0.08)))
        centre = centre_of(box)
        attributes = {name: {value: 1.0} for name, value in glyph.attributes.items()}
        kinds = (doubted or {}).get(index, {glyph.kind: 1.0})
        weight = (weights or {}).get(index, 1.0)
        found.append(
            Candidate(glyph.kind, centre.real, centre.imag, box, weight, kinds, attributes)
        )
    texts = []
    for text, centre, height, _ in diagram.words:
        size = complex(0.75 * len(text), -1) * height * module
        start = centre * module - size / 2
        texts.append(Entity(Text(text, (start.real, start.imag), -size.imag, size.real)))
    canvas = Canvas(cleaned.gray, cleaned.ink, np.zeros_like(cleaned.gray), cleaned.pen, module)
    parts, marks = ([each for each in found if (each.kind in MARKS) == flag] for flag in (0, 1))
    hops, marks = ([each for each in marks if (each.kind == "hop") == flag] for flag in (1, 0))
    ends = (
        [(end.real * module - 0.5, end.imag * module - 0.5) for end in each] for each in strokes
    )
    lines = [Entity(Line(*each), id=number) for number, each in enumerate(ends, 1)]
    return read_diagram(Selection(canvas, parts, marks, hops, []), Finds(lines, texts))


def joined_parts(circuit):
    """For each net that joins parts, their names."""
    parts = {part.name for part in circuit.parts}
    nets = (sorted({name for name, _ in net.pins} & parts) for net in circuit.nets)
    return sorted(" ".join(names) for names in nets if len(names) > 1)
