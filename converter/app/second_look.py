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
from converter.drawing.options import DrawingOptions
from converter.page.clean import clean
from converter.page.levels import dark_on_light
from converter.page.region import as_read
from converter.page.scan import Page
from converter.page.thickness import pen_width
from converter.runtime.bitmaps import Bitmap
from exporters.errors import NothingRecognisedError
from exporters.model.drawing import Entity, Rect, Source
from exporters.model.placement import placed
from exporters.model.shapes import Text

if TYPE_CHECKING:
    from converter.symbols.library import Library
    from converter.symbols.teaching import Lesson

CONTEXT_PIXELS = 200
TEXT_MARGIN = 0.3  # of a label's height
LEAST_COPY_WEIGHT = 0.5


@dataclass(frozen=True)
class SecondLook:
    """Everything is in the pixels that the drawing was read from."""

    scans: Scans
    page: JobPage
    source: Source | None

    def strokes_in(self, box: Rect, report: object) -> list[Entity]:
        """All its ink is traced, whatever the ink network took it for. Pens are in millimetres."""
        from converter.drawing.ink.tracing import Traceable
        from converter.drawing.vectorise import vectorise

        page, (left, top, width, height) = self._page(), box
        # The paper round it is cleaned too, which shows what is paper and what is ink.
        corner = max(left - CONTEXT_PIXELS, 0), max(top - CONTEXT_PIXELS, 0)
        right, bottom = left + width + CONTEXT_PIXELS, top + height + CONTEXT_PIXELS
        gray = page.gray[corner[1] : max(bottom, 0), corner[0] : max(right, 0)]
        if not gray.size:
            return []
        cleaned = clean(Page(gray.copy(), page.dpi))
        rows, columns = np.ogrid[
            corner[1] : corner[1] + len(gray), corner[0] : corner[0] + gray.shape[1]
        ]
        ink = cleaned.ink & (rows >= top) & (rows < top + height)
        ink &= (columns >= left) & (columns < left + width)
        if not ink.any():
            return []
        packed = Bitmap.of(ink)
        patch, undashed = Traceable(cleaned.gray, packed, pen_width(ink)), Bitmap.blank(ink.shape)
        traced = vectorise(patch, page.pixels_per_mm, DrawingOptions(), packed, undashed)
        mm = 1 / page.pixels_per_mm
        return [
            replace(
                entity,
                shape=placed(entity.shape, 1, complex(*corner)),
                width=round(entity.width * mm, 2),
                dashes=tuple(round(length * mm, 2) for length in entity.dashes),
            )
            for entity in traced.entities
        ]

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
