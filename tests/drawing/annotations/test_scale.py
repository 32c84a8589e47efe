import re
from dataclasses import replace

import pytest

import converter
import exporters
from converter.drawing.annotations.pipeline import annotate
from converter.drawing.annotations.scale import sheet_scale
from exporters.model.annotations import Dimension
from exporters.model.shapes import Text
from tests.support.command import unscan
from tests.support.drafting import Draft, of_kind, printed

LENGTHS = 120, 96, 72, 48, 36, 24


def stack(*figures, note=""):
    """Dimensions that are LENGTHS long on paper."""
    sheet = Draft(140, 100)
    for row, (figure, length) in enumerate(zip(figures, LENGTHS, strict=False)):
        sheet.dimension((10, 90), (10 + length, 90), 11 * row - 75, figure)
    return sheet.text(note, (10, 3), 2.5) if note else sheet


@pytest.mark.parametrize(
    ("figures", "note", "scale"),
    [
        ("6000 4800 3600", "", 50),
        ("12.00 9.60 7.20 4.80", "", 100),
        ("2.40 1.92 1.44 96 72", "", 20),
        ("600 480 360", "DIMENSIONS IN CM", 50),
        ("600 480 360", "HALL 12.5 m²", 50),
        ("1.181 .945 .709 .472", "", 0.25),
        ("10'-0\" 8'-0\" 6'-0\"", "", 25.4),
        ("3.60 2.88 2.16", 'CUT 2" x 4" x 8"', 0.762),
        ("120 96 72 12 9", "", 1),  # and a detail at 4:1
    ],
)
def test_the_scale_is_found_in_any_unit(figures, note, scale):
    found = sheet_scale(stack(*figures.split(), note=note).annotated())
    assert found.scale == pytest.approx(scale, rel=0.005)


@pytest.mark.parametrize("figures", ["120 96", "120 70 90 15", "120 96 144 96 36 48"])
def test_too_little_agreement_gives_no_scale(figures):
    drawing = stack(*figures.split()).annotated()
    assert len(drawing.annotations) == len(figures.split()) and sheet_scale(drawing) is None


def test_a_figure_takes_a_reading_that_agrees_or_becomes_a_doubt():
    drawing = stack("12.00", "9.60", "720", "4.80", "8.60", "2.90").drawing
    entities = [
        replace(e, runners_up=("8.00", "3.60")) if getattr(e.shape, "text", "") == "8.60" else e
        for e in drawing.entities
    ]
    drawing = annotate(replace(drawing, entities=tuple(entities)))
    figures = [printed(members) for _, members in of_kind(drawing, Dimension)]
    assert figures == ["12.00", "9.60", "7.20", "4.80", "3.60", "2.90"]
    (doubt,) = drawing.doubts
    (label,) = [each.shape for each in drawing.entities if each.id in doubt.entities]
    assert isinstance(label, Text) and label.text == "2.90"


def test_a_reduced_scan_with_no_resolution_comes_out_at_true_size():
    scan = stack("6000", "4800", "3600").scanned(170)
    scan.info.pop("dpi", None)
    drawing = converter.read_drawing(scan, scale="auto")
    assert max(each.measurement for each in drawing.annotations) == pytest.approx(6000, rel=0.003)


def test_the_last_lines_suggest_the_scale_and_auto_applies_it(tmp_path):
    saved, result = tmp_path / "plan.json", tmp_path / "true.json"
    exporters.write(stack("6000", "4800", "3600").annotated(), saved)
    assert (
        "Give --scale auto to apply it" in unscan("convert", saved, "-o", tmp_path / "a.dxf").said
    )
    said = unscan("convert", saved, "--scale", "auto", "-o", result).said
    assert "3 of 3 dimensions, taken to be in millimetres, agree with this scale" in said
    assert exporters.read(result).scale == pytest.approx(50, rel=0.003)


def test_auto_declines_without_dimensions(tmp_path):
    saved, result = tmp_path / "disc.json", tmp_path / "true.json"
    exporters.write(Draft().circle((50, 50), 20).annotated(), saved)
    assert "no dimensions" in unscan("convert", saved, "--scale", "auto", "-o", result).said
    assert exporters.read(result).scale == 1


def test_like_numbers_beside_like_arrows_give_no_scale():
    sheet = Draft(140, 100)
    for row in range(6):
        sheet.dimension((10, 90), (60, 90), 11 * row - 75, f"3820{row}")
    assert sheet_scale(sheet.annotated()) is None


def test_dimensions_whose_lines_have_faded_are_found_by_their_scale():
    sheet = Draft(140, 100)
    for row, length in enumerate(LENGTHS[:5]):
        y = 10 + 17 * row
        sheet.disc((10.8, y), 0.55).disc((11.5, y), 0.55).disc((12.2, y), 0.55)
        for back in (0.55, 1.25, 1.95):
            sheet.disc((10.25 + length - back, y), 0.55)
        sheet.text(str(50 * length), (10.25 + length / 2, y + 1.5), 3, centred=True)
    drawing = converter.read_drawing(sheet.scanned(200))
    assert sheet_scale(drawing).scale == pytest.approx(50, rel=0.02)
    assert len(drawing.annotations) == 5


def test_the_point_of_a_detail_at_ten_times_the_scale_is_not_moved():
    drawing = stack("1.200", ".960", ".720", ".480", ".036").drawing
    entities = [
        replace(e, runners_up=("0.36",)) if getattr(e.shape, "text", "") == ".036" else e
        for e in drawing.entities
    ]
    drawing = annotate(replace(drawing, entities=tuple(entities)))
    assert printed(of_kind(drawing, Dimension)[-1][1]) == ".036"


def test_whole_centimetres_show_that_a_plan_is_in_metres_at_a_usual_scale_in_inches():
    drawing = stack("2.36", "1.89", "1.42", "94", "71", "47").annotated()
    assert sheet_scale(drawing).unit == "m"
    assert printed(of_kind(drawing, Dimension)[-1][1]) == "47"


def test_a_scan_that_is_stretched_one_way_comes_out_true_both_ways(tmp_path):
    sheet = Draft(150, 130)
    for row, length in enumerate((96, 72, 48)):
        sheet.dimension((45, 45), (45 + length, 45), 11 * row - 35, str(50 * length))
        sheet.dimension((45, 45), (45, 45 + 0.75 * length), 35 - 11 * row, str(int(37.5 * length)))
    scan = sheet.scanned(200)
    scan.resize((scan.width, round(1.04 * scan.height))).save(tmp_path / "a.png", dpi=(200, 200))
    said = unscan("convert", tmp_path / "a.png", "--scale", "auto", "-o", tmp_path / "a.json").said
    assert re.search(r"is (3\.[89]|4\.[012])% too tall", said)
    dimensions = of_kind(exporters.read(tmp_path / "a.json"), Dimension)
    shares = [each.measurement / float(printed(own)) for each, own in dimensions]
    assert shares == pytest.approx([1] * 6, abs=0.004)
