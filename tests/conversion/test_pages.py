"""Which pages are read, in which order, and as what."""

import shutil
from pathlib import Path

import ezdxf
import pytest
from PIL import Image

import exporters
from converter.conversion.folders import scans_at
from tests.support.command import unscan
from tests.support.readers import SAMPLES, V1
from tools.synth.sheet import Sheet


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pages").mkdir()


def ring(radius):
    return Sheet(30, 30).circle((15, 15), radius).scanned()


def radii(*names):
    return [round(ezdxf.readfile(name).query("CIRCLE")[0].dxf.radius) for name in names]


def test_a_folder_is_in_natural_order():
    names = ["cover.jpg", "p1.jpg", "P2.png", "p2b.png", "p10.jpg", "vol 2 p9.tif", "vol 10 p1.tif"]
    for name in (*names, ".hidden.png", "notes.txt"):
        Path("pages", name).touch()
    assert [path.name for path in scans_at(Path("pages"))] == names


def test_names_out_of_numeric_order_keep_it_with_a_warning_and_outputs_name_their_sources():
    for number in 3, 4, 10:
        ring(number).save(f"pages/p{number}.png", dpi=(300, 300))
    said = unscan("convert", "pages", "--no-text", "-o", "a.dxf").said
    assert radii("a-1.dxf", "a-2.dxf", "a-3.dxf") == [3, 4, 10] and "comes before" not in said
    assert "Wrote a-3.dxf from p10.png." in said
    said = unscan("convert", *sorted(Path("pages").iterdir()), "--no-text", "-o", "b.dxf").said
    assert radii("b-1.dxf", "b-2.dxf", "b-3.dxf") == [10, 3, 4]
    assert "p10.png comes before p3.png" in said


def test_each_page_of_a_book_is_read_as_what_it_is():
    cover = Sheet(60, 80).rectangle((3, 3), (57, 77)).text("Minuets", (15, 50), 5).scanned()
    blank, music = Image.new("L", (500, 700), 255), Image.open(SAMPLES / "minuet.jpg")
    for number, page in enumerate([cover, blank, ring(9), blank, music, ring(7)], 1):
        page.save(f"pages/{number}.png", dpi=music.info["dpi"] if page is music else (300, 300))
    status, said = unscan("convert", "pages", "--no-text")
    assert status == 0 and "in 16 bars" in said and Path("pages.musicxml").exists()
    assert sorted(path.name for path in Path("pages").glob("*.dxf")) == ["3.dxf", "6.dxf"]
    assert radii("pages/3.dxf", "pages/6.dxf") == [9, 7]


def test_the_long_lines_of_a_drawing_beside_music_are_no_drum_staves():
    for number, name in enumerate(["bearing-plate.jpg", "minuet.jpg"], 1):
        shutil.copy(SAMPLES / name, f"pages/{number}.jpg")
    status, said = unscan("convert", "pages", "--no-text")
    assert status == 0 and "in 16 bars" in said and Path("pages/1.dxf").exists()


def test_an_empty_folder_of_text_models_is_the_only_complaint():
    ran = unscan("convert", SAMPLES / "minuet.jpg", "--text-models", "pages", "-o", "a.musicxml")
    assert ran.status == 2 and "pages holds no" in ran.said and "no music" not in ran.said


@pytest.mark.parametrize(("spelling", "usual"), [("a.xml", "a.musicxml"), ("a.midi", "a.mid")])
def test_other_spellings_of_a_suffix(spelling, usual):
    assert unscan("convert", V1 / "score.json", "-o", spelling).status == 0
    exporters.write(exporters.read(V1 / "score.json"), usual)
    assert Path(spelling).read_bytes() == Path(usual).read_bytes()
