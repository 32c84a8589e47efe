"""What clefs and key signatures mean."""

from collections.abc import Sequence

from converter.music.notation.model import KeyAccidental
from exporters.model.score import STEPS, Clef

KEYS = sorted(range(-7, 8), key=abs)
CLEF_DEGREES = {
    "F": 24,
    "C": 28,
    "G": 32,
    "percussion": 32,
    "TAB": 32,
}  # seven to an octave, from C0
SHARP_ORDER = tuple(STEPS.index(step) for step in "FCGDAEB")
MISSING_COST = 2.0  # of an accidental that a key needs and the staff does not show
STRAY_COST = 3.0  # of a sure accidental that the key does not explain
OFF_BY_ONE_SHARE = 0.6
MIN_FIT = 0.05  # an accidental that fits a letter worse is left for the others


def degree_of(step: int, clef: Clef) -> int:
    """The note on a step of a staff, counted in white keys from C0."""
    return CLEF_DEGREES[clef.sign] + 7 * clef.octave + step - 2 * (clef.line - 1)


def altered_letters(fifths: int) -> tuple[int, ...]:
    """The letters that a key alters, in the order printed; 0 is C."""
    return SHARP_ORDER[:fifths] if fifths >= 0 else SHARP_ORDER[::-1][:-fifths]


def key_alter(fifths: int, degree: int) -> int:
    return (1 if fifths > 0 else -1) * (degree % 7 in altered_letters(fifths))


def key_cost(accidentals: Sequence[KeyAccidental], clef: Clef, fifths: int) -> float:
    """How badly a row of accidentals fits a key. Naturals cancel an old key and cost nothing."""
    sign = 1 if fifths > 0 else -1
    left = list(accidentals)
    cost = 0.0
    for letter in altered_letters(fifths):
        fits = [_fit(accidental, clef, letter, sign) for accidental in left]
        best = max(fits, default=0.0)
        if best > MIN_FIT:
            del left[fits.index(best)]
        cost += MISSING_COST * (1 - best)
    return cost + STRAY_COST * sum(stray.chances[1] + stray.chances[-1] for stray in left)


def _fit(accidental: KeyAccidental, clef: Clef, letter: int, sign: int) -> float:
    off = (degree_of(accidental.step, clef) - letter) % 7
    chance = accidental.chances[sign] + 0.15 * accidental.chances[0]
    return chance * (1.0 if off == 0 else OFF_BY_ONE_SHARE if off in (1, 6) else 0.0)
