"""A diagram that is being drawn: symbols, wires and lettering, in modules with y down."""

from dataclasses import dataclass, field

import numpy as np

from tools.synth.diagrams.glyph import Glyph, Pose, Stroke, Word, arc
from tools.synth.sheet import Sheet


@dataclass
class Diagram:
    size: complex
    glyphs: list[Glyph] = field(default_factory=list)
    lines: list[Stroke] = field(default_factory=list)
    words: list[Word] = field(default_factory=list)

    def place(
        self, glyph: Glyph, at: complex, turn: complex = 1, mirrored: bool = False
    ) -> list[complex]:
        """Returns where its pins are."""
        self.glyphs.append(glyph.posed(Pose(turn, mirrored, at)))
        return [pin.at for pin in self.glyphs[-1].pins]

    def wire(self, *points: complex, weight: float = 0) -> None:
        self.lines.append(Stroke(np.array(points, complex), False, weight))

    def dot(self, at: complex, radius: float = 0.09) -> None:
        self.lines.append(Stroke(arc(at, radius, 0, 360), True, 0))

    def write(self, text: str, centre: complex, height: float = 0.33) -> None:
        self.words.append(Word(text, centre, height))

    def strokes(self) -> list[Stroke]:
        drawn = (stroke for glyph in self.glyphs for stroke in glyph.strokes + glyph.trimmings)
        return [*self.lines, *drawn]

    def lettering(self) -> list[Word]:
        return self.words + [word for glyph in self.glyphs for word in glyph.words]

    def sheet(self, module_mm: float = 6.0, pen_mm: float = 0.25) -> Sheet:
        sheet = Sheet(self.size.real * module_mm, self.size.imag * module_mm)

        def on_sheet(point: complex) -> tuple[float, float]:
            return float(point.real * module_mm), float((self.size - point).imag * module_mm)

        for points, filled, weight in self.strokes():
            corners = [on_sheet(point) for point in points[np.diff(points, prepend=np.inf) != 0]]
            if len(corners) > 1:
                sheet.pen(pen_mm * max(weight, 1)).polyline(*corners)
            if filled and len(corners) > 3:
                sheet.fill(*corners[:-1])
        for text, centre, height, upright in self.lettering():
            baseline = on_sheet(centre + height / 2 * (1 if upright else 1j))
            sheet.text(text, baseline, height * module_mm, 90 * upright, centred=True)
        return sheet
