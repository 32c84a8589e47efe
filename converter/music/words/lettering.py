"""Read what is written on one page, while its pixels are at hand."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from converter.music.layout.model import Layout
from converter.music.words.chord_rows import with_chord_symbols
from converter.music.words.diagrams import find_diagrams
from converter.music.words.glyphs import find_glyphs
from converter.music.words.metronome import with_metronome_marks
from converter.music.words.model import SPACE, PageText, Places, TextLine, lines_outside
from converter.music.words.reading import RowReader
from converter.music.words.rows import Row, find_rows
from converter.music.words.stacks import find_stacks
from converter.music.words.string_names import find_string_names
from converter.music.words.strips import cut_strip
from converter.music.words.text_layer import layer_words
from converter.music.words.tokens import find_tokens
from converter.page.artwork import Artwork
from converter.page.levels import dark_on_light
from converter.runtime.arrays import Gray
from converter.runtime.parallel import each_at_once
from converter.symbols.evidence import Evidence

FOOT_SPACES = 9.0  # from the last staff, or from the verse before: lower lines are not music's
VERSE_SPACES = 4.0
MIN_PROSE_GLYPHS = 10


def read_page_text(
    scan: Gray,
    layout: Layout,
    evidence: Evidence,
    models: Path | None = None,
    artwork: Artwork | None = None,
) -> PageText:
    """`models` is a folder that holds another text recogniser, and `artwork` a digital PDF's."""
    warp = layout.page.warp
    if not layout.systems:
        return PageText((), (), warp)
    reader = RowReader(dark_on_light(scan), warp, layer_words(artwork, warp), models)
    diagrams = find_diagrams(reader, evidence)
    names, margins = find_string_names(reader, layout)
    taken = Places([*(diagram.with_fingers for diagram in diagrams), *margins])
    glyphs = [glyph for glyph in find_glyphs(layout, evidence) if glyph.box not in taken]
    rows, foot = _split_at_foot(find_rows(glyphs, layout.page.staves[0].top), layout)
    unread = sum(len(row.glyphs) > MIN_PROSE_GLYPHS for row in foot)
    text = PageText(_lines(rows, reader), layout.systems, warp, unread, (), diagrams, names)
    text = replace(text, lines=with_chord_symbols(text, glyphs, reader))
    stacks = find_stacks(text, evidence, reader)
    lines = lines_outside(text.lines, Places(stack.box for stack in stacks))
    return replace(text, lines=tuple(lines), stacks=stacks)


def _lines(rows: list[Row], reader: RowReader) -> tuple[TextLine, ...]:
    strips = each_at_once(partial(cut_strip, reader.scan, reader.warp), rows)
    return tuple(
        with_metronome_marks(
            TextLine(tuple(tokens), row.baseline, row.height), reader.scan, reader.warp
        )
        for row, strip, reading in zip(rows, strips, reader.read(rows, strips), strict=True)
        if (tokens := find_tokens(reading, strip, row))
    )


def _split_at_foot(rows: list[Row], layout: Layout) -> tuple[list[Row], list[Row]]:
    limit = layout.page.staves[-1].bottom + FOOT_SPACES * SPACE
    for index, row in enumerate(rows):
        if row.baseline > limit:
            return rows[:index], rows[index:]
        if len(row.runs) > 2:
            limit = max(limit, row.baseline + VERSE_SPACES * SPACE)
    return rows, []
