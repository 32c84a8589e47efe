"""A page's stroked paths as entities."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from converter.drawing.vector.dashes import find_broken_lines
from converter.drawing.vector.joining import Run, joined, shapes_of
from converter.drawing.vector.pieces import pieces_of, points_of, xy
from converter.drawing.vector.regions import WHITE, Visibility, box_of, within
from converter.page.artwork import PaintedPath, Subpath
from exporters.model.drawing import Entity
from exporters.model.shapes import Dot

HAIRLINE = 3.0  # of the page's rounding: what stands for a width of 0, the thinnest possible


class Pen(NamedTuple):
    layer: str
    colour: str
    width: float
    dashes: tuple[float, ...]


def list_strokes(
    paths: Sequence[PaintedPath], visible: Visibility, rounding: float
) -> list[Entity]:
    """Each has the PDF's own layer, if any, and its colour."""
    strokes: dict[Pen, list[tuple[PaintedPath, Subpath]]] = {}
    for path in paths:
        if path.stroke:
            width = round(path.width or HAIRLINE * rounding, 2)
            pen = Pen(path.layer, path.stroke, width, tuple(round(n, 2) for n in path.dashes))
            strokes.setdefault(pen, []).extend((path, subpath) for subpath in path.subpaths)
    entities = []
    for pen, own in strokes.items():
        runs: dict[tuple[float, ...], dict[object, Run]] = {}
        blank = Entity(Dot((0, 0)), pen.layer, pen.width, colour=pen.colour)
        for path, subpath, run, dashes in _runs(own, pen, rounding):
            if not run:
                at = xy(subpath[0][0])
                if visible.shows(at, path.clip, path.order, pen.colour):
                    entities.append(replace(blank, shape=Dot(at)))
                continue
            region = visible.region(
                box_of(run, rounding), path.clip, path.order, pen.colour, pen.width / 4
            )
            for part in [run] if region is None else within(run, region):
                runs.setdefault(dashes, {})[tuple(part)] = part  # once, if it is painted twice
        for dashes, same in runs.items():
            routes = sorted(joined(list(same.values()), rounding), key=lambda route: route[0])
            shapes = (shape for _, route in routes for shape in shapes_of(route, rounding))
            entities += (replace(blank, shape=shape, dashes=dashes) for shape in shapes)
    return [each for each in entities if each.colour != WHITE or visible.has_ground(each.shape)]


def _runs(
    strokes: list[tuple[PaintedPath, Subpath]], pen: Pen, rounding: float
) -> Iterator[tuple[PaintedPath, Subpath, Run, tuple[float, ...]]]:
    points = [] if pen.dashes else [points_of(subpath, rounding) for _, subpath in strokes]
    broken = {line.members[0]: line for line in find_broken_lines(points, rounding)}
    at = 0
    while at < len(strokes):
        path, subpath = strokes[at]
        if line := broken.get(at):
            yield path, subpath, list(line.pieces), line.pattern
            at = line.members.stop
            continue
        # Some programs print each chord of a curve as a path of its own.
        spans, at = list(subpath), at + 1
        while len(subpath) == 1 and at < len(strokes) and at not in broken:
            other, following = strokes[at]
            if len(following) > 1 or following[0][0] != spans[-1][-1] or other.clip != path.clip:
                break
            spans += following
            at += 1
        yield path, subpath, pieces_of(tuple(spans), rounding), pen.dashes
