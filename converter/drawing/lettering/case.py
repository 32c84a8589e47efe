"""Small letters and capitals. Many differ only by their size, which the ink shows."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from converter.drawing.lettering.crops import framed
from converter.drawing.lettering.words import Word

ALIKE = "cosuvwxzpвгджзиклмнопрстухцчшщъыьэюя"  # noqa: RUF001
MAX_SMALL_HEIGHT, MIN_CAPITAL_HEIGHT = 0.82, 0.92  # of that of the row's tall letters
MIN_LETTERS = 4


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
    is_capital = character.isupper() and character.lower() not in ALIKE + "й"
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
    """Hands mix small forms in among their capitals. Units, as in kHz, are too short to change."""
    text = "".join(filter(str.isalpha, word.text))
    capitals, small = sum(map(str.isupper, text)), sum(map(str.islower, text))
    if any(map(str.isdigit, word.text)) or len(text) < MIN_LETTERS or "_" in word.text:
        return word
    if capitals >= max(2 * small, MIN_LETTERS - 1) and not text[0].islower():
        return _recased(word, str.upper, 0)
    is_by_size = all(each.islower() or each.lower() in ALIKE for each in text[1:])
    first = word.text.index(text[0])
    return _recased(word, str.lower, first + 1) if is_by_size and small > capitals else word


def _recased(word: Word, change: Callable[[str], str], start: int) -> Word:
    changed = (replace(each, character=change(each.character)[0]) for each in word.letters[start:])
    return replace(word, letters=(*word.letters[:start], *changed))
