"""What opens a line of the stand."""

from dataclasses import replace

from exporters.html.signs import Heading, headings
from exporters.model.score import Clef, ClefChange
from tests.support.building import score_of, with_bar, with_measure

TREBLE, BASS = Clef("G", 2), Clef("F", 4)


def two_systems():
    score = with_bar(score_of("c'1 | c'1 | c'1 | c'1"), 3, starts="system")
    (part,) = score.parts
    measures = tuple(replace(measure, boxes=((0, 0, 9, 9),)) for measure in part.measures)
    return replace(score, parts=(replace(part, measures=measures),))


def test_a_clef_that_the_next_system_bears_out_is_taken_from_its_scan():
    score = with_measure(two_systems(), 1, clefs=(ClefChange(BASS),))
    assert list(headings(score))[:3] == [Heading(n, False, (None,)) for n in (0, 1, 1)]


def test_only_a_clef_that_no_system_opens_with_is_engraved():
    score = with_measure(two_systems(), 1, clefs=(ClefChange(BASS),))
    score = with_measure(score, 2, clefs=(ClefChange(TREBLE),))
    assert [each.engraved for each in headings(score)] == [(None,), ((BASS, 0),), (None,), (None,)]


def test_a_bar_that_prints_a_new_key_gets_only_a_clef_before_it():
    found = list(headings(with_measure(two_systems(), 1, key=3)))
    assert found[1:3] == [Heading(0, True, (None,)), Heading(1, False, (None,))]
