import math

import numpy as np
import pytest
import shapely

import converter
import exporters
from exporters.model.annotations import Hatch
from exporters.model.shapes import Arc, Circle
from tests.support.convert import audited
from tests.support.drafting import Draft, of_kind
from tests.support.readers import SAMPLES, drawn_by_librecad
from tools.synth.sheet import THICK, THIN, polar

PLATE = shapely.box(10, 10, 70, 50)
HOLE = shapely.Point(28, 30).buffer(8, 64)


def ruled(sheet, area, angle, offsets):
    sheet.pen(THIN)
    for offset in offsets:
        middle = polar((40, 30), offset, angle + 90)
        line = shapely.LineString([polar(middle, side, angle) for side in (-99, 99)])
        for part in shapely.get_parts(line.intersection(area)):
            if part.length > 0.01:
                sheet.line(*part.coords)
    return sheet


def every(spacing):
    return np.arange(-40.3, 40, spacing)


def section(*angles):
    sheet = Draft(80, 60).pen(THICK).rectangle((10, 10), (70, 50)).circle((28, 30), 8)
    for angle in angles:
        ruled(sheet, PLATE.difference(HOLE), angle, every(2.5))
    return sheet


@pytest.mark.parametrize("angles", [(45,), (120,), (45, 135)])
@pytest.mark.parametrize("traced", [False, True], ids=["exact", "scanned"])
def test_a_section_is_one_hatch_within_its_own_outline_and_hole(angles, traced):
    sheet = section(*angles)
    drawing = converter.read_drawing(sheet.scanned(200)) if traced else sheet.annotated()
    ((hatch, _),) = of_kind(drawing, Hatch)
    measured = sorted((math.degrees(each.angle), each.spacing) for each in hatch.families)
    assert np.array(measured) == pytest.approx(np.array([(a, 2.5) for a in angles]), abs=0.1)
    assert set(hatch.outlines) == {each.shape for each in drawing.entities if not each.annotation}
    assert sum(isinstance(outline, Circle) for outline in hatch.outlines) == 1


def test_a_label_left_clear_is_an_island():
    sheet = (
        Draft(80, 60)
        .pen(THICK)
        .rectangle((10, 10), (70, 50))
        .text("STEEL", (40, 28), 4, centred=True)
    )
    left = sheet.drawing.entities[-1].shape.at[0]
    ruled(sheet, PLATE.difference(shapely.box(left - 1, 27, 81 - left, 33)), 45, every(2))
    ((hatch, _),) = of_kind(sheet.annotated(), Hatch)
    assert len(hatch.outlines) == 2


def test_a_boundary_that_is_part_of_a_circle_stays_an_arc():
    sheet = Draft(80, 60).pen(THICK).circle((40, 30), 25).line((10, 30), (70, 30))
    half = shapely.Point(40, 30).buffer(25, 64).intersection(shapely.box(0, 30, 80, 60))
    ((hatch, _),) = of_kind(ruled(sheet, half, 45, every(2)).annotated(), Hatch)
    arcs = [piece for piece in hatch.outlines[0].pieces if isinstance(piece, Arc)]
    assert sum(abs(arc.sweep) for arc in arcs) == pytest.approx(math.pi, abs=0.02)
    assert [arc.radius for arc in arcs] == pytest.approx([25] * len(arcs), abs=0.05)


@pytest.mark.parametrize(
    ("angle", "offsets"),
    [(45, 1.12 ** np.arange(20, 36) - 35), (0, np.arange(-15, 16, 5))],
    ids=["graded shading", "a table's rows"],
)
def test_other_parallel_lines_stay_strokes(angle, offsets):
    sheet = ruled(Draft(80, 60).pen(THICK).rectangle((10, 10), (70, 50)), PLATE, angle, offsets)
    assert sheet.annotated().entities == sheet.drawing.entities


def test_librecad_fills_the_section_and_leaves_the_hole(tmp_path):
    exporters.write(converter.read_drawing(section(45).scanned(200)), tmp_path / "section.dxf")
    space = audited(tmp_path / "section.dxf").modelspace()
    assert sorted(each.dxftype() for each in space) == ["CIRCLE", "HATCH", "LWPOLYLINE"]
    ink = drawn_by_librecad(tmp_path / "section.dxf") < 200
    rows, columns = np.nonzero(ink)
    per_mm = np.ptp(columns) / 60

    def share_at(x):
        row, column, reach = rows.mean(), columns.min() + (x - 10) * per_mm, 4 * per_mm
        return ink[
            int(row - reach) : int(row + reach), int(column - reach) : int(column + reach)
        ].mean()

    assert share_at(28) == 0 and 0.01 < share_at(55) < 0.3


def dial(sheet):
    sheet.circle((40, -60), 100)
    for degrees in np.arange(75, 105, 1.2):
        sheet.line(polar((40, -60), 100, degrees), polar((40, -60), 94, degrees))


def cupboards(sheet):
    for left in range(10, 70, 6):
        sheet.rectangle((left, 20), (left + 6, 26))
        sheet.line((left, 20), (left + 6, 26)).line((left, 26), (left + 6, 20))


def crossed_wires(sheet):
    for left in range(4, 72, 8):
        sheet.polyline((left, 10), (left, 20), (left + 7, 23), (left + 7, 33))


@pytest.mark.parametrize("draw", [dial, cupboards, crossed_wires])
def test_evenly_spaced_lines_that_fill_no_outline_are_no_hatch(draw):
    sheet = Draft(80, 45).pen(THIN)
    draw(sheet)
    assert not converter.read_drawing(sheet.scanned(200), text=False).annotations


def test_both_halves_of_the_sample_section_are_hatched():
    assert len(of_kind(converter.read_drawing(SAMPLES / "bearing-plate.jpg"), Hatch)) == 2


@pytest.mark.parametrize("draw", [Draft.polygon, Draft.fill], ids=["slot", "solid"])
def test_a_hatch_keeps_out_of_what_is_narrower_than_its_spacing(draw):
    slot = shapely.box(20, 29, 60, 31)
    sheet = Draft(80, 60).pen(THICK).rectangle((10, 10), (70, 50))
    draw(sheet, *slot.exterior.coords[:-1])
    drawing = converter.read_drawing(ruled(sheet, PLATE - slot, 45, every(3)).scanned(200))
    ((_, members),) = of_kind(drawing, Hatch)
    strokes = shapely.MultiLineString([(each.shape.start, each.shape.end) for each in members])
    assert not strokes.intersects(slot.buffer(-0.5))
