"""The face that lettering is set in: Arial, or one of the free faces that share its widths."""

import unicodedata
from itertools import filterfalse

from exporters.model.shapes import Text

FAMILIES = "Arial, 'Liberation Sans', Helvetica, sans-serif"
FONT_FILE = "arial.ttf"
CAP_HEIGHT = 0.716  # of the em

_ADVANCES = {  # of the em, near enough to choose a width factor
    0.22: "ijl'|",
    0.28: " !,./:;I[]\\ft",
    0.34: '"()-r{}°*',
    0.50: "Jcksvxyz",
    0.67: "&ABEFKPSTVXYZ",
    0.73: "CDHNRUw",
    0.79: "GOQØΩ",
    0.88: "%MWm@",
}
_CYRILLIC_ADVANCES = {0.44: "гзкт", 0.58: "ГЗКТ", 0.70: "жмыю", 0.81: "ФЪфшщ", 0.91: "ЖМШЩЫЮ"}
_ADVANCE = {
    letter: advance
    for advance, letters in (*_ADVANCES.items(), *_CYRILLIC_ADVANCES.items())
    for letter in letters
}
_DIGIT_ADVANCE = 0.556


def stretch(text: Text) -> float:
    """How much wider the lettering was than this face sets it."""
    natural = set_width(text.text, text.height)
    return text.width / natural if natural and text.width else 1.0


def set_width(text: str, height: float) -> float:
    """The width of a line whose capitals have this height."""
    letters = filterfalse(unicodedata.combining, unicodedata.normalize("NFC", text))
    bases = (unicodedata.normalize("NFD", letter)[0] for letter in letters)
    return sum(map(_advance, bases)) * height / CAP_HEIGHT


def _advance(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return _ADVANCE.get(letter, 0.69 if letter.isupper() else _DIGIT_ADVANCE)
