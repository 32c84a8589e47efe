"""A score is its page readings and its corrections."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from converter.music.book import Book
from converter.music.readings import VERSION
from exporters.errors import InputError, UsageError
from exporters.model.score import Score
from exporters.model.score_corrections import ScoreCorrection
from exporters.model.score_readings import Readings

OPEN_BOOKS = 2  # whose solved bars are kept, so that the next correction is quick


def solve(readings: Readings, corrections: Iterable[ScoreCorrection] = ()) -> Score:
    """Run the grammar again. Raises UsageError for a correction that cannot apply."""
    if readings.version != VERSION:
        raise InputError(
            "The page readings of this score are of another version of unscan. "
            "Upgrade unscan, or convert the scan again."
        )
    score = _opened(readings).read(tuple(corrections))
    if not score.bars:
        raise UsageError("That correction would leave the score without a bar. Leave it out.")
    return score


def correct(score: Score, corrections: Iterable[ScoreCorrection]) -> Score:
    """The score with these corrections, after those that it has already."""
    if score.readings is None:
        raise UsageError(
            "This score holds no page readings, so it cannot be corrected. Convert the scan again."
        )
    solved = solve(score.readings, (*score.corrections, *corrections))
    return replace(solved, candidates=score.candidates)


@lru_cache(maxsize=OPEN_BOOKS)
def _opened(readings: Readings) -> Book:
    return Book(readings.pages, readings.skipped)
