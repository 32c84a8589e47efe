import pytest

from converter.drawing.annotations.figures import parse_figure, with_lost_marks


@pytest.mark.parametrize(
    ("text", "value", "unit", "sign"),
    [
        ("12,5", 12.5, None, ""),
        ("12 250", 12250, None, ""),
        (".750 REF", 0.75, None, ""),
        ("= 1.875 BSC", 1.875, None, ""),
        ("70 ±0.1", 70, None, ""),
        ("(40)", 40, None, ""),
        ("1.24⁵", 1.245, None, ""),
        ("25 cm", 25, "cm", ""),
        ('1 3/8"', 1.375, "in", ""),
        ("12'-6½\"", 150.5, "in", ""),
        ("4x ⌀8 H7", 8, None, "diameter"),
        (".136 DIA", 0.136, None, "diameter"),
        ("R10", 10, None, "radius"),
        ("30°", 30, None, "angle"),
    ],
)
def test_a_figure_gives_its_value_unit_and_sign(text, value, unit, sign):
    figure = parse_figure(text)
    assert (figure.value, figure.unit, figure.sign) == (pytest.approx(value), unit, sign)


@pytest.mark.parametrize("text", ["2 PLACES", "11.93 m²", "SCALE 4/1", "007", "0", "10k", ""])
def test_other_labels_with_numbers_are_no_figures(text):
    assert parse_figure(text) is None


def test_only_marks_are_restored_and_never_digits():
    assert with_lost_marks("405") == ["40⁵", ".405", "4.05", "40.5"]
    assert with_lost_marks("1.20") == []
