"""Small letters and capitals. Many differ only by their size, which the ink shows."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from converter.drawing.lettering.crops import framed
from converter.drawing.lettering.words import Word
from converter.text import Letter

ALIKE = "cosuvwxzpвгджзиклмнопрстухцчшщъыьэюя"  # noqa: RUF001
ALIKE_ACCENTED = ALIKE + "й"  # whose accent hides its size
MAX_SMALL_HEIGHT, MIN_CAPITAL_HEIGHT = 0.82, 0.92  # of that of the row's tall letters
MIN_LETTERS = 4
JOINERS = frozenset("-/")


def in_their_case(words: Sequence[Word]) -> list[Word]:
    """For the words of one row."""
    if not any(each.lower() in ALIKE for word in words for each in word.text):
        return [_in_one_case(word) for word in words]
    heights = [_heights(word) for word in words]
    tall = [
        height
        for word, own in zip(words, heights, strict=True)
        for letter, height in zip(word.letters, own, strict=True)
        if _is_tall(letter.character) and height > 0
    ]
    if not tall:
        return [_in_one_case(word) for word in words]
    usual = float(np.median(tall))
    return [
        _in_one_case(_by_size(word, [height / usual for height in own]))
        for word, own in zip(words, heights, strict=True)
    ]


def _is_tall(character: str) -> bool:
    is_capital = character.isupper() and character.lower() not in ALIKE_ACCENTED
    return is_capital or character.isdecimal() or character in "bdfhklбф"  # noqa: RUF001


def _heights(word: Word) -> list[float]:
    """Of the top of each letter's middle part, above the row's baseline. 0 if it has no ink."""
    ink = framed(word.row, word.ink)
    return [
        float(0.5 - ink.imag[np.abs(ink.real - letter.x) < 0.25].min(initial=0.5))
        for letter in word.letters
    ]


def _by_size(word: Word, heights: Sequence[float]) -> Word:
    letters = list(word.letters)
    for index, (letter, height) in enumerate(zip(word.letters, heights, strict=True)):
        if letter.character.lower() in ALIKE and 0 < height < MAX_SMALL_HEIGHT:
            letters[index] = replace(letter, character=letter.character.lower())
        elif (
            letter.character in ALIKE
            and height > MIN_CAPITAL_HEIGHT
            and _is_by_capitals(word, index)
        ):
            letters[index] = replace(letter, character=letter.character.upper())
    return replace(word, letters=tuple(letters))


def _is_by_capitals(word: Word, index: int) -> bool:
    """Beside small letters, a neighbour's ascender may have been measured for it."""
    beside = (word.letters[max(index - 1, 0) : index], word.letters[index + 1 : index + 2])
    return not any(letter.character.islower() for side in beside for letter in side)


def _in_one_case(word: Word) -> Word:
    """Hands mix small forms in among their capitals. Each part of a compound has its own case."""
    if any(map(str.isdigit, word.text)) or "_" in word.text:
        return word
    parts = groupby(word.letters, lambda letter: letter.character in JOINERS)
    return replace(word, letters=tuple(e for _, part in parts for e in _recased(list(part))))


def _recased(letters: list[Letter]) -> list[Letter]:
    """Units, as in kHz, are too short to change."""
    places = [index for index, letter in enumerate(letters) if letter.character.isalpha()]
    text = "".join(letters[index].character for index in places)
    if len(text) < MIN_LETTERS:
        return letters
    capitals, small = sum(map(str.isupper, text)), sum(map(str.islower, text))
    if capitals >= max(2 * small, MIN_LETTERS - 1) and (text[0].isupper() or text[0] in ALIKE):
        start, change = 0, str.upper
    elif small > capitals and all(
        each.islower() or each.lower() in ALIKE_ACCENTED for each in text[1:]
    ):
        start, change = places[0] + 1, str.lower
    else:
        return letters
    changed = (replace(each, character=change(each.character)[0]) for each in letters[start:])
    return [*letters[:start], *changed]
