from types import SimpleNamespace

import numpy as np

from converter.drawing.ink.dots import rescue_dots
from converter.drawing.ink.losses import doubt_losses
from converter.drawing.ink.mending import mend_lines
from converter.page.components import find_components
from converter.runtime.bitmaps import Bitmap


def blank(dtype=bool):
    return np.zeros((60, 120), dtype)


def test_a_worn_stretch_is_drawn_in_and_a_line_without_any_ink_is_not():
    ink, centres = blank(), blank(np.uint8)
    ink[19:22, 10:50] = ink[19:22, 60:110] = True
    centres[20, 10:110] = centres[40, 10:110] = 220
    lines = mend_lines(Bitmap.of(ink), Bitmap.of(ink), centres, 1)
    assert lines[20, 10:110].all()
    assert not lines[40].any()


def test_two_lines_that_ran_together_are_parted():
    lines, centres = blank(), blank(np.uint8)
    lines[19:25, 10:110] = True
    centres[[20, 23], 10:110] = 220
    parted = mend_lines(Bitmap.of(lines), Bitmap.of(lines), centres, 1)
    assert len(find_components(parted).areas) == 2


def test_a_round_speck_among_dust_is_no_dot():
    y, x = np.indices((60, 120))
    disc = np.hypot(x - 30, y - 30) < 3.2
    for specks, is_kept in ((0, True), (6, False)):
        dirt = disc.copy()
        dirt[10, 50 : 50 + 9 * specks : 9] = True
        dots = rescue_dots(Bitmap.of(dirt), np.where(dirt, 0, 255).astype(np.uint8), 5)
        assert dots.any() == is_kept


def test_a_long_mark_that_is_left_out_is_a_doubt_and_a_speck_is_not():
    dirt = blank()
    dirt[20:23, 30:91] = dirt[50:53, 5:8] = True
    (doubt,) = doubt_losses(SimpleNamespace(dirt=dirt, pen=3))
    assert doubt.at == (60, 21)
