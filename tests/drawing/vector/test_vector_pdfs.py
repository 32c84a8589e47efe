"""A vector PDF gives its own paths and text."""

import math
import zlib

import numpy as np
import pytest

import converter
import exporters
from converter.page.load import load_page
from exporters.model.outline import bounds, flatten
from exporters.model.shapes import Arc, Circle, Ellipse, Fill, Line, Polyline, Spline, Text
from tests.support.convert import audited
from tests.support.pdfs import image, oval, pdf, round_points, stream, through
from tests.support.readers import program, run_offscreen
from tools.synth.sheet import Sheet

SCANNED = {"resources": "/XObject<</I 5 0 R>>"}


def exactly(value):
    return pytest.approx(value, abs=0.002)


@pytest.fixture
def read(tmp_path):
    def read(content, *, options=None, **entries):
        (tmp_path / "page.pdf").write_bytes(pdf(content, **entries))
        drawing = converter.read_drawing(tmp_path / "page.pdf", **options or {})
        exporters.write(drawing, tmp_path / "page.dxf")
        audited(tmp_path / "page.dxf")
        return drawing

    return read


def shapes(drawing):
    return [each.shape for each in drawing.entities]


def scan_of(sheet):
    picture = sheet.scanned(300).convert("L")
    return image(picture, zlib.compress(picture.tobytes()), "/Filter/FlateDecode")


def test_curves_come_back_as_what_they_were(read):
    free = "10 70 m 15 80 30 60 40 72 c S"
    circle, ellipse, spline = shapes(read(f"{oval(25, 30, 12.5)} S {oval(70, 30, 20, 8)} S {free}"))
    assert (*circle.centre, circle.radius) == exactly((25, 30, 12.5))
    assert isinstance(ellipse, Ellipse) and ellipse.ratio == exactly(0.4)
    assert np.ravel(spline.controls) == exactly([10, 70, 15, 80, 30, 60, 40, 72])


def test_loose_pieces_that_touch_are_one_closed_outline(read):
    fillet = "50 10 m 55.523 10 60 14.477 60 20 c S"
    sides = "10 40 m 10 10 l S 60 20 m 60 40 l S 10 10 m 30 10 l S 50 10 m 30 10 l S"
    (outline,) = shapes(read(f"{sides} {fillet} 10 40 m 60 40 l S"))
    (arc,) = (piece for piece in outline.pieces if isinstance(piece, Arc))
    assert outline.closed and len(outline.pieces) == 5
    assert (*arc.centre, arc.radius) == exactly((50, 20, 10))


def test_a_run_of_chords_is_an_arc_and_a_polygon_is_not(read):
    chords = through(round_points(25, 40, 20, range(0, 121, 5)))
    polygon = through(round_points(75, 40, 8, range(0, 360, 30)))
    arc, twelve = shapes(read(f"{chords} S {polygon} h S"))
    assert (arc.radius, abs(arc.sweep)) == exactly((20, math.radians(120)))
    assert [type(piece) for piece in twelve.pieces] == [Line] * 12


def test_pens_keep_their_widths_dashes_and_colours(read):
    drawing = read(
        "0.7 w 10 10 m 90 10 l S 0.18 w [6 1 1 1] 0 d 10 30 m 90 30 l S "
        "[] 0 d 1 0 0 RG 10 50 m 90 50 l S 0.75 G 10 70 m 90 70 l S"
    )
    assert {(e.layer, e.width, e.dashes, e.colour) for e in drawing.entities} == {
        ("LINES", 0.7, (), ""),
        ("CENTRE", 0.18, (6, 1, 1, 1), ""),
        ("RED", 0.18, (), "#ff0000"),
        ("GREY", 0.18, (), "#bfbfbf"),
    }


def test_dashes_printed_one_by_one_are_one_line_and_pads_are_not(read):
    dashes = " ".join(f"{x} 10 m {x + 4} 10 l S" for x in range(10, 70, 6))
    tops = " ".join(f"{x} 40 m {x + 4} 40 l S" for x in range(10, 70, 6))
    rest = " ".join(f"{x} 40 m {x} 30 l {x + 4} 30 l {x + 4} 40 l S" for x in range(10, 70, 6))
    drawing = read(f"{dashes} {tops} {rest} 69.5 5 m 69.5 15 l S", options={"text": False})
    (hidden,) = drawing.layers["DASHED"]
    assert hidden.dashes == (4, 2) and bounds([hidden.shape]) == exactly((10, 10, 69.5, 10))
    assert sum(isinstance(shape, Polyline) and shape.closed for shape in shapes(drawing)) == 10


def test_a_clip_cuts_a_circle_to_an_arc_and_the_sheet_cuts_a_line(read):
    arc, line = shapes(read(f"q 30 0 60 60 re W n {oval(30, 30, 10)} S Q 60 70 m 160 70 l S"))
    assert isinstance(arc, Arc) and bounds([arc]) == exactly((30, 20, 40, 40))
    assert line.end == pytest.approx((100, 70), abs=0.05)


def test_a_white_fill_hides_what_was_painted_before_it(read):
    drawing = read("10 20 m 90 20 l S 1 g 40 10 20 40 re f 10 40 m 90 40 l S")
    spans = sorted(bounds([shape])[::2] for shape in shapes(drawing))
    assert np.ravel(spans) == pytest.approx([10, 40, 10, 90, 60, 90], abs=0.1)


@pytest.mark.parametrize(("rule", "outlines"), [("f*", 2), ("f", 1)])
def test_a_fill_has_a_hole_where_its_rule_leaves_one(rule, outlines, read):
    (fill,) = shapes(read(f"{oval(50, 40, 30)} {oval(50, 40, 10)} {rule}"))
    assert [each.radius for each in fill.outlines] == exactly([30, 10][:outlines])


def test_triangles_make_one_fill_and_a_thin_rectangle_is_a_line(read):
    drawing = read("10 10 m 40 10 l 40 30 l f 10 10 m 40 30 l 10 30 l f 10 50 70 0.4 re f")
    fill, rule = drawing.entities
    assert isinstance(fill.shape, Fill) and len(fill.shape.outlines[0].pieces) == 4
    assert (*bounds([rule.shape]), rule.width) == exactly((10, 50.2, 80, 50.2, 0.4))


def test_layers_keep_their_names_and_stay_switched_off(read):
    drawing = read(
        "/OC /A BDC 10 10 m 90 10 l S EMC /OC /B BDC 10 30 m 90 30 l S EMC /X Do",
        resources="/Properties<</A 5 0 R/B 6 0 R>>/XObject<</X 8 0 R>>",
        catalogue="/OCProperties<</OCGs[5 0 R 6 0 R 7 0 R]/D<</OFF[6 0 R]>>>>",
        objects=[
            *(f"<</Type/OCG/Name({name})>>" for name in ("W\xe4nde", "Grid", "Doors")),
            stream("/Subtype/Form/BBox[0 0 40 9]/Matrix[2 0 0 2 10 50]/OC 7 0 R", "0 5 m 99 5 l S"),
        ],
    )
    assert list(drawing.layers) == ["Wände", "Grid", "Doors"]
    assert drawing.hidden_layers == ("Grid",)
    assert bounds([drawing.layers["Doors"][0].shape]) == exactly((10, 60, 90, 60))


def test_text_is_taken_as_it_stands(read):
    level, turned = shapes(
        read(
            "BT /F 5 Tf 10 20 Td (\xd8 0.3 THRU) Tj ET 0 0 1 rg "
            "BT /F 1 Tf 6.9282 4 -4 6.9282 50 40 Tm [(H) 20 (7)] TJ ET "
            "BT 3 Tr /F 5 Tf 10 60 Td (unseen) Tj ET"
        )
    )
    assert (level.text, turned.text) == ("Ø 0.3 THRU", "H7")
    assert (*level.at, level.angle, *turned.at, turned.angle) == exactly(
        (10, 20, 0, 50, 40, math.pi / 6)
    )
    assert (level.height, turned.height, level.width) == pytest.approx((3.6, 5.76, 27.5), 0.04)


@pytest.mark.parametrize(
    ("entries", "corner"),
    [
        ("/Rotate 90", (20, 90)),
        ("/Rotate 180", (90, 60)),
        ("/Rotate 270", (60, 10)),
        ("/UserUnit 2", (20, 40)),
        ("/CropBox[14.1732 28.3465 200 200]", (5, 10)),
    ],
)
def test_the_page_is_measured_as_a_viewer_shows_it(entries, corner, read):
    (circle,) = shapes(read(f"{oval(10, 20, 3)} S", page=entries))
    assert circle.centre == exactly(corner)


def test_a_reviewers_mark_up_is_part_of_the_page(read):
    note = "/Annots[<</Subtype/Ink/Rect[0 0 200 200]/C[1 0 0]/InkList[[72 72 144 72]]>>]"
    drawing = read("10 10 m 90 10 l S", page=note)
    assert bounds([drawing.layers["RED"][0].shape]) == exactly((25.4, 25.4, 50.8, 25.4))


def test_a_crop_cuts_paths_exactly(read):
    options = {"crop": (300, 0, 600, 945)}  # an inch in, and two wide
    line, label = shapes(
        read("0 9 m 99 9 l S BT /F 5 Tf 30 30 Td (in) Tj 50 0 Td (out) Tj ET", options=options)
    )
    assert bounds([line]) == exactly((0, 9, 50.8, 9))
    assert label.text == "in" and label.at == exactly((4.6, 30))


def test_a_picture_among_paths_goes_through_recognition(read):
    scan = scan_of(Sheet(40, 40).circle((20, 20), 12))
    drawing = read("5 5 m 95 5 l S 40 0 0 40 50 30 cm /I Do", objects=[scan], **SCANNED)
    line, circle = shapes(drawing)
    assert bounds([line]) == exactly((5, 5, 95, 5))
    assert (*circle.centre, circle.radius) == pytest.approx((70, 50, 12), abs=0.1)


def test_a_pattern_is_not_taken_for_a_solid_fill(read):
    tile = "/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 20 20]/XStep 20/YStep 20/Resources<<>>"
    drawing = read(
        "/Pattern cs /P scn 10 10 60 30 re f 0 g 10 50 30 20 re f",
        resources="/Pattern<</P 5 0 R>>",
        objects=[stream(tile, "0 10 m 20 10 l S")],
    )
    assert sum(isinstance(shape, Fill) for shape in shapes(drawing)) == 1
    assert sum(isinstance(shape, Line) for shape in shapes(drawing)) == 5


@pytest.mark.parametrize("order", ["{scan} 3 Tr {text}", "{text} {scan}"])
def test_a_scan_with_hidden_text_is_still_a_scan(order, tmp_path):
    text = "BT /F 5 Tf 10 10 Td (guess) Tj ET " * 30
    content = order.format(scan="q 40 0 0 40 0 0 cm /I Do Q", text=text)
    scan = scan_of(Sheet(40, 40).circle((20, 20), 12))
    (tmp_path / "scan.pdf").write_bytes(pdf(content, (40, 40), objects=[scan], **SCANNED))
    assert load_page(tmp_path / "scan.pdf").artwork is None


def test_trace_reads_the_pixels(read):
    content = "0.3 w 10 20 m 90 20 l S 10 20.1 m 90 20.1 l S"  # which print as one line
    assert len(shapes(read(content))) == 2
    assert len(shapes(read(content, options={"trace": True, "text": False}))) == 1


def test_what_librecad_prints_comes_back(tmp_path):
    sheet = Sheet(120, 90).rectangle((10, 10), (110, 60), 8).circle((35, 35), 11)
    sheet.add(Text("PLATE 25", (30, 70), 5, 35))
    exporters.write(sheet.drawing, tmp_path / "plate.dxf")
    settings = "-m", "-s", "1", "-t", tmp_path, tmp_path / "plate.dxf"
    run_offscreen(program("librecad"), "dxf2pdf", *settings, home=tmp_path)
    drawing = converter.read_drawing(tmp_path / "plate.pdf")
    shown = [e.shape for e in drawing.entities if e.layer not in drawing.hidden_layers]
    by_kind = {type(shape): shape for shape in shown}
    assert len(shown) == 3 and by_kind[Text].text == "PLATE 25"
    assert by_kind[Circle].radius == pytest.approx(11, abs=0.02)
    radii = [piece.radius for piece in by_kind[Polyline].pieces if isinstance(piece, Arc)]
    assert by_kind[Polyline].closed and radii == pytest.approx([8] * 4, abs=0.05)


def test_a_cut_spline_stays_on_its_curve(read):
    curve = "10 10 m 30 90 60 -20 90 60 c S"
    (whole,), (part,) = shapes(read(curve)), shapes(read(f"30 0 40 80 re W n {curve}"))
    assert isinstance(part, Spline) and bounds([part])[::2] == pytest.approx((30, 70), abs=0.01)
    on, along = (np.array(flatten(each, 1e-5)) @ [1, 1j] for each in (whole, part))
    assert np.abs(along[:, None] - on).min(axis=1).max() < 0.1
