"""The one way to correct a document of either kind."""

from collections.abc import Iterable
from typing import Any, TypeVar, cast

from exporters.errors import UsageError
from exporters.model.drawing import Drawing
from exporters.model.drawing_corrections import DrawingCorrection
from exporters.model.score import Score
from exporters.model.score_corrections import ScoreCorrection

AnyDocument = TypeVar("AnyDocument", bound=Drawing | Score)
Correction = DrawingCorrection | ScoreCorrection


def correct(document: AnyDocument, corrections: Iterable[Correction]) -> AnyDocument:
    """A new document, with the corrections applied in order.

    Raises a UsageError if one of them cannot apply.
    """
    if isinstance(document, Drawing):
        from converter.drawing.correcting import correct as correct_drawing

        corrected = correct_drawing(document, _only(DrawingCorrection, corrections, "a drawing"))
        return cast(AnyDocument, corrected)
    from converter.music.solving import correct as correct_score

    return cast(AnyDocument, correct_score(document, _only(ScoreCorrection, corrections, "music")))


def _only(kinds: Any, corrections: Iterable[Correction], what: str) -> list[Any]:
    listed = list(corrections)
    for correction in listed:
        if not isinstance(correction, kinds):
            raise UsageError(f"{type(correction).__name__} is no correction of {what}.")
    return listed
