from dataclasses import replace

import numpy as np
import pytest

from converter.music.pipeline import is_music
from converter.page.load import load_page
from tests.support.readers import SAMPLES, shared


def test_a_sheet_of_drawing_office_size_is_no_score_whatever_stands_on_it():
    page = load_page(SAMPLES / "minuet.jpg")
    assert is_music(page)
    assert not is_music(replace(page, gray=np.tile(page.gray, (1, 14_000 // page.gray.shape[1]))))


@pytest.mark.parametrize(
    ("scan", "wanted"),
    [
        ("large/a0-tenth.tif", False),
        ("real-drawings/plan-grone/scan.jpg", False),
        ("more-scores/choir-schuetz-swv329.pdf", True),
    ],
)
def test_where_clefs_are_unclear_wires_and_walls_are_still_told_from_staves(scan, wanted):
    assert is_music(load_page(shared(f"corpus/{scan}"))) == wanted
