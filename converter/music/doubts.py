"""Gather a score's doubts bar by bar."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from converter.music.ids import derived_id
from exporters.model.score import DoubtfulBar, Score, ScoreDoubt


class Found(NamedTuple):
    bar: int  # an index
    risk: float
    doubt: ScoreDoubt


def with_doubts(score: Score, found: Iterable[Found]) -> Score:
    """Each gets an id from what it is about, and joins those that its bar has already."""
    by_bar: dict[int, dict[int, ScoreDoubt]] = defaultdict(dict)
    for old in score.doubts:
        by_bar[old.bar] = {doubt.id: doubt for doubt in old.details}
    for bar, risk, doubt in found:
        is_of_bar = doubt.subject == score.bars[bar].id
        identifier = derived_id(
            doubt.reason, doubt.subject, is_of_bar and (doubt.part, doubt.staff)
        )
        by_bar[bar].setdefault(identifier, replace(doubt, risk=round(risk, 2), id=identifier))
    doubts = (
        DoubtfulBar(
            bar,
            tuple(dict.fromkeys(doubt.reason for doubt in details.values())),
            tuple(details.values()),
            derived_id("doubts", score.bars[bar].id),
        )
        for bar, details in sorted(by_bar.items())
    )
    return replace(score, doubts=tuple(doubts))
