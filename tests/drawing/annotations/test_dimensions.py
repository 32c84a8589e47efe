import math
from dataclasses import replace

import numpy as np
import pytest

import converter
import exporters
from converter.drawing.annotations.ink import Ink
from converter.drawing.annotations.pipeline import annotate
from exporters.model.annotations import Dimension, Leader
from exporters.model.shapes import Line, Polyline
from tests.support.convert import audited
from tests.support.drafting import Draft, of_kind, printed
from tests.support.readers import drawn_by_librecad
from tools.synth.sheet import THICK, THIN, polar


def plate(mark="arrow"):
    sheet = Draft(110, 80).pen(THICK).rectangle((25, 30), (95, 70))
    sheet.dimension((25, 30), (55, 30), -9, "30", mark).dimension(
        (55, 30), (95, 30), -9, "40", mark
    )
    return sheet.dimension((25, 30), (95, 30), -19, "70", mark).dimension(
        (25, 30), (25, 70), 12, "40", mark
    )


def lengths(drawing):
    return sorted(
        (printed(own), round(each.measurement)) for each, own in of_kind(drawing, Dimension)
    )


PLATE_LENGTHS = [("30", 30), ("40", 40), ("40", 40), ("70", 70)]


@pytest.mark.parametrize("mark", ["arrow", "open", "tick", "dot"])
@pytest.mark.parametrize("traced", [False, True], ids=["exact", "scanned"])
def test_chained_and_stacked_dimensions_leave_one_closed_outline(mark, traced):
    sheet = plate(mark)
    drawing = converter.read_drawing(sheet.scanned(200)) if traced else sheet.annotated()
    assert lengths(drawing) == PLATE_LENGTHS
    assert {each.terminator for each in drawing.annotations} == {mark.replace("open", "arrow")}
    if traced:
        (outline,) = [each.shape for each in drawing.entities if not each.annotation]
        assert isinstance(outline, Polyline) and outline.closed and len(outline.pieces) == 4


def test_an_outline_drawn_in_one_stroke_with_its_extension_lines_is_cut_and_closed():
    sheet = Draft(100, 70).pen(THIN).polyline((20, 8), (20, 60), (80, 60), (80, 8))
    sheet.line((20, 25), (80, 25)).line((20, 10), (80, 10))
    sheet.arrowhead((20, 10), 180).arrowhead((80, 10), 0).text("60", (50, 11), 3, centred=True)
    drawing = sheet.annotated()
    (outline,) = [each.shape for each in drawing.entities if not each.annotation]
    assert outline.closed
    assert {piece.start for piece in outline.pieces} == {(20, 25), (80, 25), (80, 60), (20, 60)}
    origins = np.array(sorted(drawing.annotations[0].origins))
    assert origins == pytest.approx(np.array([(20, 25), (80, 25)]), abs=0.15)


def test_outside_arrows_and_a_slanting_dimension():
    sheet = Draft().pen(THICK).polygon((20, 20), (80, 20), (80, 40), (40, 70), (32, 70))
    sheet.dimension((32, 70), (40, 70), 12, "8", outside=True).dimension(
        (40, 70), (80, 40), 9, "50"
    )
    drawing = sheet.annotated()
    assert lengths(drawing) == [("50", 50), ("8", 8)]
    assert sorted(each.kind for each in drawing.annotations) == ["aligned", "linear"]


def test_limits_and_a_note_in_a_break_of_the_line_are_one_text():
    sheet = Draft().pen(THIN).line((10, 50), (10, 20)).line((90, 50), (90, 20))
    sheet.line((10, 22), (40, 22)).line((60, 22), (90, 22)).arrowhead((10, 22), 180).arrowhead(
        (90, 22), 0
    )
    for row, y in ("80.1", 22.7), ("79.9", 18.3), ("2 PLACES", 13.9), ("FINISH", 40):
        sheet.text(row, (50, y), 3, centred=True)
    assert lengths(sheet.annotated()) == [("80.1 79.9 2 PLACES", 80)]


def test_radius_diameter_angle_and_leader():
    sheet = Draft(160, 100).pen(THICK).circle((30, 30), 18).arc((30, 70), 15, 0, 120)
    sheet.polyline((150, 20), (90, 20), polar((90, 20), 60, 40)).line((70, 70), (110, 70)).pen(THIN)
    across = [polar((30, 30), side, 20) for side in (-18, 18)]
    sheet.line(*across).arrowhead(across[0], 200).arrowhead(across[1], 20)
    sheet.text("Ø36", polar((30, 30), 1, 110), 3, 20, centred=True)
    on_arc = polar((30, 70), 15, 50)
    sheet.polyline(on_arc, (47, 90.26), (52, 90.26)).arrowhead(on_arc, 230).text("R15", (53, 89), 3)
    sheet.arc((90, 20), 45, 0, 40).arrowhead((135, 20), -88).arrowhead(polar((90, 20), 45, 40), 128)
    sheet.text("40°", (134, 35), 3)
    sheet.polyline((90, 70), (100, 85), (105, 85)).arrowhead((90, 70), 236.3).text(
        "GRIND", (106, 84), 3
    )
    drawing = sheet.annotated()
    found = {
        each.kind: (printed(own), each.measurement) for each, own in of_kind(drawing, Dimension)
    }
    assert found == {
        "diameter": ("Ø36", pytest.approx(36, abs=0.3)),
        "radius": ("R15", pytest.approx(15)),
        "angle": ("40°", pytest.approx(math.radians(40), abs=0.02)),
    }
    ((leader, _),) = of_kind(drawing, Leader)
    assert np.array(leader.points) == pytest.approx(
        np.array([(90, 70), (100, 85), (105, 85)]), abs=0.3
    )
    assert len([each for each in drawing.entities if not each.annotation]) == 5


def test_a_numbered_wire_between_junctions_and_a_flow_arrow_are_no_annotations():
    sheet = Draft().pen(THIN).line((5, 20), (95, 20)).text("12", (50, 21), 3, centred=True)
    for x in 30, 70:
        sheet.line((x, 5), (x, 40)).disc((x, 20), 0.7)
    sheet.rectangle((60, 60), (90, 80)).line((30, 70), (60, 70)).arrowhead((60, 70), 0)
    assert sheet.text("START", (14, 68.5), 3).annotated().annotations == ()


def test_librecad_draws_the_dimensions_of_a_scan(tmp_path):
    exporters.write(converter.read_drawing(plate().scanned(200)), tmp_path / "plate.dxf")
    dimensions = (
        audited(tmp_path / "plate.dxf").modelspace().query("DIMENSION[layer=='DIMENSIONS']")
    )
    assert (
        sorted((each.dxf.text, round(each.get_measurement())) for each in dimensions)
        == PLATE_LENGTHS
    )
    ink = drawn_by_librecad(tmp_path / "plate.dxf") < 200
    width, height = (np.ptp(np.flatnonzero(ink.any(axis=side))) for side in (0, 1))
    level_lines = np.count_nonzero(np.diff(ink.sum(axis=1) > 0.7 * width, prepend=0) == 1)
    assert level_lines == 4 and width / height == pytest.approx(86 / 61, rel=0.06)


def test_a_dimension_line_and_its_tails_are_one_line():
    drawing = Draft(80, 40).dimension((30, 10), (40, 10), 12, "10", outside=True).annotated()
    ((_, members),) = of_kind(drawing, Dimension)
    level = [
        e.shape for e in members if isinstance(e.shape, Line) and e.shape.start[1] == e.shape.end[1]
    ]
    assert level == [Line((23, 22), (47, 22))]


def test_a_chamfer_that_stops_short_of_an_extension_line_still_closes_its_outline():
    sheet = Draft(110, 80).pen(THIN)
    sheet.polyline((74.5, 59.5), (80, 54), (80, 20), (20, 20), (20, 60), (97, 60))
    sheet.line((82, 20), (97, 20)).line((95, 20), (95, 60))
    sheet.arrowhead((95, 20), 270).arrowhead((95, 60), 90).text("40", (94, 40), 3, 90, True)
    drawing = annotate(sheet.drawing, replace(Ink.plotted(sheet.drawing), exact=False))
    (outline,) = [each.shape for each in drawing.entities if not each.annotation]
    assert outline.closed
    assert min(math.dist(piece.start, (74, 60)) for piece in outline.pieces) < 0.01


def test_slender_hollow_triangles_are_arrows():
    sheet = Draft(80, 40).pen(0.18).line((13, 22), (62, 22)).text("35", (37, 23), 3, centred=True)
    for x, way in (20, -1), (55, 1):
        sheet.line((x, 10), (x, 23)).polygon(
            (x, 22), (x + 3.5 * way, 22.35), (x + 3.5 * way, 21.65)
        )
    assert lengths(sheet.annotated()) == [("35", 35)]


def test_one_tick_among_arrows_does_not_make_ticks_of_them_in_librecad(tmp_path):
    sheet = plate().dimension((95, 30), (95, 70), -9, "40", "tick")
    exporters.write(sheet.annotated(), tmp_path / "plate.dxf")
    document = audited(tmp_path / "plate.dxf")
    assert document.dimstyles.get("UNSCAN_TICK").dxf.dimtsz > 0 == document.header["$DIMTSZ"]


def test_a_word_beside_limits_stays_on_their_last_line(tmp_path):
    sheet = Draft(110, 50).dimension((10, 10), (90, 10), 15, "80.20")
    sheet.text("80.10", (50, 30.5), 3, centred=True).text("REF", (58, 28), 3)
    exporters.write(sheet.annotated(), tmp_path / "limits.dxf")
    (dimension,) = audited(tmp_path / "limits.dxf").modelspace().query("DIMENSION")
    assert dimension.dxf.text == r"80.10\P80.20 REF"


def test_a_named_link_between_two_blocks_is_no_dimension():
    sheet = Draft(100, 40).dimension((20, 10), (80, 10), 12, "SUPPLY")
    assert sheet.annotated().annotations == ()
