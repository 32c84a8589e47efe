"""Damage that a decoder passes over is said, and a whole file is never accused."""

import io
import struct
import sys
import zlib

import numpy as np
import pytest
from PIL import Image

from converter.page.load import load_page
from exporters import InputError, InputWarning
from tests.support.pdfs import image, pdf
from tools.synth.sheet import Sheet

pytestmark = pytest.mark.filterwarnings("error::exporters.InputWarning")
needs_libtiff = pytest.mark.skipif(sys.platform == "win32", reason="Pillow hides its libtiff there")


@pytest.fixture(scope="module")
def scan():
    return Sheet(40, 30).hatch((3, 3), (25, 27)).circle((32, 15), 6).scanned(300).convert("L")


def saved(picture, kind, **settings):
    file = io.BytesIO()
    picture.save(file, kind, **settings)
    return file.getvalue()


def spoilt(data):
    middle = len(data) // 2
    return data[:middle] + bytes(400) + data[middle + 400 :]


def fax(scan):
    return saved(scan.point(lambda level: 255 * (level > 128), "1"), "TIFF", compression="group4")


def in_pdf(picture, data, coding):
    placed = "40 0 0 30 0 0 cm /I Do"
    return pdf(placed, (40, 30), "/XObject<</I 5 0 R>>", objects=[image(picture, data, coding)])


def fax_pdf(scan, spoil):
    tiff = Image.open(io.BytesIO(data := fax(scan)))
    (start,), (length,) = tiff.tag_v2[273], tiff.tag_v2[279]
    coding = f"/Filter/CCITTFaxDecode/DecodeParms<</K -1/Columns {scan.width}/BlackIs1 true>>"
    return in_pdf(tiff, spoil(data[start : start + length]), coding)


FILES = {
    "jpeg": lambda scan, spoil: spoil(saved(scan, "JPEG")),
    "progressive jpeg": lambda scan, spoil: spoil(saved(scan, "JPEG", progressive=True)),
    "jpeg in pdf": lambda scan, spoil: in_pdf(
        scan, spoil(saved(scan, "JPEG")), "/Filter/DCTDecode"
    ),
    "deflate in pdf": lambda scan, spoil: in_pdf(
        scan, spoil(zlib.compress(scan.tobytes())), "/Filter/FlateDecode"
    ),
    "g4": lambda scan, spoil: spoil(fax(scan)),
    "g4 in pdf": fax_pdf,
}


@pytest.mark.parametrize(
    "kind", [pytest.param(kind, marks=[needs_libtiff] * ("g4" in kind)) for kind in FILES]
)
def test_damage_is_named_and_a_whole_file_is_not(kind, scan, tmp_path, capfd):
    (tmp_path / "whole").write_bytes(FILES[kind](scan, bytes))
    (tmp_path / "spoilt").write_bytes(FILES[kind](scan, spoilt))
    assert not load_page(tmp_path / "whole").damaged
    with pytest.warns(InputWarning, match="spoilt page 1 is partly damaged"):
        load_page(tmp_path / "spoilt")
    assert not capfd.readouterr().err


def test_padding_after_a_jpegs_pixels_is_no_damage(scan, tmp_path):
    (tmp_path / "scan.jpg").write_bytes(saved(scan, "JPEG")[:-2] + bytes(500) + b"\xff\xd9")
    assert not load_page(tmp_path / "scan.jpg").damaged


def png(width, height, data, interlaced=False):
    header = struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, interlaced)
    chunks = b"IHDR" + header, b"IDAT" + zlib.compress(data), b"IEND"
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(each) - 4) + each + struct.pack(">I", zlib.crc32(each))
        for each in chunks
    )


@pytest.mark.parametrize("side", [100, 30_000])
def test_a_png_that_lacks_rows_is_refused_before_it_is_decoded(side, tmp_path, monkeypatch):
    (tmp_path / "short.png").write_bytes(png(side, side, bytes(99 * 101)))
    monkeypatch.setattr("PIL.ImageFile.ImageFile.load", lambda self: pytest.fail("decoded"))
    with pytest.raises(InputError, match=r"short\.png is damaged.*rows are missing"):
        load_page(tmp_path / "short.png")


def test_an_interlaced_png_is_counted_by_its_passes(tmp_path):
    rows = [1, 1, 2, 1, 1, 3]  # the pixels in each row of each pass over 3 by 3
    data = b"".join(b"\0" + b"\x09" * pixels for pixels in rows)
    (tmp_path / "scan.png").write_bytes(png(3, 3, data, interlaced=True))
    assert np.all(load_page(tmp_path / "scan.png").gray == 9)


def test_a_tiny_jpeg_that_claims_a_huge_page_is_refused(scan, tmp_path):
    stated = struct.pack(">HH", scan.height, scan.width)
    claim = saved(scan, "JPEG").replace(stated, struct.pack(">HH", 30_000, 30_000), 1)
    (tmp_path / "huge.jpg").write_bytes(claim)
    with pytest.raises(InputError, match="most of its pixels are missing"):
        load_page(tmp_path / "huge.jpg")


def test_a_scan_in_a_pdf_with_larger_units_has_its_true_size(scan, tmp_path):
    whole = in_pdf(scan, saved(scan, "JPEG"), "/Filter/DCTDecode")
    (tmp_path / "large.pdf").write_bytes(whole.replace(b"/Contents", b"/UserUnit 2/Contents"))
    page = load_page(tmp_path / "large.pdf")
    assert page.gray.shape[1] / page.pixels_per_mm == pytest.approx(80, abs=0.1)
