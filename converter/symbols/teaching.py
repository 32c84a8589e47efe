"""Add a page's boxed symbols to a library, with examples of what on that page is none of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from converter.geometry.boxes import Box, area_of, common, grown, longer_side, window
from converter.runtime.arrays import Floats, Gray
from converter.symbols.checker import Checker
from converter.symbols.critical import resized
from converter.symbols.library import BACKGROUND, Example, Library, in_shades, is_sound
from converter.symbols.taught import Finder, overlaps, suppress_overlaps

STORED_SYMBOL_PIXELS = 64  # a drawing's example is shrunk to this
CONTEXT_SHARE = 0.3  # of the box, stored on each side of it
LEAST_CONTEXT_PIXELS = 4
SURELY_UNLIKE = 0.62  # a fit this poor is not another copy of a boxed symbol
MOST_BACKGROUND_OVERLAP = 0.35
BACKGROUNDS, MISTAKES = 80, 320  # from each page
MOST_CONSIDERED = 5000
# These bound the file, and the time that is taken to learn from it.
MOST_EXAMPLES = 1000
MOST_BACKGROUNDS = 4000


@dataclass(frozen=True)
class Lesson:
    cover: Gray  # 255 is ink
    resolution: float  # as an example's
    boxes: Sequence[tuple[str, Box]]
    is_complete: bool = False  # every copy of these symbols on the page is boxed


def teach(library: Library, lesson: Lesson) -> Library:
    """Backgrounds are places that the vote mistakes for symbols, as the checker will meet those."""
    library = _with(library, lesson, lesson.boxes)
    if not library.names or not (finder := Finder(library)).templates.each:
        return library
    found = finder.propose(lesson.cover, lesson.resolution)
    known = np.array([box for _, box in lesson.boxes])
    if not lesson.is_complete:
        known = np.vstack([known, found.boxes[found.fits > SURELY_UNLIKE]])
        return _with(library, lesson, _backgrounds(found.boxes, found.fits, known, BACKGROUNDS))
    anyhow = np.random.default_rng(0).random(len(found.fits))
    library = _with(library, lesson, _backgrounds(found.boxes, anyhow, known, BACKGROUNDS))
    # Then those that the checker too takes for symbols.
    finder.checker = Checker(library.examples, finder.resolution)
    odds = finder.weigh(found)[1]
    return _with(library, lesson, _backgrounds(found.boxes, odds, known, MISTAKES))


def is_teachable(box: Box, lesson: Lesson, library: Library) -> bool:
    """Whether a box holds strokes that could vote."""
    alone = replace(library, examples=(cut_example("any", box, lesson, library),))
    return bool(Finder(alone).templates.each)


def cut_example(name: str, box: Box, lesson: Lesson, library: Library) -> Example:
    factor = min(1.0, STORED_SYMBOL_PIXELS / longer_side(box)) if library.kind == "drawing" else 1.0
    share = CONTEXT_SHARE if name != BACKGROUND else 0.1
    rows, columns = window(grown(box, max(share * longer_side(box), LEAST_CONTEXT_PIXELS / factor)))
    cover = in_shades(resized(lesson.cover[rows, columns], factor))
    edges = (np.array(box) - (columns.start, rows.start) * 2 + 0.5) * factor - 0.5
    edges = edges.clip(-0.5, np.array(cover.shape[::-1] * 2) - 0.5).round(2)
    return Example(name, cover, Box(*edges.tolist()), round(lesson.resolution * factor, 4))


def _with(library: Library, lesson: Lesson, boxes: Sequence[tuple[str, Box]]) -> Library:
    rows, columns = lesson.cover.shape
    on_page = [
        (name, common(box, Box(-0.5, -0.5, columns - 0.5, rows - 0.5))) for name, box in boxes
    ]
    cut = (cut_example(name, box, lesson, library) for name, box in on_page if area_of(box))
    return replace(library, examples=_bounded([*library.examples, *filter(is_sound, cut)]))


def _backgrounds(boxes: Floats, merits: Floats, known: Floats, most: int) -> list[tuple[str, Box]]:
    """The best boxes that are not on a known one."""
    order = np.argsort(-merits, kind="stable")[:MOST_CONSIDERED]
    for box in known:
        order = order[overlaps(boxes[order], box) < MOST_BACKGROUND_OVERLAP]
    rows = suppress_overlaps(boxes, order[: 3 * most], 0.9)[:most]
    return [(BACKGROUND, Box(*boxes[row].tolist())) for row in rows]


def _bounded(examples: Sequence[Example]) -> tuple[Example, ...]:
    """Symbols by name and then backgrounds, without repeats, thinned evenly where too many."""
    unique = {(each.name, each.box, each.cover.tobytes()): each for each in examples}.values()
    kept = []
    for name in sorted({each.name for each in unique}, key=lambda name: (name == BACKGROUND, name)):
        own = [each for each in unique if each.name == name]
        most = MOST_BACKGROUNDS if name == BACKGROUND else MOST_EXAMPLES
        kept += [
            own[index] for index in np.linspace(0, len(own) - 1, min(most, len(own)), dtype=int)
        ]
    return tuple(kept)
