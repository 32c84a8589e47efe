"""What users of the library, and of the wheel, count on."""

import math
import tomllib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fnmatch import fnmatch

import pytest
from PIL import Image

import converter
import exporters
from exporters.model.drawing import Entity
from exporters.model.shapes import Circle, Polyline
from tests.support.encodings import ENCODINGS
from tests.support.readers import ROOT, SAMPLES, V1
from tools.synth.sheet import Sheet


@pytest.fixture
def two_bars():
    return Image.open(SAMPLES / "minuet.jpg").convert("L").crop((60, 220, 905, 600))


def test_threads_give_the_bytes_that_one_caller_gets(tmp_path):
    sheet = Sheet(50, 30).rectangle((5, 5), (45, 25)).circle((15, 15), 6).text("M12", (28, 13))
    scans = [sheet.save(tmp_path / name) for name in ("scan.png", "scan.pdf", "scan.tif")] * 2

    def convert(index):
        exporters.write(converter.read_drawing(scans[index]), tmp_path / f"{index}.dxf")
        return (tmp_path / f"{index}.dxf").read_bytes()

    alone = [convert(index) for index in range(3)]
    with ThreadPoolExecutor(len(scans)) as threads:
        assert list(threads.map(convert, range(len(scans)))) == alone * 2


@pytest.mark.filterwarnings("ignore::exporters.FormatWarning")
def test_threads_give_the_same_files_of_a_score(two_bars, tmp_path):
    def convert(index):
        score = converter.read_score(two_bars)
        paths = [tmp_path / f"{index}.{suffix}" for suffix in ("mxl", "mid", "brf", "html")]
        for path in paths:
            exporters.write(score, path)
        return [path.read_bytes() for path in paths]

    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(convert, range(3))) == [convert(3)] * 3


@pytest.mark.parametrize("name", ["1-bit.png", "cmyk.jpg", "exif.jpg", "fax.tif", "ccitt.pdf"])
def test_an_encoding_that_loses_detail_still_gives_the_same_drawing(name, plate, tmp_path):
    ENCODINGS[name](plate, tmp_path / name, 300)
    found = {
        type(each.shape): each.shape for each in converter.read_drawing(tmp_path / name).entities
    }
    assert set(found) == {Circle, Polyline}
    assert (*found[Circle].centre, found[Circle].radius) == pytest.approx((25, 15, 6), abs=0.1)
    assert found[Polyline].closed and len(found[Polyline].pieces) == 4


@pytest.mark.parametrize("name", ["cmyk.jpg", "exif.jpg", "fax.tif", "ccitt.pdf"])
def test_an_encoding_that_loses_detail_still_gives_the_same_score(name, two_bars, tmp_path):
    ENCODINGS[name](two_bars, tmp_path / name, 300)
    (piano,) = converter.read_score(tmp_path / name, text=False).parts
    melody = [chord for bar in piano.measures for chord in bar.chords if chord.voice == 1]
    assert "".join(note.pitch.step for chord in melody for note in chord.notes) == "DGABCDGG"
    assert [2 * chord.value.quarters for chord in melody] == [2, 1, 1, 1, 1, 2, 2, 2]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"scale": 0}, "above 0"),
        ({"scale": "1:50"}, "a number"),
        ({"tolerance_mm": math.nan}, "above 0"),
        ({"units": "cm"}, "'mm' or 'in'"),
        ({"thinning": "zhang"}, "'perrotti' or 'pavlidis'"),
        ({"scale": 2, "width_mm": 80}, "only one"),
        ({"text": False, "upright": True}, "need the lettering"),
        ({"page": 2}, "no page 2"),
    ],
)
def test_a_wrong_keyword_is_a_usage_error(options, cause, plate):
    with pytest.raises(exporters.UsageError, match=cause):
        converter.read_drawing(plate, **options)


def test_a_score_needs_a_page(tmp_path):
    with pytest.raises(exporters.UsageError, match="no page"):
        converter.read_score(tmp_path.glob("*.png"))


def test_a_document_that_was_built_wrongly_is_explained(tmp_path):
    drawing = exporters.Drawing((9, 9), (Entity(Polyline(())),))
    with pytest.raises(exporters.UsageError, match=r"entities\[0\]: a polyline needs a piece"):
        exporters.write(drawing, tmp_path / "out.svg")


@pytest.mark.parametrize("suffix", [".dxf", ".svg", ".gks", ".cgm", ".json"])
def test_a_number_that_is_none_reaches_no_file(tmp_path, suffix):
    drawing = exporters.Drawing((9, 9), (Entity(Polyline.through((0, 0), (1, float("nan")))),))
    with pytest.raises(exporters.UsageError, match="holds the number nan"):
        exporters.write(drawing, tmp_path / f"out{suffix}")
    assert not list(tmp_path.iterdir())


def test_a_voice_that_overruns_its_bar_makes_no_corrupt_file(tmp_path):
    score = exporters.read(V1 / "score.json")
    bars = tuple(replace(bar, length=bar.length / 2) for bar in score.bars)
    with pytest.raises(exporters.UsageError, match="runs past its end"):
        exporters.write(replace(score, bars=bars), tmp_path / "out.musicxml")


def test_every_model_and_asset_is_declared_for_the_wheel():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    declared = [
        f"{package.replace('.', '/')}/{pattern}"
        for package, patterns in settings["tool"]["setuptools"]["package-data"].items()
        for pattern in patterns
    ]
    files = [path for top in ("converter", "exporters") for path in (ROOT / top).rglob("*.*")]
    assets = [path for path in files if path.suffix != ".py" and path.parent.name != "__pycache__"]
    names = [path.relative_to(ROOT).as_posix() for path in assets]
    assert "converter/music/symbols.onnx" in names
    assert [name for name in names if not any(fnmatch(name, each) for each in declared)] == []
