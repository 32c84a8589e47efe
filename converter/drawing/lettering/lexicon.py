"""Whether a word is one, by the dictionaries that pyspellchecker ships."""

import gzip
import json
from collections.abc import Iterable
from functools import lru_cache
from importlib.resources import files

from converter.text.scripts import is_cyrillic

USUAL_LANGUAGE = "en"
OTHER_LANGUAGES = ("de", "fr", "es", "it")
MIN_TELLING_LETTERS = 5
MIN_PART_LETTERS = 5
MIN_FOREIGN_SHARE = 0.35  # of a sheet's long words, before other dictionaries are opened
# The dictionaries come from everyday speech, in which these are rare or missing.
TRADE_WORDS = frozenset(
    """
    align alum angle approved approx assembly assy basic bearing bolt bore bracket brass bsc burrs
    bushing ceiling centre center chamfer checked clearance concrete corner csk date deep depth
    description detail dia dimensions door drawing drawn drill edges elevation equal existing finish
    flange floor front glass grade ground height hinge hole holes inch inches input item layers
    length material matl max min note notes nut opening otherwise output part pattern pin pitch
    places plan plate qty rad radius ref remove reqd rev revisions rivet roof room scale screw
    section see shaft sheet side size slot spaces specified steel surface surfaces tap thick thread
    thru title tolerances tube typ type unless view volts wall washer weight weld width window
    """.split()  # noqa: SIM905
)


class Lexicon:
    """English, and the language of a sheet's sure words. All are in small letters."""

    def __init__(self, sure: Iterable[str]) -> None:
        long = {word for word in sure if word.isalpha() and len(word) >= MIN_TELLING_LETTERS}
        cyrillic = {word for word in long if is_cyrillic(word[0])}
        self._languages = [USUAL_LANGUAGE, "ru"] if cyrillic else [USUAL_LANGUAGE]
        foreign = {word for word in long - cyrillic if word not in self}
        if len(foreign) > max(MIN_FOREIGN_SHARE * len(long), 1):
            self._languages.append(max(OTHER_LANGUAGES, key=lambda e: len(foreign & _words(e))))

    def __contains__(self, word: str) -> bool:
        return word in TRADE_WORDS or any(word in _words(language) for language in self._languages)

    def may_hold(self, word: str) -> bool:
        """The Russian list lacks most inflected forms, but it shows which letters go together."""
        return (
            len(word) >= MIN_TELLING_LETTERS
            and is_cyrillic(word[0])
            and _trigrams_of(word) <= _russian_trigrams()
        )

    def has_compound(self, word: str) -> bool:
        cuts = range(MIN_PART_LETTERS, len(word) - MIN_PART_LETTERS + 1)
        return any(word[:cut] in self and word[cut:] in self for cut in cuts)


def _trigrams_of(word: str) -> set[str]:
    padded = f" {word} "
    return {padded[start : start + 3] for start in range(len(word))}


@lru_cache(maxsize=1)
def _russian_trigrams() -> set[str]:
    return _trigrams_of(" ".join(sorted(_words("ru"))))


@lru_cache(maxsize=3)
def _words(language: str) -> frozenset[str]:
    packed = files("spellchecker").joinpath(f"resources/{language}.json.gz").read_bytes()
    return frozenset(json.loads(gzip.decompress(packed)))
