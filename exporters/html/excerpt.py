"""Some bars of a score, as a score that can be engraved alone."""

from dataclasses import replace
from fractions import Fraction

from exporters.model.score import Part, Score


def excerpt(score: Score, bars: range) -> Score:
    """Its first bar restates the metre, keys and clefs that are in force."""
    first, *rest = score.bars[bars.start : bars.stop]
    metres = (bar.metre for bar in score.bars[bars.start :: -1] if bar.metre)
    movements = (each for each in score.movements if each.first_bar in bars)
    return replace(
        score,
        bars=(replace(first, metre=next(metres, None)), *rest),
        parts=tuple(_of_part(part, bars) for part in score.parts),
        movements=tuple(replace(each, first_bar=each.first_bar - bars.start) for each in movements),
        doubts=(),
    )


def _of_part(part: Part, bars: range) -> Part:
    first, *rest = part.measures[bars.start : bars.stop]
    keys = (each.key for each in part.measures[bars.start :: -1] if each.key is not None)
    last_clefs = {clef.staff: clef for each in part.measures[: bars.start] for clef in each.clefs}
    stated = {clef.staff for clef in first.clefs if not clef.onset}
    carried = (replace(c, onset=Fraction(0)) for c in last_clefs.values() if c.staff not in stated)
    opening = replace(first, key=next(keys, None), clefs=(*carried, *first.clefs))
    return replace(part, measures=(opening, *rest))
