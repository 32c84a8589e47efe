"""The scale that a sheet's dimensions agree on."""

import cmath
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import median, median_low

import numpy as np

from converter.drawing.annotations.figures import Figure, Unit, parse_figure
from exporters.model.annotations import Dimension
from exporters.model.drawing import Drawing, Entity
from exporters.model.scan_frame import ScanFrame
from exporters.model.shapes import Text
from exporters.units import MM_PER_INCH

MM_PER_UNIT: dict[Unit, float] = {"mm": 1, "cm": 10, "m": 1000, "in": MM_PER_INCH}
# Hand drafting and a stretched print together put a length out by this much, and its tips by this.
SLACK_SHARE, SLACK_PIXELS = 0.015, 2.5
MIN_WITNESS_SLACKS = 8  # a shorter dimension would agree with almost any scale
MIN_AGREEING, MIN_AGREEING_SHARE = 3, 0.4
# A stretch counts between these shares, if it is so many times the scatter of the dimensions.
MIN_STRETCH, MAX_STRETCH, MIN_STRETCH_SCATTERS = 0.015, 0.07, 4
SQUARE_RISE, MIN_STRETCH_SLACKS = 0.45, 35  # only long level and upright dimensions show it
LIKE_LENGTH_SHARE, MIN_UNLIKE_SHARE = 0.1, 0.15
MIN_RANKED, MIN_RANK_CORRELATION = 10, 0.4
MAX_RIVAL_SHARE = 0.7  # of the winner's weight, for another scale that as many dimensions agree on
USUAL_SCALES = 0.1, 0.2, 0.25, 0.5, 1, 2, 2.5, 4, 5, 10, 20, 25, 50, 100, 200, 250, 500, 1000
USUAL_SCALE_SHARE = 0.02
MAX_ENLARGEMENT = 6.0  # beyond it, figures are likelier in a larger unit
MIN_BUILDING_MM = 3000
UNIT_NOTES: dict[Unit, re.Pattern[str]] = {
    "mm": re.compile(r"\b(IN|EN) ?(MM\b|MILLIM)"),
    "cm": re.compile(r"\b(IN|EN) ?(CM\b|CENTIM)"),
    "m": re.compile(r"\b(IN|EN) ?M[EÈ]T(RE|ER)"),
    "in": re.compile(r"\bIN ?INCHES"),
}
INCH_MARK = re.compile(r'\d"')
FLOOR_AREA = re.compile(r"\d ?(M[²2]|QM)$")


@dataclass(frozen=True)
class Measure:
    """A dimension's length on paper, and the figures that are printed for it."""

    paper_mm: float
    slack_mm: float
    figures: tuple[Figure, ...]
    rise: float = 0.0  # from -1/2 if it runs across the scan to 1/2 if it runs up it

    @classmethod
    def of(cls, chord: complex, drawing: Drawing, rows: Iterable[str]) -> "Measure":
        frame, paper_mm = ScanFrame.of(drawing), abs(chord) / drawing.scale
        slack_mm = SLACK_SHARE * paper_mm + SLACK_PIXELS / frame.pixels_per_mm
        figures = (each for each in map(parse_figure, rows) if each and each.sign != "angle")
        rise = math.sin(cmath.phase(chord.conjugate() * frame.factor)) ** 2 - 0.5
        return cls(paper_mm, slack_mm, tuple(figures), rise)

    @property
    def is_long(self) -> bool:
        return self.paper_mm >= MIN_WITNESS_SLACKS * self.slack_mm

    @property
    def is_witness(self) -> bool:
        return bool(self.figures) and self.is_long


@dataclass(frozen=True)
class SheetScale:
    scale: float  # real millimetres to one on paper
    unit: Unit  # of the figures that print none
    agreeing: int = 0
    witnesses: int = 0  # dimensions with a figure, and long enough to count
    unit_is_stated: bool = True
    stretch: float = 1.0  # by which the scan is too tall for its width. `scale` lies between

    def paper_lengths(self, figure: Figure) -> list[float]:
        length = figure.value * MM_PER_UNIT[figure.unit or self.unit] / self.scale
        # Plans in metres give what is under a metre in centimetres.
        small = self.unit == "m" and not figure.unit and not figure.decimals and figure.value < 100
        return [length, length / 100] if small else [length]

    def misfit(self, measure: Measure) -> float:
        """How far the best of its figures is from its length, in slacks: up to 1 is agreement."""
        lengths = (length for figure in measure.figures for length in self.paper_lengths(figure))
        paper_mm = measure.paper_mm / self.stretch**measure.rise
        gap = min((abs(length - paper_mm) for length in lengths), default=math.inf)
        return gap / measure.slack_mm


def measure_of(dimension: Dimension, members: Sequence[Entity], drawing: Drawing) -> Measure:
    rows = [each.shape.text for each in members if isinstance(each.shape, Text)]
    chord = complex(*dimension.tips[1]) - complex(*dimension.tips[0])
    return Measure.of(chord, drawing, () if dimension.kind == "angle" else rows)


def measures_of(drawing: Drawing) -> list[Measure]:
    dimensions = ((each, own) for each, own in drawing.annotated if isinstance(each, Dimension))
    return [measure_of(dimension, members, drawing) for dimension, members in dimensions]


def sheet_scale(drawing: Drawing) -> SheetScale | None:
    """None if too few dimensions agree, or if two scales have about equal support."""
    return agreed_scale(measures_of(drawing), drawing)


def agreed_scale(measures: Sequence[Measure], drawing: Drawing) -> SheetScale | None:
    witnesses = [measure for measure in measures if measure.is_witness]
    stated = _stated_unit(witnesses, drawing)
    first, agreeing = _best_supported(witnesses, stated or "mm")
    if first is None:
        return None
    found = first
    if not stated:
        in_metres = SheetScale(first.scale * MM_PER_UNIT["m"], "m")
        small = sum(in_metres.misfit(each) <= 1 < first.misfit(each) for each in measures)
        # Only a plan in metres gives its short lengths as whole numbers of hundredths.
        unit = "m" if small >= MIN_AGREEING else _likeliest_unit(first.scale, agreeing, drawing)
        found = replace(first, scale=first.scale * MM_PER_UNIT[unit], unit=unit)
    found = _with_its_stretch(found, witnesses)
    agreeing = [each for each in witnesses if found.misfit(each) <= 1]
    _, rivals = _best_supported([each for each in witnesses if found.misfit(each) > 2], found.unit)
    if len(agreeing) < max(MIN_AGREEING, MIN_AGREEING_SHARE * len(witnesses)):
        return None
    if _weight(rivals) > MAX_RIVAL_SHARE * _weight(agreeing):
        return None
    scale = found.scale if found.stretch != 1 else _refined(found, agreeing)
    counts = len(agreeing), len(witnesses)
    return SheetScale(float(f"{scale:.4g}"), found.unit, *counts, bool(stated), found.stretch)


def may_be_lengths(measures: Sequence[Measure]) -> bool:
    """Even on a sketch the longer dimensions have the larger figures. A gate's number does not."""
    pairs = [(each.paper_mm, each.figures[0].value) for each in measures if each.figures]
    if len(pairs) < MIN_RANKED:
        return True
    ranks = np.argsort(np.argsort(pairs, axis=0, kind="stable"), axis=0)
    return bool(np.asarray(np.corrcoef(ranks.T))[0, 1] > MIN_RANK_CORRELATION)


def _best_supported(
    witnesses: Sequence[Measure], unit: Unit
) -> tuple[SheetScale | None, list[Measure]]:
    """Each figure proposes a scale. Like numbers beside like symbols prove nothing by agreeing."""
    best: tuple[SheetScale | None, list[Measure]] = None, []
    for proposer in witnesses:
        for figure in proposer.figures:
            real = figure.value * MM_PER_UNIT[figure.unit or unit]
            proposal = SheetScale(real / proposer.paper_mm, unit)
            agreeing = [each for each in witnesses if proposal.misfit(each) <= 1]
            if _weight(agreeing) > _weight(best[1]) and _are_varied(agreeing):
                best = proposal, agreeing
    return best


def _are_varied(measures: Sequence[Measure]) -> bool:
    usual = median_low(each.paper_mm for each in measures)
    unlike = (each for each in measures if abs(each.paper_mm / usual - 1) > LIKE_LENGTH_SHARE)
    return _weight(unlike) > MIN_UNLIKE_SHARE * _weight(measures)


def _weight(measures: Iterable[Measure]) -> float:
    """Long dimensions are those of the main views, and the harder to match by chance."""
    return sum(math.sqrt(measure.paper_mm) for measure in measures)


def _with_its_stretch(rough: SheetScale, witnesses: Sequence[Measure]) -> SheetScale:
    """Film and roller scanners stretch one way, which level and upright dimensions then show."""
    across, up = (
        [
            rough.scale * length / each.paper_mm
            for each in witnesses
            if sense * each.rise > SQUARE_RISE
            and each.paper_mm > MIN_STRETCH_SLACKS * each.slack_mm
            for length in rough.paper_lengths(each.figures[0])
            if abs(length / each.paper_mm - 1) < MAX_STRETCH
        ]
        for sense in (-1, 1)
    )
    if min(len(across), len(up)) < MIN_AGREEING:
        return rough
    level, upright = median(across), median(up)
    scatter = max(median(abs(each - median(own)) for each in own) for own in (across, up))
    if abs(level - upright) < max(MIN_STRETCH * level, MIN_STRETCH_SCATTERS * scatter):
        return rough
    return replace(rough, scale=math.sqrt(level * upright), stretch=level / upright)


def _refined(rough: SheetScale, agreeing: Sequence[Measure]) -> float:
    """Least squares, with limits taken at their middle."""
    products = squares = 0.0
    for measure in agreeing:
        lengths = (length for each in measure.figures for length in rough.paper_lengths(each))
        near = [each for each in lengths if abs(each - measure.paper_mm) <= 2 * measure.slack_mm]
        products += measure.paper_mm * sum(near) / len(near)
        squares += measure.paper_mm**2
    return rough.scale * products / squares


def _labels(drawing: Drawing) -> list[str]:
    return [each.shape.text.upper() for each in drawing.entities if isinstance(each.shape, Text)]


def _stated_unit(witnesses: Sequence[Measure], drawing: Drawing) -> Unit | None:
    """By a note on the sheet, or by the figures themselves."""
    notes = " ".join(_labels(drawing))
    if len(noted := [unit for unit, note in UNIT_NOTES.items() if note.search(notes)]) == 1:
        return noted[0]
    # Only inch drawings leave out the nought before a decimal point.
    units = Counter(
        figure.unit or ("in" if figure.number.startswith(".") else None)
        for figure in (measure.figures[0] for measure in witnesses)
    )
    del units[None]
    unit, count = units.most_common(1)[0] if units else (None, 0)
    return unit if count >= max(2, len(witnesses) / 6) else None


def _likeliest_unit(scale_if_mm: float, agreeing: Sequence[Measure], drawing: Drawing) -> Unit:
    figures = [measure.figures[0] for measure in agreeing]
    decimals = sorted(figure.decimals for figure in figures)[len(figures) // 2]
    is_plan = any(FLOOR_AREA.search(label) for label in _labels(drawing))
    largest = max(figure.value for figure in figures)
    if is_plan and largest < MIN_BUILDING_MM:
        return "m" if decimals or 10 * largest < MIN_BUILDING_MM / 3 else "cm"
    if scale_if_mm > 1 / MAX_ENLARGEMENT or (_is_usual(scale_if_mm, drawing) and not decimals):
        return "mm"
    if any("," in figure.number for figure in figures):
        return "m"
    inch_marks = sum(len(INCH_MARK.findall(label)) for label in _labels(drawing))
    if drawing.units == "in" or decimals >= 3 or inch_marks >= MIN_AGREEING:
        return "in"
    by_inches, by_metres = (_is_usual(scale_if_mm * MM_PER_UNIT[u], drawing) for u in ("in", "m"))
    return "in" if by_inches and not by_metres else "m"


def _is_usual(scale: float, drawing: Drawing) -> bool:
    """Which a scan can show only if it knows its resolution."""
    if drawing.source and drawing.source.dpi_assumed:
        return False
    return any(abs(scale / usual - 1) <= USUAL_SCALE_SHARE for usual in USUAL_SCALES)
