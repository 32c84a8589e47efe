"""Each kind of shape comes back as itself, on every kind of paper."""

import math

import numpy as np
import pytest
from PIL import Image

from converter import read_drawing
from exporters.model.outline import flatten
from exporters.model.shapes import Arc, Circle, Ellipse, Fill, Line, Polyline, Spline
from tools.synth.sheet import CHAIN, HIDDEN, Sheet

every_wear = pytest.mark.parametrize("wear", ["clean", "office", "aged", "blueprint"])


def read(sheet, wear="clean", **options):
    return read_drawing(sheet.scanned(wear=wear), text=False, **options).entities


def shapes(entities, kind):
    return [entity.shape for entity in entities if isinstance(entity.shape, kind)]


def the(entities, kind):
    (shape,) = shapes(entities, kind)
    return shape


def lines(entities):
    pieces = [piece for polyline in shapes(entities, Polyline) for piece in polyline.pieces]
    return shapes(entities, Line) + [piece for piece in pieces if isinstance(piece, Line)]


def length(line):
    return math.dist(line.start, line.end)


def farthest(curve, truth):
    """How far any point of a curve lies from another."""
    points, corners = (np.array(flatten(each, 0.001)) @ [1, 1j] for each in (curve, truth))
    steps = np.diff(corners)
    shares = ((points[:, None] - corners[:-1]) / steps).real.clip(0, 1)
    return np.abs(points[:, None] - corners[:-1] - shares * steps).min(axis=1).max()


@every_wear
def test_a_circle_with_centre_lines_is_one_circle_and_two_chain_lines(wear):
    entities = read(Sheet(70, 70).circle((35, 35), 20).centre_lines((35, 35), 26), wear)
    circle = the(entities, Circle)
    assert (*circle.centre, circle.radius) == pytest.approx((35, 35, 20), abs=0.05)
    chains = [entity for entity in entities if entity.dashes]
    assert [length(chain.shape) for chain in chains] == pytest.approx([52, 52], abs=0.5)
    assert {chain.layer for chain in chains} == {"CENTRE"}


@every_wear
def test_fillets_are_tangent_arcs_in_a_closed_outline(wear):
    outline = the(read(Sheet(70, 50).rectangle((10, 10), (60, 40), radius=5), wear), Polyline)
    arcs = [piece for piece in outline.pieces if isinstance(piece, Arc)]
    assert outline.closed and len(outline.pieces) == 8
    assert [arc.radius for arc in arcs] == pytest.approx([5] * 4, abs=0.15)
    assert [abs(arc.sweep) for arc in arcs] == pytest.approx([math.pi / 2] * 4, abs=0.03)


@every_wear
def test_an_ellipse(wear):
    ellipse = the(read(Sheet(70, 60).ellipse((35, 30), 25, 12, angle=30), wear), Ellipse)
    assert ellipse.closed
    assert farthest(ellipse, Ellipse((35, 30), (25 * math.sqrt(3) / 2, 12.5), 12 / 25)) < 0.08


def test_an_ellipse_stays_whole_where_lines_cross_it():
    sheet = Sheet(70, 60).ellipse((35, 30), 25, 12).line((5, 30), (65, 30)).line((30, 5), (30, 55))
    entities = read(sheet)
    assert the(entities, Ellipse).ratio == pytest.approx(12 / 25, abs=0.005)
    assert len(entities) == 3


@every_wear
def test_a_free_curve_is_a_spline(wear):
    sheet = Sheet(70, 40).spline(
        *((5 + x, 20 + (4 + x / 8) * math.cos(x / 6)) for x in range(0, 58, 3))
    )
    spline, truth = the(read(sheet, wear), Spline), sheet.drawing.entities[0].shape
    assert max(farthest(spline, truth), farthest(truth, spline)) < 0.25


@every_wear
def test_a_wall_is_a_fill_with_its_room_as_a_hole(wear):
    sheet = Sheet(70, 60).pen(0.25).hatch((20, 20), (50, 40), 4)
    for left, bottom, right, top in (
        (10, 10, 60, 13),
        (10, 47, 60, 50),
        (10, 10, 13, 50),
        (57, 10, 60, 50),
    ):
        sheet.fill((left, bottom), (right, bottom), (right, top), (left, top))
    outer, inner = the(read(sheet, wear), Fill).outlines
    assert len(outer.pieces) == len(inner.pieces) == 4
    assert farthest(outer, Sheet().rectangle((10, 10), (60, 50)).drawing.entities[0].shape) < 0.15
    assert farthest(inner, Sheet().rectangle((13, 13), (57, 47)).drawing.entities[0].shape) < 0.15


def test_arrowheads_are_triangles_on_a_whole_line():
    sheet = Sheet(60, 30).pen(0.25).line((10, 15), (50, 15))
    sheet.line((10, 5), (10, 20)).line((50, 5), (50, 20))
    entities = read(sheet.arrowhead((50, 15), 0, 3.5).arrowhead((10, 15), 180, 3.5))
    assert [len(fill.outlines[0].pieces) for fill in shapes(entities, Fill)] == [3, 3]
    assert sorted(map(length, lines(entities))) == pytest.approx([15, 15, 40], abs=0.15)


def test_a_junction_dot_is_a_disc_and_a_plain_crossing_is_not():
    sheet = Sheet(60, 30).line((5, 15), (55, 15)).line((20, 5), (20, 25)).line((40, 5), (40, 25))
    entities = read(sheet.disc((20, 15), 0.7))
    (disc,) = the(entities, Fill).outlines
    assert (*disc.centre, disc.radius) == pytest.approx((20, 15, 0.7), abs=0.1)
    assert len(lines(entities)) == 3


@pytest.mark.parametrize("wear", ["clean", "aged"])
def test_line_weights_are_measured(wear):
    sheet, weights = Sheet(60, 50), [0.25, 0.35, 0.5, 0.7]
    for row, weight in enumerate(weights):
        sheet.pen(weight).line((5, 10 + 10 * row), (55, 10 + 10 * row))
    drawn = [entity for entity in read(sheet, wear) if isinstance(entity.shape, Line)]
    assert sorted(entity.width for entity in drawn) == pytest.approx(weights, abs=0.05)


def test_a_thin_line_that_continues_a_heavy_one_is_a_line_of_its_own():
    sheet = Sheet(70, 40).pen(0.7).rectangle((10, 10), (40, 30)).pen(0.25).line((40, 30), (65, 30))
    entities = read(sheet)
    assert the(entities, Polyline).closed
    assert length(the(entities, Line)) == pytest.approx(25, abs=0.2)


@every_wear
@pytest.mark.parametrize("dashes", [HIDDEN, CHAIN])
def test_a_dashed_circle_is_one_circle_with_its_pattern(wear, dashes):
    radius = 10 * sum(dashes) / math.tau
    entities = read(Sheet(50, 50).pen(0.35, dashes).circle((25, 25), radius), wear)
    (dashed,) = (entity for entity in entities if entity.dashes)
    assert dashed.shape.radius == pytest.approx(radius, abs=0.05)
    assert sum(dashed.dashes) == pytest.approx(sum(dashes), rel=0.05)


def test_dimension_lines_in_a_row_are_not_a_dashed_line():
    sheet = Sheet(170, 20).pen(0.25)
    for left in range(5, 160, 40):
        sheet.line((left, 10), (left + 38, 10))
    assert [entity.dashes for entity in read(sheet)] == [()] * 4


def test_lines_stay_whole_through_a_grid_of_crossings():
    sheet = Sheet(50, 50).hatch((5, 5), (45, 45), 4)
    for place in (15, 25, 35):
        sheet.line((2, place), (48, place))
    assert len(lines(read(sheet))) == len(sheet.drawing.entities)


@pytest.mark.parametrize("skew", [-3, 0.4])
def test_a_skewed_sheet_is_straightened_about_its_centre(skew):
    scan = Sheet(80, 60).rectangle((10, 10), (70, 50)).scanned(skew=skew)
    level, as_scanned = (read_drawing(scan, text=False, straighten=turn) for turn in (True, False))
    corners = sorted(
        (round(x), round(y), x, y) for x, y in (s.start for s in lines(level.entities))
    )
    assert np.array(corners)[:, 2:] == pytest.approx(
        np.array([(10, 10), (10, 50), (70, 10), (70, 50)]), abs=0.05
    )
    longest = max(lines(as_scanned.entities), key=length)
    slope = (longest.end[1] - longest.start[1]) / (longest.end[0] - longest.start[0])
    assert math.degrees(math.atan(slope)) == pytest.approx(skew, abs=0.02)


def test_a_line_on_warped_paper_is_one_line_within_the_tolerance():
    sheet = Sheet(130, 20).spline((5, 10), (45, 10.15), (85, 9.85), (125, 10))
    assert length(the(read(sheet, tolerance_mm=0.3), Line)) == pytest.approx(120, abs=0.2)
    assert not shapes(read(sheet, tolerance_mm=0.02), Line)


def test_a_sheet_of_many_bands_keeps_its_long_lines_whole():
    sheet = Sheet(40, 150).line((5, 5), (35, 145)).line((20, 5), (20, 145))
    assert sorted(map(length, lines(read(sheet)))) == pytest.approx([140, 143.18], abs=0.1)


def test_a_chain_line_spaced_by_eye_is_one_line():
    sheet, left = Sheet(110, 20), 5
    for dash, gap in (17, 1.6), (1.5, 2.6), (21, 2.4), (1, 1.5), (14, 2.6), (2, 1.7), (20, 0):
        sheet.line((left, 10), (left + dash, 10))
        left += dash + gap
    assert [entity.layer for entity in read(sheet)] == ["CENTRE"]


def test_a_dashed_line_runs_on_under_lettering():
    sheet = Sheet(90, 20).text("ROOM 204", (30, 10), 3).pen(0.25, HIDDEN).line((5, 10), (83.6, 10))
    (dashed,) = (entity for entity in read_drawing(sheet.scanned()).entities if entity.dashes)
    assert length(dashed.shape) == pytest.approx(78.6, abs=0.3)


def test_the_three_plates_of_a_transistor_are_no_dashed_line():
    sheet = Sheet(40, 30)
    for y in (8, 13, 18):
        sheet.line((10, y), (10, y + 3.5)).line((10, y + 1.75), (25, y + 1.75))
    entities = read(sheet)
    assert len(lines(entities)) == 6
    assert not any(entity.dashes for entity in entities)


def test_a_chain_of_dimensions_is_no_dashed_line():
    sheet = Sheet(130, 20).pen(0.25)
    for x in range(5, 125, 30):
        sheet.line((x, 10), (x + 22, 10)).text("0—0", (x + 26, 9.1), 2.5, centred=True)
    entities = read(sheet)
    assert not any(entity.dashes for entity in entities)
    assert sum(abs(length(line) - 22) < 0.5 for line in lines(entities)) == 4


def test_a_black_and_white_scan_that_was_turned_in_grey_keeps_its_lines_whole():
    sheet = Sheet(80, 60)
    for x, y in np.mgrid[5:70:8, 5:55:8].reshape(2, -1).T.tolist():
        sheet.rectangle((x, y), (x + 5, y + 5))
    scan = sheet.scanned(200, "office", skew=1.5).convert("L")
    turned = scan.rotate(-1.5, Image.Resampling.BICUBIC, fillcolor=255)
    before, after = (read_drawing(each, dpi=200, text=False).entities for each in (scan, turned))
    assert len(lines(after)) < 1.1 * len(lines(before))


def test_a_row_of_centre_marks_with_some_holes_is_no_broken_line():
    sheet = Sheet(70, 20).pen(0.3)
    for x in range(8, 64, 5):
        sheet.line((x - 1.8, 10), (x + 1.8, 10)).line((x, 8.5), (x, 11.5))
    entities = read(sheet.circle((8, 10), 1.5).circle((28, 10), 1.5).circle((63, 10), 1.5))
    assert not any(entity.dashes for entity in entities)
    assert sum(isinstance(entity.shape, Line) for entity in entities) == 24


def test_a_row_of_strokes_of_which_half_are_centre_marks_is_no_broken_line():
    sheet = Sheet(70, 20).pen(0.3)
    for number, x in enumerate(range(8, 48, 5)):
        sheet.line((x - 1.8, 10), (x + 1.8, 10))
        if number % 2:
            sheet.line((x, 8.5), (x, 11.5))
    assert [entity.dashes for entity in read(sheet)] == [()] * 12
