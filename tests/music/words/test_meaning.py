"""What words mean for a score, once they are read: they are typed here onto engraved pages."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from converter.geometry.boxes import Box
from converter.music.solving import correct
from converter.music.words.glyphs import Glyph
from converter.music.words.rows import Row, Run, find_rows
from converter.music.words.segnos import with_segnos_settled
from converter.music.words.strips import Strip
from converter.music.words.text_layer import layer_reading, layer_words
from converter.page.artwork import Artwork, Word
from exporters.model.jumps import form_signs
from exporters.model.score import Direction
from exporters.musicxml import musicxml_bytes
from tests.music.words.typed_pages import LETTER_WIDTH, phrase, score_of, typed
from tests.support.scores import engraved, kern

TUNE = kern("*clefG2 1c | 1d | 1e | 1f").replace("==", "=5")


def named(*names):
    def lines(system):
        for name, staff in zip(names, system.staves, strict=True):
            yield phrase(name, staff.left - 30 - LETTER_WIDTH * len(name), staff.middle + 8)

    return lines


def ensemble(*keys):
    return kern(*(f"*clefG2 *k[{key}] 1g" for key in reversed(keys)))


def details(score):
    return [each for doubt in score.doubts for each in doubt.details]


def test_a_staff_goes_to_the_part_that_its_abbreviation_names():
    full = ensemble("", "", "")
    score = score_of((full, named("Flute", "Oboe", "Violin")), (ensemble(""), named("Vln.")))
    assert [bool(part.measures[1].chords[0].notes) for part in score.parts] == [False, False, True]
    assert not score.doubts


def test_a_staff_without_a_name_raises_a_doubt_that_moves_it():
    score = score_of(
        (ensemble("", "", ""), named("Flute", "Oboe", "Violin")), (ensemble(""), lambda _: [])
    )
    (doubt,) = details(score)
    moved = correct(score, [doubt.runners_up[0].correction])
    assert [bool(part.measures[1].chords[0].notes) for part in moved.parts] == [False, True, False]
    assert not moved.doubts


@pytest.mark.parametrize(
    ("keys", "transpositions"),
    [
        (("b-", "f#", "f#c#"), [(0, 0), (-1, -2), (-5, -9)]),
        (("b-", "b-e-a-d-", "f#c#"), [(0, 0), (-2, -3), (-5, -9)]),
        (("b-", "b-", "b-"), [(0, 0)] * 3),
    ],
    ids=["in B flat", "in A", "concert pitch"],
)
def test_keys_tell_how_the_parts_transpose(keys, transpositions):
    score = score_of((ensemble(*keys), named("Flute", "Clarinet", "Alto Sax")))
    assert [part.transposition for part in score.parts] == transpositions


@pytest.mark.parametrize(
    ("heading", "name", "transposition"),
    [("Clarinet 2 in A", "Clarinet 2 in A", (-2, -3)), ("Clarinet Polka", "", (0, 0))],
)
def test_a_name_at_the_top_left_names_the_part(heading, name, transposition):
    (part,) = score_of((TUNE, lambda s: [phrase(heading, s.left, s.top - 60)])).parts
    assert (part.name, part.transposition) == (name, transposition)


def numbered(*numbers):
    def page(number):
        return TUNE, lambda s: [typed({s.left: str(number)}, s.top - 20)] if number else []

    return score_of(*map(page, numbers))


def test_printed_bar_numbers_set_the_first_and_check_the_count():
    assert [bar.number for bar in numbered(41, 45).bars] == list(range(41, 49))
    assert not numbered(None, 5, 9).doubts
    assert not numbered(None, 5, 77, 13).doubts  # misread
    assert [doubt.bar for doubt in numbered(None, 5, 10, 14).doubts] == [4]


@pytest.mark.parametrize(
    ("names", "roots"),
    [
        ("Em H7 B Fis", [("E", 0), ("B", 0), ("B", -1), ("F", 1)]),
        ("Do Lam Sib Sol7", [("C", 0), ("A", 0), ("B", -1), ("G", 0)]),
        ("C Do7 B Asus4", [("C", 0), ("D", 0), ("B", 0), ("A", 0)]),
    ],
)
def test_chord_names_of_other_countries(names, roots):
    assert [each.root for each in harmonies(with_chords(names))] == roots


def with_chords(names):
    def lines(system):
        lefts = (right - 45 for _, right in system.bars(0))
        line = typed(dict(zip(lefts, names.split(), strict=True)), system.top - 20)
        return [replace(line, tokens=tuple(replace(t, is_chord=True) for t in line.tokens))]

    return score_of((TUNE, lines))


def harmonies(score):
    return [each for measure in score.parts[0].measures for each in measure.harmonies]


def test_no_chord():
    score = with_chords("C N.C. F G7")
    assert [each.kind for each in harmonies(score)] == ["major", "none", "major", "dominant"]
    assert b'<kind text="N.C.">none</kind>' in musicxml_bytes(score)


def test_a_footnote_is_no_title_and_a_rate_without_its_note_is_kept_in_doubt():
    def lines(system):
        middle = (system.left + system.right) / 2
        tempo = typed({system.left: "Andante", system.left + 110: "60"}, system.top - 20)
        return [phrase("* Not too slow", middle - 60, system.top - 70), tempo]

    score = score_of((TUNE, lines))
    assert not score.title and b'<sound tempo="60"/>' in musicxml_bytes(score)
    halves = correct(score, [details(score)[0].runners_up[0].correction])
    assert b'<sound tempo="120"/>' in musicxml_bytes(halves) and not halves.doubts


def test_a_text_layer_gives_a_row_its_words_only_if_it_covers_them_all():
    ((layout, _),) = engraved(TUNE)
    boxes = Box(10, 10, 50, 26), Box(90, 10, 130, 26)
    row = Row(tuple(Run((Glyph(box, is_text=True),), box) for box in boxes))
    strip = Strip(np.zeros((48, 140), np.uint8), np.arange(140.0), (), 0, 1)
    words = [
        Word(text, box, complex(box.left, 26), complex(box.right, 26), 16)
        for text, box in zip(("Gloria", "B\ue260"), boxes, strict=True)
    ]

    def reading(words):
        return layer_reading(layer_words(Artwork(words=tuple(words)), layout.page.warp), row, strip)

    assert reading(words).text == "Gloria B♭"
    assert reading(words[:1]) is None


def test_a_second_segno_at_the_last_double_bar_is_a_jump():
    score = score_of((kern("*clefG2 1c | 1d | 2e 2f"), lambda _: []))
    (part,), measures = score.parts, list(score.parts[0].measures)
    for bar, onset in (1, 0), (2, 3):
        measures[bar] = replace(measures[bar], directions=(Direction("segno", Fraction(onset)),))
    score = with_segnos_settled(replace(score, parts=(replace(part, measures=tuple(measures)),)))
    assert form_signs(score, range(3)) == {"segno": [1], "dalsegno": [2]}


def test_headings_side_by_side_are_rows_of_their_own():
    def word(left, baseline, height):
        boxes = (
            Box(left + 12 * n, baseline - height, left + 12 * n + 10, baseline) for n in range(5)
        )
        return [Glyph(box, is_text=True) for box in boxes]

    rows = find_rows(word(0, 58, 16) + word(400, 60, 26), first_staff=100)
    assert [(row.baseline, row.height) for row in rows] == [(58, 16), (60, 26)]
