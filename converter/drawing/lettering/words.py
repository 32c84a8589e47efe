"""Words: the letters that were read, with the ink that they stand for."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from converter.drawing.ink.layers import TextRow
from converter.drawing.lettering.crops import NO_INK, Blot, along_row, framed
from converter.runtime.arrays import Points
from converter.text import Letter, Reading

# In heights of a capital.
LETTER_REACH = 0.95  # from where a letter was read, to the furthest of its ink
SCRAP_REACH = 0.3  # to the middle of a blot that the ink network did not take for lettering
MIN_LETTER_HEIGHT = 0.5

STOPS = ".,:;"


@dataclass(frozen=True)
class Word:
    row: TextRow
    letters: tuple[Letter, ...]  # with x in the row's frame
    omitted: tuple[Letter, ...]  # nearly read, in it or beside it
    blots: tuple[Blot, ...]
    unexplained: Points  # lettering in it or beside it that no letter stands for
    certainty: float  # the chance that it is right
    runners_up: tuple[tuple[str, float], ...] = ()  # with their chances, the likeliest first

    @property
    def text(self) -> str:
        return " ".join("".join(letter.character for letter in self.letters).split())

    @property
    def ink(self) -> Points:
        return np.concatenate([NO_INK, *(blot.pixels for blot in self.blots)])


def find_words(row: TextRow, blots: list[Blot], reading: Reading) -> list[Word]:
    """Each word takes the ink between the spaces round it."""
    letters, omitted = (
        [replace(letter, x=along_row(letter.x)) for letter in each]
        for each in (reading.letters, reading.omitted)
    )
    if not letters:
        return []
    groups: list[list[Letter]] = [[]]
    for letter in letters:
        if letter.character == " ":
            groups.append([])
        else:
            groups[-1].append(letter)
    borders = [-math.inf, *((a[-1].x + b[0].x) / 2 for a, b in pairwise(groups)), math.inf]
    places = [framed(row, blot.pixels) for blot in blots]
    spans = [(points.real.min(), points.real.max()) for points in places]
    words = []
    for group, (left, right) in zip(groups, pairwise(borders), strict=True):
        near = [
            (blot, points)
            for blot, points, (first, last) in zip(blots, places, spans, strict=True)
            if last >= left and first < right
        ]
        own, unexplained = _share_out(group, near, left, right)
        nearly = tuple(each for each in omitted if left <= each.x < right)
        certainty = math.prod(letter.confidence for letter in group)
        words.append(Word(row, tuple(group), nearly, own, unexplained, certainty))
    return words


def _share_out(
    letters: list[Letter], blots: list[tuple[Blot, Points]], left: float, right: float
) -> tuple[tuple[Blot, ...], Points]:
    """The ink between `left` and `right` that these letters explain, and that which they do not."""
    xs = np.array([letter.x for letter in letters])
    own, unexplained = [], [NO_INK]
    for blot, points in blots:
        is_one_letter = np.ptp(points.real) < 1.5 * LETTER_REACH
        along = np.full(len(points), points.real.mean()) if is_one_letter else points.real
        within = (along >= left) & (along < right)
        if not within.any():
            continue
        distances = np.abs(along[:, None] - xs).min(axis=1)
        reach = LETTER_REACH if blot.is_lettering else SCRAP_REACH
        is_letter_high = np.ptp(points.imag) > MIN_LETTER_HEIGHT
        if is_one_letter and is_letter_high:  # then a letter must have been read on it
            reach = min(reach, np.ptp(points.real) / 2 + SCRAP_REACH + 0.1)
        is_between = xs[0] < along.mean() < xs[-1] and not is_letter_high
        near = within & ((distances < reach) | (is_between and np.ptp(points.real) < SCRAP_REACH))
        if near.any():
            own.append(replace(blot, pixels=blot.pixels[near]))
        if blot.is_lettering and is_letter_high:
            unexplained.append(blot.pixels[within & ~near])
    return tuple(own), np.concatenate(unexplained)
