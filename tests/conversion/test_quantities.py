from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from converter.conversion.quantities import parse_length, parse_pages, parse_scale
from tests.support.strategies import seeded

LENGTHS = {"120": 120, "12,5 cm": 125, "4in": 101.6, "4 Inches": 101.6, '1½"': 38.1}
LENGTHS |= {"3'6\"": 1066.8, "1 200 mm": 1200, "0,125m": 125, " 2.5\xa0M ": 2500}
SCALES = {"1:50": 50, "1/50": 50, "1 : 2,5": 2.5, "2:1": 0.5, "1/4\"=1'": 48, "1:25 000": 25000}


@pytest.mark.parametrize("text", LENGTHS)
def test_lengths_read_as_people_type_them(text):
    assert parse_length(text) == pytest.approx(LENGTHS[text])


@pytest.mark.parametrize("text", SCALES)
def test_scales_read_as_people_type_them(text):
    assert parse_scale(text) == pytest.approx(SCALES[text])


def test_pages_keep_their_order_and_come_once():
    assert parse_pages("7, 1 - 3;2") == [7, 1, 2, 3]


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (parse_length, "1,200mm", "could be 1200 or 1.2"),
        (parse_length, "12px", "units"),
        (parse_length, "-3", "above 0"),
        (parse_scale, "50", "Write 1:50"),
        (parse_scale, "1:0", "too small"),
        (parse_scale, "1:1.000", "could be 1000 or 1"),
        (parse_pages, "3-1", "not a page"),
        (parse_pages, "1-999999999", "not a page"),
    ],
)
def test_what_is_unclear_is_not_guessed(parse, text, cause):
    with pytest.raises(ValueError, match=cause):
        parse(text)


@seeded(100)
@given(st.text("0123456789 .,:/-='\"½minfte", max_size=12) | st.text(max_size=6))
def test_any_text_is_a_positive_quantity_or_refused(text):
    for parse in (parse_length, parse_scale, lambda text: min(parse_pages(text))):
        with suppress(ValueError):
            assert 0 < parse(text) <= 1e9
