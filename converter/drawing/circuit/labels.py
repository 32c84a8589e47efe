"""Give each symbol the words that belong to it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from converter.drawing.circuit import wording
from converter.drawing.circuit.vocabulary import TRANSISTORS
from converter.geometry.boxes import Box, centre_of, covered, gap_between, size_of
from exporters.model.circuit import NET_MARKS

# Costs are distances in modules. No word is taken at more than this.
FARTHEST = 1.5
OFF_CENTRE_SHARE = 0.2  # of the distance between centres, added to the gap
STACKED = 0.1
ODD_PREFIX = 0.8
ODD_VALUE = 0.75
BARE_VALUE = 0.25  # digits alone may be a pin's number or a working voltage
LONGEST_VALUE = 16  # letters; more is a note


@dataclass(frozen=True)
class Word:
    text: str
    box: Box
    entity: int  # the index of the entity that it is, or is part of


@dataclass
class Labels:
    designator: Word | None = None
    value: Word | None = None  # for a mark, the name of its net


def split_line(line: Word, way: complex) -> Iterator[Word]:
    """A line such as "R1 10k" or "C2 = 5 pF" holds two labels. `way` is how it reads."""
    words = line.text.replace("=", " ").split()
    breaks = [n for n in range(1, len(words)) if any(map(wording.designator, words[n - 1 : n + 1]))]
    if len(words) > 4 or wording.designator(line.text):
        breaks = []
    elif "=" in line.text.strip("="):
        breaks = [len(line.text.partition("=")[0].split())]
    for first, stop in zip([0, *breaks], [*breaks, len(words)], strict=True):
        start, end = (len(" ".join(words[:n])) / max(len(line.text), 1) for n in (first, stop))
        if words[first:stop]:
            yield Word(
                " ".join(words[first:stop]), _part_of(line.box, start, end, way), line.entity
            )


def attach_labels(
    symbols: Sequence[tuple[str, Box]], words: Sequence[Word], module: float
) -> tuple[list[Labels], list[Word]]:
    """The labels of each kind and box, at the least cost over all; and the words left over."""
    labels = [Labels() for _ in symbols]
    free = list(words)

    def assign(cost: Callable[[int, Word], float]) -> Iterator[tuple[Labels, Word]]:
        costs = np.full((len(symbols), len(free) + len(symbols)), FARTHEST)
        centres = np.array([centre_of(word.box) for word in free], complex)
        for row, (_, box) in enumerate(symbols):
            near = np.abs(centres - centre_of(box)) < abs(size_of(box)) + 3 * module
            costs[row, : len(free)] = 2 * FARTHEST
            for column in np.flatnonzero(near).tolist():
                apart = _apart(box, free[column].box) / module
                if name := labels[row].designator:  # a value often stands in one stack with it
                    apart = min(apart, _apart(name.box, free[column].box) / module + STACKED)
                costs[row, column] = min(apart + cost(row, free[column]), 2 * FARTHEST)
        pairs = zip(*linear_sum_assignment(costs), strict=True)
        for row, word in [(row, free[column]) for row, column in pairs if column < len(free)]:
            free.remove(word)
            yield labels[row], word

    for each, word in assign(lambda row, word: _as_designator(symbols[row][0], word)):
        each.designator = word
    for each, word in assign(lambda row, word: _as_value(*symbols[row], word, labels[row])):
        each.value = word
    return labels, free


def _apart(symbol: Box, word: Box) -> float:
    return gap_between(symbol, word) + OFF_CENTRE_SHARE * abs(centre_of(symbol) - centre_of(word))


def _as_designator(kind: str, word: Word) -> float:
    found = wording.designator(word.text)
    if not found or kind in NET_MARKS:
        return np.inf
    return 0.0 if found[0] in wording.prefixes_of(kind) else ODD_PREFIX


def _as_value(kind: str, box: Box, word: Word, labels: Labels) -> float:
    text = word.text
    is_supply = wording.is_supply(wording.net_name(text))
    if len(text) > LONGEST_VALUE or not any(letter.isalnum() for letter in text):
        return np.inf
    if kind in wording.QUANTITIES:
        if not wording.quantity(text, kind):
            return np.inf
        if wording.designator(text) and not labels.designator:  # R47 may be a name, or 0.47 ohms
            return np.inf
        is_odd = len(text) == 1 or (is_supply and wording.QUANTITIES[kind] != "V")
        return ODD_VALUE if is_odd else BARE_VALUE * text.isdigit()
    if len(text) <= 2 and text.isdigit():  # a pin's number
        return np.inf
    if kind == "ground":
        return 0.0 if is_supply or "GND" in text.upper() else np.inf
    if kind in NET_MARKS:
        return 0.0 if is_supply else ODD_VALUE
    is_pin_name = len(text) <= 3 and covered(box, word.box) > 0.5
    if is_supply or is_pin_name or len(text) < 2:
        return np.inf
    if kind in TRANSISTORS and not re.search(r"\d\d|/", text):  # neither a type nor a size
        return np.inf
    return 0.0 if labels.designator else ODD_VALUE


def _part_of(box: Box, start: float, end: float, way: complex) -> Box:
    if (way.real if abs(way.real) >= abs(way.imag) else way.imag) < 0:
        start, end = 1 - end, 1 - start
    size = size_of(box)
    if abs(way.real) >= abs(way.imag):
        return box._replace(left=box.left + start * size.real, right=box.left + end * size.real)
    return box._replace(top=box.top + start * size.imag, bottom=box.top + end * size.imag)
