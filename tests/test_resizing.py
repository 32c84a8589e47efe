import numpy as np
import pytest
from PIL import Image

from converter.geometry.resizing import resized


@pytest.mark.parametrize("zoom", [0.21, 0.7, 1.6])
def test_bands_leave_no_trace(zoom):
    gray = np.random.default_rng(0).integers(0, 256, (701, 1903), np.uint8)
    method = Image.Resampling.BICUBIC if zoom > 1 else Image.Resampling.HAMMING
    size = round(1903 * zoom), round(701 * zoom)
    whole = Image.fromarray(gray).resize(size, method, reducing_gap=1.0)
    assert np.array_equal(resized(gray, zoom, roughly=True), whole)
