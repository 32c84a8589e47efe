"""Files as scanners and phones write them, against programs that show them."""

import subprocess

import numpy as np
import pytest
from PIL import Image

from converter.page.load import load_page, open_scan
from exporters import InputError
from tests.support.readers import program, shared

PASSWORD = "openpassword"
PAGES_AND_FIRST_SHAPE = {
    "alpha.png": (1, (682, 640)),
    "cmyk.jpg": (1, (682, 640)),
    "fax_204x98.tif": (1, (2386, 1728)),
    "g3_2d_kofax.tif": (1, (3248, 2464)),
    "g4_3pages.tif": (3, (4677, 3307)),
    "g4_orientation6.tif": (1, (88, 590)),
    "gray16_be.tif": (1, (64, 64)),
    "miniswhite_icc.tif": (1, (3508, 2479)),
    "multipage.pdf": (6, (981, 800)),
    "oldjpeg.tif": (1, (2339, 1571)),
    "photo.heic": (1, (4032, 3024)),
    "testcard.jp2": (1, (480, 640)),
    "tiled_oldstyle.tif": (1, (607, 800)),
}


@pytest.mark.parametrize("name", PAGES_AND_FIRST_SHAPE)
def test_a_real_file_has_its_pages_and_its_size(name):
    with open_scan(shared(f"corpus/formats/{name}")) as scan:
        gray = scan.page(1).gray
        assert (scan.page_count, gray.shape) == PAGES_AND_FIRST_SHAPE[name]
    assert (gray.min() == gray.max()) == (name == "fax_204x98.tif")  # that page is blank


@pytest.mark.parametrize("name", ["ccitt", "jbig2", "mrc", "rotate90_skew", "vector", "encrypted"])
def test_a_real_pdf_looks_as_poppler_shows_it(name, tmp_path):
    path = shared(f"corpus/formats/{name}.pdf")
    options = ["-gray", "-singlefile", "-r", "50", "-upw", PASSWORD]
    subprocess.run([program("pdftoppm"), *options, path, tmp_path / "shown"], check=True)
    pictures = (
        Image.open(tmp_path / "shown.pgm"),
        Image.fromarray(load_page(path, password=PASSWORD).gray),
    )
    shown, loaded = (np.ravel(each.resize((40, 50), Image.Resampling.BOX)) for each in pictures)
    assert np.corrcoef(shown, loaded)[0, 1] > 0.9


@pytest.mark.parametrize(
    ("password", "cause"), [(None, "is encrypted"), ("guess", "that password")]
)
def test_an_encrypted_pdf_asks_for_its_password(password, cause):
    with pytest.raises(InputError, match=f"{cause}.*--password"):
        load_page(shared("corpus/formats/encrypted.pdf"), password=password)
