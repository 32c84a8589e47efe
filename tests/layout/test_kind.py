from dataclasses import replace

import numpy as np

from converter.music.pipeline import is_music
from converter.page.load import load_page
from tests.support.readers import SAMPLES


def test_a_sheet_of_drawing_office_size_is_no_score_whatever_stands_on_it():
    page = load_page(SAMPLES / "minuet.jpg")
    assert is_music(page)
    assert not is_music(replace(page, gray=np.tile(page.gray, (1, 14_000 // page.gray.shape[1]))))
