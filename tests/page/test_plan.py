import pytest

from converter.page.planning import PAPER_SIZES, part_scans
from tests.support.command import unscan
from tools.synth.sheet import THIN, Sheet


def planned(capsys, *arguments):
    assert unscan("plan", *arguments).status == 0
    return capsys.readouterr().out


def test_kopiler_s_own_sheet_needs_the_pixels_across_that_he_found(capsys):
    said = planned(capsys, "--sheet", "780x540", "--smallest", "1.5x1mm")
    assert "At least 127 dpi: 3,900 x 2,700 pixels, 1.3 MB in black and white" in said
    assert "Advised 300 dpi" in said


@pytest.mark.parametrize(
    "sheet", ["ansi d", "ANSI-D", "34x22in", '34" \u00d7 22"', "86,36 x 55,88 cm"]
)
def test_a_sheet_is_named_or_measured(sheet, capsys):
    said = planned(capsys, "--sheet", sheet, "--smallest", "3x2", "--scanner", "letter")
    assert "Advised 150 dpi: 5,100 x 3,300 pixels" in said
    assert "12 part scans, 4 x 3" in said


def test_part_scans_cover_the_sheet_with_their_overlap():
    assert part_scans(PAPER_SIZES["A0"], PAPER_SIZES["A3"]) == (5, 3)
    assert part_scans(PAPER_SIZES["A4"], PAPER_SIZES["A4"][::-1]) == (1, 1)
    assert part_scans((185, 100), (100, 100)) == (2, 1)
    assert part_scans((186, 100), (100, 100)) == (3, 1)


@pytest.mark.parametrize(
    ("sheet", "smallest", "cure"),
    [
        ("Z9", "2x1", "A0, A1"),
        ("A0", "2", "two lengths"),
        ("A0", "0x1", "small"),
        ("A4", "1x1m", "larger"),
    ],
)
def test_wrong_sizes_are_explained(sheet, smallest, cure):
    status, said = unscan("plan", "--sheet", sheet, "--smallest", smallest)
    assert status == 2 and cure in said


@pytest.mark.parametrize(("dpi", "warns"), [(100, True), (300, False)])
def test_convert_warns_of_strokes_too_thin_for_the_resolution(dpi, warns, tmp_path):
    sheet = Sheet(60, 40).pen(THIN).rectangle((5, 5), (55, 35)).circle((30, 20), 9)
    sheet.scanned(dpi).save(tmp_path / "part.png", dpi=(dpi, dpi))
    status, said = unscan("convert", tmp_path / "part.png", "--no-text")
    assert status == 0
    assert ("part.png has strokes only" in said and "Scan it again at" in said) == warns
