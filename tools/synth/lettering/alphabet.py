"""The characters that the recogniser knows.

A stacked fraction is one character, since it is no wider than its denominator. Here it has a
private-use code. Cyrillic letters that look like Latin ones are learnt as those.
"""

import string
from math import gcd

FRACTIONS = {
    chr(0xE000 + index): fraction
    for index, fraction in enumerate(
        (above, below)
        for below in (2, 3, 4, 8, 16, 32, 64)
        for above in range(1, below)
        if gcd(above, below) == 1
    )
}
_ACCENTED = "àáâãäåçèéêëìíîïñòóôõöùúûüýčěřšžůąćęłńśźżőűæœ"
_CYRILLIC = "БГДЖЗИЙЛПУФЦЧШЩЪЫЬЭЮЯЄбвгджзийклмнптфцчшщъыьэюяє"
SIGNS = ".,:;!?'\"()[]/-+=<>%&#*@_Ø°±Ωµ\N{MULTIPLICATION SIGN}²³⁵№♭"
CHARACTERS = (
    *string.digits,
    *string.ascii_letters,
    *_ACCENTED,
    *_ACCENTED.upper(),
    "ß",
    *_CYRILLIC,
    *SIGNS,
    *FRACTIONS,
    " ",
)


def spelt(character: str) -> str:
    return "{}/{}".format(*FRACTIONS[character]) if character in FRACTIONS else character
