"""Set the raised parts of chord symbols on the line, where the recogniser reads them well."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage

from converter.music.words.glyphs import TOUCHING
from converter.music.words.rows import Row
from converter.music.words.strips import Strip
from converter.runtime.arrays import Gray, Mask
from converter.text import Letter, Reading

CHORD_LIKE = re.compile(r"[A-H](?:maj|min|dim|aug|sus|add|[bm]|[^A-Za-z])*")
MIN_CHORD_SHARE = 0.8  # of a row's letters
# In heights of a root's letter.
MIN_RAISE, MIN_HEIGHT = 0.25, 0.3
BORDER = 1  # pixels of soft edge around ink
MAX_TRIANGLE_ERROR = 0.12  # of its width


class Shape(NamedTuple):
    """A sign that the recogniser overlooks, between two columns of a strip."""

    character: str
    left: int
    right: int


def reads_as_chords(reading: Reading) -> bool:
    return len("".join(CHORD_LIKE.findall(reading.text))) > MIN_CHORD_SHARE * len(reading.text)


def lowered(strip: Strip, row: Row) -> tuple[Strip, list[Shape]]:
    """Each raised sign becomes as large as the roots, and keeps its place on the page."""
    baseline = (row.baseline - strip.top) * strip.zoom
    capital = float(np.median([run.glyphs[0].height for run in row.runs])) * strip.zoom
    top, bottom = max(round(baseline - capital) - BORDER, 0), round(baseline) + BORDER
    raised = _raised(strip.ink, baseline, capital)
    halo = ndimage.maximum_filter(raised, 2 * BORDER + 1) & (raised | ~strip.ink)
    level, signs = (np.where(mask, strip.gray, np.uint8(255)) for mask in (~halo, halo))
    pictures: list[Gray] = []
    places, shapes, done = [], [], 0
    for (columns,) in ndimage.find_objects(ndimage.label(raised.any(axis=0))[0]):
        first, last = np.flatnonzero(raised[:, columns].any(axis=1))[[0, -1]]
        sign = signs[max(first - BORDER, 0) : last + 1 + BORDER, columns]
        picture = _enlarged(sign, top, min(bottom, len(level)), len(level))
        # The letter before may reach under the sign.
        under = np.flatnonzero((strip.ink & ~raised)[:, columns].any(axis=0))
        start = columns.start + np.count_nonzero(under < sign.shape[1] / 2)
        xs = np.linspace(strip.xs[start], strip.xs[columns.stop - 1], picture.shape[1])
        pictures += [level[:, done:start], picture]
        places += [strip.xs[done:start], xs]
        done = columns.stop
        if character := _shape(raised[first : last + 1, columns]):
            right = sum(each.shape[1] for each in pictures)
            shapes.append(Shape(character, right - picture.shape[1], right))
    gray = np.hstack([*pictures, level[:, done:]])
    return replace(strip, gray=gray, xs=np.concatenate([*places, strip.xs[done:]])), shapes


def _raised(ink: Mask, baseline: float, capital: float) -> Mask:
    """Not the dot of an i, nor the top of a broken letter."""
    labels, count = ndimage.label(ink, TOUCHING)
    chosen = np.zeros(count + 1, np.bool_)
    for label, (rows, columns) in enumerate(ndimage.find_objects(labels), start=1):
        is_clear = ink[rows.stop :, columns].any(axis=0).mean() < 0.5
        is_high = baseline - rows.stop >= MIN_RAISE * capital
        chosen[label] = is_clear and is_high and rows.stop - rows.start >= MIN_HEIGHT * capital
    return np.asarray(chosen[labels])


def with_shapes(reading: Reading, shapes: list[Shape]) -> Reading:
    """Whatever was read in a shape's place gives way to it."""
    letters = [
        letter
        for letter in reading.letters
        if letter.character == " " or not any(s.left < letter.x < s.right + 2 for s in shapes)
    ]
    letters += [Letter(s.character, 1.0, (s.left + s.right) / 2) for s in shapes]
    return Reading(tuple(sorted(letters, key=lambda letter: letter.x)))


def _shape(ink: Mask) -> str | None:
    """The triangle of a major seventh and the struck ring of a half-diminished one."""
    solid = ndimage.binary_fill_holes(ink)
    height, width = ink.shape
    if not 0.7 < width / height < 1.5:
        return None
    widths = solid.sum(axis=1) / width
    if np.abs(widths - np.linspace(0.05, 1, height)).mean() < MAX_TRIANGLE_ERROR:
        return "△"
    return "ø" if ndimage.label(solid & ~ink)[1] == 2 else None


def _enlarged(sign: Gray, top: int, bottom: int, rows: int) -> Gray:
    size = max(round(sign.shape[1] * (bottom - top) / len(sign)), 1), bottom - top
    picture = np.asarray(Image.fromarray(sign).resize(size, Image.Resampling.BICUBIC))
    return np.pad(picture, ((top, rows - bottom), (2, 2)), constant_values=255)
