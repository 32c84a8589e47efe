"""The little note of a metronome mark, which the text recogniser cannot read."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from converter.geometry.boxes import Box
from converter.geometry.warp import Warp
from converter.music.words.glyphs import TOUCHING
from converter.music.words.model import SPACE, TextLine, Token
from converter.music.words.strips import INK_LEVEL, sample
from converter.music.words.terms import TEMPI, term
from converter.runtime.arrays import Gray, Mask
from converter.text import Letter
from exporters.model.score import Value

ZOOM = 3
RATE = re.compile(r"(?<![\d])(?:[3-9]\d|[12]\d\d)(?!\d)")
DIGIT_TWINS = {
    each: tuple(digits)
    for letters, digits in (("oO", "0"), ("lI", "1"), ("zZ", "2"), ("sS", "853"))
    for each in letters
}
REACH_SPACES = 8.0  # from the number back to the note
MIN_NOTE_SPACES = 1.4
# In shares of the note's height.
MIN_STEM_SHARE, MIN_FLAG_SHARE = 0.65, 0.25
MIN_HEAD_DROP_SHARE, MIN_HEAD_WIDTH_SHARE = 0.54, 0.06  # below the tip, and left of the stem
DOT_HEIGHT_SHARES = (0.07, 0.27)
DOT_ASPECTS, MIN_EQUALS_ASPECT = (0.6, 1.45), 1.3  # width over height
MIN_HOLLOW_RATIO = 1.06  # of a head's area with its hole filled to its ink
NOTE_SIGNS = {  # as they are typed
    "♩": Value(Fraction(1)),
    "\N{MUSICAL SYMBOL HALF NOTE}": Value(Fraction(2)),
    "♩.": Value(Fraction(1), dots=1),
    "♪": Value(Fraction(1, 2)),
}


class Note(NamedTuple):
    value: Value
    left: float


def with_metronome_marks(line: TextLine, scan: Gray, warp: Warp) -> TextLine:
    """Where a number follows a note, one token takes the place of both and of the "="."""
    tokens = list(line.tokens)
    is_tempo = any(term(token.text) in TEMPI for token in tokens)
    for token in line.tokens:
        letters = (
            tuple(map(_as_digit, token.letters))
            if is_tempo and not term(token.text)
            else token.letters
        )
        rate = RATE.search(token.text) or RATE.search("".join(each.character for each in letters))
        if not rate or token not in tokens or token.framed:
            continue
        digits = letters[rate.start() : rate.end()]
        right = digits[0].x - 0.4 * line.height
        box = Box(
            right - REACH_SPACES * SPACE, line.baseline - 4.5 * SPACE, right, line.baseline + SPACE
        )
        if note := find_note(sample(scan, warp, box, ZOOM) < INK_LEVEL):
            left = box.left + note.left / ZOOM
            index = tokens.index(token)
            mark = Token(digits, token.box._replace(left=left), beat=note.value)
            tokens[: index + 1] = [*_before(tokens[: index + 1], left), mark]
    return replace(line, tokens=tuple(tokens))


def _as_digit(letter: Letter) -> Letter:
    """After a tempo word, old figures are easily read as small letters."""
    if letter.character not in DIGIT_TWINS:
        return letter
    rivals = (other for other, _ in letter.runners_up if other in DIGIT_TWINS[letter.character])
    return replace(letter, character=next(rivals, DIGIT_TWINS[letter.character][0]))


def _before(tokens: Sequence[Token], x: float) -> Iterator[Token]:
    for token in tokens:
        if letters := tuple(letter for letter in token.letters if letter.x < x):
            box = token.box._replace(right=min(token.box.right, x))
            yield replace(
                token, letters=letters, box=box, gaps=token.gaps[: len(letters)], dashes=()
            )


def find_note(ink: Mask) -> Note | None:
    """The last note in a picture that ends with its "=". Its place is a column."""
    labels, _ = ndimage.label(ink, TOUCHING)
    windows = sorted(enumerate(ndimage.find_objects(labels), 1), key=lambda w: -w[1][1].start)
    for index, (label, window) in enumerate(windows):
        own = labels[window] == label
        if len(own) < MIN_NOTE_SPACES * SPACE * ZOOM or not (base := _base_value(own)):
            continue
        rows, columns = window
        foot = range(rows.stop - len(own) // 2, rows.stop + len(own) // 8)
        after = [
            (r.stop - r.start, c.stop - c.start) for _, (r, c) in windows[:index] if r.start in foot
        ]
        if not any(
            width > MIN_EQUALS_ASPECT * height or width > len(own) / 4 for height, width in after
        ):
            continue  # no "="
        height, width = after[-1]
        is_dotted = (
            DOT_HEIGHT_SHARES[0] * len(own) < height < DOT_HEIGHT_SHARES[1] * len(own)
            and DOT_ASPECTS[0] < width / height < DOT_ASPECTS[1]
        )
        return Note(Value(base, int(is_dotted)), columns.start)
    return None


def _base_value(own: Mask) -> Fraction | None:
    """A note is a thin stem with a head at its lower left, and nothing else on that side."""
    height = len(own)
    stem = int(own[: 2 * height // 3].sum(axis=0).argmax())
    thin = max(round(0.11 * height), 2)
    left, right = own[:, : max(stem - thin, 0)], own[:, stem + thin + 1 :]
    head_rows = np.flatnonzero(left.any(axis=1))
    if (
        own[:, stem].mean() < MIN_STEM_SHARE
        or not len(head_rows)
        or head_rows[0] < MIN_HEAD_DROP_SHARE * height
    ):
        return None
    if left.shape[1] < MIN_HEAD_WIDTH_SHARE * height or right[-height // 6 :].any():
        return None
    if right.any(axis=1).mean() > MIN_FLAG_SHARE:
        return Fraction(1, 2)
    head = own[head_rows[0] :]
    is_hollow = ndimage.binary_fill_holes(head).sum() > MIN_HOLLOW_RATIO * head.sum()
    return Fraction(2 if is_hollow else 1)
