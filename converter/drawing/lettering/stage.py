"""Read the rows that the ink network found, and take their ink off the page."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from converter.drawing.finds import Finds
from converter.drawing.ink.layers import InkLayers
from converter.drawing.ink.tracing import drawn_ink
from converter.drawing.lettering.acceptance import accept, discount_short_rows
from converter.drawing.lettering.case import in_their_case
from converter.drawing.lettering.context import in_context
from converter.drawing.lettering.crops import indices
from converter.drawing.lettering.dividers import find_dividers
from converter.drawing.lettering.doubts import doubt_about
from converter.drawing.lettering.erasing import erase
from converter.drawing.lettering.glyphs import with_whole_rows
from converter.drawing.lettering.labels import Label, make_labels
from converter.drawing.lettering.paragraphs import find_paragraphs, join_lines, snap_heights
from converter.drawing.lettering.rows import Trial, choose_rows
from converter.drawing.lettering.signs import settled
from converter.drawing.lettering.unread import Unread, find_unread, set_apart
from converter.drawing.lettering.words import Word, find_words
from converter.drawing.options import DrawingOptions
from converter.runtime.arrays import Mask
from converter.runtime.bitmaps import Bitmap
from converter.runtime.memory import release_freed_memory
from converter.text import Reading, read_lines
from converter.text.ppocr import close_ppocr
from exporters.model.drawing import Entity

TEXT_LAYER = "TEXT"
LARGE_SHEET_PIXELS = 60e6  # A1 at 300 dpi, whose tracing needs the room


@dataclass(frozen=True)
class Lettering:
    """All in the scan's pixels."""

    finds: Finds  # the texts, and the doubts about them
    line_work: Bitmap  # what is left to trace, with all lettering that no text stands for
    unread: Sequence[Unread]
    pen: float
    quarters: int  # clockwise turns by which the sheet was scanned

    def added_to(self, traced: Finds) -> Finds:
        """With the texts, and with the strokes of unread lettering on their own layer."""
        return set_apart(traced, self.unread, self.pen) + self.finds


def read_lettering(
    layers: InkLayers, options: DrawingOptions, spared: Mask | None = None
) -> Lettering:
    """Ink in `spared` is known to be no lettering."""
    if not options.text:
        return Lettering(Finds(), drawn_ink(layers).ink, (), layers.pen, 0)
    layers = with_whole_rows(layers)
    chosen, quarters = choose_rows(layers, spared)
    release_freed_memory()  # of the rows that lost
    rows, patches = [each.row for each in chosen], [each.patch for each in chosen]
    crops = [each.crop for each in chosen]
    readings = read_lines(crops, models=options.text_models, typeset=False)
    if layers.gray.size > LARGE_SHEET_PIXELS:
        close_ppocr()
    words = in_context(list(map(partial(_words, drawn_ink(layers).ink), chosen, readings)))
    words = discount_short_rows(list(map(in_their_case, words)))
    kept = list(map(accept, words))
    labels = [label for each in zip(words, kept, strict=True) for label in make_labels(*each)]
    line_work = erase((word for label in labels for word in label.words), layers)
    unread = [
        stretch
        for each in zip(rows, patches, words, kept, strict=True)
        for stretch in find_unread(*each)
    ]
    paragraphs = find_paragraphs(snap_heights(join_lines(labels, line_work)), line_work)
    return Lettering(_finds(paragraphs), line_work, unread, layers.pen, quarters)


def _words(ink: Bitmap, trial: Trial, reading: Reading) -> list[Word]:
    dividers = find_dividers(trial.row, ink) if trial.meets_lines else np.empty(0)
    return list(map(settled, find_words(trial.row, trial.patch.blots, reading, dividers)))


def _finds(paragraphs: Sequence[Sequence[Label]]) -> Finds:
    texts: list[Entity] = []
    doubts = []
    notes = 0
    for lines in paragraphs:
        notes += len(lines) > 1
        for label in lines:
            entity = _entity(label, len(texts) + 1)
            texts.append(replace(entity, paragraph=notes) if len(lines) > 1 else entity)
            doubts.append(doubt_about(label, entity))
    return Finds(texts=texts, doubts=[doubt for doubt in doubts if doubt])


def _entity(label: Label, number: int) -> Entity:
    rows, columns = indices(label.ink)
    box = int(columns.min()), int(rows.min()), int(np.ptp(columns)) + 1, int(np.ptp(rows)) + 1
    return Entity(
        label.text,
        TEXT_LAYER,
        confidence=round(label.confidence, 3),
        box=box,
        id=number,
        runners_up=label.runners_up,
    )
