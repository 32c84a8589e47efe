"""Words: the letters that were read, with the ink that they stand for."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, pairwise

import numpy as np

from converter.drawing.ink.layers import TextRow
from converter.drawing.lettering.crops import NO_INK, along_row, extent, framed
from converter.drawing.lettering.dividers import without_lines
from converter.drawing.lettering.patches import Blot
from converter.runtime.arrays import Floats, Points
from converter.text import Letter, Reading

# In heights of a capital.
LETTER_REACH = 0.95  # from where a letter was read, to the furthest of its ink
SCRAP_REACH = 0.3  # to the middle of a blot that the ink network did not take for lettering
MIN_LETTER_HEIGHT = 0.5
MIN_UNDERLINE = 2.0
FRAME_CLEARANCE, MIN_FRAME_SHARE = 0.55, 0.65  # from the middle line; of its ink
LEAST_GAP = 0.1
MIN_SPACE = 0.17  # beyond the row's usual gap between letters, where the ink favours neither
SPACE_SPREAD = 0.05  # by which a gap grows to raise the odds on a space e times
MAX_DIGIT_GAP = 0.6  # a wider one parts two figures of a chain
NARROW_BEARING = 0.1  # a 1 or a stop may stand in a cell as wide as any other character's

NARROW = "1Iil.,:;'-()/"
MIN_SPACED_LETTERS = 4
LEAST_SPACE_CHANCE = 0.01
MAX_EVIDENCE_AGAINST_SPACE = 1.0  # dust, lines and slanted letters all hide gaps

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

    @cached_property
    def text(self) -> str:
        return " ".join("".join(letter.character for letter in self.letters).split())

    @property
    def ink(self) -> Points:
        return np.concatenate([NO_INK, *(blot.pixels for blot in self.blots)])


def find_words(row: TextRow, blots: list[Blot], reading: Reading, dividers: Floats) -> list[Word]:
    """Each word takes the ink between the spaces round it."""
    letters, omitted = (
        [replace(letter, x=along_row(letter.x)) for letter in each]
        for each in (reading.letters, reading.omitted)
    )
    if not (letters := without_lines(letters, dividers)):
        return []
    places = [framed(row, blot.pixels) for blot in blots]
    are_letters = [not _runs_beside(points) for points in places]
    blots, places = list(compress(blots, are_letters)), list(compress(places, are_letters))
    groups: list[list[Letter]] = [[]]
    for letter in _with_spaces(letters, omitted, np.concatenate([NO_INK, *places])):
        if letter.character == " ":
            groups.append([])
        else:
            groups[-1].append(letter)
    borders = [-math.inf, *((a[-1].x + b[0].x) / 2 for a, b in pairwise(groups)), math.inf]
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


def _runs_beside(points: Points) -> bool:
    """An underline or a frame: it is long, and keeps above or below the capitals."""
    if extent(points.real) <= MIN_UNDERLINE:
        return False
    if extent(points.imag) < MIN_LETTER_HEIGHT:
        return bool(abs(points.imag.mean()) > 0.5)
    return bool(np.mean(np.abs(points.imag) > FRAME_CLEARANCE) > MIN_FRAME_SHARE)


def _with_spaces(letters: list[Letter], omitted: list[Letter], ink: Points) -> list[Letter]:
    """Recognisers drop some spaces and make up others, and the gaps in the ink show both."""
    written = [letter for letter in letters if letter.character != " "]
    if len(written) < 2 or len(ink) < 2:
        return letters
    along = np.sort(ink.real)
    steps, middles = np.diff(along), (along[1:] + along[:-1]) / 2
    cuts = np.searchsorted(middles, [letter.x for letter in written])
    gaps = [steps[first:last].max(initial=0) for first, last in pairwise(cuts)]
    usual = max(float(np.interp(0.4 * (len(gaps) - 1), range(len(gaps)), sorted(gaps))), LEAST_GAP)
    spaces = [each for each in (*letters, *omitted) if each.character == " "]
    spaced = written[:1]
    for (before, after), gap in zip(pairwise(written), gaps, strict=True):
        read = sum(each.confidence for each in spaces if before.x <= each.x <= after.x)
        narrow = sum(each.character in NARROW for each in (before, after))
        excess = (gap - usual - NARROW_BEARING * narrow - MIN_SPACE) / SPACE_SPREAD
        evidence = min(max(excess, -MAX_EVIDENCE_AGAINST_SPACE), 10)
        if len(written) < MIN_SPACED_LETTERS:  # too few to show a usual gap
            evidence = 0
        are_digits = (before.character + after.character).isdecimal()
        are_numbers = are_digits and gap > MAX_DIGIT_GAP + NARROW_BEARING * narrow
        if are_numbers or (read + LEAST_SPACE_CHANCE) * math.exp(evidence) > 1 - read:
            spaced.append(Letter(" ", 1.0, (before.x + after.x) / 2))
        spaced.append(after)
    return spaced


def _share_out(
    letters: list[Letter], blots: list[tuple[Blot, Points]], left: float, right: float
) -> tuple[tuple[Blot, ...], Points]:
    """The ink between `left` and `right` that these letters explain, and that which they do not."""
    xs = np.array([letter.x for letter in letters])
    own, unexplained = [], [NO_INK]
    for blot, points in blots:
        width = extent(points.real)
        is_one_letter = width < 1.5 * LETTER_REACH
        along = points.real.sum(keepdims=True) / len(points) if is_one_letter else points.real
        within = (along >= left) & (along < right)
        if not within.any():
            continue
        reach = LETTER_REACH if blot.is_lettering else SCRAP_REACH
        is_letter_high = extent(points.imag) > MIN_LETTER_HEIGHT
        if is_one_letter and is_letter_high:  # then a letter must have been read on it
            reach = min(reach, width / 2 + SCRAP_REACH + 0.1)
        is_stop = width < SCRAP_REACH and not is_letter_high and xs[0] < along[0] < xs[-1]
        near = within & ((np.abs(along - xs[:, None]).min(axis=0) < reach) | is_stop)
        if near.all():
            own.append(blot)
            continue
        if near.any():
            own.append(replace(blot, pixels=blot.pixels[near]))
        if blot.is_lettering and is_letter_high:
            unexplained.append(blot.pixels[np.broadcast_to(within > near, len(points))])
    return tuple(own), np.concatenate(unexplained)
