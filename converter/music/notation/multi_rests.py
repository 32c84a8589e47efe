"""Rests of several bars. One wrong figure misplaces all that follows, so each is read twice."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from converter.geometry.boxes import Box, centre_of
from converter.music import thresholds
from converter.music.layout.model import Staff
from converter.music.notation.model import MultiRest
from converter.music.notation.scene import SPACE, Scene
from converter.music.odds import cost_of, from_cheapest
from converter.music.vocabulary import FINGERINGS, HEADS, TIME_SIGNS, TUPLET_DIGITS
from converter.runtime.arrays import Gray
from converter.symbols.evidence import Candidate
from converter.text import Reading, read_lines

# The small figures of old prints pass for fingerings, which no rest has.
DIGITS = (*TIME_SIGNS[:10], *TUPLET_DIGITS, *FINGERINGS)
OLD_RESTS = ("rest_long", "rest_breve", "rest_whole")
REACH_SPACES = {"rest_multi": 4.0} | dict.fromkeys(OLD_RESTS, 2.5)  # sideways, to a figure
MAX_RISE_SPACES = 4.0
MAX_FIGURE_GAP_SPACES = 0.6
MIN_FIGURE_PITCH_SPACES = 0.7  # between centres; nearer ones are one figure seen twice
LEVEL_SPACES = 0.5  # up or down between the figures of one number
MAX_FIGURES = 3
DARK = 150
CAPITAL_SHARE = 0.6  # of a crop's height, as the recogniser wants it
UNSEEN_COST = 4.0  # of a number that one of the two readers does not offer
DETECTOR_SHARE = 0.6  # its figures are trained as time signatures, where few pairs occur
COUNTS_KEPT = 6


class _Count(NamedTuple):
    """The figures over one staff's rest."""

    bar: int
    rest: Candidate
    staff: int
    digits: list[Candidate]  # the surest first
    box: Box  # of that one, or where it is due


def find_multi_rests(scene: Scene) -> list[MultiRest]:
    """Thick bars, or old-style long rests, with a count above. All staves say the same."""
    counts = list(_counts(scene))
    crops = [_crop(scene.gray, count.box) for count in counts]
    readings = read_lines(crops, alphabet="0123456789") if crops else []
    rests = []
    for bar in sorted({count.bar for count in counts}):
        own = [(c, reading) for c, reading in zip(counts, readings, strict=True) if c.bar == bar]
        views = [(1.0, dict(_recognised(reading))) for _, reading in own]
        if not any(count.digits or reading.confidence > thresholds.SURE for count, reading in own):
            continue
        views += [(DETECTOR_SHARE, dict(_detected(count.digits))) for count, _ in own]
        first = own[0][0]
        costs = _pooled(views, is_thick=first.rest.kind == "rest_multi")
        if (bars := next(iter(costs), 1)) > 1:
            rests.append(MultiRest(first.rest.x, first.staff, bars, costs))
    return rests


def _counts(scene: Scene) -> Iterator[_Count]:
    rests = scene.of("rest_multi", least=thresholds.LEAST_REST)
    rests += scene.of(*OLD_RESTS, least=thresholds.LEAST_MULTI_REST)
    digits = [digit for digit, _ in scene.of(*DIGITS, least=thresholds.LEAST_SYMBOL)]
    heads = scene.of(*HEADS, least=thresholds.SURE)
    for index, staff in enumerate(scene.system.staves):
        for bar, (left, right) in enumerate(scene.system.bars(index)):
            own = [rest for rest, owner in rests if owner == index and left < rest.x < right]
            if not own or any(left < head.x < right for head, _ in heads):
                continue
            above = [d for d in digits if any(_stands_over(d, rest, staff) for rest in own)]
            above.sort(key=lambda digit: -digit.weight * (1 + (digit.kind in TIME_SIGNS)))
            rest = max(own, key=lambda rest: (rest.kind == "rest_multi", rest.weight))
            is_thick = rest.kind == "rest_multi"
            if above and (is_thick or above[0].weight >= thresholds.LEAST_MULTI_REST):
                yield _Count(bar, rest, index, above, above[0].box)
            elif is_thick:
                middle = (
                    min(each.box.left for each in own) + max(each.box.right for each in own)
                ) / 2
                foot = _foot(staff) + SPACE / 2 * (1 if staff.kind == "percussion" else -1)
                yield _Count(bar, rest, index, [], Box(middle, foot - 2 * SPACE, middle, foot))


def _foot(staff: Staff) -> float:
    """Over a lone line, which a scene holds as the middle one of five, figures stand lower."""
    return staff.middle - SPACE if staff.kind == "percussion" else staff.top


def _stands_over(digit: Candidate, rest: Candidate, staff: Staff) -> bool:
    is_above = staff.top - MAX_RISE_SPACES * SPACE < digit.y < _foot(staff)
    is_metre = digit.y > staff.top and digit.x < rest.box.left - 2 * SPACE
    return is_above and not is_metre and abs(digit.x - rest.x) < REACH_SPACES[rest.kind] * SPACE


def _crop(gray: Gray, box: Box) -> Gray:
    """The ink that is level with a figure and runs on from it, on clean paper."""
    band = gray[max(round(box.top), 0) : max(round(box.bottom), 0) + 1]
    height, x = len(band), min(round(centre_of(box).real), gray.shape[1] - 1)
    start = max(x - MAX_FIGURES * height, 0)
    band = band[:, start : x + MAX_FIGURES * height]
    inked = band[height // 6 : height - height // 6].min(axis=0) < DARK
    inked[x - start] = True
    runs, _ = ndimage.label(ndimage.maximum_filter1d(inked, round(MAX_FIGURE_GAP_SPACES * SPACE)))
    margin = round(height * (1 / CAPITAL_SHARE - 1) / 2)
    return np.pad(band[:, runs == runs[x - start]], margin, constant_values=255)


def _recognised(reading: Reading) -> Iterator[tuple[int, float]]:
    figures = [
        {each.character: each.confidence, **dict(each.runners_up)}
        for each in reading.letters
        if not each.character.isspace()
    ]
    return _numbers(figures)


def _detected(digits: Sequence[Candidate]) -> Iterator[tuple[int, float]]:
    """The number that the surest digit is part of. Words above it are often taken for more."""
    row: list[Candidate] = []
    for digit in digits:
        is_level = not row or (
            abs(digit.y - row[0].y) < LEVEL_SPACES * SPACE
            and digit.weight >= thresholds.LEAST_MULTI_REST
        )
        if is_level and all(
            abs(digit.x - other.x) > MIN_FIGURE_PITCH_SPACES * SPACE for other in row
        ):
            row.append(digit)
    figures = []
    for digit in sorted(row[:MAX_FIGURES], key=lambda digit: digit.x):
        chances = dict.fromkeys("0123456789", 0.0)
        for kind, chance in (digit.kinds or {digit.kind: 1.0}).items():
            if kind in DIGITS:
                chances[kind[-1]] += digit.weight * chance
        figures.append(chances)
    return _numbers(figures)


def _numbers(figures: Sequence[Mapping[str, float]]) -> Iterator[tuple[int, float]]:
    """Each number that a row of uncertain figures may spell, with its cost."""
    for spelling in product(*figures) if 0 < len(figures) <= MAX_FIGURES else ():
        cost = sum(cost_of(own[figure]) for own, figure in zip(figures, spelling, strict=True))
        if (text := "".join(spelling)).isdecimal() and text[0] != "0" and cost < UNSEEN_COST:
            yield int(text), cost


def _pooled(views: Sequence[tuple[float, dict[int, float]]], is_thick: bool) -> dict[int, float]:
    """A thick bar never stands for one bar alone. Long rests are rare, and oftener misread."""
    costs = {
        number: sum(share * view.get(number, UNSEEN_COST) for share, view in views)
        + float(np.log10(number))
        for _, offered in views
        for number in offered
        if number > 1 or not is_thick
    }
    return dict(list(from_cheapest(costs).items())[:COUNTS_KEPT]) if costs else {}
