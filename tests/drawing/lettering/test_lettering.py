import math
from dataclasses import replace
from functools import cache

import pytest

import converter
from converter.text import Letter, Reading, read_lines
from exporters.model.shapes import Circle, Line, Text
from tests.support.command import unscan
from tools.synth.sheet import HIDDEN, THIN, Sheet

LABELS = {  # text: place, height, degrees
    "Küche": ((5, 62), 3.5, 0),
    "Ø20": ((30, 62), 3.5, 0),
    "±0.1": ((48, 62), 3.5, 0),
    "45°": ((68, 62), 3.5, 0),
    "10µF": ((5, 52), 2.5, 0),
    "47k\N{GREEK CAPITAL LETTER OMEGA}": ((22, 52), 2.5, 0),
    "Note 38": ((40, 52), 1.5, 0),
    "7": ((62, 52), 2.5, 0),
    "R125": ((86, 40), 3.0, 90),
    "BRACE": ((6, 30), 3.0, 32),
    "SHAFT": ((36, 42), 3.0, -50),
    "2450": ((20, 15.15), 3.0, 0),  # stands on a line
    "BEARING": ((50, 18), 3.0, 0),  # is crossed by one
}
TOUCHED = Line((5, 15), (45, 15)), Line((61.3, 8), (61.3, 32))


@cache
def sheet():
    drawn = Sheet(95, 72).pen(THIN)
    for text, (at, height, degrees) in LABELS.items():
        drawn.text(text, at, height, degrees)
    for line in TOUCHED:
        drawn.add(line)
    return drawn


@cache
def result():
    return converter.read_drawing(sheet().scanned())


def shapes(drawing, kind):
    return [entity.shape for entity in drawing.entities if isinstance(entity.shape, kind)]


def texts(drawing):
    return {text.text: text for text in shapes(drawing, Text)}


@pytest.mark.parametrize("wanted", LABELS)
def test_lettering_becomes_text_with_its_place_size_and_angle(wanted):
    drawn, found = texts(sheet().drawing)[wanted], texts(result())[wanted]
    assert math.dist(found.at, drawn.at) < 0.2 * drawn.height + 0.1
    assert found.height == pytest.approx(drawn.height, rel=0.12)
    assert found.width == pytest.approx(drawn.width, abs=0.35 * drawn.height)
    assert found.angle == pytest.approx(drawn.angle, abs=math.radians(2))


def test_its_strokes_leave_and_the_lines_that_it_touched_stay_whole():
    left = shapes(result(), object)
    assert len(left) == len(LABELS) + len(TOUCHED)
    for drawn in TOUCHED:
        ends = pytest.approx([*drawn.start, *drawn.end], abs=0.25)
        assert any([*min(e), *max(e)] == ends for e in _ends(shapes(result(), Line)))


def _ends(lines):
    return [[tuple(round(v, 1) for v in end) for end in (each.start, each.end)] for each in lines]


@pytest.mark.parametrize("wear", ["clean", "office"])
def test_holes_hatching_dashes_and_corners_never_become_letters(wear):
    drawn = Sheet(90, 50).pen(THIN).text("PLATE", (5, 43), 3)
    for index in range(5):
        drawn.circle((8 + 4.5 * index, 35), 1.5)
    drawn.hatch((40, 33), (60, 36), 1.5).rectangle((66, 30), (85, 40)).hatch((66, 30), (85, 40), 2)
    drawn.rectangle((6, 20), (8, 23.5), radius=0.99).line((15, 22), (18, 22))
    drawn.line((16.5, 20.5), (16.5, 23.5)).pen(THIN, HIDDEN).rectangle((30, 5), (80, 24))
    found = converter.read_drawing(drawn.scanned(wear=wear))
    assert list(texts(found)) == ["PLATE"]
    assert len(shapes(found, Circle)) == 5


def test_a_row_of_loops_is_no_number_but_a_number_may_hold_as_many_zeros():
    drawn = Sheet(50, 24).text("000000", (5, 15), 3).text("1000000", (5, 5), 3)
    assert list(texts(converter.read_drawing(drawn.scanned()))) == ["1000000"]


def test_a_dashed_line_that_runs_up_to_a_number_is_no_minus_sign():
    drawn = Sheet(60, 16).text("3068", (32, 6), 3).pen(THIN, (2.5, 1)).line((4.3, 7.4), (31.3, 7.4))
    found = converter.read_drawing(drawn.scanned())
    assert list(texts(found)) == ["3068"]
    (line,) = shapes(found, Line)
    assert math.dist(line.start, line.end) == pytest.approx(27, abs=0.4)


def test_cyrillic_is_read_and_names_of_parts_stay_latin():
    words = ["Примечание", "ОБЩИЙ ВИД", "СЕКТОР", "C12"]  # noqa: RUF001
    drawn = Sheet(50, 44)
    for row, text in enumerate(words):
        drawn.text(text, (5, 36 - 10 * row))
    assert list(texts(converter.read_drawing(drawn.scanned()))) == words


def test_a_note_is_one_paragraph_of_one_height_and_figures_stay_apart():
    note = ["Remove all burrs", "before plating and", "store in dry air"]
    drawn = Sheet(70, 28).text("12.50", (52, 20), 3).text("12.48", (52, 15), 3)
    for row, line in enumerate(note):
        drawn.text(line, (5, 20 - 5 * row), 3 + 0.1 * row)
    found = converter.read_drawing(drawn.scanned())
    assert [each.shape.text for each in found.entities if each.paragraph == 1] == note
    assert sorted(each.shape.text for each in found.entities if not each.paragraph) == [
        "12.48",
        "12.50",
    ]
    assert len({text.height for text in shapes(found, Text)}) == 1


def misread(monkeypatch, *chances):
    """The recognisers give the first digit these chances."""

    def read(*arguments, **options):
        (reading,) = read_lines(*arguments, **options)
        first = Letter(*chances[0], reading.letters[0].x, chances[1:])
        return [Reading((first, *reading.letters[1:]))]

    monkeypatch.setattr("converter.drawing.lettering.stage.read_lines", read)
    return converter.read_drawing(Sheet(30, 12).text("5280", (4, 4)).scanned())


def test_an_uncertain_label_is_a_doubt_that_names_it_and_offers_the_other_reading(monkeypatch):
    found = misread(monkeypatch, ("9", 0.6), ("5", 0.4))
    (label,), (doubt,) = found.entities, found.doubts
    assert (label.shape.text, doubt.entities, doubt.runners_up[0]) == ("9280", (label.id,), "5280")


def test_an_unlikely_label_stays_as_strokes_that_a_doubt_names(monkeypatch):
    found = misread(monkeypatch, ("9", 0.2), ("5", 0.15))
    (doubt,) = (doubt for doubt in found.doubts if doubt.runners_up)
    assert set(found.layers) == {"LETTERING"} and len(found.entities) >= 4
    assert set(doubt.entities) == {entity.id for entity in found.entities}
    assert doubt.runners_up[:2] == ("9280", "5280")


def test_a_sheet_in_cyrillic_is_not_turned_by_its_few_upright_ones():
    drawn = Sheet(110, 62).text("Bearing", (104, 50), 3, -90).text("Shaft", (104, 22), 3, -90)
    for row, words in enumerate(("Принципиальная", "Примечание", "Обозначение", "Напряжение")):
        drawn.text(words + " цепи", (5, 54 - 8 * row), 3)
    names = [f"R{number}6" for number in range(1, 9)]
    for index, name in enumerate(names):
        drawn.text(name, (5 + 22 * (index % 4), 5 + 8 * (index // 4)), 3)
    found = converter.read_drawing(drawn.scanned(), upright=True)
    assert found.size == pytest.approx((110, 62), abs=0.2)
    assert set(names) <= set(texts(found))


def test_a_column_of_digits_is_not_read_as_one_number():
    drawn = Sheet(30, 32).text("PORT", (12, 26), 3)
    for row, digit in enumerate("0234567"):
        drawn.text(digit, (5, 27 - 3.7 * row), 3)
    assert all(
        len(text) == 1 for text in set(texts(converter.read_drawing(drawn.scanned()))) - {"PORT"}
    )


def test_a_decimal_point_that_the_recogniser_skips_is_taken_from_the_ink(monkeypatch):
    def without_points(*arguments, **options):
        return [
            replace(each, letters=tuple(one for one in each.letters if one.character != "."))
            for each in read_lines(*arguments, **options)
        ]

    monkeypatch.setattr("converter.drawing.lettering.stage.read_lines", without_points)
    found = converter.read_drawing(Sheet(30, 12).text("23.58", (4, 4)).scanned())
    assert list(texts(found)) == ["23.58"]


def test_no_text_leaves_all_as_strokes():
    found = converter.read_drawing(Sheet(30, 12).text("R125", (4, 4)).scanned(), text=False)
    assert len(found.entities) >= 4
    assert not {"TEXT", "LETTERING"} & set(found.layers)


@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_a_sheet_scanned_sideways_is_read_and_can_be_turned_upright(degrees):
    drawn = Sheet(60, 30).text("Ground floor", (5, 20)).text("68", (40, 8)).circle((15, 9), 5)
    scan = drawn.scanned().rotate(degrees, expand=True)
    found = converter.read_drawing(scan, dpi=300, upright=True)
    assert found.size == pytest.approx((60, 30), abs=0.1)
    assert shapes(found, Circle)[0].centre == pytest.approx((15, 9), abs=0.1)
    angles = {name: math.remainder(text.angle, math.tau) for name, text in texts(found).items()}
    assert angles == pytest.approx({"Ground floor": 0, "68": 0}, abs=0.03)


def test_a_folder_without_a_recogniser_is_wrong_usage(tmp_path):
    scan = Sheet(30, 12).text("R125", (4, 4)).save(tmp_path / "scan.png")
    status, said = unscan("convert", scan, "--text-models", tmp_path)
    assert status == 2 and "holds no text recognisers" in said


def test_an_underline_stays_a_line():
    drawn = Sheet(50, 14).text("SECTION A", (5, 7), 3).pen(THIN).line((5, 6.2), (26, 6.2))
    found = converter.read_drawing(drawn.scanned())
    assert list(texts(found)) == ["SECTION A"]
    (line,) = shapes(found, Line)
    assert math.dist(line.start, line.end) == pytest.approx(21, abs=0.4)


def test_a_long_minus_sign_stays_with_its_number():
    drawn = Sheet(40, 14).text("12V", (14, 5), 3).pen(THIN).line((10.5, 6.3), (13.2, 6.3))
    assert list(texts(converter.read_drawing(drawn.scanned()))) == ["-12V"]
