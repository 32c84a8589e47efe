import math

import numpy as np
import pytest
from PIL import Image

from converter import read_drawing
from converter.drawing.ink import network
from converter.drawing.ink.classify import classify_ink
from converter.drawing.lettering.rows import choose_rows
from converter.page.load import load_page
from converter.runtime import parallel
from exporters.model.shapes import Circle, Dot, Fill, Line
from tests.support.convert import convert_to_dxf
from tools.synth.sheet import Sheet

PER_MM = 300 / 25.4


def window(sheet, left, bottom, right, top):
    rows = slice(*(round((sheet.size[1] - y) * PER_MM) for y in (top, bottom)))
    return rows, slice(round(left * PER_MM), round(right * PER_MM))


def gray_of(sheet):
    return np.array(sheet.scanned().convert("L"), float)


def scan_of(gray):
    image = Image.fromarray(gray.clip(0, 255).astype(np.uint8))
    image.info["dpi"] = 300, 300
    return image


def figure():
    return Sheet(90, 70).rectangle((12, 12), (78, 58)).circle((33, 36), 11).line((55, 22), (68, 49))


def test_a_row_of_holes_is_line_work_and_the_number_beside_it_is_lettering():
    sheet = Sheet(90, 50).rectangle((5, 5), (85, 25)).text("10080 TYP", (20, 34))
    for x in range(15, 80, 7):
        sheet.circle((x, 15), 1.6)
    layers = classify_ink(sheet.page(wear="office"))
    holes, number = window(sheet, 8, 8, 82, 22), window(sheet, 15, 30, 60, 42)
    assert layers.lettering[holes].sum() < 0.03 * layers.line_work[holes].sum()
    assert layers.line_work[number].sum() < 0.03 * layers.lettering[number].sum()


@pytest.mark.parametrize("angle", [0, 90, 35, -50])
def test_a_row_is_found_with_its_height_and_slope(angle):
    sheet = Sheet(70, 70).rectangle((3, 3), (67, 67)).text("SECTION 24", (35, 35), 3.5, angle, True)
    (row,) = (each.row for each in choose_rows(classify_ink(sheet.page()), None)[0])
    slope = row.heading * np.exp(1j * math.radians(angle))
    assert abs(slope.imag) < 0.03
    assert row.height == pytest.approx(3.5 * PER_MM, rel=0.2)
    assert abs(row.end - row.start) == pytest.approx(
        sheet.drawing.entities[-1].shape.width * PER_MM, rel=0.1
    )


def test_tight_rows_of_limits_stay_apart():
    sheet = (
        Sheet(50, 40).rectangle((3, 3), (47, 37)).text("2.875", (15, 21)).text("2.870", (15, 16.6))
    )
    assert len(classify_ink(sheet.page()).rows) == 2


def test_arrowheads_and_hatching_are_marked():
    sheet = Sheet(90, 60).rectangle((10, 10), (50, 35)).pen(0.25).hatch((10, 10), (50, 35))
    sheet.line((10, 37), (10, 49)).line((50, 37), (50, 49)).line((10, 47), (50, 47))
    layers = classify_ink(sheet.arrowhead((10, 47), 180).arrowhead((50, 47), 0).page())
    assert layers.hatch[window(sheet, 13, 13, 47, 32)].mean() > 0.9
    assert not layers.hatch[window(sheet, 55, 5, 85, 55)].any()
    assert layers.arrowheads[window(sheet, 11.5, 46.9, 12.8, 47.1)].all()
    assert not layers.arrowheads[window(sheet, 16, 40, 44, 54)].any()


def test_a_tint_is_one_pale_fill_and_the_line_over_it_stays():
    sheet = Sheet(90, 70).rectangle((20, 15), (60, 50)).line((5, 30), (85, 36))
    gray, area = gray_of(sheet), window(sheet, 20, 15, 60, 50)
    gray[area] *= np.random.default_rng(1).normal(0.68, 0.07, gray[area].shape)
    tint, *strokes = read_drawing(scan_of(gray), text=False).entities
    assert (type(tint.shape), tint.layer, tint.colour) == (Fill, "TINTS", "#d9d9d9")
    corners = np.array([piece.start for piece in tint.shape.outlines[0].pieces])
    assert [*corners.min(0), *corners.max(0)] == pytest.approx([20, 15, 60, 50], abs=1.2)
    assert len(strokes) == 2


def test_a_stain_is_no_tint():
    gray = gray_of(figure())
    y, x = np.indices(gray.shape)
    gray *= 1 - 0.3 * np.exp(-((x - 600) ** 2 + (y - 400) ** 2) / 150**2)
    assert {each.layer for each in read_drawing(scan_of(gray), text=False).entities} == {"LINES"}


@pytest.mark.parametrize("squared", [True, False])
def test_ruling_goes_to_a_layer_that_is_off(squared, tmp_path):
    paper = Sheet(90, 70).pen(0.18)
    for y in np.arange(3.5, 70, 5 if squared else 8):
        paper.line((0, y), (90, y))
    for x in np.arange(4.5, 90 * squared, 5):
        paper.line((x, 0), (x, 70))
    gray = gray_of(figure()) * (0.72 + 0.28 * gray_of(paper) / 250)
    space = convert_to_dxf(scan_of(gray), tmp_path, text=False)
    assert space.doc.layers.get("RULING").is_off()
    assert len(space.query('LINE[layer=="RULING"]')) == len(paper.drawing.entities)
    assert sorted(e.dxftype() for e in space.query('*[layer!="RULING"]')) == [
        "CIRCLE",
        "LINE",
        "LWPOLYLINE",
    ]


def test_pale_lines_that_keep_no_step_are_no_ruling():
    pale = Sheet(90, 70).pen(0.18)
    for y in (4, 7, 17, 21, 44, 52, 65):
        pale.line((2, y), (88, y))
    gray = gray_of(figure()) * (0.65 + 0.35 * gray_of(pale) / 250)
    assert not classify_ink(load_page(scan_of(gray))).ruling.any()


def test_dots_on_a_clean_page_stay():
    sheet, places = (
        Sheet(70, 40).rectangle((5, 5), (65, 35)),
        [(15, 20), (28, 14), (41, 25), (55, 18)],
    )
    for place, radius in zip(places, (0.27, 0.35, 0.5, 0.9), strict=True):
        sheet.disc(place, radius)
    shapes = [each.shape for each in read_drawing(sheet.scanned(), text=False).entities]
    assert sum(isinstance(shape, Dot | Fill) for shape in shapes) == len(places) == len(shapes) - 1


def test_soft_pencil_gives_whole_shapes():
    random, ink = np.random.default_rng(4), 1 - gray_of(figure()) / 250
    pressure = 0.62 + 0.2 * np.sin(np.arange(ink.shape[1]) / 70)
    gray = 245 * (1 - ink * (pressure + random.normal(0, 0.25, ink.shape)).clip(0, 1))
    shapes = [each.shape for each in read_drawing(scan_of(gray), text=False).entities]
    assert len(shapes) == 3
    assert {Circle, Line} < set(map(type, shapes))


def test_tiles_leave_no_seam_and_threads_no_trace(monkeypatch):
    page = figure().text("PLATE 12", (40, 62)).page(wear="aged")
    whole = classify_ink(page)
    monkeypatch.setattr(network, "TILE_PIXELS", 192)
    results = []
    for threads in (1, 3):
        monkeypatch.setattr(parallel, "thread_count", lambda count=threads: count)
        results.append(classify_ink(page))
    assert np.array_equal(results[0].line_work, results[1].line_work)
    assert results[0].rows == results[1].rows
    assert len(results[0].rows) == len(whole.rows) == 1
    assert (results[0].line_work[:] != whole.line_work[:]).sum() < 0.01 * whole.line_work[:].sum()
