"""Given every symbol, the reader gives back the piece that was engraved."""

from fractions import Fraction

import pytest

from exporters.model.score import Clef, Ending
from tests.music.pieces import ENDINGS, MARKED, PIECES, TREMOLOS
from tests.support.scores import chords, heard, kern, read


@pytest.mark.parametrize("name", PIECES)
def test_music21_hears_what_was_engraved(name):
    score = read(PIECES[name])
    assert heard(score) == heard(PIECES[name])
    assert not score.doubts


def test_printed_accidentals_and_ties_are_kept_beside_the_sounding_pitch():
    notes = [note for chord in chords(read(PIECES["accidentals"])) for note in chord.notes]
    assert [(note.pitch.alter, note.accidental) for note in notes[:4]] == [
        (1, None),
        (1, None),
        (0, 0),
        (0, None),
    ]
    start, stop = (note for note in notes if note.tie_start or note.tie_stop)
    assert (start.tie_start, start.accidental) == (True, -1)
    assert (stop.tie_stop, stop.accidental, stop.pitch) == (True, None, start.pitch)


def test_clef_changes_stand_where_they_were_printed():
    measures = read(PIECES["clefs"]).parts[0].measures
    assert [[(change.clef, change.onset) for change in m.clefs] for m in measures] == [
        [(Clef("C", 3), 0), (Clef("F", 4), 2)],
        [(Clef("C", 4), 0)],
        [(Clef("G", 2), 1)],
        [(Clef("G", 2, -1), 0)],
        [(Clef("C", 1), 0)],
    ]


def test_keys_and_metres_are_written_where_they_change():
    score = read(PIECES["changes"])
    assert [measure.key for measure in score.parts[0].measures] == [-2, 3, None, 0]
    metres = [
        bar.metre and (bar.metre.beats, bar.metre.unit, bar.metre.symbol) for bar in score.bars
    ]
    assert metres == [(3, 4, None), (6, 8, None), None, (2, 2, "cut")]


def test_beams_hooks_and_stems_are_as_printed():
    dotted, short = (chord for chord in chords(read(PIECES["lengths"])) if chord.beams)
    assert (dotted.beams, short.beams) == (("begin",), ("end", "backward hook"))
    assert dotted.stem == short.stem == "up"


def test_a_sextuplet_is_one_tuplet_of_six():
    sixes = [chord for chord in chords(read(PIECES["tuplets"])) if chord.value.actual == 6]
    assert [chord.tuplet and chord.tuplet.edge for chord in sixes] == ["start", *[None] * 4, "stop"]


def test_a_beam_across_staves_is_one_voice():
    beamed = [chord for chord in chords(read(PIECES["across staves"])) if chord.beams]
    assert [chord.staff for chord in beamed] == [2, 2, 1, 1]
    assert len({chord.voice for chord in beamed}) == 1


def test_grace_notes_take_no_time_and_lead_to_their_chord():
    score = read(kern("*clefG2 8qdd 4cc 16qqaL 16qqbJ 4cc 2g | 1c"))
    found = [(chord.onset, chord.grace) for chord in score.parts[0].measures[0].chords]
    assert found == [(0, "slashed"), (0, None), (1, "plain"), (1, "plain"), (1, None), (2, None)]


def test_an_octave_line_raises_the_notes_under_it():
    text = kern("*clefG2 4cc *8va 4ccc 4ddd 4eee | 2ggg *X8va 2gg")
    score = read(text)
    assert heard(score) == heard(text)
    edges = [(d.edge, d.onset) for m in score.parts[0].measures for d in m.directions]
    assert edges == [("start", 1), ("stop", 2)]


def test_a_multi_bar_rest_stands_for_all_its_bars():
    score = read("X:1\nM:3/4\nL:1/4\nK:C\nCDE|Z12|GAB|]\n")
    assert [bar.multi_rest for bar in score.bars] == [0, 12, *[0] * 12]
    assert heard(score)[3] == (39, "G4", 1)


def test_a_pickup_is_bar_nought_and_the_last_bar_makes_up_for_it():
    score = read(kern("*clefG2 4g | 2cc 4b | 4a 4b 4cc | 2g", signs="*M3/4"))
    assert [(bar.number, bar.length) for bar in score.bars] == [(0, 1), (1, 3), (2, 3), (3, 2)]
    assert not score.doubts


def test_repeats_and_endings():
    bars = read(ENDINGS).bars
    assert [bar.repeat_start for bar in bars] == [False, True, False, False, False, False]
    assert [bar.repeat_end for bar in bars] == [False, False, False, True, False, False]
    assert bars[2].ending == Ending((1,), stops=False)
    assert bars[3].ending == Ending((1,), starts=False)
    assert bars[4].ending.numbers == (2,)
    assert bars[5].barline == "light-heavy"


def test_marks_go_to_their_own_chords():
    found = [[mark.kind for mark in chord.marks] for chord in chords(read(MARKED))]
    assert found == [
        *(["staccato"], ["accent"], ["tenuto"], ["strong-accent"]),
        *(["trill-mark"], ["inverted-mordent"], ["mordent"], []),
        *(["arpeggiate"], ["fermata"]),
    ]


def test_slurs_dynamics_and_hairpins_have_their_moments():
    score = read(MARKED)
    slurs = [
        (index, slur.edge) for index, chord in enumerate(chords(score)) for slur in chord.slurs
    ]
    assert slurs == [(4, "start"), (7, "stop")]
    directions = [
        (bar, d.kind, d.text or d.edge)
        for bar, measure in enumerate(score.parts[0].measures)
        for d in measure.directions
    ]
    assert directions == [
        (0, "dynamics", "p"),
        (1, "crescendo", "start"),
        (1, "crescendo", "stop"),
        (2, "dynamics", "ff"),
    ]


def test_a_slur_runs_on_into_the_next_system():
    bars = " | ".join(["8cL 8d 8e 8fJ 8gL 8f 8e 8dJ"] * 12)
    score = read(kern(f"*clefG2 (1c | {bars} | 1c)"))
    assert sum(bar.starts is not None for bar in score.bars) > 1
    slurred = [chord for chord in chords(score) if chord.slurs]
    assert [(chord.slurs[0].edge, chord.value.base) for chord in slurred] == [
        ("start", 4),
        ("stop", 4),
    ]


def test_a_movement_after_a_final_barline_numbers_its_bars_afresh():
    score = read(PIECES["chords"], kern("*clefG2 4g | 2cc 4b | 2g", signs="*M3/4"))
    assert [movement.first_bar for movement in score.movements] == [0, 3]
    assert [bar.number for bar in score.bars] == [1, 2, 3, 0, 1, 2]
    assert score.bars[3].length == Fraction(1)


def test_two_chords_of_a_tremolo_share_their_written_length():
    found = chords(read(TREMOLOS))[:3]
    assert [(chord.value.base, chord.value.quarters) for chord in found] == [(2, 1), (2, 1), (2, 2)]
    strokes = [(mark.text, mark.edge) for chord in found for mark in chord.marks]
    assert strokes == [("2", "start"), ("2", "stop"), ("1", None)]
