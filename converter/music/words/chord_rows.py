"""Find the chord symbols that the detector did not take for text, by those that it did.

A lone capital passes for a dynamic or an ornament. But a page's chord symbols have one size, and
stand at about one height above their staves.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from converter.geometry.boxes import Box
from converter.music.layout.model import System
from converter.music.words.chord_names import read_chord
from converter.music.words.glyphs import Glyph
from converter.music.words.model import SPACE, TextLine, Token

MIN_CHANCE = 0.5
MIN_CHORDS = 2  # on a page
MAX_RISE_SPACES = 7.0
RISE_SLACK_SPACES = 2.0
SIZE_SLACK = 0.22
CLEF_SPACES = 3.0  # bar numbers stand above the clef


def chord_tokens(lines: Sequence[TextLine], systems: Sequence[System]) -> list[Token]:
    """The sure ones above the systems of a page, if there are enough to tell."""
    tokens = [token for line in lines for token in _in_line(line, systems)]
    is_telling = any(len(token.text) > 1 for token in tokens) or len(tokens) > 2 * MIN_CHORDS
    return tokens if len(tokens) >= MIN_CHORDS and is_telling else []


def with_lone_roots(
    glyphs: Sequence[Glyph], lines: Sequence[TextLine], systems: Sequence[System]
) -> list[Glyph] | None:
    """The same glyphs, with those that may be roots marked as text. None if there are none."""
    if not (tokens := set(chord_tokens(lines, systems))):
        return None
    rows = [(line, token) for line in lines for token in line.tokens if token in tokens]
    firsts = (
        min(glyphs, key=lambda g: abs(g.box.left - t.box.left) + abs(g.box.bottom - x.baseline))
        for x, t in rows
    )
    height = median(glyph.height for glyph in firsts)
    rises = [_rise(token.box._replace(bottom=line.baseline), systems) for line, token in rows]
    low, high = min(rises) - RISE_SLACK_SPACES, max(rises) + RISE_SLACK_SPACES

    def is_root(glyph: Glyph) -> bool:
        is_sized = abs(glyph.height / height - 1) < SIZE_SLACK
        is_shaped = 0.4 < (glyph.box.right - glyph.box.left) / glyph.height < 1.3
        return is_sized and is_shaped and max(low, 0) < _rise(glyph.box, systems) < high

    marked = [replace(g, is_text=True, is_sign=False) if is_root(g) else g for g in glyphs]
    return None if marked == list(glyphs) else marked


def _in_line(line: TextLine, systems: Sequence[System]) -> Iterator[Token]:
    words = [token for token in line.tokens if not (token.framed or token.text.isdigit())]
    near = [token for token in words if _rise(token.box, systems) < MAX_RISE_SPACES]
    found = ((token, read_chord(token.letters)) for token in near if token.text[0].isupper())
    chords = [token for token, read in found if read and read[1] > MIN_CHANCE]
    yield from chords if 2 * len(chords) > len(words) else ()


def _rise(box: Box, systems: Sequence[System]) -> float:
    """In spaces, above the next system."""
    below = (s for s in systems if s.bottom > box.top and box.right > s.left + CLEF_SPACES * SPACE)
    system = next(below, None)
    return (system.top - box.bottom) / SPACE if system and system.top > box.top else float("inf")
