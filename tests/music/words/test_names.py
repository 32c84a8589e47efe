"""What the names in the margin, and the numbers over the systems, say of a score's structure."""

from dataclasses import replace

from converter.geometry.warp import Warp
from converter.music.notation import read_notation
from converter.music.notation.model import MultiRest
from converter.music.recount import with_rests_recounted
from converter.music.words.model import PageText
from tests.music.words.test_meaning import TUNE, ensemble, named
from tests.music.words.typed_pages import LETTER_WIDTH, phrase, score_of, typed
from tests.support.scores import engraved, kern


def test_a_name_between_two_staves_is_that_of_both():
    def lines(system):
        upper, lower = system.staves
        return [
            phrase(
                "Corni", system.left - 30 - 5 * LETTER_WIDTH, (upper.middle + lower.middle) / 2 + 8
            )
        ]

    assert {part.name for part in score_of((ensemble("", ""), lines)).parts} == {"Corni"}


def test_an_unnamed_staff_two_sharps_from_the_others_is_in_b_flat_and_doubted():
    score = score_of((ensemble("b-", "f#", "b-"), lambda _: []))
    assert [part.transposition for part in score.parts] == [(0, 0), (-1, -2), (0, 0)]
    assert score.doubts[0].details[0].runners_up[0].label == "sounds as written"


def test_a_small_snare_drum_is_no_piccolo():
    (part,) = score_of((TUNE, named("Caisse claire piccolo"))).parts
    assert (part.program, part.transposition) == (None, (0, 0))


def recounted(*numbers):
    """Of systems with two rests of 3 and 4 bars, of which the first may be of 8, and one note."""
    page = read_notation(*engraved(kern("*clefG2 1r | 1r | 1c"))[0])
    (notation,) = page.systems
    one, other, _ = notation.events
    rests = MultiRest(one.x, 0, 3, {3: 0.0, 8: 3.0}), MultiRest(other.x, 0, 4, {4: 0.0})
    systems, lines = [], []
    for index, number in enumerate(numbers):
        staff = replace(notation.system.staves[0], top=100.0 + 200 * index)
        system = replace(notation.system, staves=(staff,))
        systems.append(replace(notation, system=system, multi_rests=rests))
        lines.append(typed({staff.left: str(number)}, staff.top - 20))
    text = PageText(tuple(lines), (), Warp.scaling(1))
    page = with_rests_recounted(replace(page, systems=tuple(systems)), text)
    return [[rest.bars for rest in system.multi_rests] for system in page.systems]


def test_printed_bar_numbers_settle_the_count_of_a_rest():
    assert recounted(10, 23, 31) == [[8, 4], [3, 4], [3, 4]]


def test_a_misread_bar_number_changes_no_rest():
    assert recounted(10, 23, 26) == [[3, 4]] * 3
