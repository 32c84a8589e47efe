"""Tell Cyrillic words from Latin ones, by their own letters and by those around them."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from converter.text.decoding import Slot
from converter.text.twins import DIGIT_TWINS, ITALIC_TWINS, LATIN_TWINS, TO_CYRILLIC

# Evidence is the natural logarithm of the odds on Cyrillic.
LEAST_CHANCE = 0.01
# In a long word, this share of the chance of a Latin u or m may be an italic Cyrillic letter's.
ITALIC_SHARE, MIN_ITALIC_LETTERS = 0.75, 5
PLAIN_EVIDENCE = 6.0  # two clear letters that only one of the scripts has
LATIN_PAGE_EVIDENCE = -6.0
CYRILLIC_PAGE_EVIDENCE = 0.5
LINE_EVIDENCE = 2.0  # the most that the rest of its line says about a word
MIN_CYRILLIC_SHARE = 0.15  # of a page's plain words
DESIGNATOR = re.compile(r"\(?[A-Za-z]{1,2}\d.*|[\d.,]*x[\d.,x]*|[IVX]+\W?")  # Latin everywhere
FIRST_IDEOGRAPH = "\u2e80"

Word = list[Slot]


def is_cyrillic(character: str) -> bool:
    return "\u0400" <= character <= "\u04ff"


def _is_latin(character: str) -> bool:
    return character.isalpha() and character < "\u0250" and character not in LATIN_TWINS + "Øµ"


def split_words(slots: Sequence[Slot]) -> list[Word]:
    """The spaces between them are words too."""
    return [list(run) for _, run in groupby(slots, lambda slot: slot.best == " ")]


def page_evidence(lines: Sequence[Sequence[Slot]]) -> float:
    evidence = [_evidence(word) for line in lines for word in split_words(line)]
    plain = [each > 0 for each in evidence if abs(each) > PLAIN_EVIDENCE]
    has_cyrillic = sum(plain) > MIN_CYRILLIC_SHARE * len(plain)
    return CYRILLIC_PAGE_EVIDENCE if has_cyrillic else LATIN_PAGE_EVIDENCE


def cyrillic_words(words: Sequence[Word], page: float) -> list[bool]:
    own = [_evidence(word) for word in words]
    verdicts = []
    for word, evidence in zip(words, own, strict=True):
        line = min(max(sum(own) - evidence, -LINE_EVIDENCE), LINE_EVIDENCE)
        text = "".join(slot.best for slot in word)
        has_letters = any(character.isalpha() and character != "Ø" for character in text)
        verdicts.append(
            has_letters and not DESIGNATOR.fullmatch(text) and evidence + line + page > 0
        )
    return verdicts


def in_cyrillic(slots: Sequence[Slot]) -> Iterator[Slot]:
    for word in split_words(slots):
        text = "".join(slot.best for slot in word)
        is_prose = sum(map(str.isalpha, text)) >= 3 * max(sum(map(str.isdigit, text)), 1)
        twins = ITALIC_TWINS | DIGIT_TWINS if is_prose else ITALIC_TWINS
        yield from (_with_twins(slot, twins) for slot in word)


def _with_twins(slot: Slot, twins: dict[str, str]) -> Slot:
    kept: dict[str, float] = defaultdict(float)
    for character, chance in slot.chances.items():
        twin = twins.get(character) or character.translate(TO_CYRILLIC)
        if not _is_latin(twin):
            kept[twin] += chance
    return _discounted(slot, kept)


def in_latin(slot: Slot) -> Slot:
    return _discounted(slot, {c: p for c, p in slot.chances.items() if not is_cyrillic(c)})


def without_ideographs(slot: Slot) -> Slot:
    """A lone one is PP-OCR's reading of a tangle of lines."""
    return Slot(slot.x, {c: p for c, p in slot.chances.items() if c < FIRST_IDEOGRAPH})


def _discounted(slot: Slot, kept: dict[str, float]) -> Slot:
    """The other script's letters give their chances to this one's, but not to a blank."""
    blank = slot.chances[""]
    letters = sum(kept.values()) - blank
    if letters < LEAST_CHANCE / 10:
        return slot
    share = (1 - blank) / (letters + LEAST_CHANCE * (len(kept) < len(slot.chances)))
    return Slot(slot.x, {c: p * share if c else p for c, p in kept.items()})


def _evidence(word: Word) -> float:
    total, italic = 0.0, ITALIC_SHARE * (len(word) >= MIN_ITALIC_LETTERS)
    for slot in word:
        cyrillic = sum(p for c, p in slot.chances.items() if is_cyrillic(c))
        latin = sum(p for c, p in slot.chances.items() if _is_latin(c))
        latin -= italic * sum(slot.chances.get(each, 0.0) for each in ITALIC_TWINS)
        odds = (1 - latin + LEAST_CHANCE) / (1 - cyrillic + LEAST_CHANCE)
        total += math.log(odds) * slot.chances[slot.best]
    return total
