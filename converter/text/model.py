"""A recogniser: at each step along a line, it gives a probability to each character."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from converter.runtime.arrays import Floats32, Gray
from converter.text.twins import TO_LATIN

BLANK = ""  # CTC's "nothing new here"

# A model spreads its probability over characters that are drawn alike. Each of these gets it all.
DRAWN_ALIKE = {
    "Ø": "⌀∅φΦϕ",
    "\N{GREEK CAPITAL LETTER OMEGA}": "\N{OHM SIGN}",
    "\N{MICRO SIGN}": "\N{GREEK SMALL LETTER MU}",
    "°": "º˚",
    "-": "\u2010\u2011\u2012\u2013\u2014\u2212",
    "'": "\u2018\u2019\u2032",
    '"': "\u201c\u201d\u2033",
}
_USUAL_FORM = {other: usual for usual, others in DRAWN_ALIKE.items() for other in others}


@dataclass(frozen=True, eq=False)
class Model:
    run: Callable[[Gray], Floats32]  # gives (steps, characters), the steps evenly along the crop
    listed: tuple[str, ...]  # one for each column, as the model lists them

    @cached_property
    def characters(self) -> tuple[str, ...]:
        return tuple(map(_usual_form, self.listed))

    @cached_property
    def known(self) -> frozenset[str]:
        return frozenset(self.characters)


def _usual_form(character: str) -> str:
    if len(character) == 1 and unicodedata.east_asian_width(character) == "F":
        character = unicodedata.normalize("NFKC", character)
    return _USUAL_FORM.get(character, character).translate(TO_LATIN)
