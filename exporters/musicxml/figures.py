"""Figured bass. MusicXML puts all the stacks of a bass note before it, each with its length."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from exporters.model.score import Figure, FiguredBass
from exporters.musicxml.elements import Element, add


def add_figures(
    measure: Element,
    stacks: Sequence[FiguredBass],
    start: Fraction,
    stop: Fraction,
    ticks: Callable[[Fraction], int],
) -> None:
    """Those of the stacks that come while a note sounds, from `start` to `stop`."""
    own = {stack.onset: stack.figures for stack in stacks if start <= stack.onset < stop}
    if not own:
        return
    onsets = sorted({start, *own})
    for onset, end in zip(onsets, [*onsets[1:], stop], strict=True):
        element = add(measure, "figured-bass")
        for figure in own.get(onset, (Figure(),)):  # an empty one waits for the first change
            _add_figure(add(element, "figure"), figure)
        if len(onsets) > 1:
            add(element, "duration", ticks(end - onset))


def _add_figure(element: Element, figure: Figure) -> None:
    parts = {"prefix": figure.prefix, "figure-number": figure.number, "suffix": figure.suffix}
    for tag, text in parts.items():
        if text is not None:
            add(element, tag, text)
