"""One page loads the same, at the same size, however it was saved."""

import numpy as np
import pytest
import tifffile
from PIL import ExifTags, Image

from converter.page import load_image
from converter.page.load import load_page, load_pages
from tests.support.encodings import ENCODINGS, LOSSES, STATE_NO_RESOLUTION, tiff_book, vector_pdf
from tools.synth.sheet import Sheet

DPI = 300


@pytest.fixture(scope="module")
def scan():
    sheet = Sheet(40, 30).pen(0.5).rectangle((3, 3), (25, 20)).circle((32, 22), 5).text("F", (6, 6))
    return sheet.scanned(DPI).point(lambda level: 255 * (level > 128))


def wrong_share(page, scan):
    assert page.gray.shape == (scan.height, scan.width)
    ink = np.asarray(scan) < 128
    return np.count_nonzero((page.gray < 128) != ink) / np.count_nonzero(ink)


@pytest.mark.parametrize("name", ENCODINGS)
def test_every_encoding_loads_as_the_same_page(name, scan, tmp_path):
    ENCODINGS[name](scan, tmp_path / name, DPI)
    page = load_page(tmp_path / name)
    assert wrong_share(page, scan) <= LOSSES.get(name, 0)
    assert page.dpi == pytest.approx(DPI, rel=1e-3)
    assert page.dpi_assumed == (name in STATE_NO_RESOLUTION)
    assert page.gray.flags.c_contiguous and page.gray.flags.writeable


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("suffix", [".png", ".tif", ".jpg"])
def test_every_exif_orientation_is_undone(orientation, suffix, scan, tmp_path):
    pixels = np.asarray(scan)
    upright_to_stored = [pixels, pixels[:, ::-1], pixels[::-1, ::-1], pixels[::-1]]
    upright_to_stored += [pixels.T, np.rot90(pixels), pixels[::-1, ::-1].T, np.rot90(pixels, -1)]
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    path = tmp_path / f"turned{suffix}"
    Image.fromarray(upright_to_stored[orientation - 1]).save(path, exif=exif)
    assert wrong_share(load_page(path), scan) < 0.01


@pytest.mark.parametrize("name", ["SCAN.PNG", "really a png.jpg", "план этажа.tif", "bare"])
def test_the_name_does_not_matter(name, scan, tmp_path):
    scan.save(tmp_path / name, "PNG")
    assert wrong_share(load_page(tmp_path / name), scan) == 0


def test_an_image_that_speaks_of_a_pdf_is_still_an_image(scan, tmp_path):
    scan.save(tmp_path / "scan.tif", description="Exported from %PDF-1.4")
    assert wrong_share(load_page(tmp_path / "scan.tif"), scan) == 0


@pytest.mark.parametrize("stated", [1, 72, 96])
def test_a_meaningless_resolution_is_not_believed(stated, scan, tmp_path):
    scan.save(tmp_path / "scan.tif", dpi=(stated, stated))
    page = load_page(tmp_path / "scan.tif")
    assert (page.dpi, page.dpi_assumed) == (300, True)
    page = load_page(tmp_path / "scan.tif", dpi=150)
    assert (page.dpi, page.dpi_assumed) == (150, False)


def test_arrays_and_pillow_images_load_like_files(scan):
    pixels = np.asarray(scan)
    rgb = np.dstack([pixels] * 3)
    for source in (scan, pixels, rgb, pixels / 255, pixels > 128, pixels.astype("u2") * 257):
        assert wrong_share(load_page(source), scan) == 0


@pytest.mark.parametrize("name", ["book.tif", "book.pdf"])
def test_every_page_of_a_book_is_loaded_in_order(name, tmp_path):
    first, *rest = (Image.new("1", (300 * number, 300), 1) for number in (1, 2, 3))
    first.save(tmp_path / name, save_all=True, append_images=rest, dpi=(DPI, DPI))
    assert [page.gray.shape[1] for page in load_pages(tmp_path / name)] == [300, 600, 900]
    assert [page.number for page in load_pages(tmp_path / name, pages=[3, 1])] == [3, 1]


def test_a_book_of_a_thousand_pages_is_within_the_limit(tmp_path):
    (tmp_path / "book.tif").write_bytes(tiff_book(1000))
    assert load_page(tmp_path / "book.tif", page=1000).gray.tolist() == [[0]]


def test_pages_too_large_to_keep_are_each_found_again(tmp_path, monkeypatch):
    monkeypatch.setattr(load_image, "MAX_KEPT_PIXELS", 0)
    first, *rest = (Image.new("L", (9, 9), level) for level in (10, 20, 30))
    first.save(tmp_path / "book.tif", save_all=True, append_images=rest, compression="tiff_lzw")
    pages = load_pages(tmp_path / "book.tif", pages=[2, 3, 3, 1])
    assert [page.gray[0, 0] for page in pages] == [20, 30, 30, 10]


def test_a_tiff_thumbnail_is_not_a_page(scan, tmp_path):
    with tifffile.TiffWriter(tmp_path / "scan.tif") as file:
        file.write(np.asarray(scan)[::8, ::8], subfiletype=1)
        file.write(np.asarray(scan))
    (page,) = load_pages(tmp_path / "scan.tif")
    assert wrong_share(page, scan) == 0


def test_a_vector_pdf_is_drawn_at_true_size(tmp_path):
    (tmp_path / "vector.pdf").write_bytes(vector_pdf(144, content=b"36 18 72 36 re f"))
    page = load_page(tmp_path / "vector.pdf")
    rows, columns = np.nonzero(page.gray < 128)
    assert (np.ptp(columns) / page.dpi, np.ptp(rows) / page.dpi) == pytest.approx((1, 0.5), 0.01)


def deep(pixels):
    return pixels.astype(np.uint16) * 257


RARE_TIFFS = {
    "planes": (
        lambda p: np.stack([deep(p)] * 3),
        {"photometric": "rgb", "planarconfig": "separate"},
    ),
    "big-endian BigTIFF": (np.asarray, {"bigtiff": True, "byteorder": ">"}),
    "big-endian min-is-white": (
        lambda p: deep(~p),
        {"photometric": "miniswhite", "byteorder": ">"},
    ),
    "grey and alpha": (
        lambda p: np.dstack([deep(0 * p), deep(~p)]),
        {"photometric": "minisblack", "extrasamples": ["unassalpha"], "compression": "zlib"},
    ),
}


@pytest.mark.parametrize("kind", RARE_TIFFS)
def test_a_tiff_that_pillow_cannot_read_loads_like_any_other(kind, scan, tmp_path):
    levels, settings = RARE_TIFFS[kind]
    stored = levels(np.rot90(np.asarray(scan)))
    for _ in range(2):
        turned = {"extratags": [(ExifTags.Base.Orientation, "H", 1, 6)], "append": True}
        tifffile.imwrite(tmp_path / "scan.tif", stored, resolution=(400, 400), **settings, **turned)
    pages = list(load_pages(tmp_path / "scan.tif"))
    assert [(wrong_share(page, scan), page.dpi) for page in pages] == [(0, 400)] * 2


def test_avif_loads(scan, tmp_path):
    scan.save(tmp_path / "scan.avif", quality=95)
    assert wrong_share(load_page(tmp_path / "scan.avif"), scan) < 0.01


@pytest.mark.parametrize("suffix", [".png", ".tif", ".jpg", ".pdf"])
def test_the_finest_resolution_of_a_scanner_is_believed(suffix, scan, tmp_path):
    scan.save(tmp_path / f"scan{suffix}", dpi=(9600, 9600))
    page = load_page(tmp_path / f"scan{suffix}")
    assert (page.dpi, page.dpi_assumed) == (9600, False)
