"""Spreads a tightly set engraving, so that its barlines and notes stand under those of the scan.

The engraving is cut into columns, each holding signs that must stay together. A column would like
to move to where the scan has it, but none may move less far right than the one before it, or they
might collide. That is an isotonic regression. Staves, beams and slurs stretch between the columns.
"""

import re
from bisect import bisect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import isotonic_regression

SVG = "{http://www.w3.org/2000/svg}"
SVG_UNITS_A_SPACE = 180

BEFORE_GLYPH, AFTER_GLYPH = (
    0.28 * SVG_UNITS_A_SPACE,
    1.46 * SVG_UNITS_A_SPACE,
)  # a leger line's ends
BARLINE_WEIGHT = 1000.0  # against a note's 1
LEAST_SIZE = 0.6  # of the scan's, to which a system may shrink for the sake of one crowded bar
COLUMN_CLASSES = {"chord", "note", "rest", "clef", "keySig", "meterSig", "barLine", "mRest"}
UNBENDING_CLASSES = {"arpeg", "dynam", "tupletNum"}  # runs of glyphs, which move as one

NUMBER = r"-?[0-9]+(?:\.[0-9]+)?"
PAIR = re.compile(rf"({NUMBER})([ ,]+{NUMBER})")
PLACED = {"path": "d", "polygon": "points", "polyline": "points", "use": "transform"}


@dataclass(frozen=True, slots=True)
class Guides:
    """A system of the scan, in the pixels of its picture."""

    width: int
    space: float
    edges: Sequence[int]  # where the staves start, then where each bar ends
    notes: Mapping[tuple[int, str], int]  # the left of each head, by its bar and its key


def align(root: Any, guides: Guides) -> None:
    """The engraving becomes as wide as the picture, with the same margins."""
    inner = root.find(f"{SVG}svg")
    page = inner.find(f"{SVG}g")
    measures = page.findall(f".//{SVG}g[@data-bar]")
    if not measures:
        return
    columns = _columns(page)
    barlines, edges = _barlines(measures, guides)
    scale = _units_a_pixel(barlines, edges, columns[-1][1], guides)
    wanted = np.array(edges) * scale
    wanted[-1] = min(wanted[-1], guides.width * scale - (columns[-1][1] - barlines[-1]))
    wishes = [(x, to, BARLINE_WEIGHT) for x, to in zip(barlines, wanted, strict=True)]
    wishes += ((x, to * scale, 1.0) for x, to in _heads(measures, guides))
    _bend(page, _spreading(columns, wishes))
    page.set("transform", PAIR.sub(r"0\2", page.get("transform")))
    height = inner.get("viewBox").split()[-1]
    for element in root, inner:
        element.set("viewBox", f"0 0 {guides.width * scale:.0f} {height}")


def _barlines(measures: Sequence[Any], guides: Guides) -> tuple[list[float], list[int]]:
    """The ends of the engraved bars, here and on the scan. A rest of many bars is one of them."""
    lines = [_xs(each.find(f"{SVG}g[@class='staff']/{SVG}path")) for each in measures]
    firsts = [int(each.get("data-bar")) for each in measures]
    edges = [guides.edges[index] for index in (*firsts, -1)]
    return [lines[0][0], *(line[-1] for line in lines)], edges


def _units_a_pixel(
    barlines: Sequence[float], edges: Sequence[int], right: float, guides: Guides
) -> float:
    """Never larger than the scan, and small enough for each bar to fit under its own."""
    same_size = SVG_UNITS_A_SPACE / guides.space
    for_each_bar = float((np.diff(barlines) / np.diff(edges).clip(1)).max())
    for_all = (right - barlines[0]) / (guides.width - edges[0])
    return max(same_size, for_all, min(for_each_bar, same_size / LEAST_SIZE))


def _heads(measures: Sequence[Any], guides: Guides) -> Iterator[tuple[float, int]]:
    for measure in measures:
        for note in measure.iterfind(f".//{SVG}g[@data-note]"):
            glyph = next(note.iter(f"{SVG}use"), None)
            key = int(measure.get("data-bar")), note.get("data-note")
            if glyph is not None and key in guides.notes:
                yield _xs(glyph)[0], guides.notes[key]


def _columns(page: Any) -> list[list[float]]:
    """The left and right of each, in order."""
    spans = [(-np.inf, 0.0)]
    for group in page.iter(f"{SVG}g"):
        if (kind := group.get("class", "").partition(" ")[0]) not in COLUMN_CLASSES:
            continue
        glyphs = [_xs(each)[0] for each in group.iter(f"{SVG}use")]
        strokes = group.iter(f"{SVG}ellipse", f"{SVG}path" if kind == "barLine" else "none")
        xs = [x for each in strokes for x in _xs(each)]
        if glyphs and kind != "barLine":
            xs += min(glyphs) - BEFORE_GLYPH, max(glyphs) + AFTER_GLYPH
        if xs:
            spans.append((min(xs), max(xs)))
    columns = [[0.0, 0.0]]
    for left, right in sorted(spans):
        if left <= columns[-1][1]:
            columns[-1][1] = max(columns[-1][1], right)
        else:
            columns.append([left, right])
    return columns


def _spreading(
    columns: Sequence[Sequence[float]], wishes: Sequence[tuple[float, float, float]]
) -> Callable[[float], float]:
    """How far to move each x. A wish is an x, where it should go, and a weight."""
    xs, targets, weights = np.array(wishes).T
    lefts, rights = np.array(columns).T
    owners = np.abs(xs[:, None].clip(lefts, rights) - xs[:, None]).argmin(axis=1)
    totals = np.bincount(owners, weights, len(columns))
    guided = totals > 0
    moves = np.bincount(owners, weights * (targets - xs), len(columns))[guided] / totals[guided]
    moves = np.interp(lefts, lefts[guided], isotonic_regression(moves, weights=totals[guided]).x)
    knots, shifts = np.ravel(columns).tolist(), moves.repeat(2).tolist()

    def shift(x: float) -> float:
        after = bisect(knots, x)
        if not 0 < after < len(knots):
            return float(shifts[0] if after == 0 else shifts[-1])
        share = (x - knots[after - 1]) / (knots[after] - knots[after - 1])
        return float(shifts[after - 1] + share * (shifts[after] - shifts[after - 1]))

    return shift


def _bend(element: Any, shift: Callable[[float], float]) -> None:
    def moved(x: str | float) -> str:
        return f"{float(x) + shift(float(x)):.0f}"

    tag = element.tag.removeprefix(SVG)
    if element.get("class") in UNBENDING_CLASSES:
        if first := next(filter(None, map(_xs, element.iter())), None):
            element.set(
                "transform", f"translate({shift(first[0]):.0f}) {element.get('transform', '')}"
            )
        return
    if name := PLACED.get(tag):
        points = element.get(name, "")
        element.set(name, PAIR.sub(lambda at: moved(at[1]) + at[2], points, count=tag == "use"))
    elif xs := _xs(element):
        element.set("cx" if tag == "ellipse" else "x", moved(xs[0]))
        if tag == "rect":
            right = moved(xs[0] + float(element.get("width")))
            element.set("width", str(int(right) - int(element.get("x"))))
    for child in element:
        _bend(child, shift)


def _xs(element: Any) -> list[float]:
    if name := PLACED.get(element.tag.removeprefix(SVG)):
        return [float(pair[1]) for pair in PAIR.finditer(element.get(name, ""))]
    x = element.get("x") or element.get("cx")
    return [float(x)] if x else []
