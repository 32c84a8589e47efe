"""Labels: the stretches of a row that were read well enough to replace their ink."""

import cmath
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from statistics import median

import numpy as np

from converter.drawing.lettering.context import MAX_RUNNERS_UP
from converter.drawing.lettering.crops import extent, framed, on_page
from converter.drawing.lettering.words import Word
from converter.runtime.arrays import Points
from exporters.model.shapes import Text

SMALL_LETTERS = "acemnorsuvwxzgpqyµавгезиклмнопрстухцчшщъыьэюя"  # noqa: RUF001
SMALL_LETTER_HEIGHT = 0.72  # of a capital's
DESCENDERS = "gjpqyµQJçØруфцщДЦЩд"  # noqa: RUF001
MAX_HEIGHT_CHANGE = 1.35  # the ink corrects the network's height by no more than this factor
MAX_SPACE_HEIGHTS = 2.2  # a wider gap parts two labels


@dataclass(frozen=True)
class Label:
    words: tuple[Word, ...]
    text: Text  # in the scan's pixels

    @property
    def ink(self) -> Points:
        return np.concatenate([word.ink for word in self.words])

    @property
    def confidence(self) -> float:
        return min(word.certainty for word in self.words)

    @property
    def runners_up(self) -> tuple[str, ...]:
        texts = [word.text for word in self.words]
        rivals = [
            (chance, " ".join([*texts[:index], other, *texts[index + 1 :]]))
            for index, word in enumerate(self.words)
            for other, chance in word.runners_up
        ]
        ranked = dict.fromkeys(text for _, text in sorted(rivals, reverse=True))
        return tuple(ranked)[:MAX_RUNNERS_UP]


def make_labels(words: Sequence[Word], kept: Sequence[bool]) -> Iterator[Label]:
    for is_kept, run in groupby(zip(words, kept, strict=True), lambda each: each[1]):
        if not is_kept:
            continue
        stretch: list[Word] = []
        for word, _ in run:
            if stretch and word.letters[0].x - stretch[-1].letters[-1].x > MAX_SPACE_HEIGHTS + 1:
                yield _label(stretch)
                stretch = []
            stretch.append(word)
        yield _label(stretch)


def _label(words: Sequence[Word]) -> Label:
    row = words[0].row
    ink = framed(row, np.concatenate([word.ink for word in words]))
    pixel = 1 / row.height
    baseline, height = _measure(words, ink, pixel)
    at = on_page(row, complex(ink.real.min() - pixel / 2, baseline))
    text = Text(
        " ".join(word.text for word in words),
        (at.real, at.imag),
        height * row.height,
        extent(ink.real) * row.height + 1,
        cmath.phase(row.heading),
    )
    return Label(tuple(words), text)


def _measure(words: Sequence[Word], ink: Points, pixel: float) -> tuple[float, float]:
    """The baseline and a capital's height in the row's frame, from each letter's share of ink."""
    letters = [letter for word in words for letter in word.letters]
    owners = np.searchsorted([(a.x + b.x) / 2 for a, b in pairwise(letters)], ink.real)
    shares = [
        (letter.character, levels)
        for index, letter in enumerate(letters)
        if letter.character.isalnum() and len(levels := ink.imag[owners == index])
    ]
    feet = [levels.max() + pixel / 2 for character, levels in shares if character not in DESCENDERS]
    if not feet:
        return 0.5, 1.0
    baseline = float(median(feet))
    heights = [
        (baseline - levels.min() + pixel / 2)
        / (SMALL_LETTER_HEIGHT if character in SMALL_LETTERS else 1)
        for character, levels in shares
    ]
    height = float(median(heights))
    is_likely = 1 / MAX_HEIGHT_CHANGE < height < MAX_HEIGHT_CHANGE
    return (baseline, height) if is_likely else (0.5, 1.0)
