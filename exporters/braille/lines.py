"""Lay bars out on lines: single-line format for one staff, bar over bar for a keyboard."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from exporters.braille import signs
from exporters.braille.voices import Cluster

CELLS = 40
RUN_OVER = 2
LINES_A_SEGMENT = 3  # then a bar number at the margin lets the reader find the place
HAND_SIGNS = (".>", "_>", "^>")  # right, left, and an organ's pedals
MIN_GUIDED_GAP = 7


class BrailleBar(NamedTuple):
    number: int
    signatures: str  # where the key or the metre changes
    staves: Sequence[Sequence[Cluster]]


def centred(text: str) -> list[str]:
    return [line.center(CELLS).rstrip() for line in _wrapped(text, CELLS - 6)]


def paragraph(text: str) -> list[str]:
    return _wrapped(text, CELLS, " " * RUN_OVER)


def single_line(bars: Sequence[BrailleBar]) -> list[str]:
    lines: list[str] = []
    segment = 0
    for bar in bars:
        (clusters,) = bar.staves
        lead = bar.signatures + " " * bool(bar.signatures)
        whole = lead + _text(clusters, opens=False)
        if lines and len(lines[-1]) + 1 + len(whole) <= CELLS:
            lines[-1] += " " + whole
            continue
        margin = " " * RUN_OVER
        if not lines or len(lines) - segment >= LINES_A_SEGMENT:
            margin, segment = f"#{signs.number(bar.number)} ", len(lines)
        lines += _broken(margin + lead, clusters, RUN_OVER)
    return lines


def bar_over_bar(bars: Sequence[BrailleBar]) -> Iterator[str]:
    """Each parallel has a line for each hand, with the bars starting above one another."""
    width = max(len(signs.number(bar.number)) for bar in bars)
    parallel: list[str] = []
    for bar in bars:
        lead = bar.signatures + " " * bool(bar.signatures)
        texts = [lead + _text(clusters, opens=True) for clusters in bar.staves]
        column = max(map(len, parallel), default=CELLS) + 1
        if column + max(map(len, texts)) <= CELLS:
            parallel = [_guided(*each, column) for each in zip(parallel, texts, strict=True)]
            continue
        yield from parallel
        hands = []
        for index, (clusters, text) in enumerate(zip(bar.staves, texts, strict=True)):
            margin = ("" if index else signs.number(bar.number)).rjust(width) + " "
            margin += HAND_SIGNS[min(index, len(HAND_SIGNS) - 1)] + signs.separator(text) + lead
            hands.append(_broken(margin, clusters, width + 3 + RUN_OVER))
        parallel = [line for lines in hands for line in lines]
        if len(parallel) > len(hands):
            yield from parallel
            parallel = []
    yield from parallel


def _text(clusters: Sequence[Cluster], opens: bool) -> str:
    """Where rests come first, the first note after them takes the octave mark."""
    text = ""
    for cluster in clusters:
        text += _parted(text, cluster.opening if opens else cluster.text)
        opens = opens and not cluster.is_note
    return text


def _parted(before: str, text: str) -> str:
    """A space inside a bar follows a music hyphen."""
    return signs.ADDED + text if before and text.startswith(" ") else text


def _guided(line: str, text: str, column: int) -> str:
    gap = column - len(line)
    return line + (f" {signs.DOT * (gap - 2)} " if gap >= MIN_GUIDED_GAP else " " * gap) + text


def _broken(margin: str, clusters: Sequence[Cluster], indent: int) -> list[str]:
    """One bar from the start of a line, over as many as it takes."""
    lines, start = [], 0
    while start < len(clusters):
        stop = len(clusters)
        while stop > start + 1 and (
            len(margin + _text(clusters[start:stop], opens=True)) + (stop < len(clusters)) > CELLS
        ):
            stop -= 1
        text = _text(clusters[start:stop], opens=True).strip() + signs.ADDED * (
            stop < len(clusters)
        )
        lines += _wrapped(margin + text, CELLS, " " * indent)
        margin, start = " " * indent, stop
    return lines


def _wrapped(text: str, width: int, indent: str = "") -> list[str]:
    return textwrap.wrap(text, width, subsequent_indent=indent, break_on_hyphens=False)
