"""Read any number of pages as one score, in the memory that a few dozen need.

Pages wait packed. They are then read a section at a time, each section with the page before it
and the page after, so that ties, slurs and words cross its edges as they cross any page's.
"""

import pickle
import zlib
from bisect import bisect_left
from dataclasses import replace
from operator import attrgetter

from converter.music.grammar import Setting, prints_triplets, read_piece
from converter.music.layout.model import System
from converter.music.notation.model import PageNotation
from converter.music.parts import PartPlan, assign_parts
from converter.music.words import PageText, add_words
from converter.runtime.memory import release_freed_memory
from exporters.model.excerpt import InForce, excerpt, in_force, joined
from exporters.model.score import Part, Score, ScorePage

SECTION_PAGES = 32
COARSER_MESH = 3  # moves no box by as much as a tenth of a staff space


class Book:
    def __init__(self) -> None:
        self.pages: list[ScorePage] = []
        self._packed: list[bytes] = []
        self._systems: list[System] = []
        self._clefs: list[tuple[str | None, ...]] = []
        self._first_systems = [0]  # of each page
        self._has_triplets = False

    def add(self, notation: PageNotation, text: PageText | None) -> None:
        warp = notation.warp.coarser(COARSER_MESH)
        page = replace(notation, warp=warp), text and replace(text, warp=warp)
        self._packed.append(zlib.compress(pickle.dumps(page), level=1))
        self.pages.append(notation.page)
        self._systems += (each.system for each in notation.systems)
        self._clefs += (each.clefs for each in notation.systems)
        self._first_systems.append(len(self._systems))
        self._has_triplets |= prints_triplets(notation)

    def read(self) -> Score:
        """The score has no bars if the staves of all pages are empty."""
        plan = assign_parts(self._systems, self._clefs)
        score = Score(tuple(Part((), staves) for staves in plan.staves), ())
        for first in range(0, len(self.pages), SECTION_PAGES):
            seen = range(len(self.pages))[max(first - 1, 0) : first + SECTION_PAGES + 1]
            held = in_force(score, _bar_on(score, seen.start))
            section = self._section(seen, plan, held)
            if own := range(_bar_on(section, first), _bar_on(section, first + SECTION_PAGES)):
                section = excerpt(section, own)
                score = joined(score, _gone_on(section, own)) if score.bars else section
            release_freed_memory()
        return replace(score, pages=tuple(self.pages))

    def _section(self, pages: range, plan: PartPlan, held: InForce) -> Score:
        notations, texts = zip(
            *(pickle.loads(zlib.decompress(self._packed[page])) for page in pages), strict=True
        )
        slots = plan.slots[self._first_systems[pages.start] : self._first_systems[pages.stop]]
        score = read_piece(notations, Setting(replace(plan, slots=slots), self._has_triplets, held))
        if score.bars and all(texts):
            score = add_words(score, texts)
        bars = (replace(bar, page=bar.page + pages.start) for bar in score.bars)
        return replace(score, bars=tuple(bars))


def _gone_on(section: Score, own: range) -> Score:
    """A section's first bar opens a movement only for want of a bar before it."""
    return section if own.start else replace(section, movements=section.movements[1:])


def _bar_on(score: Score, page: int) -> int:
    """The index of the first bar on a page, or on a later one."""
    return bisect_left(score.bars, page, key=attrgetter("page"))
