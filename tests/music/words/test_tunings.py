"""What the words on a page say of a tablature's strings."""

import numpy as np
import pytest
from lxml import etree
from music21.pitch import Pitch

import converter
from converter.geometry.warp import Warp
from converter.music.words import PageText, printed_tuning
from exporters.musicxml import musicxml_bytes
from tests.music.words.typed_pages import phrase
from tests.support.readers import program
from tools.synth.songs.engraving import engraved

TABLATURE = r"""\version "2.24.0"
\header { meter = \markup { \circle 6 "= D" \hspace #4 "Capo 3" } tagline = ##f }
\paper { paper-height = 60\mm indent = 8 ragged-last = ##f }
\new TabStaff \with {
  instrumentName = \markup \fontsize #-3 \override #'(baseline-skip . 1.5) \column { e A G D A E }
} { \tabFullNotation \repeat unfold 4 { c4 e g c' } }"""


def page(*lines, names=()):
    typed = (phrase(line, 0, 30 * number) for number, line in enumerate(lines))
    return PageText(tuple(typed), (), Warp.scaling(1), string_names=names)


def midi(names):
    return tuple(Pitch(name).midi for name in names.split())


@pytest.mark.parametrize(
    ("words", "strings"),
    [
        ("Tuning: D A D G A D", "D2 A2 D3 G3 A3 D4"),
        ("DADGAD", "D2 A2 D3 G3 A3 D4"),
        ("Tuning (high to low): e B G D A D", "D2 A2 D3 G3 B3 E4"),
        ("Tuning: Eb Ab Db Gb Bb Eb", "E-2 A-2 D-3 G-3 B-3 E-4"),
        ("Tune down 1/2 step", "E-2 A-2 D-3 G-3 B-3 E-4"),
        ("Drop D tuning", "D2 A2 D3 G3 B3 E4"),
        ("Drop C", "C2 G2 C3 F3 A3 D4"),
        ("Open G", "D2 G2 D3 G3 B3 D4"),
        ("6 = D 5 = G", "D2 G2 D3 G3 B3 E4"),
        ("6ème corde en Ré", "D2 A2 D3 G3 B3 E4"),
        ("6a en Re", "D2 A2 D3 G3 B3 E4"),
        ("Tuning: G C E A", "G4 C4 E4 A4"),
        ("Tuning: D A D G", "D1 A1 D2 G2"),
        ("Tuning: gDGBD", "G4 D3 G3 B3 D4"),
    ],
)
def test_tunings_in_words(words, strings):
    assert printed_tuning(page(words), len(strings.split())).strings == midi(strings)


def test_letters_at_the_left_of_the_strings():
    assert printed_tuning(page(names=tuple("eBGDAD")), 6).strings == midi("D2 A2 D3 G3 B3 E4")


@pytest.mark.parametrize(
    ("words", "capo"), [("Capo 3", 3), ("Capo on 2nd fret", 2), ("capo: IV", 4), ("Da Capo 2", 0)]
)
def test_capo(words, capo):
    assert printed_tuning(page(words), 6) == (None, capo)


@pytest.mark.parametrize("words", ["C G D A E G", "Standard tuning", "Andante = 60", "Facade"])
def test_other_words_tune_nothing(words):
    assert printed_tuning(page(words), 6) == (None, 0)


def test_a_printed_tablature_is_tuned_by_its_letters_and_its_ringed_string():
    program("lilypond")
    score = converter.read_score(np.asarray(engraved(TABLATURE)), dpi=300)
    written = etree.fromstring(musicxml_bytes(score))
    assert "".join(written.xpath("//tuning-step/text()")) == "DADGAE"
    assert written.findtext(".//capo") == "3"
    assert not any(measure.harmonies for measure in score.parts[0].measures)
