"""Look at a scan again, with its result in hand, for the pictures that a review page shows."""

from collections.abc import Iterable

from converter.page.scan import Page
from exporters.model.drawing import Drawing
from exporters.model.score import Score
from exporters.pictures import Pictures


def pictures_of(document: Drawing | Score, pages: Iterable[Page]) -> Pictures:
    if isinstance(document, Drawing):
        from converter.review.drawing import drawing_pictures

        return drawing_pictures(document, next(iter(pages)))
    from converter.review.music import score_pictures

    return score_pictures(document, pages)
