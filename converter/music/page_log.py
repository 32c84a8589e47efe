"""What is kept of each page once its pixels are gone, and what is said of those left out."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from converter.music import thresholds
from converter.music.book import Book
from converter.music.layout.model import Layout, StaffKind
from converter.music.notation.model import PageNotation
from converter.music.words import PageText
from converter.page.scan import Page
from converter.symbols.evidence import Candidate
from exporters.errors import NothingRecognisedError
from exporters.model.score import Score, SymbolCandidate

MAX_NAMED_PAGES = 3


class ReadPage(NamedTuple):
    layout: Layout
    candidates: tuple[Candidate, ...]
    notation: PageNotation
    text: PageText | None


@dataclass
class _Entry:
    source: str
    number: int
    has_music: bool = False
    skipped: Counter[StaffKind] = field(default_factory=Counter)
    ended: bool = False


class PageLog:
    def __init__(self, keep_candidates: bool) -> None:
        self._keep_candidates = keep_candidates
        self._candidates: list[SymbolCandidate] = []
        self._entries: list[_Entry] = []
        self._book = Book()

    def begin(self, page: Page) -> str:
        """Open a page's entry, and return its name."""
        self._entries.append(_Entry(page.source, page.number))
        return self._name(self._entries[-1])

    def add(self, readings: Iterable[ReadPage]) -> None:
        """Complete the entry that was opened last."""
        entry = self._entries[-1]
        for layout, candidates, notation, text in readings:
            entry.skipped.update(staff.kind for staff in layout.skipped)
            if not _holds_music(notation):
                continue
            if self._keep_candidates:
                self._candidates += _on_scan(candidates, layout, len(self._book.pages))
            self._book.add(notation, text)
            entry.has_music = True
        entry.ended = True

    def score(self) -> Score:
        """Raises NothingRecognisedError if no page holds a bar of music."""
        self._book.skipped = tuple(line for entry in self._entries for line in self._remarks(entry))
        score = self._book.read()
        if not score.bars:
            raise self._nothing()
        return replace(score, candidates=tuple(self._candidates))

    def _name(self, entry: _Entry) -> str:
        several = any(other.source == entry.source and other.number > 1 for other in self._entries)
        return f"{entry.source} page {entry.number}" if several else entry.source

    def _remarks(self, entry: _Entry) -> Iterator[str]:
        name = self._name(entry)
        for kind, count in entry.skipped.items():
            yield f"Skipped {count} {kind} {'staff' if count == 1 else 'staves'} on {name}."
        if not entry.ended:
            yield f"Skipped {name}, which could not be read."
        elif not entry.has_music and not entry.skipped:
            yield f"Skipped {name}, which holds no music."

    def _nothing(self) -> NothingRecognisedError:
        sources = list(dict.fromkeys(entry.source for entry in self._entries))
        where = ", ".join(sources[:MAX_NAMED_PAGES]) or "an empty list of pages"
        where += " and the other files" * (len(sources) > MAX_NAMED_PAGES)
        if kinds := sorted({kind for entry in self._entries for kind in entry.skipped}):
            return NothingRecognisedError(
                f"Found only {' and '.join(kinds)} staves in {where}. "
                "unscan reads five-line staves of pitched notes."
            )
        return NothingRecognisedError(
            f"Found no music in {where}: no five-line staff with notes on it. If it is a drawing, "
            "convert it to .dxf or .svg; if it is music, scan it at 150 dpi or more."
        )


def _holds_music(notation: PageNotation) -> bool:
    """A ruled table on a title page has lines like a staff's, but neither clefs nor notes.

    A lone line is given a drum's clef whether it has one or not, and drawings have many lines.
    """
    events = [event for system in notation.systems for event in system.events]
    notes = sum(head.weight >= thresholds.LIKELY for event in events for head in event.heads)
    has_clef = any(
        clef and staff.lines > 1
        for each in notation.systems
        for clef, staff in zip(each.clefs, each.system.staves, strict=True)
    )
    return has_clef or notes > 2 * len(notation.systems)


def _on_scan(
    candidates: Sequence[Candidate], layout: Layout, page: int
) -> Iterator[SymbolCandidate]:
    boxes = layout.page.warp.boxes_to_scan([candidate.box for candidate in candidates])
    for candidate, box in zip(candidates, boxes, strict=True):
        yield SymbolCandidate(candidate.kind, page, box, round(candidate.weight, 3))
