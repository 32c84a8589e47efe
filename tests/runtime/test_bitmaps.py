import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import ndimage

from converter.page.components import find_components
from converter.runtime.bitmaps import Bitmap
from converter.strokes.tracking import find_runs

MASKS = arrays(bool, array_shapes(min_dims=2, max_dims=2, max_side=26), fill=st.nothing())


@settings(deadline=None)
@given(MASKS, st.data())
def test_a_bitmap_is_indexed_and_combined_as_its_mask_is(mask, data):
    bitmap, other = Bitmap.of(mask), mask[::-1, ::-1]
    edges, steps = st.none() | st.integers(0, 30), st.integers(1, 3)
    window = tuple(data.draw(st.builds(slice, edges, edges, steps)) for _ in range(2))
    assert np.array_equal(bitmap[window], mask[window])
    assert np.array_equal(bitmap[np.nonzero(other)], mask[other])
    assert np.array_equal(bitmap | other, mask | other)
    assert np.array_equal(bitmap & other, mask & other)
    assert np.array_equal(bitmap > other, mask > other)
    assert bitmap.any() == mask.any()


@settings(deadline=None)
@given(MASKS, st.booleans())
def test_components_of_packed_rows_are_those_that_scipy_finds(mask, value):
    labels, count = ndimage.label(mask == value, np.ones((3, 3)) if value else None)
    found = find_components(Bitmap.of(mask), value)
    assert found.areas.tolist() == np.bincount(labels.ravel())[1:].tolist()
    assert np.array_equal(found.bitmap(mask.shape, np.ones(count, bool)), mask == value)


@settings(deadline=None)
@given(MASKS)
def test_runs_down_columns_are_runs_along_the_rows_of_the_transpose(mask):
    for down, along in zip(find_runs(mask), find_runs(mask.T, across_rows=True), strict=True):
        assert down.tolist() == along.tolist()
