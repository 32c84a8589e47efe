"""What the editor's keys mean, where that takes a rule of music."""

import pytest

import exporters
from converter.app.score_edits import Edit, corrections_for
from converter.app.score_rests import with_bar_rests
from converter.app.score_view import ScoreView
from converter.music.solving import correct
from exporters import UsageError
from exporters.json.codec import codec_for
from exporters.model import score_corrections as say
from exporters.model.score_corrections import ScoreCorrection
from tests.support.readers import V2
from tests.support.scores import heard, kern, read

BARS = "4f# 4g# 4b 4g# | 4a 8b 8cc# 8dd 8ee 4dd | 1r"
SIGNS = "*k[f#c#] *M4/4"


@pytest.fixture(scope="module")
def score():
    return read(kern(f"*clefG2 {BARS}", signs=SIGNS))


def edited(score, bar, index, *edits):
    for edit in edits:
        chord = with_bar_rests(score).parts[0].measures[bar].chords[index]
        found = corrections_for(Edit((chord.notes or [chord])[0].id, *edit), score)
        score = correct(score, map(codec_for(ScoreCorrection).decode, found))
    return score


@pytest.mark.parametrize(
    ("bar", "index", "edits", "old", "new"),
    [
        (0, 0, [("semitones", -1)], "4f#", "4fn"),
        (0, 2, [("semitones", 1)], "4b", "4ccn"),
        (0, 2, [("semitones", -1)], "4b", "4b-"),
        (0, 2, [("steps", 1)], "4b", "4cc#"),
        (0, 2, [("letter", 0, "G")], "4b", "4g#"),  # the sharp before it still holds
        (0, 2, [("letter", 0, "E")], "4b", "4ee"),
        (0, 2, [("letter", 0, "F")], "4b", "4f#"),
        (0, 2, [("stack",), ("stack",)], "4b", "4b+4dd+4ff#"),
        (0, 1, [("accidental", 1)], "4g# 4b 4g#", "4g 4b 4g"),
        (1, 1, [("tuplet", 3), ("tuplet", 3)], "4a", "4a"),
        (2, 0, [("letter", 0, "C")], "1r", "1cc#"),
    ],
)
def test_an_edit_gives_what_a_musician_means(score, bar, index, edits, old, new):
    wanted = kern(f"*clefG2 {BARS.replace(old, new, 1)}", signs=SIGNS)
    assert heard(edited(score, bar, index, *edits)) == heard(wanted)


def test_a_triplet_takes_the_notes_that_fill_it(score):
    chords = edited(score, 1, 0, ("tuplet", 3)).parts[0].measures[1].chords
    assert [chord.value.actual for chord in chords if chord.notes] == [3, 3, 3, 3, 3, 1]


def test_a_bar_that_was_emptied_can_be_filled_again(score):
    again = edited(score, 2, 0, ("remove",), ("letter", 0, "A"), ("length", 2))
    assert heard(again)[-1] == (8, "A4", 4)


@pytest.mark.parametrize(
    ("bar", "index", "edit", "cure"),
    [
        (2, 0, ("tie",), "Type a letter"),
        (0, 3, ("tuplet", 3), "Select its first"),
        (0, 0, ("tuplet", 0), "tuplet"),
        (0, 0, ("letter", 0, ""), "A to G"),
        (0, 0, ("length", 10**9), "power of two"),
        (0, 0, ("octaves", 40), "C0 to B9"),
    ],
)
def test_an_edit_that_makes_no_sense_is_refused(score, bar, index, edit, cure):
    with pytest.raises(UsageError, match=cure):
        edited(score, bar, index, edit)


def test_a_fret_that_is_typed_under_a_staff_changes_the_note_above_too():
    guitar = exporters.read(V2 / "guitar.json")
    index = next(n for n, c in enumerate(guitar.parts[0].measures[0].chords) if c.staff == 2)
    chords = edited(guitar, 0, index, ("fret", 0, "10")).parts[0].measures[0].chords
    above, below = chords[0].notes[0], chords[index].notes[0]
    assert (above.pitch.midi, below.string, below.fret) == (50, 6, 10)
    with pytest.raises(UsageError, match="on a note of a tablature"):
        edited(guitar, 0, 0, ("fret", 0, "3"))


def test_an_arrow_moves_a_drum_by_a_step_and_a_new_note_is_a_drum():
    kit = exporters.read(V2 / "kit.json")
    chords = kit.parts[0].measures[0].chords
    index = next(n for n, chord in enumerate(chords) if chord.notes[0].drum == 38)
    moved = edited(kit, 0, index, ("semitones", 1), ("stack",)).parts[0].measures[0].chords[index]
    assert [note.drum for note in moved.notes] == [47, 50]


def test_bass_figures_are_added_and_shown_as_they_were_typed(score):
    added = say.AddWords(score.parts[0].measures[0].chords[1].id, "figures", "6 #4")
    notes = ScoreView(None)(correct(score, [added]))["bars"][0]["notes"]
    assert [[each["text"] for each in note["words"]] for note in notes] == [[], ["6 #4"], [], []]


def test_frets_drums_cues_and_slashes_are_named_and_sound_as_what_they_are():
    def shown(name):
        notes = ScoreView(None)(exporters.read(V2 / name))["bars"][0]["notes"]
        return {(note["name"], note["sound"]) for note in notes}

    assert shown("score.json") >= {
        ("A4, quarter cue", "none"),
        ("Slash, quarter", "none"),
        ("G3 (string 4, fret 3), quarter", "tone"),
        ("Triangle, quarter", "beat"),
    }
    doubled = {("E2, quarter", "tone"), ("E2 (string 6, fret 0), quarter", "none")}
    assert shown("guitar.json") >= doubled
