import subprocess
import sys

import numpy as np
import pytest
from ezdxf import bbox
from PIL import Image

import exporters
from tests.support.command import unscan
from tests.support.convert import audited
from tests.support.pictures import drawn_from_svg, overlap

pytestmark = pytest.mark.usefixtures("folder")


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_drawing_alone_becomes_dxf_and_the_last_lines_say_what_was_found():
    status, said = unscan("convert", "plate.png")
    assert status == 0
    assert "4 lines, 1 circle" in said
    assert "Real size 40.0 x 20.0 mm" in said
    assert len(audited("plate.dxf").modelspace().query("CIRCLE")) == 1


def test_the_svg_lies_on_the_scan(plate):
    unscan("convert", "plate.png", "-o", "plate.json")
    drawn = drawn_from_svg(exporters.read("plate.json"), 300)
    assert overlap(drawn < 128, np.asarray(plate) < 128, reach=1) > 0.995


def test_a_default_name_is_kept_unless_forced(folder):
    (folder / "plate.dxf").write_text("my edits")
    status, said = unscan("convert", "plate.png")
    assert (status, (folder / "plate.dxf").read_text()) == (2, "my edits")
    assert "--force" in said
    assert unscan("convert", "plate.png", "--force").status == 0
    assert len(audited("plate.dxf").modelspace())


@pytest.mark.parametrize(
    ("options", "width"),
    [("--scale 1:50", 2000), ("--width 4in", 101.6), ("--units in", 40 / 25.4), ("--dpi 600", 20)],
)
def test_size_options(options, width):
    assert unscan("convert", "plate.png", *options.split()).status == 0
    assert bbox.extents(audited("plate.dxf").modelspace()).size.x == pytest.approx(width, rel=2e-3)


def test_an_assumed_resolution_is_said(plate):
    Image.fromarray(np.asarray(plate)).save("bare.png")
    assert "300 dpi is assumed" in unscan("convert", "bare.png", "-o", "a.svg").said
    assert "assumed" not in unscan("convert", "plate.png", "-o", "a.svg").said


def test_a_saved_result_gives_the_same_bytes_as_the_scan(folder):
    unscan("convert", "plate.png", "-o", "plate.json", "-o", "direct.svg")
    assert unscan("convert", "plate.json", "-o", "later.svg").status == 0
    assert (folder / "later.svg").read_bytes() == (folder / "direct.svg").read_bytes()


@pytest.mark.parametrize(("option", "width"), [("--scale=1:3", 120), ("--width=1m", 1000)])
def test_a_saved_result_can_be_given_another_size(option, width):
    unscan("convert", "plate.png", "--scale", "1:7", "-o", "plate.json")
    assert unscan("convert", "plate.json", option).status == 0
    assert bbox.extents(audited("plate.dxf").modelspace()).size.x == pytest.approx(width, rel=2e-3)


def test_a_bad_page_costs_only_that_page(plate, folder):
    blank = Image.new("L", plate.size, 255)
    plate.save("book.tif", save_all=True, append_images=[blank, plate], dpi=(300, 300))
    status, said = unscan("convert", "book.tif", "--as", "drawing")
    assert (status, names(folder)) == (5, ["book-1.dxf", "book-3.dxf", "book.tif", "plate.png"])
    assert "page 2" in said


def test_clean_writes_black_ink_at_the_scans_own_size(plate):
    assert unscan("clean", "plate.png", "-o", "ink.png").status == 0
    assert unscan("clean", "plate.png", "-o", "thin.png", "--skeleton").status == 0
    ink, thin = (~np.asarray(Image.open(name)) for name in ("ink.png", "thin.png"))
    assert ink.shape == plate.size[::-1]
    assert overlap(ink, np.asarray(plate) < 128, reach=1) == 1
    assert 0 < 3 * thin.sum() < ink.sum()


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("convert plate.png -o a.docx", "names no known format"),
        ("convert plate.png -o a.dxf -o a.musicxml", "cannot hold a drawing"),
        ("convert plate.png -o a.dxf -o ./a.dxf", "written twice"),
        ("convert plate.png -o nowhere/a.dxf", "does not exist"),
        ("convert plate.png --pages 2", "no page 2"),
        ("convert plate.png --scale 1:50 --width 3m", "only one"),
        ("convert plate.png --scale 50", "Write 1:50"),
        ("convert plate.png --dpi 2", "must lie between"),
        ("convert plate.png --as music --scale 1:2", "is for drawings"),
        ("convert plate.png --colour", "No such option"),
        ("clean plate.png -o plate.png", "never overwritten"),
    ],
)
def test_wrong_usage_is_one_line_and_status_2(command, cause, folder):
    status, said = unscan(*command.split())
    assert (status, said.count("\n"), names(folder)) == (2, 1, ["plate.png"])
    assert cause in said


def test_help_imports_nothing_heavy():
    script = "import sys; from converter.cli import main; main(['--help']); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "convert" in loaded
    heavy = {"numpy", "numba", "PIL", "ezdxf", "lxml", "onnxruntime", "exporters.model.drawing"}
    assert not heavy & set(loaded)
