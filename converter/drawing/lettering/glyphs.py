"""Glyphs: the letters that were read, each with its ink, so that either can check the other."""

from dataclasses import dataclass, replace

import numpy as np

from converter.arrays import Points
from converter.drawing.lettering.chains import MIN_HEIGHT_RATIO
from converter.drawing.lettering.crops import Crop
from converter.text import Letter, Reading

UNREAD = "\N{REPLACEMENT CHARACTER}"
STOPS = ".,:;'\"`-_~=°*·^²³"  # all lower than a letter
REACH = 0.45  # row heights from a letter's ink to where the recogniser says it is
LETTER_WIDTH = 1.25  # row heights; a wider mark holds more than one


@dataclass(frozen=True)
class Glyph:
    letter: Letter  # with x in the row's frame
    members: tuple[int, ...]  # of the row; letters that have run together share one
    ink: Points  # in the row's frame; empty for a space, or a stop that cleaning took for dust

    @property
    def character(self) -> str:
        return self.letter.character

    def read_as(self, character: str, confidence: float) -> "Glyph":
        return replace(self, letter=Letter(character, confidence, self.letter.x))


def pair_up(crop: Crop, reading: Reading) -> list[Glyph]:
    """Left to right. The recogniser skips what it cannot read, so such ink becomes UNREAD."""
    letters = [replace(letter, x=letter.x + crop.left) for letter in reading.letters]
    height = crop.row.height
    places = np.array([letter.x for letter in letters])
    is_space = np.array([letter.character == " " for letter in letters], bool)
    is_stop = np.array([letter.character in STOPS for letter in letters], bool)
    shares: list[dict[int, Points]] = [{} for _ in letters]
    unread = []
    for member, ink in enumerate(crop.pixels):
        left, right = ink.real.min(), ink.real.max()
        tall = np.ptp(ink.imag) + 1 >= MIN_HEIGHT_RATIO * height
        offsets = np.abs(places - (left + right) / 2) / height
        misfits = np.where(is_space, np.inf, offsets + REACH * (is_stop == tall) / 2)
        inside = np.flatnonzero((places > left) & (places < right) & ~is_space & ~is_stop)
        if not len(places) or misfits.min() > REACH + (right - left) / height / 2:
            if tall:
                unread.append(Glyph(Letter(UNREAD, 0, (left + right) / 2), (member,), ink))
            continue
        owners = inside if len(inside) > 1 else np.array([misfits.argmin()])
        distances = np.abs(ink.real[:, None] - places[owners])
        for index, owner in enumerate(owners):
            shares[owner][member] = ink[distances.argmin(axis=1) == index]
        if (missed := distances.min(axis=1) > LETTER_WIDTH * height).any():
            unread.append(Glyph(Letter(UNREAD, 0, ink.real[missed].mean()), (member,), ink[missed]))
    glyphs = [
        Glyph(letter, tuple(share), np.concatenate([np.empty(0, complex), *share.values()]))
        for letter, share in zip(letters, shares, strict=True)
    ]
    return sorted(glyphs + unread, key=lambda glyph: glyph.letter.x)
