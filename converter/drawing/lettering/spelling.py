"""The ways in which a word may be spelt, each with the chance that the recognisers give it."""

from collections.abc import Iterator, Sequence

from converter.drawing.lettering.lexicon import Lexicon
from converter.text import Letter
from converter.text.scripts import is_cyrillic

BEAM_WIDTH = 60
LEAST_CHANCE = 5e-4  # of a spelling, against the best
# A dictionary may supply one unsure letter of a long word, which no recogniser offered.
MIN_GUESSED_LETTERS, GUESSED_SPELLINGS = 5, 6
MAX_GUESSED_CONFIDENCE, GUESS_SHARE = 0.9, 0.08
LATIN = "abcdefghijklmnopqrstuvwxyz"
CYRILLIC = "".join(map(chr, range(0x430, 0x450)))

Spelling = tuple[Letter, ...]


def spell(letters: Sequence[Letter]) -> list[tuple[Spelling, float]]:
    """The likeliest first, by a beam search over each letter's runners-up."""
    beam: list[tuple[Spelling, float]] = [((), 1.0)]
    for letter in sorted(letters, key=lambda letter: letter.x):
        choices = [each for each in _choices(letter) if each[1] >= LEAST_CHANCE]
        longer = [(start + more, p * q) for start, p in beam for more, q in choices]
        beam = sorted(longer, key=lambda each: -each[1])[:BEAM_WIDTH]
        beam = [each for each in beam if each[1] >= LEAST_CHANCE * beam[0][1]]
    return beam


def guess(
    spellings: Sequence[tuple[Spelling, float]], lexicon: Lexicon
) -> Iterator[tuple[Spelling, float]]:
    """Words of the dictionary that differ from a likely spelling in one unsure letter."""
    for letters, chance in spellings[:GUESSED_SPELLINGS]:
        small = [letter.character.lower() for letter in letters]
        if "".join(small) in lexicon:
            return
        if sum(map(str.isalpha, small)) < max(MIN_GUESSED_LETTERS, len(small) - 1):
            continue
        alphabet = CYRILLIC if any(map(is_cyrillic, small)) else LATIN
        for index, letter in enumerate(letters):
            if letter.confidence > MAX_GUESSED_CONFIDENCE:
                continue
            before, after = "".join(small[:index]), "".join(small[index + 1 :])
            is_capital = letters[index - 1 if index else 1].character.isupper()
            share = GUESS_SHARE * min((1 - letter.confidence) / letter.confidence, 1)
            for other in alphabet:
                if before + other + after in lexicon:
                    guessed = Letter(other.upper() if is_capital else other, share, letter.x)
                    yield (*letters[:index], guessed, *letters[index + 1 :]), chance * share


def _choices(letter: Letter) -> Iterator[tuple[Spelling, float]]:
    for character, chance in ((letter.character, letter.confidence), *letter.runners_up):
        yield (Letter(character, chance, letter.x),) if character else (), chance
