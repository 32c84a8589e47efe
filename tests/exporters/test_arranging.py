"""Picking parts, transposing and splitting, as music21 and mido read the results."""

from dataclasses import replace

import mido
import pytest
from music21 import converter, harmony, interval

import exporters
from exporters.model.score import Direction, Harmony, Movement
from exporters.model.score_checks import check_score
from exporters.model.score_parts import pick_parts, split
from exporters.model.score_transposing import transpose
from exporters.musicxml import musicxml_bytes
from tests.support.building import score_of, with_measure, with_part
from tools.synth.songs.book import SONGS
from tools.synth.songs.truth import truth

pytestmark = pytest.mark.filterwarnings("ignore::exporters.FormatWarning")
TUNE = score_of("fis'2 f'4 g' | bes'2 d''", key="d")
HYMN = truth(SONGS["hymn-abend"])


def parsed(score):
    check_score(score)
    return converter.parseData(musicxml_bytes(score).decode(), format="musicxml").flatten()


def sounded(score):
    return {(n.offset, p.nameWithOctave) for n in parsed(score).notes for p in n.pitches}


def band():
    tempo = with_measure(TUNE, 0, directions=(Direction("tempo", text="Lento", amount=50),))
    flute = replace(tempo.parts[0], name="Flute")
    clarinet = replace(TUNE.parts[0], name="Clarinet in Bb", transposition=(-1, -2))
    return replace(TUNE, parts=(flute, clarinet, replace(TUNE.parts[0], name="Alto Flute")))


@pytest.mark.parametrize("name", ["M2", "-m3", "P5", "-P8", "d5", "M9"])
def test_notes_and_key_move_as_music21_moves_them(name):
    theirs = parsed(TUNE).transpose(interval.Interval(name))
    ours = parsed(transpose(TUNE, name))
    assert [p.nameWithOctave for p in ours.pitches] == [p.nameWithOctave for p in theirs.pitches]
    assert ours.getElementsByClass("KeySignature")[0].sharps == theirs.keySignature.sharps


def test_a_key_of_too_many_sharps_is_respelled_with_its_notes_and_chord_symbols():
    symbols = (Harmony(("D", 0), bass=("F", 1)),)
    moved = parsed(transpose(with_measure(TUNE, 0, harmonies=symbols), "A4"))
    (symbol,) = moved.getElementsByClass(harmony.ChordSymbol)
    assert (moved.keySignature.sharps, symbol.figure) == (-4, "A-/C")
    assert [n.name for n in moved.getElementsByClass("Note")] == ["C", "C-", "D-", "F-", "A-"]


def test_concert_pitch_rewrites_only_transposing_parts_and_sounds_the_same(tmp_path):
    concert = transpose(band(), "concert")
    assert [part.measures[0].key for part in concert.parts] == [2, 0, 2]
    files = []
    for name, score in ("written.mid", band()), ("concert.mid", concert):
        exporters.write(score, tmp_path / name)
        files.append([m.note for m in mido.MidiFile(tmp_path / name) if m.type == "note_on"])
    assert files[0] == files[1]


@pytest.mark.parametrize("name", ["", "2", "M4", "P3", "m0", "P99", "up"])
def test_what_is_no_interval_is_refused(name):
    with pytest.raises(exporters.UsageError, match="no interval"):
        transpose(TUNE, name)


def test_parts_are_picked_by_number_or_name_and_keep_the_tempo():
    picked = pick_parts(band(), ["alto", 2])
    assert [part.name for part in picked.parts] == ["Clarinet in Bb", "Alto Flute"]
    assert b'<sound tempo="50"/>' in musicxml_bytes(picked)
    with pytest.raises(exporters.UsageError, match=r"no part 'tuba'.*2 Clarinet"):
        pick_parts(band(), ["flute", "tuba"])


def test_a_hymn_splits_into_four_voices_that_lose_no_note_and_all_have_words():
    voices = split(HYMN, "voices")
    assert list(voices) == ["Soprano", "Alto", "Tenor", "Bass"]
    assert set().union(*map(sounded, voices.values())) == sounded(HYMN)
    for voice in voices.values():
        notes = list(parsed(voice).notes)
        assert all(note.isNote for note in notes) and notes[0].lyric
    assert (
        pick_parts(HYMN, ["alto"]).parts[0].measures[1].chords
        == voices["Alto"].parts[0].measures[1].chords
    )


def test_voices_that_share_their_stems_are_parted_too():
    chords = TUNE.parts[0].measures[1].chords
    thirds = (replace(chords[0], notes=chords[0].notes + chords[1].notes), chords[1])
    upper, lower = split(with_measure(TUNE, 1, chords=thirds), "voices").values()
    assert {each for each in sounded(upper) if each[0] >= 4} == {(4, "D5"), (6, "D5")}
    assert {each for each in sounded(lower) if each[0] >= 4} == {(4, "B-4"), (6, "D5")}


def test_each_piece_has_its_title_and_restates_its_signatures():
    book = replace(
        with_part(TUNE, name="Fiddle"), title="Reel", movements=(Movement(0), Movement(1, "Jig"))
    )
    pieces = split(book, "pieces")
    assert list(pieces) == ["Reel", "Jig"] and pieces["Jig"].title == "Jig"
    jig = parsed(pieces["Jig"])
    assert (jig.keySignature.sharps, jig.timeSignature.ratioString) == (2, "4/4")
    assert [note.name for note in jig.notes] == ["B-", "D"]
