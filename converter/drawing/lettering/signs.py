"""Let the ink settle what recognisers are poor at: decimal points, stray ends, and II or III."""

import re
from dataclasses import replace

import numpy as np

from converter.drawing.lettering.crops import extent, framed
from converter.drawing.lettering.words import LETTER_REACH, MIN_LETTER_HEIGHT, Word
from converter.runtime.arrays import Points
from converter.text import Letter

# In heights of a capital, in the row's frame.
MAX_POINT_SIZE = 0.33
MIN_POINT_SIZE = 0.07
POINT_LEVELS = (0.27, 0.68)
POINT_REACH = 0.35  # from a point's ink to where it was read
GHOST_REACH = 0.22
MIN_BAR_HEIGHT = 0.75
MAX_BAR_THICKNESS = 0.085  # a standard deviation across it; serifs make it about this

MIN_PITCHED_LETTERS, MIN_APART_PITCHES = 4, 0.7
# Of the first or last letter not being one, if it alone touches a line.
SCRAP_CHANCE, SCRAP_POWER = 0.3, 0.25  # of the recognisers' doubt about it
GHOST_SHARE = 0.1  # of its confidence is left to a letter that has no ink
INK_CONFIDENCE = 0.7  # of what the ink shows and neither recogniser saw
NEARLY_READ_CONFIDENCE = 0.9
BARS = re.compile(r"I+\W?")


def settled(word: Word) -> Word:
    if len(word.letters) > 1:
        word = _with_its_body(_without_ghosts(word))
    blots = [framed(word.row, blot.pixels) for blot in word.blots]
    return _with_its_bars(_with_its_point(word, blots), blots)


def _with_its_body(word: Word) -> Word:
    """A letter is hardly absent, if its neighbours stand too far apart to explain the ink there."""
    if len({letter.x for letter in word.letters}) < MIN_PITCHED_LETTERS:
        return word
    places, ink = np.array([letter.x for letter in word.letters]), framed(word.row, word.ink)
    pitch = float(np.median(np.diff(places)))

    def weighed(letter: Letter) -> Letter:
        is_inner = places[0] < letter.x < places[-1]
        is_end = letter in word.letters and all(blot.is_free for blot in word.blots)
        if not ((is_inner or is_end) and letter.character.isalnum()):
            return letter
        is_apart = np.abs(places[places != letter.x] - letter.x).min() > MIN_APART_PITCHES * pitch
        under = ink.imag[np.abs(ink.real - letter.x) < GHOST_REACH]
        if not (is_apart and len(under) and extent(under) > MIN_LETTER_HEIGHT):
            return letter
        return _with_absence(letter, dict(letter.runners_up).get("", 0.0) * GHOST_SHARE)

    letters, omitted = (tuple(map(weighed, each)) for each in (word.letters, word.omitted))
    return replace(word, letters=letters, omitted=omitted)


def _with_absence(letter: Letter, chance: float) -> Letter:
    """With that chance of not being there. Its readings share the rest."""
    others = dict(letter.runners_up)
    share = (1 - chance) / max(1 - others.pop("", 0.0), letter.confidence)
    runners_up = ("", chance), *((text, each * share) for text, each in others.items())
    return replace(letter, confidence=letter.confidence * share, runners_up=runners_up)


def _with_its_point(word: Word, blots: list[Points]) -> Word:
    """A dot at the foot of the gap between two digits, where no chip of either would lie."""
    if re.search(r"[.,]\d", word.text):
        return word
    for dot in filter(_is_point, blots):
        x = float(dot.real.mean())
        before = "".join(each.character for each in word.letters if each.x < x)
        after = word.text[len(before) :]
        nearly = [e for e in word.omitted if e.character in ".," and abs(e.x - x) < POINT_REACH]
        if not after[:1].isdigit() or not (before[-1:].isdigit() or (nearly and not before)):
            continue
        feet = np.concatenate([each.real[each.imag > POINT_LEVELS[0]] for each in blots])
        is_clear = np.count_nonzero((feet >= dot.real.min()) & (feet <= dot.real.max())) <= len(dot)
        if is_clear:
            sign = nearly[0].character if nearly else "."
            confidence = NEARLY_READ_CONFIDENCE if nearly else INK_CONFIDENCE
            point = Letter(sign, confidence, x, (("", 1 - confidence),))
            letters = tuple(sorted((*word.letters, point), key=lambda letter: letter.x))
            omitted = tuple(each for each in word.omitted if each not in nearly)
            return replace(word, letters=letters, omitted=omitted)
    return word


def _without_ghosts(word: Word) -> Word:
    """A letter at either end that has no lettering under it is the edge of a frame or a line."""
    ink = framed(word.row, word.ink).real
    lettering = np.concatenate(
        [np.full(len(blot.pixels), blot.is_lettering) for blot in word.blots] or [np.empty(0, bool)]
    )
    free = np.repeat([blot.is_free for blot in word.blots], [len(b.pixels) for b in word.blots])
    letters = list(word.letters)
    for end in {0, len(letters) - 1}:
        letter = letters[end]
        under, near = (np.abs(ink - letter.x) < reach for reach in (GHOST_REACH, LETTER_REACH))
        if not (under & (lettering | (letter.character != "-"))).any():
            chance = letter.confidence * GHOST_SHARE
            letters[end] = Letter(letter.character, chance, letter.x, (("", 1 - chance),))
        elif len(letters) > 2 and not free[under].any() and free[~near].all():
            absence = dict(letter.runners_up).get("", 0.0)
            letters[end] = _with_absence(
                letter, max(absence, SCRAP_CHANCE * (1 - letter.confidence) ** SCRAP_POWER)
            )
    return replace(word, letters=tuple(letters))


def _is_point(blot: Points) -> bool:
    size = max(extent(blot.real), extent(blot.imag))
    is_low = POINT_LEVELS[0] < blot.imag.mean() < POINT_LEVELS[1]
    return bool(MIN_POINT_SIZE < size < MAX_POINT_SIZE and is_low)


def _with_its_bars(word: Word, blots: list[Points]) -> Word:
    if not BARS.fullmatch(word.text):
        return word
    tall = [blot for blot in blots if extent(blot.imag) > MIN_BAR_HEIGHT]
    count = word.text.count("I")
    if len(tall) <= count or not all(map(_is_bar, tall)):
        return word
    places = sorted(float(blot.real.mean()) for blot in tall)
    bars = [Letter("I", 1.0, x) for x in places]
    bars[-1] = Letter("I", NEARLY_READ_CONFIDENCE, places[-1], (("", 1 - NEARLY_READ_CONFIDENCE),))
    return replace(word, letters=(*bars, *word.letters[count:]), omitted=())


def _is_bar(blot: Points) -> bool:
    """Upright or slanted."""
    slant, offset = np.polyfit(blot.imag, blot.real, 1)
    return bool(np.std(blot.real - slant * blot.imag - offset) < MAX_BAR_THICKNESS)
