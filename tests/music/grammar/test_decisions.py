"""Keys, clefs and metres: the few decisions that spoil many bars, and their doubts."""

from dataclasses import replace

from converter.music.notation import read_notation
from converter.music.notation.model import BarRepeat, MultiRest, Volta
from converter.music.solving import correct
from converter.music.vocabulary import STEM_END, TIME_SIGNS
from exporters.model.score import Clef
from exporters.musicxml import musicxml_bytes
from tests.music.faults import believing, without
from tests.support.scores import chords, engraved, heard, kern, read, read_piece


def line(key, clef="G2", notes="4c 4d 4f 4g | 1c"):
    """A page of one system, which does not end the piece."""
    text = kern(f"*clef{clef} {notes}", signs=f"*k[{key}] *M4/4").replace("==", "=3")
    return read_notation(*engraved(text)[0])


def changed(page, **fields):
    return replace(page, systems=tuple(replace(system, **fields) for system in page.systems))


def keys(score):
    measures = enumerate(score.parts[0].measures)
    return [(bar, measure.key) for bar, measure in measures if measure.key is not None]


def details(score, about):
    return [each for doubt in score.doubts for each in doubt.details if each.about == about]


def test_a_key_on_the_first_line_alone_holds_although_every_line_has_a_clef():
    later = changed(line("b-e-"), key_accidentals=(), metres=())
    assert keys(read_piece([line("b-e-"), *[later] * 4])) == [(0, -2)]


def test_a_bare_line_is_in_c_major_where_the_edition_restates_its_keys():
    assert keys(read_piece([*[line("b-e-")] * 2, *[line("")] * 3])) == [(0, -2), (4, 0)]


def test_a_trio_with_one_more_flat_does_not_reach_back_to_the_start():
    bare = changed(line("b-e-"), clef_signs=(), key_accidentals=(), metres=())
    trio = changed(line("b-e-a-"), clef_signs=(), metres=())
    double = replace(bare.systems[0].system.barlines[-1], style="light-light")
    system = bare.systems[0].system
    closed = changed(bare, system=replace(system, barlines=(*system.barlines[:-1], double)))
    assert keys(read_piece([line("b-e-"), closed, trio, bare])) == [(0, -2), (4, -3)]


def test_a_bass_clef_on_the_first_line_alone_holds_for_a_whole_card():
    first = line("", "F4", "4C 4D 4F 4G | 1C")
    score = read_piece([first, *[changed(first, clef_signs=(), metres=())] * 14])
    clefs = [change.clef for measure in score.parts[0].measures for change in measure.clefs]
    assert clefs == [Clef("F", 4)]


def test_each_hand_may_have_a_key_of_its_own():
    text = kern("*clefF4 *k[b-e-a-d-] 2B- 2E-", "*clefG2 *k[f#c#g#d#] 2f# 2cc#", signs="")
    score = read(text)
    assert score.parts[0].measures[0].staff_keys == (4, -4)
    assert heard(score) == heard(text)


def test_a_faint_sharp_in_the_key_raises_a_doubt_whose_runner_up_settles_it():
    page = line("f#c#", notes="4d 4e 4g 4a | 1d")
    sure, last = page.systems[0].key_accidentals[:2]
    faint = replace(last, chances={1: 0.3, -1: 0.0, 0: 0.0})
    score = read_piece([changed(page, key_accidentals=(sure, faint))])
    (doubt,) = details(score, "key")
    assert (doubt.reading, doubt.runners_up[0].label) == ("1 sharp", "2 sharps")
    settled = correct(score, [doubt.runners_up[0].correction])
    assert keys(settled) == [(0, 2)] and not details(settled, "key")


def test_a_clef_between_two_lines_raises_a_doubt():
    page = line("", "C3", "4c 4d 4e 4f | 1c")
    (sign,) = page.systems[0].clef_signs
    unsure = replace(sign, costs=sign.costs | {Clef("C", 4): 0.4})
    (doubt,) = details(read_piece([changed(page, clef_signs=(unsure,))]), "clef")
    assert (doubt.reading, doubt.runners_up[0].label) == ("alto clef", "tenor clef")


def test_bars_of_any_length_without_a_time_signature_get_no_metre():
    text = kern("*clefG2 4c 4d 4e | 4f 4g 2a 4g | 2f 4e 4d 2e 4f | 4e 4d 1c", signs="")
    score = read(text)
    assert [bar.length for bar in score.bars] == [3, 5, 7, 6]
    assert b"<time" not in musicxml_bytes(score) and not score.doubts


def test_heads_without_stems_are_quarters_without_stems():
    def fault(candidates):
        return believing(stem="none")(without(STEM_END, *TIME_SIGNS)(candidates))

    ((layout, evidence),) = engraved(kern("*clefG2 4c 4d 4e 4g | 4a 4g 4e 4d"))
    masks = evidence.masks | {"stem": 0 * evidence.masks["stem"]}
    evidence = replace(evidence, candidates=tuple(fault(evidence.candidates)), masks=masks)
    score = read_piece([read_notation(layout, evidence)])
    assert [chord.value.base for chord in chords(score)] == [1] * 8
    written = musicxml_bytes(score)
    assert written.count(b"<stem>none</stem>") == 8 and b"<time" not in written


def test_a_multi_bar_rest_states_its_signatures_once():
    page = line("b-", notes="1r | 1c")
    rest = MultiRest(page.systems[0].events[0].x, 0, 30)
    score = read_piece([changed(page, multi_rests=(rest,))])
    assert len(score.bars) == 31 and keys(score) == [(0, -1)]
    assert [index for index, bar in enumerate(score.bars) if bar.metre] == [0]


def test_a_repeat_sign_with_nothing_to_repeat_is_flagged():
    page = line("", notes="1r | 1c")
    rest, note = page.systems[0].events
    score = read_piece(
        [changed(page, events=(note,), bar_repeats=(BarRepeat(rest.x, 0, rest.box),))]
    )
    assert [(doubt.bar, doubt.reasons) for doubt in score.doubts] == [
        (0, ("a repeat sign has no bar before it to repeat",))
    ]


def ensemble(*keys):
    staves = (f"*clefG2 *k[{key}] 1g" for key in reversed(keys))
    return read_notation(*engraved(kern(*staves).replace("==", "=2"))[0])


def test_a_clarinet_keeps_its_key_through_a_system_that_leaves_it_out():
    full, without_it = ensemble(*["b-e-a-"] * 3, "b-"), ensemble(*["b-e-a-"] * 3)
    score = read_piece([full, without_it, without_it, full])
    assert [measure.key for measure in score.parts[3].measures] == [-1, None, None, None]


def test_one_staff_that_lost_a_sharp_takes_the_key_of_the_others():
    page = ensemble("f#c#", "f#c#", "f#c#")
    _, *others = page.systems[0].key_accidentals
    score = read_piece([changed(page, key_accidentals=tuple(others))])
    assert [part.measures[0].key for part in score.parts] == [2, 2, 2]


def test_horns_without_a_key_signature_get_none():
    score = read_piece([ensemble("b-", "b-", "b-", "", "")])
    assert [part.measures[0].key for part in score.parts] == [-1, -1, -1, 0, 0]


def test_naturals_speak_for_a_flat_that_is_faint_in_the_key():
    page = line("b-", notes="4bn 4a 2g | 4bn 4a 2g | 4bn 4a 2g | 4bn 4a 2g")
    flat = page.systems[0].key_accidentals[0]
    faint = replace(flat, chances={1: 0.0, -1: 0.25, 0: 0.0})
    assert keys(read_piece([changed(page, key_accidentals=(faint,))])) == [(0, -1)]


def test_a_first_and_a_last_ending_need_no_repeat_sign():
    page = line("", notes="1c | 1d | 1e | 1f")
    edges = page.systems[0].system.bars(0)
    voltas = Volta(*edges[1], (1,), True), Volta(*edges[2], (), True)
    score = read_piece([changed(page, voltas=voltas)])
    assert [bar.ending and bar.ending.numbers for bar in score.bars] == [None, (1,), (2,), None]
    assert not any(bar.repeat_end for bar in score.bars)


def test_a_narrow_bar_with_a_faint_semibreve_is_a_bar():
    page = line("", notes="1c | 1d | 1e")
    system = page.systems[0].system
    first, faint, last = page.systems[0].events
    close = replace(system.barlines[1], xs=(system.barlines[0].x + 45,))
    system = replace(system, barlines=(system.barlines[0], close, system.barlines[2]))
    events = first, replace(faint, absent_cost=0.5), last
    assert len(read_piece([changed(page, system=system, events=events)]).bars) == 3


def test_a_count_of_rests_that_may_be_another_is_flagged():
    page = line("", notes="1r | 1c")
    rest = MultiRest(page.systems[0].events[0].x, 0, 17, {17: 0.0, 12: 0.3})
    (doubt,) = read_piece([changed(page, multi_rests=(rest,))]).doubts
    assert (doubt.bar, doubt.details[0].reading) == (0, "17 bars, or 12")


def test_a_bar_that_does_not_add_up_names_a_note_and_another_length():
    (doubt, *_) = details(read(kern("*clefG2 1c | 2d 4e | 1f | 1g")), "chord")
    assert doubt.reason == "the notes do not add up to the metre" and doubt.runners_up
