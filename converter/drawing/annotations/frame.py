"""The sheet's frame, what lies outside it, and the title block."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from converter.drawing.annotations.boundaries import faces_of
from converter.drawing.annotations.linework import Piece
from converter.drawing.annotations.plane import Axis, geometry_of, off_square, xy
from exporters.model.annotations import FRAME_LAYER
from exporters.model.drawing import Drawing, Entity
from exporters.model.shapes import Line, Text

MAX_SLANT = 0.03  # radians
# As shares of the sheet's side:
MIN_SIDE, MAX_MARGIN, MAX_BARE_MARGIN = 0.55, 0.2, 0.07
MIN_RULE, IN_LINE = 0.03, 0.004
MAX_CELL_HEIGHT = 0.09
MIN_SIDES = 3  # a sheet that was scanned in halves lacks one
MIN_CELLS = 3  # that hold a label
MIN_LABELLED_SHARE = 0.2  # of a title block's cells
MAX_OUTSIDE_LABELS = 0.3  # as a share of all labels, not counting the marks of zones
MAX_ZONE_LETTERS = 2
MIN_SIDE_SHARE = 0.8  # of the longest line in its margin
MAX_POKING_SHARE = 0.3  # of a stroke's length, inside the frame


def with_frame(
    drawing: Drawing, pieces: Sequence[Piece], pen: float, square: complex, layers: set[str]
) -> Drawing:
    """Move the frame's entities to their own layer, if they are on one of `layers`."""
    labels = [each.shape for each in drawing.entities if isinstance(each.shape, Text)]
    words = [
        geometry_of(text, pen).centroid for text in labels if len(text.text) > MAX_ZONE_LETTERS
    ]
    if len(words) < MIN_CELLS:
        return drawing
    plain = [each for each in drawing.entities if each.layer in layers and not each.symbol]
    rules = [
        piece
        for piece in pieces
        if isinstance(piece.shape, Line) and off_square(piece.heading, square) < MAX_SLANT
    ]
    size = complex(*drawing.size)
    axis = Axis(size / 2, square)
    sides = [_side(rules, Axis(size / 2, square * 1j**turn), size, turn) for turn in range(4)]
    if sum(side is not None for side in sides) < MIN_SIDES:
        return drawing
    top, left, bottom, right = (abs(size) if side is None else side for side in sides)
    corners = axis.at(
        np.array([-left - 1j * bottom, right - 1j * bottom, right + 1j * top, -left + 1j * top])
    )
    inside = shapely.Polygon([xy(corner) for corner in corners])
    if np.count_nonzero(~shapely.contains(inside, words)) > MAX_OUTSIDE_LABELS * len(words):
        return drawing
    slack = 2 * pen + IN_LINE * min(drawing.size)
    blocks = _title_blocks(rules, inside, words, axis, min(drawing.size), pen, slack)
    margins = 0.5 - np.array([top, bottom]) / size.imag, 0.5 - np.array([left, right]) / size.real
    hugs_the_sheet = (
        None not in sides and np.max(margins) < MAX_BARE_MARGIN and len(words) > MIN_CELLS
    )
    if not blocks and not hugs_the_sheet:
        return drawing
    field = inside.buffer(-slack, join_style="mitre").difference(
        shapely.union_all(blocks).buffer(slack)
    )
    shapely.prepare(field)
    framing = {id(each) for each in plain if not _reaches_into(each, field, pen)}
    entities = (replace(e, layer=FRAME_LAYER) if id(e) in framing else e for e in drawing.entities)
    return replace(drawing, entities=tuple(entities))


def _reaches_into(entity: Entity, field: shapely.Geometry, pen: float) -> bool:
    """Centring marks and the rules of a table poke a little way in."""
    geometry = geometry_of(entity.shape, pen)
    if not field.intersects(geometry):
        return False
    return (
        not geometry.length
        or geometry.intersection(field).length > MAX_POKING_SHARE * geometry.length
    )


def _side(rules: Sequence[Piece], axis: Axis, size: complex, turn: int) -> float | None:
    """How far to the left of the axis the innermost long line of that margin lies."""
    length, depth = (size.imag, size.real) if turn % 2 else (size.real, size.imag)
    ends = axis.local(np.array([rule.ends for rule in rules], complex).reshape(-1, 2))
    spans, offsets = np.abs(np.diff(ends.real))[:, 0], ends.imag.mean(axis=1)
    kept = (spans > MIN_RULE * length) & (offsets > (0.5 - MAX_MARGIN) * depth)
    spans, offsets, alongs = spans[kept], offsets[kept], ends.real[kept]
    lines = [np.abs(offsets - each) < IN_LINE * depth for each in offsets]
    # The two faces of a wall are no longer than one of them.
    totals = np.array([min(spans[line].sum(), np.ptp(alongs[line])) for line in lines])
    if not len(totals) or totals.max() < MIN_SIDE * length:
        return None
    # The top of a title block is long too, but shorter than the frame.
    return float(offsets[totals >= max(MIN_SIDE * length, MIN_SIDE_SHARE * totals.max())].min())


def _title_blocks(
    rules: Sequence[Piece],
    inside: shapely.Geometry,
    words: Sequence[shapely.Geometry],
    axis: Axis,
    side: float,
    pen: float,
    slack: float,
) -> list[shapely.Geometry]:
    """Heaps of low cells that lean on the frame, with lettering in them."""
    cells = [
        face
        for face in faces_of(rules, 2 * pen)
        if _least_side(face, axis) < MAX_CELL_HEIGHT * side and inside.contains(face.centroid)
    ]
    lettered, blocks = shapely.STRtree(words), []
    for heap in shapely.get_parts(shapely.union_all(cells)):
        if heap.dwithin(inside.boundary, slack):
            own = [cell for cell in cells if heap.intersects(cell.representative_point())]
            labelled = len(set(lettered.query(own, "contains")[0].tolist())) if own else 0
            if labelled >= max(MIN_CELLS, MIN_LABELLED_SHARE * sum(c.area > slack**2 for c in own)):
                blocks.append(shapely.Polygon(heap.exterior))
    return blocks


def _least_side(face: shapely.Geometry, axis: Axis) -> float:
    local = axis.local(shapely.get_coordinates(face) @ np.array([1, 1j]))
    return float(min(np.ptp(local.real), np.ptp(local.imag)))
