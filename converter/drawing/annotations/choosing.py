"""Which candidates are the sheet's linear dimensions: by their looks, and then by its scale."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from converter.drawing.annotations import linear
from converter.drawing.annotations.captions import Row, Rows
from converter.drawing.annotations.checking import readings
from converter.drawing.annotations.faded import find_faded
from converter.drawing.annotations.ink import Ink
from converter.drawing.annotations.linework import Linework
from converter.drawing.annotations.scale import Measure, agreed_scale, may_be_lengths
from converter.drawing.annotations.terminators import Terminator
from exporters.model.drawing import Drawing

MIN_SCORE_WITHOUT_SCALE = 2.2
MIN_DIMENSIONED_SHARE = 0.06  # of the figures, where they give no scale
ROUGH_TIP_HEIGHTS, ROUGH_SHARE, ROUGH_SCORE = 0.3, 0.12, 0.8
PART_NUMBER = re.compile(r"\d\d?")  # its leader may cross hatching, which looks like ticks
MIN_FAINT_SCORE = 1.2  # to vote on the scale of a sheet whose plain dimensions are too few
# Thousands of figures are mostly a circuit's pin numbers, which a sample shows as well as all do.
MANY_FIGURES, SAMPLED_FIGURES = 1000, 300


def choose_linear(
    drawing: Drawing,
    arrows: Sequence[Terminator],
    rows: Rows,
    linework: Linework,
    ink: Ink,
    square: complex,
) -> list[tuple[linear.Span, list[Row]]]:
    among = partial(_choose, drawing, arrows, rows, linework, ink, square)
    figures, taken = [row for row in rows.all if row.figure], set(rows.taken)
    if len(figures) > MANY_FIGURES:
        sampled, rows.taken = among(figures[:: len(figures) // SAMPLED_FIGURES]), taken
        if not sampled:
            return []
    return among(figures)


def _choose(
    drawing: Drawing,
    arrows: Sequence[Terminator],
    rows: Rows,
    linework: Linework,
    ink: Ink,
    square: complex,
    figures: Sequence[Row],
) -> list[tuple[linear.Span, list[Row]]]:
    """Once by looks, to learn the scale, and again with its help."""

    def measure(span: linear.Span, caption: Sequence[Row]) -> Measure:
        return Measure.of(span.chord, drawing, [row.text.text for row in caption])

    candidates, taken = linear.list_candidates(arrows, figures, rows, linework, ink), rows.taken
    for voters, least in _voters(candidates, figures, rows, ink, square):
        rows.taken = set(taken)
        chosen = linear.choose(voters, rows, ink.pen, least=least)
        measures = [measure(span, own) for span, own in chosen]
        rows.taken = taken
        if voters is not candidates:  # a blot shows a tip only roughly
            rough = ROUGH_TIP_HEIGHTS * rows.height / drawing.scale
            measures = [replace(each, slack_mm=each.slack_mm + rough) for each in measures]
        if scale := agreed_scale(measures, drawing):
            break
    else:
        rows.taken = set(taken)
        chosen = linear.choose([c for c in candidates if _stands_alone(c)], rows, ink.pen)
        # Among many figures, a few pin numbers will stand between two arrows by chance.
        is_usual = ink.exact or len(chosen) >= MIN_DIMENSIONED_SHARE * len(figures)
        if is_usual and may_be_lengths([measure(span, own[:1]) for span, own in chosen]):
            return chosen
        rows.taken = taken
        return []
    read = {row: Measure.of(1, drawing, readings(row.entity)).figures for row in rows.all}

    def lengths(row: Row) -> list[float]:
        return [mm * drawing.scale for each in read[row] for mm in scale.paper_lengths(each)]

    def agrees(row: Row, span: linear.Span) -> bool:
        return scale.misfit(replace(measure(span, ()), figures=read[row])) <= 1

    sure = [(span, own) for span, own in chosen if agrees(own[0], span)]
    rows.taken = taken | {row for _, own in sure for row in own}
    candidates += linear.completed_by_scale(arrows, rows, lengths, ink)
    if voters is not candidates:
        candidates += (
            replace(each, score=each.score + ROUGH_SCORE)
            for each in voters
            if any(abs(mm / each.span.length - 1) < ROUGH_SHARE for mm in lengths(each.row)[:1])
        )
    rows.taken = taken
    return linear.choose(candidates, rows, ink.pen, agrees)


def _voters(
    candidates: list[linear.Candidate],
    figures: Sequence[Row],
    rows: Rows,
    ink: Ink,
    square: complex,
) -> Iterator[tuple[list[linear.Candidate], float]]:
    """The plain candidates and then the faint ones, with the least score that gives a vote."""
    yield candidates, linear.MIN_SCORE
    arrowed = [each for each in candidates if all(end.is_arrow for end in each.span.ends)]
    yield (
        arrowed + ([] if ink.exact else list(find_faded(figures, rows, ink, square))),
        MIN_FAINT_SCORE,
    )


def _stands_alone(candidate: linear.Candidate) -> bool:
    """With no scale to confirm them, dots may be a circuit's junctions, and stubs a ruler's."""
    ends, is_numbered = candidate.span.ends, PART_NUMBER.fullmatch(candidate.row.text.text)
    plain = all(e.is_arrow or (e.kind == "tick" and e.size and not is_numbered) for e in ends)
    has_digits = any(map(str.isdigit, candidate.row.text.text))  # unlike the name of a link
    return plain and has_digits and candidate.score >= MIN_SCORE_WITHOUT_SCALE
