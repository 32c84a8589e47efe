"""What goes wrong for the users of other converters, read back from the files."""

import math

import numpy as np
import pytest
from lxml import etree
from PIL import Image, ImageDraw

import converter
import exporters
from tests.support.convert import convert_to_dxf
from tools.synth.sheet import HIDDEN, Sheet


def kinds(space):
    return sorted(entity.dxftype() for entity in space)


def test_a_thin_outline_is_one_centre_line(tmp_path):
    (circle,) = convert_to_dxf(Sheet(50, 50).pen(0.5).circle((25, 25), 15).scanned(), tmp_path)
    assert circle.dxf.radius == pytest.approx(15, abs=0.02)


@pytest.mark.parametrize("wear", ["clean", "office", "aged"])
def test_a_square_has_four_straight_sides_and_is_closed(tmp_path, wear):
    scan = Sheet(50, 50).pen(0.5).rectangle((10, 10), (40, 40)).scanned(wear=wear, skew=0.7)
    (square,) = convert_to_dxf(scan, tmp_path).query("LWPOLYLINE")
    assert square.closed and not square.has_arc
    corners = sorted(square.get_points("xy"), key=lambda corner: np.round(corner).tolist())
    expected = [(10, 10), (10, 40), (40, 10), (40, 40)]
    assert np.array(corners) == pytest.approx(np.array(expected), abs=0.06)


def test_transparency_is_paper(tmp_path):
    ink = Sheet(50, 50).circle((25, 25), 15).scanned().convert("L").point(lambda grey: 255 - grey)
    scan = Image.new("RGBA", ink.size, (0, 0, 0, 0))
    scan.putalpha(ink)
    assert kinds(convert_to_dxf(scan, tmp_path, dpi=300)) == ["CIRCLE"]


def test_small_marks_are_kept_and_dust_is_not(tmp_path):
    sheet = Sheet(50, 30).line((5, 10), (45, 10)).dot((20, 11.2)).disc((30, 20), 0.5)
    scan = sheet.line((39.6, 20), (40.4, 20)).line((40, 19.6), (40, 20.4)).scanned()
    for column in range(40, 500, 60):
        ImageDraw.Draw(scan).rectangle((column, 30, column + 1, 31), fill="black")
    drawing = converter.read_drawing(scan, text=False)
    per_mm = 300 / 25.4
    places = {round((each.box[0] + each.box[2] / 2) / per_mm) for each in drawing.entities}
    assert places == {20, 25, 30, 40}
    assert "POINT" in kinds(convert_to_dxf(scan, tmp_path, text=False))


@pytest.mark.parametrize("wear", ["clean", "office"])
def test_a_part_outline_is_a_few_entities_whose_ends_meet_exactly(tmp_path, wear):
    sheet = Sheet(70, 50).filleted((8, 8), (62, 8), (62, 25), (40, 42), (8, 42), radius=4)
    space = convert_to_dxf(sheet.scanned(wear=wear), tmp_path, polylines=False)
    lines, arcs = space.query("LINE"), space.query("ARC")
    assert len(lines) == len(arcs) == 5
    ends = [end for line in lines for end in (line.dxf.start, line.dxf.end)]
    for arc in arcs:
        for point in (arc.start_point, arc.end_point):
            assert min(point.distance(end) for end in ends) < 1e-6


def test_each_stroke_can_be_selected_alone(tmp_path):
    sheet = Sheet(60, 40).line((5, 5), (30, 35)).line((5, 35), (30, 5)).arc((40, 20), 12, -60, 60)
    assert kinds(convert_to_dxf(sheet.scanned(), tmp_path)) == ["ARC", "LINE", "LINE"]


@pytest.mark.parametrize("dpi", [150, 300, 600])
def test_a_feature_of_100_mm_has_its_true_size(tmp_path, dpi):
    scan = Sheet(120, 20).rectangle((10, 5), (110, 15)).scanned(dpi)
    space = convert_to_dxf(scan, tmp_path, polylines=False)
    assert space.doc.header["$INSUNITS"] == 4
    assert max(line.dxf.start.distance(line.dxf.end) for line in space) == pytest.approx(
        100, abs=0.05
    )
    exporters.write(converter.read_drawing(scan), tmp_path / "result.svg")
    svg = etree.parse(tmp_path / "result.svg").getroot()
    assert float(svg.get("width").removesuffix("mm")) == pytest.approx(120, abs=0.1)


@pytest.mark.parametrize(("options", "side"), [({"scale": 50}, 1500), ({"width_mm": 90}, 90)])
def test_a_scale_or_a_known_width_sets_the_size(tmp_path, options, side):
    scan = Sheet(50, 30).rectangle((10, 10), (40, 20)).scanned()
    space = convert_to_dxf(scan, tmp_path, polylines=False, **options)
    longest = max(line.dxf.start.distance(line.dxf.end) for line in space)
    assert longest == pytest.approx(side, rel=0.002)


def test_a_dashed_line_has_its_line_type_defined_in_the_file(tmp_path):
    scan = Sheet(60, 20).pen(0.35, HIDDEN).line((5, 10), (54.2, 10)).scanned()
    space = convert_to_dxf(scan, tmp_path)
    (line,) = space
    tags = space.doc.linetypes.get(line.dxf.linetype).pattern_tags.tags
    dash, gap = (tag.value * line.dxf.ltscale for tag in tags if tag.code == 49)
    assert dash > 0 > gap
    assert dash - gap == pytest.approx(sum(HIDDEN), abs=0.1)


def test_the_file_opens_on_the_whole_sheet(tmp_path):
    document = convert_to_dxf(Sheet(80, 40).circle((60, 20), 10).scanned(), tmp_path).doc
    (view,) = document.viewports.get("*Active")
    assert math.dist(view.dxf.center.vec2, (40, 20)) < 1
    assert 40 <= view.dxf.height < 120


def test_an_option_writes_plain_lines_and_arcs(tmp_path):
    scan = Sheet(50, 40).rectangle((10, 10), (40, 30), radius=4).scanned()
    assert kinds(convert_to_dxf(scan, tmp_path)) == ["LWPOLYLINE"]
    assert kinds(convert_to_dxf(scan, tmp_path, polylines=False)) == ["ARC"] * 4 + ["LINE"] * 4
