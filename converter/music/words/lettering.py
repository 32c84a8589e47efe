"""Read what is written on one page, while its pixels are at hand."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from converter.music.layout.model import Layout
from converter.music.words.glyphs import find_glyphs
from converter.music.words.metronome import with_metronome_marks
from converter.music.words.model import SPACE, PageText, TextLine
from converter.music.words.rows import Row, find_rows
from converter.music.words.strips import Strip, cut_strip
from converter.music.words.superscripts import lowered, reads_as_chords, with_shapes
from converter.music.words.tokens import find_tokens
from converter.page.light import dark_on_light
from converter.runtime.arrays import Gray
from converter.symbols.evidence import Evidence
from converter.text import Reading, read_lines

# Strips are narrowed until a capital's height is this many columns, to save a third of the time.
CAPITAL_COLUMNS = 22
FOOT_SPACES = 9.0  # from the last staff, or from the verse before: lower lines are not music's
VERSE_SPACES = 4.0


def read_page_text(
    scan: Gray, layout: Layout, evidence: Evidence, models: Path | None = None
) -> PageText:
    """`models` is a folder that holds another text recogniser."""
    if not layout.systems:
        return PageText((), (), layout.page.warp)
    rows, foot = _split_at_foot(find_rows(find_glyphs(layout, evidence)), layout)
    scan = dark_on_light(scan)
    strips = [cut_strip(scan, layout.page.warp, row) for row in rows]
    lines = []
    for row, strip, reading in zip(rows, strips, _read(strips, rows, models), strict=True):
        if reads_as_chords(reading):
            strip, shapes = lowered(strip, row)
            reading = with_shapes(read_lines([strip.gray], models=models)[0], shapes)
        if tokens := find_tokens(reading, strip, row):
            line = TextLine(tuple(tokens), row.baseline, row.height)
            lines.append(with_metronome_marks(line, scan, layout.page.warp))
    unread = sum(len(row.glyphs) > 10 for row in foot)
    return PageText(tuple(lines), layout.systems, layout.page.warp, unread)


def _split_at_foot(rows: list[Row], layout: Layout) -> tuple[list[Row], list[Row]]:
    limit = layout.page.staves[-1].bottom + FOOT_SPACES * SPACE
    for index, row in enumerate(rows):
        if row.baseline > limit:
            return rows[:index], rows[index:]
        if len(row.runs) > 2:
            limit = max(limit, row.baseline + VERSE_SPACES * SPACE)
    return rows, []


def _read(strips: list[Strip], rows: list[Row], models: Path | None) -> list[Reading]:
    crops = [_narrowed(strip, row) for strip, row in zip(strips, rows, strict=True)]
    readings = []
    for strip, crop, reading in zip(strips, crops, read_lines(crops, models=models), strict=True):
        widening = len(strip.xs) / max(crop.shape[1], 1)
        readings.append(Reading(tuple(replace(a, x=a.x * widening) for a in reading.letters)))
    return readings


def _narrowed(strip: Strip, row: Row) -> Gray:
    columns = round(len(strip.xs) * min(CAPITAL_COLUMNS / (row.height * strip.zoom), 1))
    if not columns:
        return strip.gray
    size = columns, len(strip.gray)
    return np.asarray(Image.fromarray(strip.gray).resize(size, Image.Resampling.BILINEAR))
