"""A row's own ink, and the part of the page round it without the lines."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from converter.drawing.ink.layers import InkLayers, TextRow
from converter.drawing.lettering.crops import CROP_HEIGHT, CROP_MARGIN, length_of
from converter.runtime.arrays import Bytes, Gray, Mask, Points, SmallIndices
from converter.runtime.bitmaps import Bitmap, bit_at
from converter.runtime.compiled import lean, lean_inner

# In heights of a capital, from the row's middle line.
BODY_REACH = 0.55  # a letter has a good part of its ink within this
SIGN_MIDDLE, SIGN_REACH = 0.8, 1.0  # of a stop, an accent or half a fraction
FURTHEST_REACH = 1.45
MIN_BODY_SHARE = 0.3
NO_PLACES = np.empty(0, np.int32)

# What a pixel of a patch is, and how far the search for blots has got with it.
LETTERING, DARK, LINE, SPARED, FREE, SEEN, SEEN_AGAIN, BLOT_START = (1 << n for n in range(8))


@dataclass(frozen=True)
class Blot:
    """Connected ink in a row: a letter, a part of one, or several that have run together."""

    pixels: Points  # on the page
    is_lettering: bool  # in any part, as the ink network has it
    is_free: bool  # it lies wholly in the row, and touches no line


@dataclass(frozen=True)
class Patch:
    """The part of the page round a row. Most are tried and dropped, so they are kept small."""

    gray: Gray  # a view of the page's
    corner: complex
    places: list[SmallIndices]  # of each blot's pixels, in the flattened patch
    is_lettering: list[bool]
    free: int  # so many blots come first

    @cached_property
    def blots(self) -> list[Blot]:
        return [
            Blot(self._points(places), self.is_lettering[index], index < self.free)
            for index, places in enumerate(self.places)
        ]

    @property
    def lettering(self) -> Points:
        return self._points(np.concatenate([NO_PLACES, *compress(self.places, self.is_lettering)]))

    def _points(self, places: SmallIndices) -> Points:
        rows, columns = np.divmod(places, self.gray.shape[1])
        return np.asarray(self.corner + columns + 1j * rows)


class Marks(NamedTuple):
    """The page's ink, as the bits of bitmaps."""

    lettering: Gray
    dark: Gray
    lines: Gray
    spared: Gray

    @classmethod
    def of(cls, layers: InkLayers, spared: Mask | None) -> "Marks":
        known = Bitmap.blank((0, 0)) if spared is None else Bitmap.of(spared)
        lines = layers.line_work | layers.arrowheads | layers.solids | known
        dark = lines | layers.lettering | layers.dirt
        return cls(
            (layers.lettering > known).bits, dark.bits, (lines | layers.ruling).bits, known.bits
        )


class Cut(NamedTuple):
    patch: Patch
    cleared: Gray  # its picture without the lines
    hides_strokes: bool  # that run among the letters, and might be theirs


class _Frame(NamedTuple):
    """From a patch's pixels to the row's frame."""

    start: complex
    per_pixel: complex
    length: float
    columns: int


def cut_patch(page: Gray, marks: Marks, row: TextRow) -> Cut:
    reach = math.ceil((FURTHEST_REACH + CROP_MARGIN) * row.height) + 2
    left, right = sorted((round(row.start.real), round(row.end.real)))
    top, bottom = sorted((round(row.start.imag), round(row.end.imag)))
    left, top = max(left - reach, 0), max(top - reach, 0)
    gray, corner = page[top : bottom + reach + 1, left : right + reach + 1], complex(left, top)
    frame = _Frame(row.start - corner, 1 / row.heading / row.height, length_of(row), gray.shape[1])
    kinds, places = np.zeros(gray.size, np.uint8), np.empty(gray.size, np.int32)
    count = _find_blots(marks, top, left, frame, kinds, places)
    places = places[:count].copy()
    own = kinds[places]
    starts = np.flatnonzero(own & BLOT_START)
    patch = Patch(
        gray,
        corner,
        [places[first:stop] for first, stop in pairwise([*starts.tolist(), count])],
        (np.bitwise_or.reduceat(own, starts) & LETTERING > 0).tolist(),
        int(np.count_nonzero(own[starts] & FREE)),
    )
    cleared = gray.copy()
    paper = np.sort(cleared.ravel()[::7][kinds[::7] & DARK == 0], kind="stable")
    level = int(paper[len(paper) // 2]) if len(paper) else 255
    return Cut(patch, cleared, _hide_lines(kinds, frame, cleared.ravel(), level))


@lean
def _find_blots(
    marks: Marks, top: int, left: int, frame: _Frame, kinds: Bytes, places: SmallIndices
) -> int:
    """Lists the pixels of the free blots and then of the others, and says how many there are."""
    for row in range(len(kinds) // max(frame.columns, 1)):
        y = top + row
        for x in range(left, left + frame.columns):
            if marks.dark[y, x >> 3] | marks.lines[y, x >> 3]:
                kind = LINE * bit_at(marks.lines, y, x) | DARK * bit_at(marks.dark, y, x)
                kind |= LETTERING * bit_at(marks.lettering, y, x)
                kinds[row * frame.columns + x - left] = kind | SPARED * bit_at(marks.spared, y, x)
    count = 0
    for wanted, seen in ((DARK, SEEN), (LETTERING, SEEN_AGAIN)):
        for seed in range(len(kinds)):
            if kinds[seed] & (wanted | seen | FREE) == wanted:
                stop = _flood(kinds, frame.columns, seed, wanted, seen, places, count)
                if wanted == DARK:
                    stop = _keep_if_free(kinds, frame, places, count, stop)
                else:
                    stop = _keep_own(frame, places, count, stop)
                if stop > count:
                    kinds[places[count]] |= BLOT_START
                count = stop
    return count


@lean_inner
def _flood(
    kinds: Bytes, columns: int, seed: int, wanted: int, seen: int, places: SmallIndices, at: int
) -> int:
    """Lists from `at` on the pixels that hang together with the seed, and says where they stop."""
    places[at], stop = seed, at + 1
    kinds[seed] |= seen
    while at < stop:
        y, x = divmod(places[at], columns)
        for row in range(max(y - 1, 0), min(y + 2, len(kinds) // columns)):
            for place in range(row * columns + max(x - 1, 0), row * columns + min(x + 2, columns)):
                if kinds[place] & (wanted | seen) == wanted:
                    kinds[place] |= seen
                    places[stop] = place
                    stop += 1
        at += 1
    return stop


@lean_inner
def _off_middle(frame: _Frame, place: int) -> float:
    """Infinite beyond the row's ends."""
    y, x = divmod(place, frame.columns)
    point = (complex(x, y) - frame.start) * frame.per_pixel
    return abs(point.imag) if -CROP_MARGIN < point.real < frame.length + CROP_MARGIN else math.inf


@lean_inner
def _keep_if_free(kinds: Bytes, frame: _Frame, places: SmallIndices, first: int, stop: int) -> int:
    for at in range(first, stop):
        if kinds[places[at]] & SPARED or _off_middle(frame, places[at]) >= SIGN_REACH:
            return first
    for at in range(first, stop):
        kinds[places[at]] |= FREE
    return stop


@lean_inner
def _keep_own(frame: _Frame, places: SmallIndices, first: int, stop: int) -> int:
    """Lettering that has run into the next row is cut between the two."""
    along, body, total, furthest = 0, 0, 0.0, 0.0
    for at in range(first, stop):
        off = _off_middle(frame, places[at])
        if off < math.inf:
            along, body, total = along + 1, body + (off < BODY_REACH), total + off
            furthest = max(furthest, off)
    if furthest > FURTHEST_REACH:
        reach, is_own = CROP_HEIGHT / 2, body > MIN_BODY_SHARE / 2 * along
    else:
        reach, is_own = math.inf, body > MIN_BODY_SHARE * along or total < SIGN_MIDDLE * along
    kept = first
    if is_own and along >= MIN_BODY_SHARE * (stop - first):
        for at in range(first, stop):
            places[kept] = places[at]
            kept += _off_middle(frame, places[at]) < reach
    return kept


@lean
def _hide_lines(kinds: Bytes, frame: _Frame, gray: Bytes, paper: int) -> bool:
    """With the pixel of grey round them, but not that round the letters."""
    columns, hides_strokes = frame.columns, False
    for place in range(len(kinds)):
        if gray[place] >= paper:
            continue
        y, x = divmod(place, columns)
        near = 0
        for row in range(max(y - 1, 0), min(y + 2, len(kinds) // columns)):
            for other in range(row * columns + max(x - 1, 0), row * columns + min(x + 2, columns)):
                near |= kinds[other]
        if near & (LINE | LETTERING | FREE) == LINE:
            gray[place] = paper
            hides_strokes |= _off_middle(frame, place) < BODY_REACH
    return hides_strokes
