import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import ndimage

from converter.runtime.parallel import BAND_ROWS
from converter.strokes.thinning import thin

METHODS = ("perrotti", "pavlidis")
EIGHT = np.ones((3, 3), bool)
noise = arrays(bool, array_shapes(min_dims=2, max_dims=2, max_side=14), fill=st.nothing())
# Grown noise has the thick strokes and small holes that raw noise lacks.
masks = st.builds(
    lambda cells, size: np.kron(cells, np.ones((size, size), bool)), noise, st.integers(1, 4)
)
quick = settings(max_examples=150, deadline=None, derandomize=True)


def topology(mask):
    return ndimage.label(mask, EIGHT)[1], ndimage.label(~np.pad(mask, 1))[1]


@pytest.mark.parametrize("method", METHODS)
@quick
@given(masks, st.integers(1, 4), st.integers(2, 6))
def test_thinning_keeps_components_and_holes(method, ink, minimum, r):
    skeleton = thin(ink, method, minimum=minimum, r=r)
    assert not (skeleton & ~ink).any()
    assert topology(skeleton) == topology(ink)


@pytest.mark.parametrize("method", METHODS)
@quick
@given(masks)
def test_no_pixel_but_a_tip_can_be_spared(method, ink):
    skeleton = np.pad(thin(ink, method), 1)
    for row, column in np.argwhere(skeleton):
        around = skeleton[row - 1 : row + 2, column - 1 : column + 2].copy()
        without = around.copy()
        without[1, 1] = False
        assert around.sum() <= 2 or topology(without) != topology(around)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("width", range(1, 9))
@pytest.mark.parametrize("upright", [False, True])
def test_a_stroke_of_any_width_keeps_its_length_and_its_middle(method, width, upright):
    ink = np.zeros((20, 80), bool)
    ink[5 : 5 + width, 10:70] = True
    skeleton = thin(ink.T.copy(), method).T if upright else thin(ink, method)
    assert (skeleton[:, 10 + width : 70 - width].sum(axis=0) == 1).all()
    assert abs(skeleton[:, 40].argmax() - (5 + (width - 1) / 2)) <= 0.5


def test_parameters_outside_the_papers_range_are_refused():
    with pytest.raises(ValueError, match="Min must be"):
        thin(np.ones((3, 3), bool), minimum=7)


def test_thinning_in_bands_leaves_no_seam():
    field = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(BAND_ROWS + 200, 150)), 9)
    ink = field > 0
    ink[BAND_ROWS - 45 : BAND_ROWS + 45, 20:130] = True
    # Moved down the page, the same ink meets the edge of a band at other rows.
    moved = thin(np.pad(ink, ((BAND_ROWS - 100, 0), (0, 0))))[BAND_ROWS - 100 :]
    assert np.array_equal(thin(ink), moved)
