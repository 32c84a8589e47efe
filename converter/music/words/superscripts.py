"""Set the raised parts of chord symbols on the line, where the recogniser reads them well."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage

from converter.arrays import Gray, Mask
from converter.music.words.rows import Row
from converter.music.words.strips import Strip
from converter.text import Letter, Reading

CHORD_LIKE = re.compile(r"\(?[A-G](?![a-z]{4})")
MIN_CHORD_SHARE = 0.6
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
    words = [word.text for word in reading.words]
    count = sum(bool(CHORD_LIKE.match(word)) for word in words)
    return count > 0 and count >= MIN_CHORD_SHARE * len(words) and len(reading.text) < 7 * count + 3


def lowered(strip: Strip, row: Row) -> tuple[Strip, list[Shape]]:
    """Each raised sign becomes as large as the roots, and keeps its place on the page."""
    baseline = (row.baseline - strip.top) * strip.zoom
    capital = float(np.median([run.glyphs[0].height for run in row.runs])) * strip.zoom
    top, bottom = max(round(baseline - capital) - BORDER, 0), round(baseline) + BORDER
    ink = strip.ink
    pictures: list[Gray] = []
    places, shapes, done = [], [], 0
    for (columns,) in ndimage.find_objects(ndimage.label(ink.any(axis=0))[0]):
        first, last = np.flatnonzero(ink[:, columns].any(axis=1))[[0, -1]]
        if baseline - last < MIN_RAISE * capital or last - first < MIN_HEIGHT * capital:
            continue
        sign = strip.gray[max(first - BORDER, 0) : last + 1 + BORDER, columns]
        picture = _enlarged(sign, top, min(bottom, len(ink)), len(ink))
        xs = np.linspace(strip.xs[columns.start], strip.xs[columns.stop - 1], picture.shape[1])
        pictures += [strip.gray[:, done : columns.start], picture]
        places += [strip.xs[done : columns.start], xs]
        done = columns.stop
        if character := _shape(ink[first : last + 1, columns]):
            right = sum(each.shape[1] for each in pictures)
            shapes.append(Shape(character, right - picture.shape[1], right))
    gray = np.hstack([*pictures, strip.gray[:, done:]])
    return replace(strip, gray=gray, xs=np.concatenate([*places, strip.xs[done:]])), shapes


def with_shapes(reading: Reading, shapes: list[Shape]) -> Reading:
    letters = [a for a in reading.letters if not any(s.left < a.x < s.right for s in shapes)]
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
