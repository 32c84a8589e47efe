import numpy as np
import pytest
from PIL import Image, ImageDraw

from converter.strokes.tracking import LineModel, track_segments

MODEL = LineModel(max_thickness=8, min_length=40, max_gap=12, max_covered=60)


def drawn(*lines, width=3, discs=()):
    image = Image.new("1", (500, 500))
    pen = ImageDraw.Draw(image)
    for line in lines:
        pen.line([(point.real, point.imag) for point in line], fill=1, width=width)
    for centre, radius in discs:
        pen.circle((centre.real, centre.imag), radius, fill=1)
    return np.array(image)


def ends(segment):
    return [segment.points[0], segment.points[-1]]


@pytest.mark.parametrize("degrees", [0, 3, 30, 44, 45, 46, 60, 90, 135, 170])
def test_a_line_at_any_angle_is_found_once(degrees):
    reach = 200 * np.exp(1j * np.radians(degrees))
    (segment,) = track_segments(drawn([250 + 250j - reach, 250 + 250j + reach], width=4), MODEL)
    assert segment.length == pytest.approx(400, abs=6)
    assert segment.thickness == pytest.approx(4, abs=1)
    assert np.abs(((segment.points - (250 + 250j)) / reach).imag).max() * 200 < 2


def test_dashes_make_one_segment_that_knows_its_gaps():
    dashes = [[x + 100j, x + 21 + 100j] for x in range(20, 440, 30)]
    (segment,) = track_segments(drawn(*dashes), MODEL)
    assert ends(segment) == pytest.approx([20 + 100j, 431 + 100j])
    assert segment.share_inked == pytest.approx(22 / 30, abs=0.02)


def test_a_gap_over_the_limit_parts_two_lines():
    ink = drawn([20 + 50j, 200 + 50j], [220 + 50j, 400 + 50j])
    assert [round(segment.length) for segment in track_segments(ink, MODEL)] == [180, 180]


def test_lines_that_cross_at_a_shallow_angle_keep_their_own_ways():
    lines = [20 + 80j, 480 + 130j], [20 + 130j, 480 + 80j]
    found = track_segments(drawn(*lines), MODEL)
    assert [ends(segment) for segment in found] == [pytest.approx(line, abs=2) for line in lines]


def test_a_line_runs_on_under_a_blot_close_to_its_start():
    (segment,) = track_segments(drawn([20 + 99j, 400 + 99j], discs=[(50 + 105j, 24)]), MODEL)
    assert ends(segment) == pytest.approx([20 + 99j, 400 + 99j])
    assert segment.covered[15:45].all()
    assert np.abs(segment.points.imag - 99).max() <= 1


def test_a_curve_is_followed_across_a_straight_line():
    xs = np.arange(50, 451, 5)
    arch = xs + 1j * (100 + ((xs - 250) / 200) ** 2 * 60)
    supple = LineModel(max_thickness=8, min_length=40, max_gap=4, max_covered=40, bend=0.01)
    found = track_segments(drawn(arch, [20 + 130j, 480 + 130j]), supple, "horizontal")
    assert len(found) == 2
    assert ends(found[1]) == pytest.approx([arch[0], arch[-1]], abs=3)


def test_thickness_tells_beams_from_lines():
    ink = drawn([20 + 100j, 480 + 100j], width=2) | drawn([100 + 60j, 300 + 150j], width=10)
    beams = LineModel(min_thickness=6, max_thickness=16, min_length=40, max_gap=0, max_covered=30)
    (beam,) = track_segments(ink, beams, "horizontal")
    assert beam.thickness == pytest.approx(10, abs=1)


@pytest.mark.parametrize("shape", [(0, 0), (1, 1), (1, 9), (60, 60)])
def test_blank_and_solid_masks_hold_no_lines(shape):
    assert track_segments(np.zeros(shape, bool), MODEL) == []
    assert track_segments(np.ones(shape, bool), MODEL) == []


def test_dust_makes_no_lines():
    assert track_segments(np.random.default_rng(0).random((500, 500)) < 0.02, MODEL) == []
