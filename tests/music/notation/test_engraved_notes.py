"""Shorthands and crowded chords from LilyPond, an engraver that the detector never saw."""

import numpy as np
import pytest

import converter
from tests.support.readers import program
from tools.synth.songs.engraving import engraved

SONG = r"""\version "2.24.0"
\header { tagline = ##f }
\paper { paper-height = 130\mm indent = 0 }
\layout { \context { \Score \omit BarNumber ottavationMarkups = #ottavation-numbers } }
<<
  \new Staff \with { \override VerticalAxisGroup.staff-staff-spacing = #'((padding . 0.3)) }
    { R1 | R1 | c''2 d'' | \break \repeat percent 3 { e''4 d'' c''8 b' a'4 } \bar "|." }
  \new PianoStaff <<
    \new Staff {
      \ottava #1 a'''4 c'''' e'''' c'''' | a'''2 g''' \ottava #0 |
      <des' fes' aes' ces'' ees''>2 <beses' d''>2 | g'2 a' | b'1 | c''1
    }
    \new Staff { \clef bass \repeat tremolo 16 { c32 g } | c2 e | c1 | c1 | d1 | e1 }
  >>
>>"""


@pytest.fixture(scope="module")
def score():
    program("lilypond")
    return converter.read_score(np.asarray(engraved(SONG)), dpi=300, text=False)


def on_staff(score, part, bar, staff=1):
    return [chord for chord in score.parts[part].measures[bar].chords if chord.staff == staff]


def keys(chords):
    return [note.pitch.midi for chord in chords for note in chord.notes]


def test_an_octave_line_close_under_the_voice_belongs_to_the_piano(score):
    assert keys(on_staff(score, 1, 0) + on_staff(score, 1, 1)) == [93, 96, 100, 96, 93, 91]


def test_every_column_of_accidentals_reaches_its_chord(score):
    assert keys(on_staff(score, 1, 2)) == [61, 64, 68, 71, 75, 69, 74]


def test_two_whole_notes_with_strokes_between_them_share_one_bar(score):
    pair = on_staff(score, 1, 0, staff=2)
    assert [(chord.onset, chord.value.quarters) for chord in pair] == [(0, 2), (2, 2)]
    assert [(mark.text, mark.edge) for chord in pair for mark in chord.marks] == [
        ("3", "start"),
        ("3", "stop"),
    ]


def test_a_bar_repeat_sign_plays_the_bar_before_it_again(score):
    assert [keys(on_staff(score, 0, bar)) for bar in (3, 4, 5)] == [[76, 74, 72, 71, 69]] * 3
    assert len({chord.notes[0].box for chord in on_staff(score, 0, 4)}) == 1
    assert not [doubt for doubt in score.doubts if doubt.bar > 3]
