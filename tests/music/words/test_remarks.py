"""Words near a singer's staff that are not sung, on a page with few syllables to a line."""

import numpy as np
import pytest

import converter
from converter.music.words.syllables import ENGLISH, find_breaks
from tests.support.readers import program
from tests.support.scores import chords
from tools.synth.songs.book import SONGS
from tools.synth.songs.engraving import engraved, scanned

SONG = r"""\version "2.24.0"
\header { tagline = ##f }
\paper { indent = 0 paper-height = 150\mm }
<<
  \new Voice = "tune" {
    g'2 a' | b' c'' \break | d'' c'' | b' a' \break | g' a' | b'1 | R1 \bar "|." }
  \new Lyrics \lyricsto "tune" { Slow -- ly falls the eve -- ning light up -- on the hill. }
  \new Staff { \clef bass
    c1 | c^\markup \italic "with warmth" | c | c | c | c | c^\markup \italic "rit." }
>>"""


@pytest.fixture(scope="module")
def score():
    program("lilypond")
    return converter.read_score(np.asarray(engraved(SONG)), dpi=300)


def test_four_syllables_to_a_line_are_lyrics_and_the_remarks_under_them_are_not(score):
    sung = [(lyric.verse, lyric.text) for chord in chords(score) for lyric in chord.lyrics]
    words = "Slow ly falls the eve ning light up on the hill."
    assert sung == [(1, word) for word in words.split()]


def test_the_remarks_are_kept_as_words(score):
    measures = [measure for part in score.parts for measure in part.measures]
    assert [each.text for measure in measures for each in measure.directions] == [
        "with warmth",
        "rit.",
    ]


@pytest.mark.parametrize(("usual_gap", "first"), [(0.05, "weep"), (0.2, "wee")])
def test_a_narrow_space_parts_words_only_among_tighter_letters(usual_gap, first):
    gaps = [0, *[usual_gap] * 3, 0.24, usual_gap, usual_gap]
    assert find_breaks("weepand", ENGLISH, gaps)[-1].at == len(first)


def test_four_verses_on_a_photographed_hymn_make_no_staff():
    program("lilypond")
    hymn = converter.read_score(scanned(SONGS["hymn-harbour"], "photo", 5))
    assert sum(part.staves for part in hymn.parts) == 2
    lyrics = [lyric for chord in chords(hymn) for lyric in chord.lyrics]
    assert {lyric.verse for lyric in lyrics if lyric.text == "late."} == {3}


def test_marcato_signs_are_no_chord_symbols():
    program("lilypond")
    text = r"""\header { tagline = ##f } \paper { paper-height = 50\mm ragged-last = ##f }
    { \repeat unfold 4 { c''4-^ d''-^ e''-^ f''-^ } }"""
    (part,) = converter.read_score(np.asarray(engraved(text)), dpi=300).parts
    assert not any(measure.harmonies for measure in part.measures)
