"""Marks on pages from LilyPond, an engraver that the detector never saw."""

import numpy as np
import pytest

import converter
from tests.support.readers import program
from tests.support.scores import chords
from tools.synth.songs.engraving import engraved

PAGE = r"""\version "2.24.0"
\header { tagline = ##f }
\paper { paper-height = 110\mm indent = 0 system-system-spacing = #'((padding . 1.2)) }
{
  \set fingeringOrientations = #'(left)
  <g'-1>4 <b'-4> <d''-3> <c''-2> | f1\pp | \tupletUp \override TupletBracket.tuplet-slur = ##t
  \override TupletBracket.padding = #0.6 \override TupletNumber.extra-offset = #'(0 . -0.6)
  \tuplet 3/2 { r4 e' f' } g'4( a') | <c' e' g' c''>2\arpeggio <e' g' c''>2 | \break
  \omit Score.BarNumber
  <d' f' a'>2~ <d' f' a'>2 | g'4\< a' b' g'\! | a'4\> b' g' e'\! | e'2-> g'2 \bar "|."
}"""


@pytest.fixture(scope="module")
def score():
    program("lilypond")
    return converter.read_score(np.asarray(engraved(PAGE)), dpi=300)


def marks(score, bar):
    return [[m.text or m.kind for m in c.marks] for c in score.parts[0].measures[bar].chords]


def directions(score):
    measures = enumerate(score.parts[0].measures)
    return [
        (bar, d.text or d.kind) for bar, m in measures for d in m.directions if d.edge == "start"
    ]


def test_a_fingering_before_a_head_belongs_to_that_head(score):
    assert marks(score, 0) == [["1"], ["4"], ["3"], ["2"]]
    assert not any(note.pitch.alter for chord in chords(score) for note in chord.notes)


def test_an_arc_over_a_tuplets_number_is_its_bracket_and_no_slur(score):
    found = score.parts[0].measures[2].chords
    assert [chord.value.actual for chord in found] == [3, 3, 3, 1, 1]
    assert [bool(chord.slurs) for chord in found] == [False, False, False, True, True]
    assert sum(bool(chord.slurs) for chord in chords(score)) == 2


def test_only_the_chord_after_a_wavy_line_is_spread(score):
    assert marks(score, 3) == [["arpeggiate"], []]


def test_every_note_of_a_held_chord_is_tied(score):
    held, _ = score.parts[0].measures[4].chords
    assert [note.tie_start for note in held.notes] == [True] * 3


def test_a_dynamic_under_a_low_note_stays_with_its_system_and_an_accent_is_no_hairpin(score):
    assert directions(score) == [(1, "pp"), (5, "crescendo"), (6, "diminuendo")]
    assert marks(score, 7) == [["accent"], []]
