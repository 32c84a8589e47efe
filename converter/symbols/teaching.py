"""Add a page's boxed symbols to a library, with examples of what on that page is none of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from converter.arrays import Floats, Gray
from converter.symbols.boxes import around, grown, longer_side, size_of, window
from converter.symbols.critical import resized
from converter.symbols.evidence import Box
from converter.symbols.library import BACKGROUND, Example, Library, in_shades, is_sound
from converter.symbols.taught import Finder, suppress_overlaps

STORED_SYMBOL_PIXELS = 64  # a drawing's example is shrunk to this
CONTEXT_SHARE = 0.3  # of the box, stored on each side of it
LEAST_CONTEXT_PIXELS = 4
SURELY_UNLIKE = 0.62  # a fit this poor is not another copy of a boxed symbol
MOST_BACKGROUND_OVERLAP = 0.3
BACKGROUNDS = 60  # from a page with a few boxes
BACKGROUNDS_IF_COMPLETE = 400
# These bound the file, and the time that is taken to learn from it.
MOST_EXAMPLES = 600
MOST_BACKGROUNDS = 4000


@dataclass(frozen=True)
class Lesson:
    cover: Gray  # 255 is ink
    resolution: float  # as an example's
    boxes: Sequence[tuple[str, Box]]
    is_complete: bool = False  # every copy of these symbols on the page is boxed


def teach(library: Library, lesson: Lesson) -> Library:
    examples = [cut_example(name, box, lesson, library) for name, box in lesson.boxes]
    examples = [each for each in examples if is_sound(each)]
    library = replace(library, examples=_bounded([*library.examples, *examples]))
    backgrounds = [
        cut_example(BACKGROUND, box, lesson, library) for box in _backgrounds(library, lesson)
    ]
    backgrounds = [each for each in backgrounds if is_sound(each)]
    return replace(library, examples=_bounded([*library.examples, *backgrounds]))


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


def _backgrounds(library: Library, lesson: Lesson) -> list[Box]:
    """Mostly the places that the vote mistakes for symbols, as these are what the checker meets."""
    if not library.names:
        return []
    finder = Finder(library)
    if not finder.templates.each:
        return []
    found = finder.propose(lesson.cover, lesson.resolution)
    random = np.random.default_rng(0)
    known = np.array([box for _, box in lesson.boxes])
    if lesson.is_complete:
        wanted, order = (
            BACKGROUNDS_IF_COMPLETE,
            np.argsort(-found.fits * random.random(len(found.fits)) ** 0.3),
        )
    else:
        known = np.vstack([known, found.boxes[found.fits > SURELY_UNLIKE]])
        wanted, order = BACKGROUNDS, np.argsort(-found.fits)
    rows, columns = lesson.cover.shape
    order = order[_is_apart(found.boxes[order], known)][: 6 * wanted]
    boxes = [Box(*found.boxes[row].tolist()) for row in suppress_overlaps(found.boxes, order, 0.8)]
    sizes = random.choice([size_of(box) for _, box in lesson.boxes], wanted // 5)
    anywhere = [around(complex(*random.random(2) * (columns, rows)), size) for size in sizes]
    if lesson.is_complete:
        anywhere = [
            b for b, ok in zip(anywhere, _is_apart(np.array(anywhere), known), strict=True) if ok
        ]
    else:
        anywhere = []
    page = Box(-0.5, -0.5, columns - 0.5, rows - 0.5)
    chosen = boxes[: wanted - len(anywhere)] + anywhere
    return [
        box for box in chosen if min(size_of(box).real, size_of(box).imag) > 3 and _holds(page, box)
    ]


def _holds(page: Box, box: Box) -> bool:
    return min(box) >= page.left and box.right <= page.right and box.bottom <= page.bottom


def _is_apart(boxes: Floats, known: Floats) -> "np.ndarray":
    apart = np.ones(len(boxes), bool)
    areas = (boxes[:, 2:] - boxes[:, :2]).prod(axis=1)
    for box in known:
        shared = (
            (np.minimum(boxes[:, 2:], box[2:]) - np.maximum(boxes[:, :2], box[:2]))
            .clip(0)
            .prod(axis=1)
        )
        apart &= shared < MOST_BACKGROUND_OVERLAP * (areas + (box[2:] - box[:2]).prod() - shared)
    return apart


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
