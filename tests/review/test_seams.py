"""Seams between staves, on ink that no straight cut can miss."""

import numpy as np

from converter.geometry.boxes import Box
from converter.music.layout import Staff
from converter.music.vocabulary import STAFF_SPACE
from converter.review.seams import Bank, find_seam

UPPER, LOWER = Staff(20, STAFF_SPACE, 0, 400), Staff(20 + 12 * STAFF_SPACE, STAFF_SPACE, 0, 400)
TOP, BOTTOM = round(UPPER.bottom), round(LOWER.top)


def paper():
    return np.full((BOTTOM + 80, 400), 255, np.uint8)


def test_a_seam_weaves_between_beams_that_reach_past_each_other():
    gray = paper()
    gray[TOP : BOTTOM - 2 * STAFF_SPACE, 50:150] = 0
    gray[TOP + 2 * STAFF_SPACE : BOTTOM, 180:300] = 0
    _, rows = find_seam(gray, Bank(UPPER, ()), Bank(LOWER, ()))
    assert gray[rows, np.arange(400)].min() == 255


def test_a_head_that_was_read_stays_with_its_staff_however_far_it_lies():
    gray, head = paper(), Box(200, TOP + 15, 212, TOP + 25)
    gray[TOP + 15 : TOP + 25, 200:212] = 0
    assert find_seam(gray, Bank(UPPER, ()), Bank(LOWER, ()))[1][206] > head.bottom
    assert find_seam(gray, Bank(UPPER, ()), Bank(LOWER, [head]))[1][206] < head.top
