"""Read any number of pages as one score, in the memory that a few dozen need.

Pages wait packed. They are then read a section at a time, each section with the page before it
and the page after, so that ties, slurs and words cross its edges as they cross any page's.
A book of one section stays unpacked and keeps its solved bars, for the next correction.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter

from converter.music.corrections import Corrections
from converter.music.drums import with_drums
from converter.music.grammar import Setting, prints_triplets, read_piece
from converter.music.layout.model import System
from converter.music.memo import Memo
from converter.music.notation.model import PageNotation, SystemNotation
from converter.music.parts import StaffStart, assign_parts
from converter.music.readings import VERSION, pack, unpack
from converter.music.recount import with_rests_recounted
from converter.music.sharing import shared
from converter.music.tunings import Tuning
from converter.music.words import PageText, add_words, staff_names
from converter.music.words.instruments import player_of
from converter.music.words.tunings import printed_tuning
from converter.runtime.memory import release_freed_memory
from exporters.model.excerpt import InForce, excerpt, in_force, joined
from exporters.model.score import Part, Score, ScorePage
from exporters.model.score_corrections import ScoreCorrection
from exporters.model.score_readings import PackedPage, Readings

SECTION_PAGES = 32


class Book:
    def __init__(self, pages: Iterable[PackedPage] = (), skipped: Sequence[str] = ()) -> None:
        self.pages: list[ScorePage] = []
        self.skipped = tuple(skipped)
        self._packed: list[PackedPage] = []
        self._systems: list[System] = []
        self._starts: list[list[StaffStart]] = []
        self._first_systems = [0]  # of each page
        self._has_triplets = False
        self._tunings: dict[int, Tuning] = {}
        self._kept = Memo()
        for page in pages:
            self._enter(page)

    def add(self, notation: PageNotation, text: PageText | None) -> None:
        self._enter(pack(with_rests_recounted(notation, text) if text else notation, text))

    def read(self, corrections: tuple[ScoreCorrection, ...] = ()) -> Score:
        """The score has no bars if the staves of all pages are empty."""
        count = len(self.pages)
        plan = self._kept.under(count, lambda: assign_parts(self._systems, self._starts))
        said = Corrections(corrections, plan)
        # A clef or a key that a person sets may hold to the last page.
        size = max(count, 1) if said.sets_signatures else SECTION_PAGES
        score = Score(tuple(Part((), staves) for staves in said.plan.staves), ())
        for first in range(0, count, size):
            seen = range(count)[max(first - 1, 0) : first + size + 1]
            section = self._section(seen, said, in_force(score, _bar_on(score, seen.start)))
            if own := range(_bar_on(section, first), _bar_on(section, first + size)):
                section = excerpt(section, own)
                if count > size:
                    section = replace(section, parts=shared(section.parts))
                score = joined(score, _gone_on(section, own)) if score.bars else section
            if count > size:
                release_freed_memory()
        return replace(
            with_drums(said.on_result(score)),
            pages=tuple(self.pages),
            skipped=(*self.skipped, *score.skipped),
            readings=Readings(VERSION, tuple(self._packed), self.skipped),
            corrections=corrections,
        )

    def _memo(self) -> Memo:
        if len(self._packed) > SECTION_PAGES:
            self._kept = Memo()
            return Memo()
        return self._kept

    def _enter(self, page: PackedPage) -> None:
        self._packed.append(page)
        notation, text = self._memo().under(("page", len(self.pages)), lambda: unpack(page))
        self.pages.append(notation.page)
        self._systems += (each.system for each in notation.systems)
        self._starts += (_starts(each, text) for each in notation.systems)
        self._first_systems.append(len(self._systems))
        self._has_triplets |= prints_triplets(notation)
        staves = (staff for each in notation.systems for staff in each.system.staves)
        for strings in {staff.lines for staff in staves if staff.kind == "tablature"}:
            if text and any(printed := printed_tuning(text, strings)):
                self._tunings.setdefault(strings, printed)

    def _section(self, pages: range, said: Corrections, held: InForce) -> Score:
        memo, firsts = self._memo(), self._first_systems
        notations, texts = [], []
        for page in pages:
            notation, text = memo.under(("page", page), partial(unpack, self._packed[page]))
            notations.append(said.on_page(notation, firsts[page], memo))
            texts += [text] if text else []
        setting = Setting(said.plan, firsts[pages.start], self._has_triplets, held, self._tunings)
        score = read_piece(notations, setting, memo)
        if score.bars and len(texts) == len(pages):
            score = add_words(score, texts, memo)
        if not pages.start:
            return score
        bars = (replace(bar, page=bar.page + pages.start) for bar in score.bars)
        return replace(score, bars=tuple(bars))


def _starts(notation: SystemNotation, text: PageText | None) -> list[StaffStart]:
    names = staff_names(text, notation.system) if text else [""] * len(notation.clefs)
    return [
        StaffStart(
            clef,
            notation.opening_key(staff) if clef else None,
            *player_of(name),
            doubles=staff in notation.doubling,
        )
        for staff, (clef, name) in enumerate(zip(notation.clefs, names, strict=True))
    ]


def _gone_on(section: Score, own: range) -> Score:
    """A section's first bar opens a movement only for want of a bar before it."""
    return section if own.start else replace(section, movements=section.movements[1:])


def _bar_on(score: Score, page: int) -> int:
    """The index of the first bar on a page, or on a later one."""
    return bisect_left(score.bars, page, key=attrgetter("page"))
