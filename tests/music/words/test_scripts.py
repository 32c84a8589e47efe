"""Cyrillic lyrics, chord symbols in a jazz font, and the words that a digital PDF knows."""

import numpy as np
import pytest

import converter
import exporters
from tests.support.readers import program, run_offscreen
from tests.support.scores import chords
from tools.synth.songs.engraving import engraved

VERSES = "Во по ле бе рё за сто я ла,", "Не ко му бе рё зу за ло мить."  # noqa: RUF001
SONG = rf"""\version "2.24.0"
\header {{ title = "Песня" composer = "Народная" piece = "Flute" tagline = ##f }}
\paper {{ indent = 0 paper-height = 70\mm ragged-last = ##f }}
<<
  \new ChordNames \chordmode {{ a1:m | bes2:maj7 fis:m7.5- | f1 }}
  \new Voice = "tune" {{ e''4 e'' e'' e'' | d'' c'' c'' b' | a'1 }}
  \new Lyrics \lyricsto "tune" {{ {VERSES[0]} }}
  \new Lyrics \lyricsto "tune" {{ {VERSES[1]} }}
>>"""
NAMES = [
    ("A", 0, "minor"),
    ("B", -1, "major-seventh"),
    ("F", 1, "half-diminished"),
    ("F", 0, "major"),
]
JAZZ_STYLE = """<museScore version="3.01"><Style><chordStyle>jazz</chordStyle>
<chordDescriptionFile>chords_jazz.xml</chordDescriptionFile>
<chordSymbolAFontFace>MuseJazz Text</chordSymbolAFontFace></Style></museScore>"""


@pytest.fixture(scope="module")
def score():
    program("lilypond")
    return converter.read_score(np.asarray(engraved(SONG)), dpi=300)


def sung(score, verse):
    return " ".join(y.text for chord in chords(score) for y in chord.lyrics if y.verse == verse)


def names(score):
    return [(*h.root, h.kind) for measure in score.parts[0].measures for h in measure.harmonies]


def test_cyrillic_verses_under_latin_chord_symbols(score):
    assert (sung(score, 1), sung(score, 2)) == VERSES
    assert (score.title, names(score)) == ("Песня", NAMES)


def test_a_digital_pdf_in_a_jazz_font_gives_words_that_no_recogniser_knows(score, tmp_path):
    exporters.write(score, source := tmp_path / "song.musicxml")
    source.write_text(source.read_text().replace(">му<", ">ђу<"))
    (style := tmp_path / "jazz.mss").write_text(JAZZ_STYLE)
    pdf = tmp_path / "song.pdf"
    run_offscreen(program("mscore3", "mscore"), "-S", style, "-o", pdf, source, home=tmp_path)
    again = converter.read_score(pdf)
    assert (sung(again, 2).split()[2], names(again)) == ("ђу", NAMES)
