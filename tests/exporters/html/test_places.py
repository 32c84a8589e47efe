"""Which places of a drawing are worth a visit."""

import pytest

from exporters.html.places import places_to_check
from exporters.model.drawing import Doubt, Drawing, Entity, Source
from exporters.model.ids import numbered
from exporters.model.scan_frame import ScanFrame
from exporters.model.shapes import Circle, Line
from exporters.pictures import DrawingPictures

A1 = Drawing((841, 594), (), source=Source("a1.png", 1, (8410, 5940), 254))


def with_stray(*boxes):
    return places_to_check(A1, DrawingPictures((), (), (), boxes, ()))


def test_patches_that_one_close_up_shows_are_one_place_and_a_lone_speck_is_none():
    word = [(1000 + 60 * letter, 1000, 40, 50) for letter in range(8)]
    places = with_stray((5000, 3000, 400, 10), *word, (7000, 500, 12, 12))
    assert [place.box for place in places] == [(5000, 3000, 400, 10), (1000, 1000, 460, 50)]
    assert with_stray(*word)[0].id == places[1].id < 0


def test_a_doubt_s_box_holds_the_entities_that_it_names():
    hole = Entity(Circle((100, 100), 20), id=7)
    doubt = Doubt("this may be a letter", (120, 100), entities=(7, 8))
    (place,) = places_to_check(Drawing(A1.size, (hole,), source=A1.source, doubts=(doubt,)), None)
    assert place.entities == (7,)
    assert all(380 < side < 410 for side in place.box[2:])


def test_a_gap_between_long_lines_is_shown_at_the_gap():
    lines = Entity(Line((10, 50), (29.5, 50))), Entity(Line((30, 50.5), (30, 70)))
    doubt = Doubt("two ends nearly meet", (30, 50), entities=(1, 2))
    drawing = numbered(Drawing((400, 300), lines, doubts=(doubt,)))
    ((left, top, width, height),) = (place.box for place in places_to_check(drawing, None))
    middle = ScanFrame.of(drawing).point(doubt.at)
    assert (left + width / 2, top + height / 2) == pytest.approx(middle, abs=1)
