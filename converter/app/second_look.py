"""Corrections that need the scan's pixels: trace a patch, read it, or find its copies.

This runs in a worker. What it finds is stored in the correction, which so applies without a scan.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image

from converter.app.jobs import JobPage
from converter.app.scans import Scans
from converter.conversion.documents import drawing_of
from converter.conversion.outcome import Outcome
from converter.conversion.request import Request
from converter.page.light import dark_on_light
from converter.page.region import as_read
from converter.page.scan import Page
from exporters.errors import NothingRecognisedError
from exporters.model.drawing import Entity, Rect, Source
from exporters.model.placement import placed
from exporters.model.scan_frame import ScanFrame
from exporters.model.shapes import Text

if TYPE_CHECKING:
    from converter.symbols.library import Library
    from converter.symbols.teaching import Lesson

PAPER_RIM_PIXELS = 120  # round a patch, so that it looks like a page and its ink like no border
TEXT_MARGIN = 0.3  # of a label's height
LEAST_COPY_WEIGHT = 0.5


@dataclass(frozen=True)
class SecondLook:
    """Everything is in the pixels that the drawing was read from."""

    scans: Scans
    page: JobPage
    source: Source | None

    def strokes_in(self, box: Rect, report: object) -> list[Entity]:
        page, (left, top, width, height) = self._page(), box
        left, top = max(left, 0), max(top, 0)
        patch = page.gray[top : box[1] + height, left : box[0] + width]
        if not patch.size:
            return []
        paper = np.median(page.gray[max(top - height, 0) : top + 2 * height, left : left + width])
        gray = np.pad(patch, PAPER_RIM_PIXELS, constant_values=paper)
        request = Request(no_text=True, no_straighten=True)
        try:
            drawing = drawing_of(Page(gray, page.dpi), page.source, request, Outcome())
        except NothingRecognisedError:
            return []
        frame, corner = ScanFrame.of(drawing), complex(left, top) - PAPER_RIM_PIXELS * (1 + 1j)
        return [replace(e, shape=placed(frame.shape(e.shape), 1, corner)) for e in drawing.entities]

    def words_at(self, label: Text, report: object) -> str:
        from converter.text import read_lines

        margin = TEXT_MARGIN * label.height
        cos, sin = math.cos(label.angle), math.sin(label.angle)
        corner = complex(*label.at) - complex(margin, label.height + margin) * complex(cos, sin)
        size = round(label.width + 2 * margin) + 1, round(label.height + 2 * margin) + 1
        upright = Image.fromarray(self._page().gray).transform(
            size,
            Image.Transform.AFFINE,
            (cos, -sin, corner.real, sin, cos, corner.imag),
            Image.Resampling.BICUBIC,
            fillcolor=255,
        )
        return read_lines([dark_on_light(np.array(upright))])[0].text

    def copies_of(self, box: Rect, report: object) -> list[Rect]:
        """The example is among them."""
        from converter.symbols.taught import Finder

        library, lesson = self._taught([("symbol", box)])
        found = Finder(library).find(lesson.cover, lesson.resolution)
        edges = (np.rint(each.box).astype(int) for each in found if each.weight > LEAST_COPY_WEIGHT)
        return [(int(x), int(y), int(right - x), int(bottom - y)) for x, y, right, bottom in edges]

    def library_of(self, examples: Sequence[tuple[str, Rect]], report: object) -> bytes:
        """A file for --symbols."""
        from converter.symbols.library import save_library

        save_library(self._taught(examples)[0], path := self.scans.folder.cached("symbols.json"))
        return path.read_bytes()

    def _taught(self, examples: Sequence[tuple[str, Rect]]) -> "tuple[Library, Lesson]":
        from converter.drawing.circuit.taught import drawing_lesson
        from converter.symbols.library import Library
        from converter.symbols.mung import pixel_box
        from converter.symbols.teaching import teach

        lesson = drawing_lesson(self._page(), [(name, pixel_box(*box)) for name, box in examples])
        library = teach(Library("drawing", ()), lesson)
        if not library.names:
            raise NothingRecognisedError("That box holds no strokes. Draw it round one symbol.")
        return library, lesson

    def _page(self) -> Page:
        return as_read(self.scans.whole(self.page), self.source)
