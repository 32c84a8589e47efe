"""Measure `unscan teach`: python -m tools.measure.teaching diagrams | handwriting FOLDER"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random

import click
import numpy as np
from scipy.special import expit

from converter.drawing.circuit.detection import LEAST_WEIGHT
from converter.drawing.circuit.taught import drawing_lesson
from converter.geometry.boxes import Box, around, centre_of, covered, grown, overlap, size_of
from converter.music.taught import from_mung, music_lesson
from converter.page.load import load_page
from converter.symbols.critical import resized
from converter.symbols.evidence import Candidate
from converter.symbols.library import Library
from converter.symbols.mung import read_mung
from converter.symbols.taught import LIGHTEST_WEIGHT, SOLE_CHECK_GAIN, Finder
from converter.symbols.teaching import Lesson, teach
from converter.symbols.templates import Poses
from tools.synth.diagrams.diagram import Diagram
from tools.synth.diagrams.one_line import house_style, one_line_diagram

MODULE_MM = 6.0
DPI = 200
BOX_MARGIN_MODULES = 0.1
LEAST_OVERLAP = 0.5


@dataclass
class Count:
    least_weight: float = 0.5
    right: int = 0
    false: int = 0
    missed: int = 0

    def add(self, found: Sequence[Candidate], truth: Sequence[tuple[str, Box]]) -> None:
        """A find is right if a true box of its name, not yet taken, overlaps it enough."""
        left = list(truth)
        for each in (each for each in found if each.weight >= self.least_weight):
            hits = [
                t for t in left if t[0] == each.kind and overlap(t[1], each.box) >= LEAST_OVERLAP
            ]
            if hits:
                left.remove(hits[0])
            self.right, self.false = self.right + bool(hits), self.false + (not hits)
        self.missed += len(left)

    def __str__(self) -> str:
        right, false, missed = self.right, self.false, self.missed
        return (
            f"right {right}, false {false}, missed {missed}: "
            f"recall {right / (right + missed):.3f}, "
            f"precision {right / max(right + false, 1):.3f}, "
            f"TP / (TP + FP + missed) {right / (right + false + missed):.3f}"
        )


def aged_page(diagram: Diagram, seed: int) -> Lesson:
    """A scan of a diagram, with the true box of every symbol."""
    page = diagram.sheet(MODULE_MM, 0.3).page(DPI, "aged", seed=seed)
    module = MODULE_MM * page.pixels_per_mm
    boxes = [
        (glyph.kind, Box(*(edge * module - 0.5 for edge in grown(glyph.box, BOX_MARGIN_MODULES))))
        for glyph in diagram.glyphs
    ]
    return drawing_lesson(page, boxes)


def office_pages(seed: int, count: int) -> Iterator[Lesson]:
    """One office's drawings: first one with one box for each symbol, then those to search."""
    random = Random(seed)
    style = house_style(random)
    first = aged_page(one_line_diagram(style, random, varied=False), seed)
    yield Lesson(first.cover, first.resolution, list(dict(first.boxes).items()))
    for number in range(count):
        yield aged_page(one_line_diagram(style, random), 100 * seed + number + 1)


def handwritten_pages(folder: Path) -> list[Lesson]:
    return [
        music_lesson(load_page(scan), from_mung(read_mung(scan.with_suffix(".mung.xml.gz"))), True)
        for scan in sorted(folder.glob("*.png"))
    ]


def windows_right(finder: Finder, page: Lesson, random: Random) -> list[bool]:
    """For each true box, and as many of like sizes that are off all symbols but on ink."""
    boxes = [box for _, box in page.boxes]
    inked = np.argwhere(page.cover > 128).tolist()
    others: list[Box] = []
    while len(others) < len(boxes):
        row, column = random.choice(inked)
        other = around(complex(column, row), size_of(random.choice(boxes)))
        if all(covered(other, box) < 0.1 for box in boxes):
            others.append(other)
    factor, count = finder.resolution / page.resolution, 2 * len(boxes)
    centres = (
        np.array([centre_of(box) + 0.5 + 0.5j for box in boxes + others]) * factor - 0.5 - 0.5j
    )
    poses = Poses(np.zeros(count, int), centres, np.ones(count, complex), np.zeros(count, bool))
    sizes = np.array([size_of(box) * factor for box in boxes + others])
    margins = finder.checker.margins(resized(page.cover, factor), poses, sizes)
    is_symbol = expit(SOLE_CHECK_GAIN * margins.max(axis=1)) >= LIGHTEST_WEIGHT  # as `find` does
    return [bool(each) for each in is_symbol == (np.arange(count) < len(boxes))]


@click.group()
def measure() -> None:
    """Measure how well taught symbols are found."""


@measure.command()
@click.option("--offices", default=4, help="House styles, each with its own forms of the symbols.")
@click.option("--pages", default=2, help="Searched for each.")
@click.option("--seed", default=100)
def diagrams(offices: int, pages: int, seed: int) -> None:
    """Teach ten symbols from one example each, and search aged one-line diagrams."""
    count = Count(LEAST_WEIGHT)
    for office in range(seed, seed + offices):
        lesson, *tests = office_pages(office, pages)
        finder = Finder(teach(Library("drawing", ()), lesson))
        for page in tests:
            count.add(finder.find(page.cover, page.resolution), page.boxes)
    print(count)


@measure.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def handwriting(folder: Path) -> None:
    """Teach the first half of a folder of pages with MuNG files, and search the second."""
    pages, library = handwritten_pages(folder), Library("music", ())
    for lesson in pages[: len(pages) // 2]:
        library = teach(library, lesson)
    finder, count, windows, random = Finder(library), Count(), [], Random(0)
    for page in pages[len(pages) // 2 :]:
        count.add(finder.find(page.cover, page.resolution), page.boxes)
        windows += windows_right(finder, page, random)
    print(f"Windows: {np.mean(windows):.2%} of {len(windows)} right\nDetection: {count}")


if __name__ == "__main__":
    measure()
