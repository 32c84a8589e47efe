"""Pages from LilyPond, through the whole pipeline, as music21 and MuseScore read the result."""

import pytest
from music21 import converter as reader

import converter
import exporters
from tests.support.command import unscan
from tests.support.readers import program, run_offscreen
from tools.synth.songs.engraving import engraved

SONG = r"""\version "2.24.0"
\header { title = "Over the Water" composer = "Music: Traditional" tagline = ##f }
\paper { indent = 32 paper-height = 175\mm }
\new Score \with { rehearsalMarkFormatter = #format-mark-box-alphabet } <<
  \new Staff \with { instrumentName = "Clarinet in A" } {
    \time 6/8 \tempo "Andante" 4. = 60 g'2._\markup \italic "dolce" | a'2. | b'2. | c''2. \break
    \mark \default d''2. | c''2. | b'2. | c''2._\markup \italic "D.C. al Fine" \bar "|."
  }
  \new ChordNames \chordmode { c2. | f4. d4.:m7 | bes2.:maj7 | c2./e
    g2.:7 | a2.:m | b2.:m7.5- | c2. }
  \new Staff \with { instrumentName = "Voice" } \new Voice = "tune" {
    e'4 f'8 g'4 g'8 | a'4.( f'4) a'8 | bes'4 a'8 g'4 f'8 | g'2. |
    g'4 g'8 b'4 d''8 | c''4. a'4. | f'4.( d'4.) | e'4.( c'4.) }
  \new Lyrics \lyricsto "tune" { \set stanza = "1."
    O -- ver the wide wa -- ter sails a lit -- tle boat,
    bring -- ing the day safe -- ly back home. __ }
  \new Lyrics \lyricsto "tune" { \set stanza = "2."
    Un -- der the pale moon -- light sil -- ver fish -- es float,
    wait -- ing to see who will come near. __ }
>>"""


@pytest.fixture(scope="module")
def scan(tmp_path_factory):
    program("lilypond")
    path = tmp_path_factory.mktemp("song") / "song.png"
    engraved(SONG).save(path, compress_level=1)
    return path


@pytest.fixture(scope="module")
def score(scan):
    return converter.read_score(scan)


@pytest.fixture(scope="module")
def written(score, scan):
    exporters.write(score, scan.with_suffix(".musicxml"))
    return scan.with_suffix(".musicxml")


@pytest.fixture(scope="module")
def parts(written):
    return reader.parse(written, forceSource=True).parts


def directions(score, kind):
    return [
        (number, bar, direction)
        for number, part in enumerate(score.parts)
        for bar, measure in enumerate(part.measures, start=1)
        for direction in measure.directions
        if direction.kind == kind
    ]


def test_chord_names_and_lyrics_are_on_the_right_notes_of_the_right_staff(parts):
    clarinet, voice = (part.flatten() for part in parts)
    assert not clarinet["ChordSymbol"]
    assert not any(note.lyrics for note in clarinet.notes)
    assert [
        (c.offset, c.root().name, c.chordKind, c.bass().name) for c in voice["ChordSymbol"]
    ] == [
        (0, "C", "major", "C"),
        (3, "F", "major", "F"),
        (4.5, "D", "minor-seventh", "D"),
        (6, "B-", "major-seventh", "B-"),
        (9, "C", "major", "E"),
        (12, "G", "dominant-seventh", "G"),
        (15, "A", "minor", "A"),
        (18, "B", "half-diminished-seventh", "B"),
        (21, "C", "major", "C"),
    ]
    sung = [
        " ".join(n.lyrics[v].rawText if n.lyrics else "." for n in voice["Note"]) for v in (0, 1)
    ]
    assert sung == [
        "O- -ver the wide wa- . -ter sails a lit- -tle boat, "
        "bring- -ing the day safe- -ly back . home. .",
        "Un- -der the pale moon- . -light sil- -ver fish- -es float, "
        "wait- -ing to see who will come . near. .",
    ]


def test_only_the_last_syllables_have_extenders(score):
    lyrics = [y for m in score.parts[1].measures for chord in m.chords for y in chord.lyrics]
    assert [lyric.text for lyric in lyrics if lyric.extended] == ["home.", "near."]


def test_title_composer_and_parts(score, parts):
    assert (score.title, score.composer) == ("Over the Water", "Traditional")
    assert [part.partName for part in parts] == ["Clarinet in A", "Voice"]
    assert parts[0].getInstrument().transposition.semitones == -3


def test_the_metronome_mark_sets_playback(score, parts):
    assert [direction.text for *_, direction in directions(score, "tempo")] == ["Andante"]
    (mark,) = parts[0].flatten()["MetronomeMark"]
    assert (mark.number, mark.getQuarterBPM()) == (60, 90)


def test_expression_rehearsal_and_jump(score):
    found = [
        (part, bar, direction.text)
        for kind in ("words", "rehearsal", "jump")
        for part, bar, direction in directions(score, kind)
    ]
    assert found == [(0, 1, "dolce"), (0, 5, "A"), (0, 8, "D.C. al Fine")]


def test_letters_are_not_taken_for_marks(score):
    assert not directions(score, "dynamics") + directions(score, "pedal")
    assert not any(c.marks for part in score.parts for m in part.measures for c in m.chords)


def test_musescore_keeps_the_words(written):
    copy = written.with_suffix(".mscx")
    done = run_offscreen(program("mscore3", "mscore"), "-o", copy, written, home=written.parent)
    assert "not a valid MusicXML" not in done.stderr
    text = copy.read_text()
    assert (text.count("<Harmony>"), text.count("<Lyrics>")) == (9, 38)


def test_no_text_leaves_the_notes_alone(scan, score):
    assert unscan("convert", scan, "--no-text", "-o", scan.with_suffix(".json")).status == 0
    bare = exporters.read(scan.with_suffix(".json"))
    assert not bare.title
    for part, wordless in zip(score.parts, bare.parts, strict=True):
        for measure, same in zip(part.measures, wordless.measures, strict=True):
            assert [c.notes for c in measure.chords] == [c.notes for c in same.chords]
            assert not any(chord.lyrics for chord in same.chords)
