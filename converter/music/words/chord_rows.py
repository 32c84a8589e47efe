"""Find a page's chord symbols, and read each by itself.

Rows suit them badly. Hands keep no baseline, half of a symbol is raised, and the detector takes a
lone capital for a dynamic or a slur. So where a page may have some, every capital above a staff
is tried, with whatever follows it.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from converter.geometry.boxes import Box, centre_of, longer_side, size_of, union
from converter.music.layout.model import Staff
from converter.music.words.chord_names import ROOTS, chord_chance, split_symbols
from converter.music.words.glyphs import Glyph
from converter.music.words.model import (
    SPACE,
    PageText,
    Places,
    TextLine,
    Token,
    lines_outside,
    phrases,
)
from converter.music.words.reading import RowReader, glance
from converter.music.words.rows import Row, Run
from converter.music.words.strips import Strip, cut_symbol
from converter.music.words.terms import JUMP, term
from converter.music.words.tunings import names_tuning
from converter.text import Letter, Reading

SURE_CHANCE, MIN_CHANCE = 0.5, 0.02
RINGS, RING_REACH = frozenset("°o"), 0.16  # of a strip's height
SURE_WORD = 0.85
WORD = re.compile(r"[^A-G][a-z]{2}|.[a-z]{4}")  # no misread symbol looks so
MIN_TELLING, MIN_BARE_ROOTS = 2, 4  # on a page; a telling symbol has more than a letter
MIN_PROSE_WORDS = 3
MAX_RISE_SPACES = 8.0  # from the staff to a symbol, or to its diagram
MAX_DROP_SPACES = 7.0  # below the last staff
CLEF_SPACES = 2.0  # bar numbers stand above the clef
ROOT_SPACES = (1.0, 5.0)
# In heights of a root.
MIN_ROOT_WIDTH = 0.12
MAX_INNER_GAP = 0.75
MAX_RAISE = 0.55  # of a sign's middle above the root
LOWEST_TOP, LOWEST_DASH = 0.8, 0.92  # from the root's top
MIN_LETTER_HEIGHT, MIN_SIGN_SIZE = 0.25, 0.12
MAX_STROKE_WIDTH = 1.3  # anything wider that is flat is a slur
SIZES, BARE_SIZES = (0.55, 1.7), (0.72, 1.4)  # against the page's usual root


class Sighting(NamedTuple):
    token: Token
    row: Row
    staff: Staff
    chance: float


def with_chord_symbols(
    text: PageText, glyphs: Sequence[Glyph], reader: RowReader
) -> tuple[TextLine, ...]:
    """The page's lines, with each staff's chord symbols in a line of their own."""
    if not (staves := _likely_staves(text)):
        return text.lines
    words = Places(token.box for line in text.lines for token in _words(line))
    free = [glyph for glyph in glyphs if not glyph.framed and glyph.box not in words]
    rows = list(_clusters(free, text, staves))
    strips = [cut_symbol(reader.scan, reader.warp, row) for row in rows]

    def sightings(readings: Sequence[Reading]) -> list[Sighting]:
        read = zip(readings, strips, rows, strict=True)
        return [sighting for each in read for sighting in _sightings(*each, text)]

    if not (sure := _proof(sightings(glance([strip.gray for strip in strips])))):
        return text.lines
    usual = median(each.row.height for each in sure)
    found = [s for s in sightings(reader.read(rows, strips, chords=True)) if _is_like(s, usual)]
    others = lines_outside(text.lines, Places(each.token.box for each in found))
    return tuple(sorted((*_in_lines(found), *others), key=lambda line: line.baseline))


def _likely_staves(text: PageText) -> set[Staff]:
    """Those of a lone melody, and any in the place of one over which rows have shown a symbol."""
    telling = {
        _staff_of(token.box, text)
        for line in text.lines
        for token in line.tokens
        if not token.framed and token.text[0].isupper() and _chance(token) > SURE_CHANCE
    }
    places = {n for s in text.systems for n, staff in enumerate(s.staves) if staff in telling}
    return {
        staff
        for system in text.systems
        for place, staff in enumerate(system.staves)
        if place in places or len(system.staves) == 1
    }


def _staff_of(box: Box, text: PageText) -> Staff | None:
    """The one that a symbol in this place would stand over, or under if it is the last."""
    staves = [staff for system in text.systems for staff in system.staves]
    staff = next((each for each in staves if each.top > box.top), staves[-1])
    diagram = text.diagram_under(box)
    rise = (staff.top - (diagram.box if diagram else box).bottom) / SPACE
    is_under = 0 < box.top - staff.bottom < MAX_DROP_SPACES * SPACE
    is_near = diagram or is_under or (staff.top > box.top and rise < MAX_RISE_SPACES)
    return staff if is_near and box.right > staff.left + CLEF_SPACES * SPACE else None


def _chance(token: Token) -> float:
    return max(chord_chance(token.letters), chord_chance(token.letters, solfege=True))


def _words(line: TextLine) -> Iterator[Token]:
    """The tokens that are surely something else."""
    sure = [
        token
        for token in line.tokens
        if token.confidence > SURE_WORD and token.text[:2].isalpha() and _chance(token) < MIN_CHANCE
    ]
    if len(sure) >= max(MIN_PROSE_WORDS, len(line.tokens) / 2):
        yield from line.tokens
    for phrase in phrases(line):
        if names_tuning(phrase.tokens) or JUMP.search(phrase.text):
            yield from phrase.tokens
        yield from (token for token in phrase.tokens if token.beat)
    yield from (token for token in sure if term(token.text) or WORD.match(token.text))


def _clusters(glyphs: list[Glyph], text: PageText, staves: set[Staff]) -> Iterator[Row]:
    """`glyphs` run from left to right, so each cluster starts with its root."""
    taken: set[Glyph] = set()
    for index, root in enumerate(glyphs):
        if root in taken or not _may_be_root(root) or _staff_of(root.box, text) not in staves:
            continue
        members, right = [root], root.box.right
        for glyph in glyphs[index + 1 :]:
            if glyph.box.left > right + MAX_INNER_GAP * root.height:
                break
            if glyph not in taken and _may_follow(glyph, root):
                members.append(glyph)
                right = max(right, glyph.box.right)
        taken.update(members)
        yield SymbolRow((Run(tuple(members), union(glyph.box for glyph in members)),))


class SymbolRow(Row):
    """Its root sets its baseline and its height."""

    @property
    def baseline(self) -> float:
        return self.glyphs[0].box.bottom

    @property
    def height(self) -> float:
        return self.glyphs[0].height


def _may_be_root(glyph: Glyph) -> bool:
    is_wide = size_of(glyph.box).real > MIN_ROOT_WIDTH * glyph.height
    is_sized = ROOT_SPACES[0] < glyph.height / SPACE < ROOT_SPACES[1]
    return is_wide and is_sized and _may_follow(glyph, glyph)


def _may_follow(glyph: Glyph, root: Glyph) -> bool:
    top, middle = (
        (y - root.box.top) / root.height for y in (glyph.box.top, centre_of(glyph.box).imag)
    )
    width = size_of(glyph.box).real
    is_slur = width > MAX_STROKE_WIDTH * root.height and (
        glyph.is_stroke or width > 3 * glyph.height
    )
    is_low = top > (LOWEST_TOP if glyph.height > MIN_LETTER_HEIGHT * root.height else LOWEST_DASH)
    is_dirt = longer_side(glyph.box) < MIN_SIGN_SIZE * root.height
    return middle > -MAX_RAISE and not (is_low or is_slur or is_dirt)


def _sightings(reading: Reading, strip: Strip, row: Row, text: PageText) -> Iterator[Sighting]:
    """A cluster may hold several symbols. Each glyph goes with the nearest letter."""
    columns = np.arange(len(strip.xs))
    letters = sorted((*reading.letters, *map(_unwritten, reading.omitted)), key=lambda a: a.x)
    letters = [_struck(a, strip) if a.character in RINGS else a for a in letters]
    placed = [replace(a, x=float(np.interp(a.x, columns, strip.xs))) for a in letters]
    symbols, staff = split_symbols(placed), _staff_of(row.glyphs[0].box, text)
    assert staff
    borders = [(before[-1].x + after[0].x) / 2 for before, after in pairwise(symbols)]
    for index, symbol in enumerate(symbols):
        own = [
            g.box for g in row.glyphs if np.searchsorted(borders, centre_of(g.box).real) == index
        ]
        if own and any(letter.character for letter in symbol):
            token = Token(symbol, union(own), is_chord=True)
            is_marcato = token.text == "A" and row.glyphs[0].is_sign
            if not is_marcato or _chance(token) > SURE_WORD:
                yield Sighting(token, row, staff, _chance(token))


def _struck(ring: Letter, strip: Strip) -> Letter:
    """The stroke through a small ring is too fine for the recogniser, but halves its hole."""
    holes, _ = ndimage.label(ndimage.binary_fill_holes(strip.ink) & ~strip.ink)
    middles = ((columns.start + columns.stop) / 2 for _, columns in ndimage.find_objects(holes))
    count = sum(abs(x - ring.x) < RING_REACH * len(strip.gray) for x in middles)
    return replace(ring, character="ø", runners_up=()) if count == 2 else ring


def _unwritten(omitted: Letter) -> Letter:
    """A sign that was nearly read may be just what the grammar needs."""
    (_, absence), *others = omitted.runners_up
    return Letter("", absence, omitted.x, ((omitted.character, omitted.confidence), *others))


def _proof(sightings: list[Sighting]) -> list[Sighting]:
    """The sure ones, if they cannot be rehearsal letters or chance likenesses."""
    sure = [each for each in sightings if each.chance > SURE_CHANCE]
    sure.sort(key=lambda each: (each.staff.top, each.token.box.left))
    names = [each.token.text for each in sure]
    are_ordered = all(earlier < later for earlier, later in pairwise(names))
    is_varied = len(set(names)) > 1
    is_proof = sum(len(name) > 1 for name in names) >= MIN_TELLING
    return (
        sure if is_proof or (len(names) >= MIN_BARE_ROOTS and is_varied and not are_ordered) else []
    )


def _is_like(sighting: Sighting, usual: float) -> bool:
    """One that spells no chord is kept if it starts like one, so that a person hears of it."""
    text, size = sighting.token.text, sighting.row.height / usual
    least, most = SIZES if len(text) > 1 and sighting.chance > SURE_CHANCE else BARE_SIZES
    is_word = term(text) or (text.isalpha() and sighting.token.confidence > SURE_WORD)
    starts_well = text[0] in ROOTS and not is_word
    is_spelt = sighting.chance > MIN_CHANCE and any(map(str.isalpha, text))
    return least < size < most and (is_spelt or starts_well)


def _in_lines(found: list[Sighting]) -> Iterator[TextLine]:
    def place(each: Sighting) -> tuple[float, bool]:
        return each.staff.top, each.token.box.top > each.staff.top

    for _, together in groupby(sorted(found, key=place), place):
        own = sorted(together, key=lambda each: each.token.box.left)
        baseline, height = median(s.row.baseline for s in own), median(s.row.height for s in own)
        yield TextLine(tuple(each.token for each in own), baseline, height)
