import math

import numpy as np
import pytest

from converter.drawing.ink.layers import TextRow
from converter.drawing.lettering.case import in_their_case
from converter.drawing.lettering.context import in_context
from converter.drawing.lettering.crops import NO_INK
from converter.drawing.lettering.patches import Blot
from converter.drawing.lettering.signs import settled
from converter.drawing.lettering.words import Word
from converter.text import Letter

HEIGHT = 20


def word(*places, y=0, blots=()):
    """Each place is some sure letters, or one letter's chances, the likeliest first."""
    chances = [c for p in places for c in ([p] if isinstance(p, dict) else [{e: 1.0} for e in p])]
    letters = [
        Letter(*next(iter(c.items())), x, tuple(c.items())[1:]) for x, c in enumerate(chances)
    ]
    row = TextRow(y * 1j, y * 1j + HEIGHT * len(letters), HEIGHT, 1.0)
    certainty = math.prod(letter.confidence for letter in letters)
    own = tuple(Blot(pixels, True, True) for pixels in blots)
    return Word(row, tuple(letters), (), own, NO_INK, certainty)


def block(left, top, width, height):
    return np.add.outer(left + np.arange(width), 1j * (top + np.arange(height))).ravel()


def first_of(*words):
    return in_context([[each] for each in words])[0][0]


def test_a_word_in_the_dictionary_wins_a_close_call_and_the_loser_is_a_runner_up():
    chosen = first_of(word("BRAC", {"X": 0.6, "K": 0.4}, "ET"))
    assert (chosen.text, chosen.runners_up[0][0]) == ("BRACKET", "BRACXET")


def test_a_clear_abbreviation_is_not_corrected():
    assert first_of(word("BRKT")).text == "BRKT"


def test_a_bar_among_digits_is_a_one():
    assert first_of(word("R", {"I": 0.7, "1": 0.3}, "4")).text == "R14"


def test_figures_in_a_stack_have_like_decimals():
    doubtful = word("2", {"": 0.6, ".": 0.4}, "875")
    assert first_of(doubtful).text == "2875"
    assert first_of(doubtful, word("2.870", y=1.5 * HEIGHT)).text == "2.875"


def test_context_cannot_choose_between_two_figures_so_they_stay_in_doubt():
    chosen = first_of(word(".", {"5": 0.55, "9": 0.45}, "00"))
    assert chosen.certainty == pytest.approx(0.55)
    assert chosen.runners_up == ((".900", pytest.approx(0.45)),)


def test_a_decimal_point_that_the_readers_skip_is_taken_from_the_ink():
    digits = [block(-6, -10, 11, 20), block(15, -10, 11, 20)]
    assert settled(word("25", blots=[*digits, block(8, 7, 4, 3)])).text == "2.5"
    assert settled(word("25", blots=[*digits, block(8, -9, 4, 3)])).text == "25"


def test_the_ink_counts_the_bars_of_a_roman_numeral():
    bars = [block(x, -10, 3, 20) for x in (-6, 0, 6)]
    assert settled(word("II", blots=bars)).text == "III"


def test_the_dictionary_supplies_an_unsure_letter_but_never_a_sure_one():
    assert first_of(word("ATRI", {"L": 0.4, "J": 0.3}, "M")).text == "ATRIUM"
    assert first_of(word("ATRILM")).text == "ATRILM"


@pytest.mark.parametrize(
    ("read", "meant"),
    [("phase-C", "phase-C"), ("vELOCITY", "VELOCITY"), ("kHz", "kHz"), ("новыЙ", "новый")],
)
def test_each_part_of_a_word_is_in_one_case(read, meant):
    assert in_their_case([word(read)])[0].text == meant
