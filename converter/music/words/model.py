"""What is written on a page, without its pixels. Coordinates are the flat page's."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from converter.geometry.boxes import Box, centre_of, grown, union
from converter.geometry.warp import Warp
from converter.music.layout.model import System
from converter.music.vocabulary import STAFF_SPACE
from converter.text import Letter
from exporters.model.score import Figure, Frame, Value

SPACE = STAFF_SPACE
PHRASE_GAP = 2.0  # capital heights
MAX_HYPHEN_GAP = 1.1  # in heights of the word before; a dash in a wider gap is spaced
FINGER_ROW_SPACES = 1.5
MAX_NAME_GAP_SPACES = 3.0  # between a chord's name and its diagram


class Dash(NamedTuple):
    """A hyphen or an extender. Old plates put both on the baseline."""

    left: float
    right: float
    on_baseline: bool


@dataclass(frozen=True, eq=False)
class Token:
    """A word, a syllable or a chord symbol: letters with neither space nor dash among them."""

    letters: tuple[Letter, ...]
    box: Box
    gaps: tuple[float, ...] = ()  # the paper before each letter, in capital heights
    dashes: tuple[Dash, ...] = ()  # between it and the next token
    framed: bool = False
    is_sign: bool = False  # the detector knows it as a dynamic, a fingering or the like
    beat: Value | None = None  # the note of a metronome mark, whose number the letters are
    is_chord: bool = False  # it was found as a chord symbol, and may hold a dash

    @cached_property
    def text(self) -> str:
        return "".join(letter.character for letter in self.letters)

    @cached_property
    def confidence(self) -> float:
        return sum(letter.confidence for letter in self.letters) / len(self.letters)


@dataclass(frozen=True, eq=False, slots=True)
class TextLine:
    """Tokens on one baseline, from left to right, however far apart."""

    tokens: tuple[Token, ...]
    baseline: float
    height: float  # of its capitals

    @property
    def box(self) -> Box:
        return union(token.box for token in self.tokens)

    @property
    def text(self) -> str:
        return spelled(self.tokens)

    @property
    def confidence(self) -> float:
        return sum(token.confidence for token in self.tokens) / len(self.tokens)


class Stack(NamedTuple):
    """Figures of a bass, from the top down."""

    figures: tuple[Figure, ...]
    box: Box
    x: float  # the middle of its digits
    chance: float  # of its least certain sign


class Diagram(NamedTuple):
    frame: Frame
    box: Box  # of the grid and all that is written round it
    is_clear: bool = True

    @property
    def with_fingers(self) -> Box:
        """Their numbers may stand in a row below."""
        return self.box._replace(bottom=self.box.bottom + FINGER_ROW_SPACES * SPACE)


@dataclass(frozen=True, slots=True)
class PageText:
    lines: tuple[TextLine, ...]  # from the top down
    systems: tuple[System, ...]
    warp: Warp
    unread: int = 0  # lines of prose or further verses, below the music
    stacks: tuple[Stack, ...] = ()
    diagrams: tuple[Diagram, ...] = ()
    string_names: tuple[str, ...] = ()  # at the left of a tablature's lines, from the top down

    def diagram_under(self, name: Box) -> Diagram | None:
        def is_under(box: Box) -> bool:
            is_beside = box.left > name.right or box.right < name.left
            return not is_beside and -SPACE < box.top - name.bottom < MAX_NAME_GAP_SPACES * SPACE

        under = (diagram for diagram in self.diagrams if is_under(diagram.box))
        return min(under, key=lambda d: abs(centre_of(d.box) - centre_of(name)), default=None)


class Places:
    """Boxes. Another is `in` them if one of them holds its middle."""

    def __init__(self, boxes: Iterable[Box]) -> None:
        self._edges = np.array([grown(box, 1) for box in boxes]).reshape(-1, 4).T

    def __contains__(self, box: Box) -> bool:
        (left, top, right, bottom), middle = self._edges, centre_of(box)
        across, down = middle.real, middle.imag
        return bool(
            left.size and any((left < across) & (across < right) & (top < down) & (down < bottom))
        )


def lines_outside(lines: Iterable[TextLine], places: Places) -> Iterator[TextLine]:
    for line in lines:
        if tokens := tuple(token for token in line.tokens if token.box not in places):
            yield replace(line, tokens=tokens)


def phrases(line: TextLine) -> Iterator[TextLine]:
    """The stretches of a line that are read together."""
    start = 0
    for index, (token, following) in enumerate(pairwise(line.tokens), start=1):
        gap = following.box.left - token.box.right
        is_drawn_out = token.dashes and token.text[-1].isalpha() and not following.text.istitle()
        if gap > PHRASE_GAP * line.height and not is_drawn_out:
            yield replace(line, tokens=line.tokens[start:index])
            start = index
    if line.tokens:
        yield replace(line, tokens=line.tokens[start:])


def spelled(tokens: Sequence[Token]) -> str:
    """As printed, with one hyphen for any dashes."""
    text = ""
    for token, following in pairwise(tokens):
        is_close = following.box.left - token.box.right < MAX_HYPHEN_GAP * (
            token.box.bottom - token.box.top
        )
        text += token.text + (("-" if is_close else " - ") if token.dashes else " ")
    return text + tokens[-1].text if tokens else ""


def without_full_stop(text: str) -> str:
    """Old editions end every heading with one. An abbreviation keeps its own."""
    return re.sub(r"(?<=\w{5})\s*\.$", "", text.strip())
