"""Teach and find a user's own symbols in drawings."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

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
    return sorted(found, key=lambda candidate: -candidate.weight)


def _cover(cleaned: Cleaned) -> Gray:
    return cleaned.ink.view(np.uint8) * np.uint8(255)
