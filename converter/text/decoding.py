"""From the recogniser's probabilities at each step along a line to its letters."""

import unicodedata
from collections import defaultdict
from functools import lru_cache
from itertools import groupby

import numpy as np

from converter.runtime.arrays import Floats32
from converter.text.model import BLANK, Model
from converter.text.reading import Letter, Reading

MIN_PROBABILITY = 0.002  # less is not worth keeping as a runner-up
MAX_RUNNERS_UP = 4

# The model spreads its belief over characters that are drawn alike. Each of these gets it all.
DRAWN_ALIKE = {
    "Ø": "⌀∅",
    "\N{GREEK CAPITAL LETTER OMEGA}": "\N{OHM SIGN}",
    "\N{MICRO SIGN}": "\N{GREEK SMALL LETTER MU}",
    "°": "º˚",
    "-": "\u2010\u2011\u2012\u2013\u2212",
    "'": "\u2018\u2019\u2032",
    '"': "\u201c\u201d\u2033",
}
_USUAL_FORM = {other: usual for usual, others in DRAWN_ALIKE.items() for other in others}

Step = list[tuple[str, float]]  # likeliest first


def decode(probabilities: Floats32, model: Model, alphabet: str | None, step: float) -> Reading:
    """CTC's best path. `step` is the crop's pixels to one row of `probabilities`.

    Belief in what the alphabet lacks is not shared out, so a foreign letter reads as unsure.
    """
    forms = _usual_forms(model)
    steps = [_likeliest(row, forms, alphabet) for row in probabilities]
    letters: list[Letter] = []
    for character, run in groupby(enumerate(steps), lambda each: each[1][0][0]):
        after_space = not letters or letters[-1].character == " "
        if character == BLANK or (character == " " and after_space):
            continue
        places, choices = zip(*run, strict=True)
        (_, confidence), *others = max(choices, key=lambda choice: choice[0][1])
        x = (sum(places) / len(places) + 0.5) * step
        letters.append(Letter(character, min(confidence, 1.0), x, tuple(others[:MAX_RUNNERS_UP])))
    return Reading(tuple(letters[:-1] if letters and letters[-1].character == " " else letters))


def _likeliest(row: Floats32, forms: tuple[str, ...], alphabet: str | None) -> Step:
    belief: dict[str, float] = defaultdict(float)
    for index in np.flatnonzero(row > MIN_PROBABILITY):
        belief[forms[index]] += float(row[index])
    ranked = sorted(belief.items(), key=lambda each: -each[1]) or [(BLANK, 0.0)]
    if alphabet is None:
        return ranked
    allowed = [each for each in ranked if each[0] in alphabet or each[0] == " "]
    if ranked[0][0] == BLANK:
        return allowed
    # Something is written here, so a blank may not take the place of a forbidden letter.
    return [each for each in allowed if each[0] != BLANK] or [("\N{REPLACEMENT CHARACTER}", 0.0)]


@lru_cache(maxsize=2)
def _usual_forms(model: Model) -> tuple[str, ...]:
    return tuple(map(_usual_form, model.characters))


def _usual_form(character: str) -> str:
    if len(character) == 1 and unicodedata.east_asian_width(character) == "F":
        character = unicodedata.normalize("NFKC", character)
    return _USUAL_FORM.get(character, character)
