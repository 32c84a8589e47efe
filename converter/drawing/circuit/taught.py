"""Teach and find a user's own symbols in drawings."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from converter.drawing.circuit.closeups import attributes_of
from converter.drawing.circuit.vocabulary import DIRECTIONS, POLARISED, TRANSISTORS
from converter.geometry.boxes import Box
from converter.page.clean import Cleaned, clean
from converter.page.scan import Page
from converter.runtime.arrays import Gray
from converter.symbols.evidence import Candidate
from converter.symbols.taught import load_finders
from converter.symbols.teaching import Lesson


def drawing_lesson(page: Page, boxes: Sequence[tuple[str, Box]]) -> Lesson:
    return Lesson(_cover(clean(page)), page.pixels_per_mm, boxes)


def find_taught(
    cleaned: Cleaned, pixels_per_mm: float, libraries: Sequence[Path]
) -> list[Candidate]:
    """Heaviest first."""
    finders = load_finders(libraries, "drawing")
    found = [each for finder in finders for each in finder.find(_cover(cleaned), pixels_per_mm)]
    for kind in {each.kind for each in found} & {*POLARISED, *TRANSISTORS, "amplifier"}:
        copies = [each for each in found if each.kind == kind]
        found = [each for each in found if each.kind != kind] + _directed(copies, cleaned.gray)
    return sorted(found, key=lambda candidate: (-candidate.weight, candidate.box))


def _directed(copies: Sequence[Candidate], gray: Gray) -> list[Candidate]:
    """Copies of a symbol that is named as a built-in one with a front and a back.

    They vote on which way the example faces, and each then faces as its own turn has it.
    """
    seen = [attributes_of(each.box, gray) for each in copies]

    def support(name: str, way: complex) -> float:
        chances = (
            answers[name][_on_page(way, each)] for each, answers in zip(copies, seen, strict=True)
        )
        return sum(chance * each.weight for chance, each in zip(chances, copies, strict=True))

    facing = max(DIRECTIONS.values(), key=lambda way: support("facing", way))
    side = max((1j * facing, -1j * facing), key=lambda way: support("side", way))
    return [
        replace(
            each,
            attributes={
                "facing": {_on_page(facing, each): 1.0},
                "side": {_on_page(side, each): 1.0},
            },
        )
        for each in copies
    ]


def _on_page(way: complex, copy: Candidate) -> str:
    turned = (way.conjugate() if copy.mirrored else way) * copy.turn
    return min(DIRECTIONS, key=lambda name: abs(DIRECTIONS[name] - turned))


def _cover(cleaned: Cleaned) -> Gray:
    return cleaned.ink.view(np.uint8) * np.uint8(255)
