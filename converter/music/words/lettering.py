"""Read what is written on one page, while its pixels are at hand."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from converter.geometry.warp import Warp
from converter.music.layout.model import Layout
from converter.music.words.chord_rows import with_lone_roots
from converter.music.words.glyphs import find_glyphs
from converter.music.words.metronome import with_metronome_marks
from converter.music.words.model import SPACE, PageText, TextLine
from converter.music.words.rows import Row, find_rows
from converter.music.words.strips import Strip, cut_strip
from converter.music.words.superscripts import lowered, reads_as_chords, with_shapes
from converter.music.words.text_layer import LayerWord, layer_reading, layer_words
from converter.music.words.tokens import find_tokens
from converter.page.artwork import Artwork
from converter.page.light import dark_on_light
from converter.runtime.arrays import Gray
from converter.symbols.evidence import Evidence
from converter.text import Reading, read_lines

# Strips are narrowed until a capital's height is this many columns, to save a third of the time.
CAPITAL_COLUMNS = 22
FOOT_SPACES = 9.0  # from the last staff, or from the verse before: lower lines are not music's
VERSE_SPACES = 4.0


def read_page_text(
    scan: Gray,
    layout: Layout,
    evidence: Evidence,
    models: Path | None = None,
    artwork: Artwork | None = None,
) -> PageText:
    """`models` is a folder that holds another text recogniser, and `artwork` a digital PDF's."""
    if not layout.systems:
        return PageText((), (), layout.page.warp)
    scan, warp = dark_on_light(scan), layout.page.warp
    glyphs, layer = find_glyphs(layout, evidence), layer_words(artwork, warp)
    rows, foot = _split_at_foot(find_rows(glyphs), layout)
    read = _lines(rows, scan, warp, layer, models)
    if marked := with_lone_roots(glyphs, list(filter(None, read.values())), layout.systems):
        rows, foot = _split_at_foot(find_rows(marked), layout)
        read |= _lines([row for row in rows if row not in read], scan, warp, layer, models)
    lines = tuple(line for row in rows if (line := read[row]))
    return PageText(lines, layout.systems, warp, unread=sum(len(row.glyphs) > 10 for row in foot))


def _lines(
    rows: list[Row], scan: Gray, warp: Warp, layer: Sequence[LayerWord], models: Path | None
) -> dict[Row, TextLine | None]:
    strips = {row: cut_strip(scan, warp, row) for row in rows}
    readings = {row: own for row in rows if (own := layer_reading(layer, row, strips[row]))}
    unknown = [row for row in rows if row not in readings]
    recognised = _read([strips[row] for row in unknown], unknown, models)
    for row, reading in zip(unknown, recognised, strict=True):
        if reads_as_chords(reading):
            strips[row], shapes = lowered(strips[row], row)
            reading = with_shapes(read_lines([strips[row].gray], models=models)[0], shapes)
        readings[row] = reading
    lines: dict[Row, TextLine | None] = dict.fromkeys(rows)
    for row in rows:
        if tokens := find_tokens(readings[row], strips[row], row):
            line = TextLine(tuple(tokens), row.baseline, row.height)
            lines[row] = with_metronome_marks(line, scan, warp)
    return lines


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
