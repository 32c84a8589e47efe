"""A long score is read a section at a time, and nothing shows where the sections meet."""

from dataclasses import replace

import pytest

from converter.music import book
from converter.music.notation import read_notation
from exporters.model.checks import check_document
from exporters.model.score import Clef
from tests.music.pieces import ENDINGS, MARKED, PIECES
from tests.support.scores import chords, engraved, kern, read, read_piece


@pytest.mark.parametrize("pages_at_once", [1, 2])
@pytest.mark.parametrize(
    "texts",
    [
        (PIECES["changes"], ENDINGS, MARKED, PIECES["clefs"], PIECES["accidentals"]),
        (MARKED, MARKED, PIECES["piano"], MARKED, PIECES["across staves"]),
    ],
    ids=["movements", "staves that come and go"],
)
def test_sections_give_the_score_that_all_pages_at_once_give(monkeypatch, texts, pages_at_once):
    whole = read(*texts)
    monkeypatch.setattr(book, "SECTION_PAGES", pages_at_once)
    assert len(whole.movements) > 1
    assert read(*texts) == whole


def pages_of(*texts):
    return [read_notation(*page) for text in texts for page in engraved(text)]


def changed(page, **fields):
    return replace(page, systems=tuple(replace(system, **fields) for system in page.systems))


def test_signatures_that_only_the_first_page_prints_hold_to_the_last(monkeypatch):
    monkeypatch.setattr(book, "SECTION_PAGES", 1)
    text = kern("*clefC3 4B- 4c 4e- | 2.f", signs="*k[b-e-] *M6/8").replace("==", "=3")
    (first,) = pages_of(text)
    bare = changed(first, clef_signs=(), key_accidentals=(), metres=())
    score = read_piece([first, *[bare] * 4])
    measures = score.parts[0].measures
    assert [(bar.metre.beats, bar.metre.unit) for bar in score.bars if bar.metre] == [(6, 8)]
    assert [measure.key for measure in measures if measure.key is not None] == [-2]
    assert [change.clef for measure in measures for change in measure.clefs] == [Clef("C", 3)]
    assert [chord.notes[0].pitch.midi for chord in chords(score)] == [58, 60, 63, 65] * 5
    assert [bar.number for bar in score.bars] == list(range(1, 11))


def test_pages_of_empty_staves_fill_whole_sections_without_harm(monkeypatch):
    (page,) = pages_of(MARKED)
    (system,) = page.systems
    unbarred = replace(system.system.barlines[-1], printed=False)
    empty = changed(page, events=(), system=replace(system.system, barlines=(unbarred,)))
    monkeypatch.setattr(book, "SECTION_PAGES", 1)
    score = read_piece([empty, empty, page, empty, empty, page])
    check_document(score)
    assert [bar.page for bar in score.bars] == [2, 2, 2, 5, 5, 5]
