"""Ids for a score that came without any."""

from dataclasses import replace
from itertools import count
from typing import TypeVar

from exporters.model.score import (
    Bar,
    Chord,
    Direction,
    DoubtfulBar,
    FiguredBass,
    Harmony,
    Lyric,
    Measure,
    Note,
    Score,
)

Item = TypeVar("Item", Bar, Chord, Note, Lyric, Harmony, Direction, FiguredBass, DoubtfulBar)


def numbered_score(score: Score) -> Score:
    """A score whose bars have ids keeps all that it has."""
    if any(bar.id for bar in score.bars):
        return score
    fresh = count(1)

    def numbered(items: tuple[Item, ...]) -> tuple[Item, ...]:
        return tuple(replace(item, id=next(fresh)) for item in items)

    def with_ids(measure: Measure) -> Measure:
        chords = tuple(
            replace(chord, notes=numbered(chord.notes), lyrics=numbered(chord.lyrics))
            for chord in numbered(measure.chords)
        )
        return replace(
            measure,
            chords=chords,
            directions=numbered(measure.directions),
            harmonies=numbered(measure.harmonies),
            figures=numbered(measure.figures),
        )

    return replace(
        score,
        bars=numbered(score.bars),
        parts=tuple(replace(p, measures=tuple(map(with_ids, p.measures))) for p in score.parts),
        doubts=numbered(score.doubts),
    )
