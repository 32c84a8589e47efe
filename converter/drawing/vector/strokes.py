"""A page's stroked paths as entities."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from converter.drawing.vector.dashes import Pattern, find_broken_lines, to_next_stroke
from converter.drawing.vector.joining import Run, joined, shapes_of
from converter.drawing.vector.pieces import pieces_of, points_of, xy
from converter.drawing.vector.regions import WHITE, Visibility, box_of, within
from converter.page.artwork import PaintedPath, Subpath
from converter.runtime.arrays import Points
from exporters.model.drawing import Entity
from exporters.model.shapes import Dot

HAIRLINE = 3.0  # of the page's rounding: what stands for a width of 0, the thinnest possible


class _Pen(NamedTuple):
    layer: str
    colour: str
    width: float
    dashes: Pattern


class _Stroke(NamedTuple):
    path: PaintedPath
    spans: Subpath
    points: Points


def list_strokes(
    paths: Sequence[PaintedPath], visible: Visibility, rounding: float
) -> Iterator[Entity]:
    """Each has the PDF's own layer, if any, and its colour."""
    by_pen: dict[_Pen, list[_Stroke]] = {}
    for path in paths:
        if path.stroke:
            width = round(path.width or HAIRLINE * rounding, 2)
            pen = _Pen(path.layer, path.stroke, width, tuple(round(n, 2) for n in path.dashes))
            strokes = (_Stroke(path, each, points_of(each, rounding)) for each in path.subpaths)
            by_pen.setdefault(pen, []).extend(strokes)
    courses = (stroke.points for strokes in by_pen.values() for stroke in strokes)
    lines = [shapely.linestrings(np.column_stack([each.real, each.imag])) for each in courses]
    everything = shapely.STRtree(lines)
    for pen, own in by_pen.items():
        for entity in _entities(pen, _runs(own, pen, everything, rounding), visible, rounding):
            if pen.colour != WHITE or visible.has_ground(entity.shape):
                yield entity


def _entities(
    pen: _Pen, runs: Iterator[tuple[_Stroke, Run, Pattern]], visible: Visibility, rounding: float
) -> Iterator[Entity]:
    blank = Entity(Dot((0, 0)), pen.layer, pen.width, colour=pen.colour)
    shown: dict[Pattern, dict[object, Run]] = {}
    for (path, _, points), run, dashes in runs:
        if run:
            box = box_of(run, rounding)
            region = visible.region(box, path.clip, path.order, pen.colour, pen.width / 4)
            for part in [run] if region is None else within(run, region):
                shown.setdefault(dashes, {})[tuple(part)] = part  # once, if it is painted twice
        elif visible.shows(xy(points[0]), path.clip, path.order, pen.colour):
            yield replace(blank, shape=Dot(xy(points[0])))
    for dashes, parts in shown.items():
        for _, route in sorted(joined(list(parts.values()), rounding), key=lambda each: each[0]):
            for shape in shapes_of(route, rounding):
                yield replace(blank, shape=shape, dashes=dashes)


def _runs(
    strokes: list[_Stroke], pen: _Pen, everything: shapely.STRtree, rounding: float
) -> Iterator[tuple[_Stroke, Run, Pattern]]:
    """Each with the first of the strokes that it stands for. A dot has no pieces."""
    solid = [] if pen.dashes else [stroke.points for stroke in strokes]
    broken = {line.members[0]: line for line in find_broken_lines(solid, rounding)}
    at = 0
    while at < len(strokes):
        first = strokes[at]
        if line := broken.get(at):
            yield first, list(to_next_stroke(line, everything, rounding)), line.pattern
            at = line.members.stop
            continue
        spans, at = list(first.spans), at + 1
        while at < len(strokes) and at not in broken and _is_next_chord(*strokes[at - 1 : at + 1]):
            spans += strokes[at].spans
            at += 1
        yield first, pieces_of(tuple(spans), rounding), pen.dashes


def _is_next_chord(one: _Stroke, other: _Stroke) -> bool:
    """Some programs print each chord of a curve as a path of its own."""
    are_single = len(one.spans) == len(other.spans) == 1
    return are_single and one.points[-1] == other.points[0] and one.path.clip == other.path.clip
