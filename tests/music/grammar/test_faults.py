"""What the grammar makes of a detector that misses symbols or sees too many."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

from converter.music.grammar import rhythm_problem
from converter.music.grammar.directions import Stretch, one_at_a_time
from converter.music.grammar.timeline import Moment
from converter.music.notation import read_notation
from converter.music.notation.model import Reading
from converter.music.vocabulary import FINGERINGS, HEADS, STEM_END, TIME_SIGNS, TUPLET_DIGITS
from exporters.model.score import Direction, Value
from exporters.model.score_checks import check_score
from tests.music.faults import believing, speckled, without
from tests.music.pieces import PIECES
from tests.support.scores import chords, engraved, heard, kern, read, read_piece

MELODY = kern("*clefG2 4c 4d 4e 4f | 4.g 8a 4b 4cc | 2b 4a 4g | 1c")
TRIPLETS = kern("*clefG2 " + " | ".join(["12cL 12e 12gJ 12ccL 12g 12eJ"] * 4), signs="*M2/4")


def fits(score):
    return all(
        chord.grace or chord.fills_bar or chord.onset + chord.value.quarters <= bar.length
        for part in score.parts
        for bar, measure in zip(score.bars, part.measures, strict=True)
        for chord in measure.chords
    )


def bar_edges(text, bar):
    return engraved(text)[0][0].systems[0].bars(0)[bar]


def test_a_missed_flag_is_restored_by_the_metre_and_its_bar_is_flagged():
    score = read(MELODY, fault=believing(beams="0", beams_up="0", joint="plain"))
    assert heard(score) == heard(MELODY)
    assert [doubt.bar for doubt in score.doubts] == [1]


def test_an_unreadable_bar_is_flagged_and_shifts_no_other():
    left, right = bar_edges(MELODY, 1)
    score = read(MELODY, fault=without(*HEADS, STEM_END, between=(left, right)))
    assert heard(score) == [note for note in heard(MELODY) if not 4 <= note[0] < 8]
    assert [doubt.bar for doubt in score.doubts] == [1]


@pytest.mark.parametrize("bar", ["4g 4a 4b 4cc 4dd", "4g 4a 4b", "2g 2a 2b 4cc"])
def test_a_bar_that_does_not_add_up_keeps_its_notes_and_its_length(bar):
    score = read(kern(f"*clefG2 1c | 2d 2e | {bar} | 2f 2e | 2e 2d | 1c"))
    assert fits(score)
    assert len([chord for chord in score.parts[0].measures[2].chords if chord.notes]) == len(
        bar.split()
    )
    assert [doubt.bar for doubt in score.doubts] == [2]
    assert [chord.onset for chord in score.parts[0].measures[3].chords] == [0, 2]


@pytest.mark.parametrize("first_bare", [0, 1])
def test_triplets_are_inferred_where_they_are_not_marked(first_bare):
    left, _ = bar_edges(TRIPLETS, first_bare)
    score = read(TRIPLETS, fault=without(*TUPLET_DIGITS, between=(left, 1e6)))
    assert heard(score) == heard(TRIPLETS)
    printed = [chord.tuplet.printed for chord in chords(score) if chord.tuplet]
    assert printed == [True] * 4 * first_bare + [False] * (16 - 4 * first_bare)


def test_a_fingering_taken_for_a_tuplet_does_not_change_a_full_bar():
    text = kern("*clefG2 2.c | 8cL 8e 8gJ 8ccL 8g 8eJ | 2.c", signs="*M6/8")

    def fault(candidates):
        head = [each for each in candidates if each.kind in HEADS][2]
        kinds = {TUPLET_DIGITS[3]: 0.6, FINGERINGS[3]: 0.4}
        return [
            *candidates,
            replace(head, kind=TUPLET_DIGITS[3], kinds=kinds, y=head.y - 55, attributes={}),
        ]

    assert heard(read(text, fault=fault)) == heard(text)


@pytest.mark.parametrize(
    ("text", "metre"),
    [
        (MELODY, (4, 4)),
        (kern("*clefG2 8cL 8e 8gJ 8ccL 8g 8eJ | 4.c 8dL 8e 8fJ | 2.c", signs="*M6/8"), (6, 8)),
    ],
)
def test_a_metre_that_is_not_printed_is_inferred_and_stays_hidden(text, metre):
    score = read(text, fault=without(*TIME_SIGNS))
    first = score.bars[0].metre
    assert (first.beats, first.unit, first.printed) == (*metre, False)
    assert heard(score) == heard(text)


def test_the_metre_carries_over_to_a_page_that_prints_none():
    first = kern("*clefG2 4c 4d | 2e", signs="*M2/4").replace("==", "=3")
    later = TRIPLETS.replace("*M2/4\n", "")
    score = read(first, later, fault=without(*TUPLET_DIGITS))
    assert {bar.length for bar in score.bars} == {2}
    assert [(bar.page, bar.starts) for bar in score.bars[:3]] == [
        (0, "page"),
        (0, None),
        (1, "page"),
    ]
    assert chords(score)[-1].value.quarters == Fraction(1, 3)


def test_a_staff_that_a_system_leaves_out_rests():
    piano = "*clefF4 2C 2G | 1C", "*clefG2 2e 2d | 1c"
    with_voice = kern(*piano, "*clefC3 2cc 2b | 1cc")
    score = read(with_voice, kern(*piano))
    rests = [
        (index, part_index, chord.staff)
        for part_index, part in enumerate(score.parts)
        for index, measure in enumerate(part.measures)
        for chord in measure.chords
        if chord.fills_bar
    ]
    assert rests == [(2, 0, 1), (3, 0, 1)]
    assert sum(part.staves for part in score.parts) == 3


@pytest.mark.parametrize("change", ["lost", "extra"])
def test_the_metre_mends_a_barline(change):
    text = kern("*clefG2 " + " | ".join(["4c 4d 4e 4f"] * 6))
    ((layout, evidence),) = engraved(text)
    (system,) = layout.systems
    barlines = list(system.barlines)
    if change == "lost":
        del barlines[2]
    else:
        barlines.insert(2, replace(barlines[1], xs=((barlines[1].x + barlines[2].x) / 2,)))
    layout = replace(layout, systems=(replace(system, barlines=tuple(barlines)),))
    score = read_piece([read_notation(layout, evidence)])
    assert len(score.bars) == 6
    assert heard(score) == heard(text)


def test_the_search_is_bounded_on_a_page_of_specks(monkeypatch):
    steps = []
    search = rhythm_problem.search

    def counted(choices, frame, effort):
        steps.append((len(choices), effort.width))
        return search(choices, frame, effort)

    monkeypatch.setattr(rhythm_problem, "search", counted)
    score = read(PIECES["piano"], fault=speckled(Random(1), 380))
    assert max(events for events, _ in steps) > 40
    assert all(
        events * width <= max(rhythm_problem.MAX_STEPS, 3 * events) for events, width in steps
    )
    assert fits(score)
    assert len(score.doubts) == len(score.bars)


def test_every_note_comes_from_a_head_and_knows_its_box():
    ((_, evidence),) = engraved(PIECES["chords"])
    heads = sorted((round(head.x), round(head.y)) for head in evidence.of(*HEADS))
    notes = [note for chord in chords(read(PIECES["chords"])) for note in chord.notes]
    centres = sorted(
        (note.box[0] + note.box[2] / 2, note.box[1] + note.box[3] / 2) for note in notes
    )
    assert len(centres) == len(heads)
    assert all(any(abs(complex(x - u, y - v)) < 2 for u, v in centres) for x, y in heads)
    assert all(0.9 < note.confidence <= 1 for note in notes)


def test_hairpins_of_one_staff_never_overlap():
    def stretch(kind, start, stop):
        return Stretch((0, 0), Direction(kind), Moment(0, start), Moment(0, stop))

    octave = stretch("octave-shift", 0, 4)
    kept = one_at_a_time([stretch("diminuendo", 2, 4), stretch("crescendo", 0, 3), octave])
    assert kept == [stretch("crescendo", 0, 2), stretch("diminuendo", 2, 4), octave]


def test_old_music_has_four_halves_under_a_c_and_centres_its_whole_rests():
    lower = ["*clefF4 2C 2D 2E 2F | 2G 2F 2E 2D"] * 5
    text = kern(*lower, "*clefG2 1r . 2e 2f | 2g 2a 1r .", signs="*M4/2")

    def centred(candidates):
        first, second = [each for each in candidates if each.kind in HEADS][:6:5]
        for each in candidates:
            if each.kind in TIME_SIGNS:
                each = replace(each, kind="time_common", kinds={})
            shift = 1.4 * (second.x - first.x) * (each.kind == "rest_whole")
            yield replace(each, x=each.x + shift)

    score = read(text, fault=lambda found: sorted(centred(found), key=lambda each: each.x))
    assert (score.bars[0].metre.beats, score.bars[0].metre.unit) == (4, 2)
    assert score.bars[0].metre.printed
    assert heard(score) == heard(text)
    assert [chord.onset for chord in chords(score) if not chord.notes] == [0, 4]
    assert not score.doubts


def test_a_chord_that_is_held_only_in_part_is_struck_again_in_the_rest():
    held, _ = chords(read(kern("*clefG2 2c[+2e+2cc[ 2c]+2e+2cc]")))
    assert [note.tie_start for note in held.notes] == [True, False, True]


def test_one_misread_staff_does_not_pull_the_others_out_of_time():
    ((layout, evidence),) = engraved(kern(*["*clefF4 2C 2G | 4C 4D 4E 4F | 2C 2G"] * 7))
    page = read_notation(layout, evidence)
    misread = [event for event in page.systems[0].events if event.staff == 3][2:6]
    for index, event in enumerate(misread):
        event.readings, event.beam = (Reading(Value(Fraction(1, 4)), 0.0, 0.25),), index // 2
        event.x, event.absent_cost = event.x - 2, 9.0
    (system,) = page.systems
    events = tuple(sorted(system.events, key=lambda event: event.x))
    score = read_piece([replace(page, systems=(replace(system, events=events),))])
    others = [c for part in score.parts for c in part.measures[1].chords if c.value.base == 1]
    assert sorted(chord.onset for chord in others) == sorted([0, 1, 2, 3] * 6)
    assert [doubt.bar for doubt in score.doubts] == [1]


def test_no_barline_is_assumed_between_two_voices_of_one_beat():
    ((layout, evidence),) = engraved(kern("*clefG2 4c 4d 4e | 2.c | 4g 4a 4b | 2.c", signs="*M3/4"))
    (system,) = layout.systems
    barlines = (system.barlines[0], *system.barlines[2:])
    page = read_notation(replace(layout, systems=(replace(system, barlines=barlines),)), evidence)
    held, moving = page.systems[0].events[3:5]
    held.x = moving.x - 15
    assert len(read_piece([page]).bars) == 3


def test_a_whole_rest_does_not_fill_a_bar_that_is_longer_than_its_metre():
    plain = "*clefF4 4C 4D | 4C 4D | 4C 4D | ", "*clefG2 4c 4d | 4c 4d | 4c 4d | "
    text = kern(
        plain[0] + "8CL 8D 8EJ 4F . 8GL 8A 8BJ | 2C",
        plain[1] + "2r . . . 8cL 8d 8e 8fJ | 2c",
        signs="*M2/4",
    )
    score = read(
        text,
        fault=lambda found: [
            replace(each, kind="rest_whole", kinds={}) if each.kind == "rest_half" else each
            for each in found
        ],
    )
    assert score.bars[3].length == 4
    check_score(score)
    assert heard(score) == heard(text)


def test_the_8_under_a_tenors_clef_decides_where_the_detector_is_unsure():
    def unsure(found):
        kinds = {"clef_g": 0.7, "clef_g_8vb": 0.3}
        return [replace(c, kinds=kinds) if c.kind.startswith("clef") else c for c in found]

    for clef in ("*clefGv2", "*clefG2"):
        text = kern(f"{clef} 4c 4d 4e 4f | 1g")
        assert heard(read(text, fault=unsure, seed=1)) == heard(text)  # 0 has an old clef, no 8
