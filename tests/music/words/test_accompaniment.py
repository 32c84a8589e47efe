"""Figured bass and chord diagrams, from LilyPond's pages to MuseScore and back."""

from fractions import Fraction

import numpy as np
import pytest
from lxml import etree

import converter
import exporters
from converter.music.solving import correct
from converter.music.words.figure_names import spelled_figures
from exporters.errors import UsageError
from exporters.json import json_bytes, parse_json
from exporters.model.score import Barre
from exporters.model.score_corrections import SetWords
from exporters.model.score_transposing import transpose
from tests.support.readers import program, run_offscreen
from tools.synth.songs.engraving import engraved

PAGE = r"""\version "2.24.0" \include "predefined-guitar-fretboards.ly"
\header { tagline = ##f }
\paper { indent = 0 paper-height = 90\mm ragged-last = ##f }
\storePredefinedDiagram #default-fret-table \chordmode { d:m } #guitar-tuning
  #"x;5-1-(;7-3;7-4;6-2;5-1-);"
names = \chordmode { c1 f d:m g:7 }
<<
  \new ChordNames \names
  \new FretBoards \names
  \new Staff { b'4-1 c''-2 d''-3 e''-4 | a'1 | f'2 a' | g'2 b' }
  \new Staff { \clef bass c4 d e f | f1 | d2 e | g,1 }
  \new FiguredBass \figuremode { s4 <6 4 3> <6> <6 5> | s2 <6-> | <7>2 <_+> | <9> <8> }
>>"""
FIGURES = [
    [(1, "6 4 3"), (2, "6"), (3, "6 5")],
    [(2, "b6")],
    [(0, "7"), (2, "#")],
    [(0, "9"), (2, "8")],
]


@pytest.fixture(scope="module")
def score():
    program("lilypond")
    return converter.read_score(np.asarray(engraved(PAGE)), dpi=300)


def figures(score):
    measures = score.parts[-1].measures
    return [[(each.onset, spelled_figures(each.figures)) for each in m.figures] for m in measures]


def frames(score):
    return [each.frame for measure in score.parts[0].measures for each in measure.harmonies]


def test_figures_stand_on_their_beats_under_the_bass(score):
    assert figures(score) == FIGURES


def test_fingerings_over_the_melody_stay_fingerings(score):
    chords = score.parts[0].measures[0].chords
    assert [mark.kind for chord in chords for mark in chord.marks] == ["fingering"] * 4


def test_diagrams_give_their_frets_barres_and_first_fret(score):
    assert [(frame.frets, frame.first_fret, frame.barres) for frame in frames(score)] == [
        ((None, 3, 2, 0, 1, 0), 1, ()),
        ((1, 3, 3, 2, 1, 1), 1, (Barre(1, 0, 5),)),
        ((None, 5, 7, 7, 6, 5), 5, (Barre(5, 1, 5),)),
        ((3, 2, 0, 0, 0, 1), 1, ()),
    ]


def test_musescore_keeps_both(score, tmp_path):
    exporters.write(score, tmp_path / "ours.musicxml")
    theirs = tmp_path / "theirs.mscx"
    run_offscreen(
        program("mscore3", "mscore"), "-o", theirs, tmp_path / "ours.musicxml", home=tmp_path
    )
    root = etree.parse(theirs)
    stacks = [" ".join(each.xpath(".//digit/text()")) for each in root.iter("FiguredBass")]
    assert list(filter(None, stacks)) == ["6 4 3", "6", "6 5", "6", "7", "9", "8"]
    assert len(root.xpath("//FretDiagram")) == 4


def test_a_saved_result_keeps_both(score):
    assert parse_json(json_bytes(score).decode(), "saved.json") == score


def test_transposing_respells_the_figures_and_says_that_the_diagrams_go(score):
    moved = transpose(score, "m3")
    assert [figures(moved)[1], figures(moved)[2][1]] == [[(2, "b6")], (Fraction(2), "n")]
    assert not any(frames(moved))
    assert "4 chord diagrams" in moved.skipped[-1]
    assert all(frames(transpose(score, "P8")))


def test_a_stack_can_be_retyped(score):
    stack = score.parts[-1].measures[1].figures[0]
    assert figures(correct(score, [SetWords(stack.id, "6\\ #4")]))[1] == [(2, "6\\ #4")]
    with pytest.raises(UsageError, match="no bass figures"):
        correct(score, [SetWords(stack.id, "six")])
