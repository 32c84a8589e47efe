"""Glyphs: the letters that were read, each with its ink, so that either can check the other."""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from scipy import ndimage
from scipy.optimize import linear_sum_assignment

from converter.drawing.lettering.chains import MIN_HEIGHT_RATIO
from converter.drawing.lettering.crops import Crop
from converter.runtime.arrays import Indices, Mask, Points
from converter.text import Letter, Reading

UNREAD = "\N{REPLACEMENT CHARACTER}"
STOPS = ".,:;'\"`-_~=°*·^²³"  # all lower than a letter
NO_INK = np.empty(0, complex)
REACH = 0.5  # row heights from a letter's ink to where the recogniser says it is
LETTER_WIDTH = 1.25  # row heights; a wider mark holds more than one
FOOT = 0.2  # row heights above the baseline, in which a decimal point lies
LEAST_HOLE = 0.02  # of a letter's box


@dataclass(frozen=True)
class Glyph:
    letter: Letter  # with x in the row's frame
    members: tuple[int, ...]  # of the row; letters that have run together share one
    ink: Points  # in the row's frame; empty for a space, or a letter lost in a line

    @property
    def character(self) -> str:
        return self.letter.character

    def read_as(self, character: str, confidence: float) -> "Glyph":
        return replace(self, letter=Letter(character, confidence, self.letter.x))


def holes_in(ink: Points) -> list[complex]:
    """The middle of each piece of paper that the ink closes in, specks aside."""
    x, y = (np.round(side - side.min()).astype(int) + 1 for side in (ink.real, ink.imag))
    paper = np.ones((y.max() + 2, x.max() + 2), bool)
    paper[y, x] = False
    regions, _ = ndimage.label(paper)
    areas = np.bincount(regions.ravel())
    holes = np.flatnonzero(areas[2:] > LEAST_HOLE * paper.size) + 2  # after ink and the outside
    return [complex(x, y) for y, x in ndimage.center_of_mass(paper, regions, holes)]


def pair_up(crop: Crop, reading: Reading) -> list[Glyph]:
    """Left to right. The recogniser skips what it cannot read, so such ink becomes UNREAD."""
    letters = [replace(letter, x=letter.x / crop.stretch + crop.left) for letter in reading.letters]
    written = [letter for letter in letters if letter.character != " "]
    places, height = np.array([letter.x for letter in written]), crop.row.height
    tall = np.array([np.ptp(ink.imag) + 1 >= MIN_HEIGHT_RATIO * height for ink in crop.pixels])
    shares: list[dict[int, Points]] = [{} for _ in written]
    glyphs = [Glyph(letter, (), NO_INK) for letter in letters if letter.character == " "]
    for member, owners in enumerate(_owners(crop, written, tall)):
        ink = crop.pixels[member]
        skipped = all(written[owner].character.isdigit() for owner in owners)
        if skipped and not tall[member] and (sign := _skipped_sign(ink, crop, tall, written)):
            glyphs.append(Glyph(Letter(sign, 1, ink.real.mean()), (member,), ink))
            continue
        is_dash = not tall[member] and np.ptp(ink.real) > max(0.8 * height, 3 * np.ptp(ink.imag))
        if is_dash and all(written[owner].character.isalnum() for owner in owners):
            continue  # read as nothing, so it stays in the drawing
        distances = np.abs(ink.real[:, None] - places[owners])
        for index, owner in enumerate(owners):
            shares[owner][member] = ink[distances.argmin(axis=1) == index]
        missed = ink[distances.min(axis=1, initial=np.inf) > LETTER_WIDTH * height]
        if tall[member] and len(missed) and np.ptp(missed.imag) >= MIN_HEIGHT_RATIO * height / 2:
            glyphs.append(Glyph(Letter(UNREAD, 0, missed.real.mean()), (member,), missed))
    for letter, share in zip(written, shares, strict=True):
        glyphs.append(Glyph(letter, tuple(share), np.concatenate([NO_INK, *share.values()])))
    return sorted(glyphs, key=lambda glyph: glyph.letter.x)


def _skipped_sign(ink: Points, crop: Crop, tall: Mask, written: list[Letter]) -> str:
    """What a small mark beside a digit is, as the recogniser often leaves these out."""
    return _raised_sign(ink, crop, tall) or _decimal_sign(ink, crop, tall, written)


def _decimal_sign(ink: Points, crop: Crop, tall: Mask, written: list[Letter]) -> str:
    """It lies at the foot of the gap between two digits, where no chip of either would."""
    row, middle = crop.row, ink.mean()
    before = [each.character for each in written if each.x < middle.real]
    pair = before[-1:] + [each.character for each in written[len(before) :][:1]]
    feet = [
        each[each.imag > row.bottom - FOOT * row.height] for each in compress(crop.pixels, tall)
    ]
    along = np.concatenate([NO_INK, *feet]).real
    is_clear = not ((along >= ink.real.min() - 1) & (along <= ink.real.max() + 1)).any()
    is_low = middle.imag > row.bottom - FOOT * row.height
    is_small = np.ptp(ink.real) < FOOT * row.height
    if not (len(pair) == 2 and "".join(pair).isdigit() and is_clear and is_low and is_small):
        return ""
    return "," if ink.imag.max() > row.bottom + FOOT / 2 * row.height else "."


def _raised_sign(ink: Points, crop: Crop, tall: Mask) -> str:
    """A foot mark or a degree sign."""
    row, height, width = crop.row, np.ptp(ink.imag) + 1, np.ptp(ink.real) + 1
    ends = [each.real.max() for each, is_tall in zip(crop.pixels, tall, strict=True) if is_tall]
    follows = 0 < ink.real.mean() - max(ends, default=np.inf) < 0.7 * row.height
    if not follows or ink.imag.mean() > row.top + 0.3 * row.height or height < 0.2 * row.height:
        return ""
    is_ring = np.abs(ink - ink.mean()).min() > height / 6 and width > 0.75 * height
    return "°" if is_ring else "'" if width < 0.7 * height else ""


def _owners(crop: Crop, letters: list[Letter], tall: Mask) -> list[Indices]:
    """For each mark, its letters: one to one as far as that goes, and the rest by nearness."""
    if not letters:
        return [np.empty(0, np.int64)] * len(tall)
    lefts, rights = np.array([(ink.real.min(), ink.real.max()) for ink in crop.pixels]).T[..., None]
    places = np.array([letter.x for letter in letters])
    is_stop = np.array([letter.character in STOPS for letter in letters])
    outside = np.maximum(lefts - places, places - rights).clip(0) / crop.row.height
    off_centre = np.abs(places - (lefts + rights) / 2) / crop.row.height
    misfits = (
        outside + (off_centre / 2).clip(0, REACH / 2) ** 2 + REACH / 2 * (is_stop == tall[:, None])
    )
    paired = np.zeros(misfits.shape, bool)
    paired[linear_sum_assignment(misfits.clip(0, REACH))] = True
    paired &= misfits < REACH
    for view, costs in ((paired.T, misfits.T), (paired, misfits)):
        single = np.flatnonzero(~view.any(axis=1) & (costs.min(axis=1) < REACH))
        view[single, costs[single].argmin(axis=1)] = True
    return [np.flatnonzero(each) for each in paired]
