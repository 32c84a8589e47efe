"""Tablature, drums and other everyday notation from LilyPond, which the detector never saw."""

import io
import json
import subprocess
from fractions import Fraction
from functools import cache

import mido
import pytest
from lxml import etree

import converter
import exporters
from converter.music.grammar.doubts import SILENCED
from converter.page.load import load_pages
from exporters.midi import midi_bytes
from exporters.musicxml import musicxml_bytes
from tests.support.readers import program, run_offscreen
from tools.measure.schema import musicxml_schema

pytestmark = pytest.mark.filterwarnings("ignore:MIDI cannot hold")

RIFF = r"e,4 g,8 a, <d a d'>4 b8 e' | fis'4\2 a' c''8 d'' e''4 | <a, e a>4. g8 e4 d | c4 e g c'"
RIFF_KEYS = [40, 43, 45, 50, 57, 62, 59, 64, 66, 69, 72, 74, 76, 45, 52, 57, 55, 52, 50]
RIFF_KEYS += [48, 52, 55, 60]
PLAIN_BAR = "c''4 d'' e'' f'' |"
PIECES = {
    "under a staff": rf"""\new StaffGroup <<
        \new Staff \with {{ \omit StringNumber }} {{ \clef "treble_8" {RIFF} }}
        \new TabStaff {{ {RIFF} }} >>""",
    "with stems": rf"""\new TabStaff \with {{ \tabFullNotation }}
        {{ \numericTimeSignature \stemDown {RIFF} }}""",
    "bare": r"\new TabStaff { e,4 g, a, c | d8 e g a b4 e' | e2 a | e,4 g, a, c }",
    "bass": r"""\new TabStaff \with { stringTunings = #bass-tuning \tabFullNotation }
        { \stemDown e,,4 g,, a,, c, | d,8 e, g, a, b,4 g, | e,4 e, a,, a,, | e,,4 g,, a,, c, }""",
    "capo": r"""\new TabStaff \with { stringTunings = #guitar-drop-d-tuning \tabFullNotation }
        { \stemDown d,4^"Drop D, Capo 2" e, a, d | d,4 e, a, d | g b e' b | g d a, d, }""",
    "kit": r"""\new DrumStaff \drummode { \repeat unfold 2 <<
        { cymr8 cymr cymr cymr cymr cymr cymr cymr } \\ { bd4 sn bd sn } >> sn2:32 sn4 bd }""",
    "one line": r"""\new DrumStaff \with { instrumentName = "Triangle"
        drumStyleTable = #(alist->hash-table '((triangle default #f 0)))
        \override StaffSymbol.line-count = #1 \override BarLine.bar-extent = #'(-1.5 . 1.5) }
        \drummode { tri4 tri8 tri tri4 r | tri2 tri4 tri | tri8 tri tri tri tri2 | tri1 }""",
    "slashes": r"""{ c''4 d'' e''2 | \improvisationOn \omit Stem b'4 b' b' b' | b' b' b' b'
        | \undo \omit Stem b'4. b'8 b'4 b' }""",
    "repeats": rf"""{{ \repeat percent 2 {{ {PLAIN_BAR} g''2 e'' | }}
        \repeat percent 4 {{ c''16 d'' e'' g'' }} | \repeat percent 2 {{ a'8 b' c'' a' }} | }}""",
    "cues": rf"""{{ {PLAIN_BAR} << \new CueVoice {{ \voiceOne g''4 a''8 g'' f''4 e'' }}
        {{ \voiceTwo R1 }} >> \oneVoice {PLAIN_BAR} {PLAIN_BAR} {PLAIN_BAR} }}""",
    "bare cues": rf"""{{ {PLAIN_BAR} \new CueVoice {{ \voiceOne g''4 a''8 g'' f''4 e'' }}
        {PLAIN_BAR} {PLAIN_BAR} {PLAIN_BAR} }}""",
    "shapes": r"""{ \aikenHeads \key g \major g'4 a' b' c''
        | d''4 e'' fis'' g'' | e''2 c'' | b'2 g' }""",
    "plucked": r"""{ \textLengthOn \override TextScript.font-shape = #'italic
        e'4^"i" g'^"m" b'^"a" g'^"m" | c'^"p" e'^"i" g'^"m" e'^"i"
        | c'^"p" g'^"m" b'^"a" e'^"i" }""",
    "tuplets": r"""{ c''2 d'' | e''2 d'' | \tuplet 7/4 { c''16 d'' e'' f'' g'' f'' e'' } d''4
        \tuplet 11/8 { c''32 d'' e'' f'' g'' a'' g'' f'' e'' d'' c'' } b'4 |
        \time 6/8 \tuplet 2/3 { c''8 d'' } e''8 d'' c'' | \grace <e'' g''>8 <d'' f''>4. c'' }""",
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("everyday")
    parts = "".join(rf"\bookpart {{ \score {{ {music} }} }}" for music in PIECES.values())
    paper = r"\paper { paper-height = 70\mm ragged-right = ##f print-page-number = ##f }"
    text = rf'\version "2.24.0" \header {{ tagline = ##f }} {paper} {parts}'
    (folder / "book.ly").write_text(text)
    subprocess.run([program("lilypond"), "--loglevel=ERROR", "book.ly"], cwd=folder, check=True)
    pages = dict(zip(PIECES, load_pages(folder / "book.pdf", dpi=200), strict=True))
    return cache(lambda name: converter.read_score(pages[name].gray, dpi=200))


def chords(score, staff=1):
    own = (chord for measure in score.parts[0].measures for chord in measure.chords)
    return [chord for chord in own if chord.staff == staff and chord.notes]


def notes(score, staff=1):
    return [note for chord in chords(score, staff) for note in chord.notes]


def lengths(score, staff=1):
    return " ".join(str(chord.value.quarters) for chord in chords(score, staff))


def struck(data):
    return [m for m in mido.MidiFile(file=io.BytesIO(data)) if m.type == "note_on" and m.velocity]


def test_tablature_under_a_staff_takes_its_rhythm_and_sounds_once(read):
    score = read("under a staff")
    assert [part.staves for part in score.parts] == [2]
    assert [note.pitch.midi for note in notes(score, 2)] == RIFF_KEYS
    assert lengths(score, 2) == lengths(score, 1)
    assert [(n.string, n.fret) for n in notes(score, 2)[8:13]] == [
        *((2, 7), (1, 5), (1, 8), (1, 10), (1, 12))
    ]
    assert len(struck(midi_bytes(score))) == len(RIFF_KEYS)
    assert not score.doubts


def test_tablature_alone_is_timed_by_its_stems(read):
    score = read("with stems")
    assert [note.pitch.midi for note in notes(score)] == RIFF_KEYS
    assert lengths(score) == "1 1/2 1/2 1 1/2 1/2 1 1 1/2 1/2 1 3/2 1/2 1 1 1 1 1 1"


def test_tablature_without_stems_is_timed_by_its_spacing_and_says_so(read):
    score = read("bare")
    assert [note.fret for note in notes(score)[:10]] == [0, 3, 0, 3, 0, 2, 0, 2, 0, 0]
    assert lengths(score).startswith("1 1 1 1 1/2 1/2 1/2 1/2 1 1 2 2")
    assert [doubt.bar for doubt in score.doubts] == [0, 1, 2, 3]


def test_four_strings_are_a_bass(read):
    assert [note.pitch.midi for note in notes(read("bass"))[:6]] == [28, 31, 33, 36, 38, 40]


def test_a_printed_tuning_and_capo_set_the_pitches(read):
    assert [note.pitch.midi for note in notes(read("capo"))[:4]] == [40, 42, 47, 52]


def test_a_kit_sounds_as_drums_in_musescore_and_in_our_midi(read, tmp_path):
    """LilyPond prints its ride cymbal where most kits have the hi-hat."""
    score = read("kit")
    exporters.write(score, tmp_path / "kit.musicxml")
    files = tmp_path / "kit.mid", tmp_path / "kit.musicxml"
    run_offscreen(program("mscore3"), "-o", *files, home=tmp_path)
    for played in (struck(files[0].read_bytes()), struck(midi_bytes(score))):
        assert {message.channel for message in played} == {9}
        assert sorted(message.note for message in played[:24]) == [36] * 4 + [38] * 4 + [42] * 16
        assert [message.note for message in played[24:]] == [38] * 17 + [36]


def test_one_line_is_struck_on_the_instrument_that_it_names(read):
    score = read("one line")
    assert lengths(score) == "1 1/2 1/2 1 2 1 1 1/2 1/2 1/2 1/2 2 4"
    assert {message.note for message in struck(midi_bytes(score))} == {81}


def test_slashes_keep_their_rhythm_and_do_not_sound(read):
    score = read("slashes")
    assert [note.head for note in notes(score)] == [None] * 3 + ["slash"] * 12
    assert lengths(score) == "1 1 2" + " 1" * 8 + " 3/2 1/2 1 1"
    assert len(struck(midi_bytes(score))) == 3


def test_repeated_beats_and_pairs_of_bars_are_written_out(read):
    keys = [72, 74, 76, 77, 79, 76] * 2 + [72, 74, 76, 79] * 4 + [69, 71, 72, 69] * 2
    assert [note.pitch.midi for note in notes(read("repeats"))] == keys


def test_cues_are_written_and_do_not_sound(read):
    score = read("cues")
    assert [c.notes[0].pitch.midi for c in chords(score) if c.is_cue] == [79, 81, 79, 77, 76]
    assert [message.note for message in struck(midi_bytes(score))] == [72, 74, 76, 77] * 4


def test_a_cue_is_a_doubt_only_where_the_player_has_no_rest(read):
    for name, bars in ("cues", []), ("bare cues", [1]):
        assert [each.bar for each in read(name).doubts if SILENCED in str(each)] == bars


def test_shape_notes_keep_their_shapes(read):
    score = read("shapes")
    assert [note.head for note in notes(score)[:7]] == ["do", "re", "mi", "fa", None, "la", "ti"]
    assert lengths(score) == "1 " * 8 + "2 2 2 2"


def test_a_guitarists_p_is_a_thumb_and_no_dynamic(read):
    score = read("plucked")
    assert "".join(mark.text for chord in chords(score) for mark in chord.marks) == "imampimipmai"
    assert not [each for measure in score.parts[0].measures for each in measure.directions]


def test_large_tuplets_duplets_and_a_grace_chord(read):
    own = chords(read("tuplets"))
    timed = [chord.value.quarters for chord in own if not chord.grace]
    assert timed[4:26] == [*[Fraction(1, 7)] * 7, 1, *[Fraction(1, 11)] * 11, 1, 0.75, 0.75]
    assert [len(chord.notes) for chord in own if chord.grace] == [2]


def test_transposing_moves_frets_and_leaves_drums(read):
    higher = exporters.transpose(read("with stems"), "M2")
    assert [note.fret for note in notes(higher)] == [n.fret + 2 for n in notes(read("with stems"))]
    assert notes(exporters.transpose(read("kit"), "M2")) == notes(read("kit"))


@pytest.mark.parametrize("name", PIECES)
def test_files_are_valid_and_saved_results_keep_everything(read, name, tmp_path):
    musicxml_schema().assertValid(etree.fromstring(musicxml_bytes(read(name))))
    exporters.write(read(name), tmp_path / "score.json")
    assert exporters.read(tmp_path / "score.json") == read(name)


@pytest.mark.parametrize("name", ["under a staff", "one line", "cues"])
def test_musescore_finds_no_corruption(read, name, tmp_path):
    exporters.write(read(name), tmp_path / "score.mxl")
    log = tmp_path / "check.mlog"
    run_offscreen(program("mscore3"), "-o", log, tmp_path / "score.mxl", home=tmp_path)
    assert json.loads(log.read_text())["result"] == 0, log.read_text()
