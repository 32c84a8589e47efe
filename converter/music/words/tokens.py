"""From what the recogniser read in a strip to tokens on the page.

It says what the letters are but only roughly where, so the ink's own gaps place them.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from converter.geometry.boxes import Box, centre_of, grown, holds
from converter.music.words.model import Dash, Token
from converter.music.words.rows import Row
from converter.music.words.strips import Strip
from converter.runtime.arrays import Floats, Indices
from converter.text import Letter, Reading

DASHES = "-_\N{EM DASH}\N{HORIZONTAL BAR}~"
CLOSING = ".,;:!?)"
USUAL_ACCENTS = "äöüéèàñ"
SURE_ACCENT = 0.85
MIN_CASE_CHANCE = 0.02
# All in capital heights.
WORD_GAP = 0.5  # the recogniser overlooks spaces in a narrowed strip
CLEAR_GAP = 0.22  # never inside a letter
SPACE_PULL = 0.45  # a gap belongs where a space was read, even if that is this much further off
MAX_SLIP = 0.8


class Placed(NamedTuple):
    letter: Letter
    gap: float
    first: int  # columns of the strip
    last: int


def find_tokens(reading: Reading, strip: Strip, row: Row) -> list[Token]:
    """The reading's positions are columns of the strip."""
    inked = np.flatnonzero(strip.ink.any(axis=0))
    printed = [letter for letter in reading.letters if letter.character != " "]
    if not printed or len(inked) < 2:
        return []
    spaced = {after for before, after in pairwise(reading.letters) if before.character == " "}
    xs, height = strip.xs[inked], row.height
    cuts = _cuts(printed, spaced, inked, np.diff(xs) / height, height * strip.zoom)
    dashes = list(strip.dashes)
    groups: list[list[Placed]] = [[]]
    for letter, (start, stop) in zip(printed, pairwise(cuts), strict=True):
        start = min(start, len(xs) - 1)
        last = max(stop - 1, start)
        before, left, right = float(xs[max(start - 1, 0)]), float(xs[start]), float(xs[last])
        gap = (left - before) / height if stop > start else 0.0
        if letter.character in DASHES:
            dashes += [Dash(left, right, letter.character == "_")] * (stop > start)
            groups.append([])
            continue
        is_parted = gap and any(before < (dash.left + dash.right) / 2 < left for dash in dashes)
        if letter.character not in CLOSING and (letter in spaced or gap > WORD_GAP or is_parted):
            groups.append([])
        if letter.character not in CLOSING or gap < 3 * WORD_GAP:
            groups[-1].append(
                Placed(
                    replace(_without_speck(letter), x=(left + right) / 2),
                    gap,
                    inked[start],
                    inked[last],
                )
            )
    tokens = [_token(group, strip, row) for group in groups if group]
    tokens = list(_with_dashes(tokens, sorted(dashes)))
    is_prose = sum(a.character.islower() for a in printed) > len(printed) / 2
    return list(_in_lower_case(tokens)) if is_prose else tokens


def _in_lower_case(tokens: list[Token]) -> Iterator[Token]:
    """Many small letters are little capitals, most of all in Cyrillic. Words hold no big ones."""

    def lowered(letter: Letter) -> Letter:
        chance = dict(letter.runners_up).get(letter.character.lower(), 0.0)
        if chance < MIN_CASE_CHANCE:
            return letter
        others = tuple(each for each in letter.runners_up if each[0] != letter.character.lower())
        return Letter(letter.character.lower(), letter.confidence + chance, letter.x, others)

    for before, token in zip((None, *tokens), tokens, strict=False):
        start = 0 if before and before.dashes and before.text[-1].isalpha() else 1
        yield replace(token, letters=(*token.letters[:start], *map(lowered, token.letters[start:])))


def _cuts(
    letters: Sequence[Letter], spaced: set[Letter], inked: Indices, gaps: Floats, capital: float
) -> list[int]:
    """Where each letter starts among the inked columns, and where the last one ends."""
    joints = np.array([(before.x + after.x) / 2 for before, after in pairwise(letters)])
    pulls = np.array([SPACE_PULL * (letter in spaced) for letter in letters[1:]])
    fixed = {0: 0, len(letters): len(inked)}
    for index in np.argsort(-gaps, kind="stable")[: np.count_nonzero(gaps > CLEAR_GAP)].tolist():
        low = max(joint for joint, cut in fixed.items() if cut <= index)
        high = min(joint for joint, cut in fixed.items() if cut > index)
        place = (inked[index] + inked[index + 1]) / 2
        slips = (np.abs(joints - place) / capital - pulls)[low : high - 1]
        if len(slips) and slips.min() < MAX_SLIP:
            fixed[low + 1 + int(slips.argmin())] = index + 1
    cuts = [0]
    for low, high in pairwise(sorted(fixed)):
        start, stop = fixed[low], fixed[high]
        free = np.searchsorted(inked, joints[low : high - 1]).clip(start + 1, stop - 1)
        cuts += [*free.tolist(), stop]
    return cuts


def _without_speck(letter: Letter) -> Letter:
    """A rare accent that the recogniser itself doubts is more often dirt."""
    bare = unicodedata.normalize("NFD", letter.character)[0]
    is_doubted = letter.confidence < SURE_ACCENT and bare in dict(letter.runners_up)
    is_usual = letter.character.lower() in USUAL_ACCENTS
    return replace(letter, character=bare) if is_doubted and not is_usual else letter


def _token(group: list[Placed], strip: Strip, row: Row) -> Token:
    first, last = min(each.first for each in group), max(each.last for each in group)
    rows = np.flatnonzero(strip.ink[:, first : last + 1].any(axis=1))
    top, bottom = (strip.top + np.array([rows[0], rows[-1] + 1]) / strip.zoom).tolist()
    box = Box(float(strip.xs[first]), top, float(strip.xs[last]), bottom)
    glyphs = [glyph for glyph in row.glyphs if holds(grown(box, 1), centre_of(glyph.box))]
    return Token(
        tuple(each.letter for each in group),
        box,
        tuple(each.gap for each in group),
        framed=any(glyph.framed for glyph in glyphs),
        is_sign=bool(glyphs) and all(glyph.is_sign for glyph in glyphs),
    )


def _with_dashes(tokens: list[Token], dashes: list[Dash]) -> Iterator[Token]:
    for index, token in enumerate(tokens):
        end = tokens[index + 1].letters[0].x if index + 1 < len(tokens) else np.inf
        own = (dash for dash in dashes if token.letters[-1].x < dash.left < end)
        yield replace(token, dashes=tuple(own))
