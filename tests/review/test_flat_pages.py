import pytest

from converter.music.pipeline import read_pages
from converter.page.load import load_page
from converter.review import pictures_of
from tests.support.readers import SAMPLES


def test_a_score_is_pictured_without_flattening_its_page_again(monkeypatch):
    page = load_page(SAMPLES / "minuet.jpg")
    score = read_pages([page], text=False)
    monkeypatch.setattr("converter.review.music._flattened", lambda _: pytest.fail("flattened"))
    assert len(pictures_of(score, [page]).systems) == len(score.systems) == 3
