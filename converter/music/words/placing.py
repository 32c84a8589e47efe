"""Give every word its place in the score. Each stage takes the tokens that it understands."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from converter.music.doubts import with_doubts
from converter.music.memo import Memo
from converter.music.words.additions import Additions
from converter.music.words.bar_numbers import with_bar_numbers
from converter.music.words.directions import add_directions
from converter.music.words.figured_bass import add_figures
from converter.music.words.harmonies import add_harmonies
from converter.music.words.headings import with_titles
from converter.music.words.lyrics import add_lyrics
from converter.music.words.model import PageText
from converter.music.words.part_names import with_part_names
from converter.music.words.segnos import with_segnos_settled
from converter.music.words.staves import find_staves
from exporters.model.score import Score

MIN_UNREAD_LINES = 4  # fewer are a footnote or a copyright notice


def add_words(score: Score, pages: Sequence[PageText], memo: Memo) -> Score:
    """`pages` has one entry for each of the score's pages."""
    staves, additions = find_staves(score, pages, memo), Additions()
    score = with_bar_numbers(score, staves, additions)
    score = with_part_names(score, staves, additions)
    add_harmonies(score, staves, additions)
    add_figures(score, staves, additions)
    score = with_titles(score, staves, additions)
    add_lyrics(staves, additions, memo)
    add_directions(score, staves, additions, memo)
    score = additions.applied_to(score, memo)
    score = with_segnos_settled(with_doubts(score, additions.doubts))
    return replace(score, skipped=(*score.skipped, *_unread(score, pages, additions)))


def _unread(score: Score, pages: Sequence[PageText], additions: Additions) -> Iterator[str]:
    for page, text in zip(score.pages, pages, strict=True):
        where = f"{page.name} page {page.number}"
        if count := len(set(text.diagrams) - additions.placed_diagrams):
            yield f"Skipped {count} of the chord diagrams on {where}: no chord symbol names them."
        if text.unread >= MIN_UNREAD_LINES:
            yield f"Skipped {text.unread} lines of text below the music on {where}."
