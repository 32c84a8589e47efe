"""Each correction, heard through music21 against the piece as it would have been engraved."""

import json
from dataclasses import replace
from fractions import Fraction
from random import Random

import music21
import pytest

import exporters
from converter.music import book
from converter.music.grammar import rhythm_problem
from converter.music.solving import correct, solve
from converter.music.vocabulary import HEADS, STEM_END
from exporters import InputError, UsageError
from exporters.model import score_corrections as say
from exporters.model.score import Clef, Metre, Pitch
from exporters.model.score_checks import check_score
from exporters.musicxml import musicxml_bytes
from tests.music.faults import believing, without
from tests.music.pieces import PIECES
from tests.support.readers import V1
from tests.support.scores import chords, engraved, heard, kern, read

BARS = "4c 4f 4e 4f | 4.g 8a 4b 4cc | 2b 4b 4g | 1c"
MELODY = kern(f"*clefG2 {BARS}")
EIGHTH, QUARTER, HALF = Fraction(1, 2), Fraction(1), Fraction(2)


def melody(old, new, **signs):
    assert old in BARS
    return heard(kern(f"*clefG2 {BARS.replace(old, new)}", **signs))


def chord(score, bar, index, part=0):
    return score.parts[part].measures[bar].chords[index]


def note(score, bar, index):
    return chord(score, bar, index).notes[0].id


def all_ids(score):
    measures = [measure for part in score.parts for measure in part.measures]
    every = [each for measure in measures for each in measure.chords]
    doubts = [*score.doubts, *(each for doubt in score.doubts for each in doubt.details)]
    return [x.id for x in (*score.bars, *every, *(n for c in every for n in c.notes), *doubts)]


@pytest.fixture(scope="module")
def score():
    return read(MELODY)


@pytest.mark.parametrize("piece", ["two voices", "piano", "chords"])
def test_ids_are_unique_and_last_through_a_file_and_another_solving(piece, tmp_path):
    score = read(PIECES[piece], MELODY, fault=believing(beams="0", beams_up="0", joint="plain"))
    ids = all_ids(score)
    assert 0 not in ids and len(set(ids)) == len(ids)
    exporters.write(score, tmp_path / "saved.json")
    again = solve(exporters.read(tmp_path / "saved.json").readings)
    assert again == score and all_ids(again) == ids


def test_a_score_of_version_1_gets_ids_and_says_why_it_cannot_be_corrected():
    old = exporters.read(V1 / "score.json")
    ids = all_ids(old)
    assert 0 not in ids and len(set(ids)) == len(ids)
    with pytest.raises(UsageError, match="Convert the scan again"):
        correct(old, [say.Remove(ids[-1])])


def test_readings_that_were_edited_are_refused(score, tmp_path):
    path = tmp_path / "saved.json"
    exporters.write(score, path)
    saved = json.loads(path.read_text("utf-8"))
    saved["document"]["readings"]["pages"][0]["reading"][0].pop()
    path.write_text(json.dumps(saved))
    with pytest.raises(InputError, match="damaged"):
        correct(exporters.read(path), [])


def test_a_pitch_gets_its_accidental_and_the_rest_of_the_bar_follows(score):
    sharp = correct(score, [say.SetPitch(note(score, 0, 1), Pitch("F", 4, 1))])
    assert heard(sharp) == melody("4f 4e 4f", "4f# 4e 4f#")
    assert [each.notes[0].accidental for each in chords(sharp)[:4]] == [None, 1, None, None]
    assert all_ids(sharp) == all_ids(score)
    assert heard(correct(sharp, [say.SetAccidental(note(score, 0, 1))])) == heard(MELODY)
    natural = correct(sharp, [say.SetAccidental(note(score, 0, 3), 0)])
    assert heard(natural) == melody("4f 4e", "4f# 4e")


def test_lengths_and_dots(score):
    swap = [
        say.SetLength(chord(score, 1, 0).id, EIGHTH),
        say.SetLength(note(score, 1, 1), QUARTER, 1),
    ]
    assert heard(correct(score, swap)) == melody("4.g 8a", "8g 4.a")


def test_a_tie_is_made_and_taken_away_and_needs_a_note_to_reach(score):
    tied = correct(score, [say.SetTie(note(score, 2, 0))])
    assert b'<tie type="stop"/>' in musicxml_bytes(tied)
    assert chord(tied, 2, 1).notes[0].tie_stop
    assert b"<tie" not in musicxml_bytes(correct(tied, [say.SetTie(note(score, 2, 0), False)]))
    with pytest.raises(UsageError, match="nothing to tie"):
        correct(score, [say.SetTie(note(score, 0, 0))])


def test_a_chord_moves_to_another_voice_and_keeps_its_time(score):
    moved = correct(score, [say.SetVoice(chord(score, 2, 1).id, 2)])
    assert heard(moved) == heard(MELODY)
    assert [(c.voice, c.onset) for c in moved.parts[0].measures[2].chords] == [
        (1, 0),
        (1, 3),
        (2, 2),
    ]


def test_a_note_is_added_and_three_become_a_triplet(score):
    longer = correct(score, [say.AddNote(chord(score, 0, 0).id, QUARTER, Pitch("D", 4))])
    added = next(c for c in chords(longer) if c.notes[0].pitch == Pitch("D", 4))
    members = (chord(score, 0, 0).id, added.id, chord(score, 0, 1).id)
    triplet = correct(longer, [say.SetTuplet(members, 3, 2)])
    assert heard(triplet) == melody("4c 4f", "6c 6d 6f")
    assert not triplet.doubts
    undone = correct(triplet, [say.SetTuplet(members, 1, 1), say.Remove(added.id)])
    assert heard(undone) == heard(MELODY)


def test_a_bar_that_was_not_read_is_typed_in_and_its_doubt_goes():
    edges = engraved(MELODY)[0][0].systems[0].bars(0)[2]
    score = read(MELODY, fault=without(*HEADS, STEM_END, between=edges))
    ((doubt,),) = (each.details for each in score.doubts)
    assert (doubt.about, doubt.subject) == ("staff", score.bars[2].id)
    after = doubt.subject
    for base, pitch in (HALF, Pitch("B", 4)), (QUARTER, None), (QUARTER, Pitch("G", 4)):
        known = set(all_ids(score))
        score = correct(score, [say.AddNote(after, base, pitch)])
        (after,) = {each.id for each in chords(score)} - known
    assert heard(score) == melody("4b 4g", "4r 4g")
    assert not score.doubts


def test_notes_join_and_leave_a_chord(score):
    both = correct(score, [say.AddToChord(chord(score, 3, 0).id, Pitch("A", 3))])
    assert heard(both) == melody("1c", "1A+1c")
    assert heard(correct(both, [say.Remove(note(score, 3, 0))])) == melody("1c", "1A")


def test_barlines_go_and_come_although_the_metre_disagrees(score):
    joined = correct(score, [say.RemoveBarline(score.bars[1].id)])
    assert [bar.length for bar in joined.bars] == [8, 4, 4]
    cut = correct(joined, [say.AddBarline(chord(score, 1, 0).id)])
    assert [bar.length for bar in cut.bars] == [4] * 4 and heard(cut) == heard(MELODY)
    halved = correct(score, [say.AddBarline(chord(score, 2, 1).id)])
    assert len(halved.bars) == 5 and [doubt.bar for doubt in halved.doubts] == [2, 3]


def test_a_key_and_a_clef_hold_on_later_pages_that_restate_the_old_ones(monkeypatch):
    monkeypatch.setattr(book, "SECTION_PAGES", 1)
    score = read(MELODY, MELODY, MELODY)
    bar = score.bars[1].id
    changed = correct(score, [say.SetKey(bar, -1), say.SetClef(bar, Clef("G", 2, -1))])
    lowered = [
        (onset, f"{name[0].replace('B', 'B-')}{int(name[1]) - 1}" if onset >= 4 else name, length)
        for onset, name, length in heard(score)
    ]
    assert heard(changed) == lowered


def test_a_key_ends_at_the_next_change_and_may_be_for_one_hand():
    score = read(PIECES["changes"])
    changed = correct(score, [say.SetKey(score.bars[0].id, -3)])
    assert [measure.key for measure in changed.parts[0].measures] == [-3, 3, None, 0]
    piano = read(PIECES["piano"])
    changed = correct(piano, [say.SetKey(piano.bars[0].id, 2, part=0, staff=2)])
    assert {name for _, name, _ in heard(changed) if "#" in name} == {"C#3"}
    assert b'<key number="2">' in musicxml_bytes(changed)


def test_a_metre_settles_the_doubts_of_all_its_bars():
    text = kern("*clefG2 4c 4d 4e | 2f 4g | 2.a | 4g 4f 4e | 2.c", signs="*M3/4")
    score = read(text)
    wrong = correct(score, [say.SetMetre(score.bars[0].id, Metre(4, 4))])
    assert len(wrong.doubts) >= 3
    right = correct(wrong, [say.SetMetre(score.bars[0].id, Metre(3, 4))])
    assert heard(right) == heard(text) and not right.doubts


def test_staves_are_regrouped_moved_and_given_an_instrument():
    score = read(PIECES["piano"], MELODY)
    duet = correct(score, [say.GroupStaves((1, 1))])
    assert [part.staves for part in duet.parts] == [1, 1] and heard(duet) == heard(score)
    moved = correct(duet, [say.SetStaffPart(duet.bars[2].id, 0, 1), say.SetInstrument(1, "Horn")])
    assert [bool(chord(moved, 2, 0, part).notes) for part in (0, 1)] == [False, True]
    assert (moved.parts[1].program, moved.parts[1].transposition) == (61, (-4, -7))


def test_words_are_added_changed_and_removed(score):
    first, second = (chord(score, 0, index).id for index in range(2))
    worded = correct(
        score,
        [
            say.AddWords(second, "lyric", "men"),
            say.AddWords(first, "lyric", "A-"),
            say.AddWords(second, "harmony", "Dm7"),
            say.AddWords(first, "direction", "Allegro = 126"),
            say.SetHeading(title="Tune"),
        ],
    )
    measure = worded.parts[0].measures[0]
    assert [(x.text, x.syllabic) for c in measure.chords for x in c.lyrics] == [
        ("A", "begin"),
        ("men", "end"),
    ]
    assert b'<sound tempo="126"/>' in musicxml_bytes(worded) and worded.title == "Tune"
    edits = (
        say.SetWords(measure.harmonies[0].id, "Bb/F"),
        say.Remove(measure.chords[0].lyrics[0].id),
    )
    measure = correct(worded, edits).parts[0].measures[0]
    assert [(h.root, h.bass, h.onset) for h in measure.harmonies] == [(("B", -1), ("F", 0), 1)]
    assert [(x.text, x.syllabic) for c in measure.chords for x in c.lyrics] == [("men", "single")]
    assert len(chords(correct(worded, [say.Remove(first)]))) == len(chords(score)) - 1


def test_a_doubt_names_its_chord_and_is_accepted_or_gives_way_to_its_runner_up():
    score = read(MELODY, fault=believing(beams="0", beams_up="0", joint="plain"))
    doubt = score.doubts[0].details[0]
    assert (doubt.subject, doubt.reading) == (chord(score, 1, 1).id, "eighth note")
    assert not correct(
        score, [say.AcceptReading(each.id) for each in score.doubts[0].details]
    ).doubts
    other = doubt.runners_up[0]
    taken = next(c for c in chords(correct(score, [other.correction])) if c.id == doubt.subject)
    assert (other.label, taken.value.base) == ("quarter note", 1)


def test_only_the_corrected_bar_is_searched_again(score, monkeypatch):
    solve(score.readings)
    searched, search = set(), rhythm_problem.search

    def counting(choices, frame, effort):
        searched.add(frame.right)
        return search(choices, frame, effort)

    monkeypatch.setattr(rhythm_problem, "search", counting)
    after = correct(score, [say.SetLength(chord(score, 2, 0).id, QUARTER, 1)])
    assert len(searched) == 1 and after.doubts


@pytest.mark.parametrize(
    "correction",
    [
        say.Remove(7),
        say.Remove(10**9),
        say.SetWords(6 * 10**11, "la"),
        say.SetLength(32, Fraction(3)),
        say.SetPitch(33, Pitch("H", 4)),
        say.SetVoice(32, 5),
        say.SetTuplet((), 3, 2),
        say.SetKey(32, 1),
        say.SetInstrument(3, "Flute"),
        say.GroupStaves((2,)),
        say.AddWords(32, "harmony", "nonsense"),
        say.AddBarline(32),
    ],
)
def test_a_correction_that_cannot_apply_is_refused(score, correction):
    with pytest.raises(UsageError):
        correct(score, [correction])


@pytest.mark.parametrize("piece", ["two voices", "piano"])
def test_any_corrections_leave_a_sound_score(piece):
    score, random = read(PIECES[piece]), Random(piece)
    for _ in range(20):
        one, bar = random.choice(chords(score)), random.choice(score.bars).id
        base, pitch = Fraction(4, 2 ** random.randrange(5)), Pitch.on(random.randrange(20, 40))
        choices = [
            say.SetLength(one.id, base, random.randrange(2), random.random() < 0.1),
            say.SetVoice(one.id, random.randrange(1, 5)),
            say.SetTuplet(tuple(c.id for c in random.choices(chords(score), k=2))),
            say.AddNote(random.choice([one.id, bar]), base, random.choice([pitch, None])),
            say.AddToChord(one.id, pitch),
            say.Remove(one.id),
            say.AddBarline(one.id),
            say.RemoveBarline(bar),
            say.SetMetre(bar, Metre(random.randrange(1, 7), 4)),
        ]
        try:
            score = correct(score, [random.choice(choices)])
        except UsageError:
            continue
        check_score(score)
        assert len(set(all_ids(score))) == len(all_ids(score))
    assert len(score.corrections) > 10
    assert solve(replace(score.readings, skipped=("",)), score.corrections).parts == score.parts


def test_slurs_nest_and_go_whole_and_marks_come_and_go(score):
    def slurs(slurred):
        stream = music21.converter.parse(musicxml_bytes(slurred).decode(), format="musicxml")
        found = stream.flatten().getElementsByClass("Slur")
        return sorted(
            each.getFirst().nameWithOctave + each.getLast().nameWithOctave for each in found
        )

    c, f, e, g = (chord(score, *at).id for at in [(0, 0), (0, 1), (0, 2), (1, 0)])
    marks = say.SetMark(c, "staccato"), say.SetMark(c, "accent"), say.SetMark(c, "accent", False)
    both = correct(score, [say.SetSlur(g, c), say.SetSlur(f, e), *marks])
    assert slurs(both) == ["C4G4", "F4E4"]
    assert [mark.kind for mark in chord(both, 0, 0).marks] == ["staccato"]
    inner = correct(both, [say.SetSlur(g)])
    assert slurs(inner) == ["F4E4"] and not chord(inner, 0, 0).slurs
    for wrong in say.SetSlur(c, c), say.SetMark(c, "squiggle"), say.SetMark(1, "accent"):
        with pytest.raises(UsageError):
            correct(score, [wrong])
