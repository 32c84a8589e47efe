"""From arrows, stops and figures to dimensions and leaders, each with its members."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from converter.drawing.annotations import linear, members, radial
from converter.drawing.annotations.arrowheads import find_arrowheads
from converter.drawing.annotations.captions import Row, Rows
from converter.drawing.annotations.choosing import choose_linear
from converter.drawing.annotations.extensions import Extensions
from converter.drawing.annotations.ink import Ink
from converter.drawing.annotations.linework import Linework
from converter.drawing.annotations.plane import (
    Axis,
    meeting,
    off_square,
    slant_between,
    spot,
    unit,
    xy,
)
from converter.drawing.annotations.terminators import Terminator
from exporters.model import annotations as model
from exporters.model.drawing import Drawing, Entity
from exporters.model.shapes import Line

MAX_LINEAR_SLANT = math.radians(3)  # to the sheet's sides; beyond it a dimension is aligned
MAX_OVERSHOOT_HEIGHTS = 1.5
MAX_BARE_TAIL_ARROWS = 4.0  # a longer line behind an outside arrow is something else's


@dataclass
class _Found:
    """A dimension, or a leader if it has no kind, while its members are being taken."""

    kind: model.DimensionKind | None
    points: list[complex]
    terminators: Sequence[Terminator]
    caption: list[Row] = field(default_factory=list)
    strokes: list[Entity] = field(default_factory=list)
    vertex: complex | None = None


def find_dimensions(
    drawing: Drawing, rows: Rows, linework: Linework, ink: Ink, square: complex
) -> Iterator[tuple[model.Annotation, list[Entity]]]:
    """`square` is the direction of the sheet's sides. The annotations have no ids yet."""
    if not rows.all:
        return
    arrows = [each for each in find_arrowheads(linework, ink) if not _in_lettering(each, rows)]
    found = list(_angles(arrows, rows, linework, ink))
    chosen = choose_linear(drawing, _unused(arrows, found), rows, linework, ink, square)
    found += _linear(chosen, rows, linework, ink, square)
    found += _callouts(_unused(arrows, found), rows, linework, ink, square)
    heads = members.take_terminators((t for f in found for t in f.terminators), linework, ink)
    extensions = Extensions(linework, ink, rows.height)
    tips = [point for each in found if each.kind for point in each.points]
    # The longest stands farthest out, so an extension line that several share is drawn for it.
    for each in sorted(found, key=lambda each: -abs(each.points[0] - each.points[-1])):
        strokes, origins = each.strokes, list(each.points)
        if each.kind in ("linear", "aligned", "angle"):
            across = 1j * (each.points[1] - each.points[0])
            for index, tip in enumerate(each.points):
                way = unit(across if each.vertex is None else tip - each.vertex)
                origins[index], line = extensions.take(tip, way, tips)
                strokes += line
        marks = [entity for terminator in each.terminators for entity in heads.pop(terminator, [])]
        texts = [row.entity for row in rows.with_notes(each.caption)] if each.caption else []
        yield (
            _annotation(each, origins),
            [*members.in_one_pen(members.uncut(strokes), ink), *marks, *texts],
        )


def _in_lettering(arrow: Terminator, rows: Rows) -> bool:
    return bool(rows.near(spot(arrow.at - 0.6 * arrow.size * arrow.heading), 0))


def _unused(arrows: Sequence[Terminator], found: Sequence[_Found]) -> list[Terminator]:
    used = [(each.at + each.base) / 2 for one in found for each in one.terminators if each.is_arrow]
    return [a for a in arrows if all(abs((a.at + a.base) / 2 - at) > a.size / 2 for at in used)]


def _linear(
    chosen: Sequence[tuple[linear.Span, list[Row]]],
    rows: Rows,
    linework: Linework,
    ink: Ink,
    square: complex,
) -> list[_Found]:
    chosen = [(_on_its_lines(span, linework, ink.pen), caption) for span, caption in chosen]
    found = []
    for span, caption in chosen:
        tips = [end.at for end in span.ends]
        level = off_square(span.axis.heading, square) < MAX_LINEAR_SLANT + ink.pixel / span.length
        strokes = members.take_along(tips[0], tips[1], linework, ink)
        found.append(_Found("linear" if level else "aligned", tips, span.ends, caption, strokes))
    # Only now, since in a chain the line behind one dimension's arrow is the next dimension.
    for each, (span, caption) in zip(found, chosen, strict=True):
        for end, tail, sense in zip(span.ends, span.tails, (-1, 1), strict=True):
            outward = Axis(end.at, sense * span.axis.heading)
            each.strokes += _take_tail(end, outward, tail, caption[0], rows.height, linework, ink)
    for each in found:
        _make_diameter(each, linework, ink.pen)
    return found


def _on_its_lines(span: linear.Span, linework: Linework, pen: float) -> linear.Span:
    """Fitted lines know where a tip is better than the ink around it does."""

    def fitted(at: complex, heading: complex, reach: float) -> Axis:
        lines = [
            piece
            for piece in linework.near(spot(at), reach)
            if isinstance(piece.shape, Line)
            and slant_between(piece.heading, heading) < MAX_LINEAR_SLANT
            and abs(piece.axis.local(at).imag) < pen
        ]
        return max(lines, key=lambda piece: piece.length).axis if lines else Axis(at, heading)

    def moved(end: Terminator) -> Terminator:
        along = span.axis.heading
        at = meeting(fitted(end.at, along, end.size + pen), fitted(end.at, 1j * along, pen))
        return replace(
            end, at=at or end.at, heading=end.heading and along * round((end.heading / along).real)
        )

    ends = moved(span.ends[0]), moved(span.ends[1])
    return replace(span, ends=ends) if abs(ends[1].at - ends[0].at) > span.length / 2 else span


def _take_tail(
    end: Terminator,
    outward: Axis,
    tail: float,
    row: Row,
    height: float,
    linework: Linework,
    ink: Ink,
) -> list[Entity]:
    leads_to_row = outward.local(row.middle).real > 0
    is_outside = (end.heading / outward.heading).real < 0
    if not tail or not (leads_to_row or is_outside):
        limit = MAX_OVERSHOOT_HEIGHTS * height
        return members.take_overshoot(end.at, outward.heading, limit, linework, ink.pen)
    if not leads_to_row and tail > MAX_BARE_TAIL_ARROWS * end.size + 2 * height:
        tail = end.size
    last = outward.at(complex(tail))
    strokes = members.take_along(end.at, last, linework, ink)
    if leads_to_row:  # round an elbow
        strokes += [
            linework.take(piece)
            for piece in linework.near(spot(last), 1.5 * ink.pen)
            if piece.length < linear.MAX_ELBOW * height and row.box.dwithin(piece.geometry, height)
        ]
    return strokes


def _make_diameter(found: _Found, linework: Linework, pen: float) -> None:
    """Two arrows at opposite points of one circle, with no extension lines."""
    if all(each.is_arrow for each in found.terminators):
        one, other = (radial.circle_pointed_at(each, linework, pen) for each in found.terminators)
        if one and one == other:
            found.kind = "diameter"


def _angles(
    arrows: Sequence[Terminator], rows: Rows, linework: Linework, ink: Ink
) -> Iterator[_Found]:
    for angle in radial.find_angles(arrows, rows, linework, ink):
        strokes = members.take_around(angle.vertex, angle.arrows, linework, ink)
        tips, caption = [arrow.at for arrow in angle.arrows], rows.with_limit(angle.row)
        yield _Found("angle", tips, angle.arrows, caption, strokes, angle.vertex)


def _callouts(
    arrows: Sequence[Terminator], rows: Rows, linework: Linework, ink: Ink, square: complex
) -> list[_Found]:
    found = []
    for arrow in arrows:
        circle = radial.circle_pointed_at(arrow, linework, ink.pen)
        ways = [-arrow.heading, arrow.heading] if circle else [-arrow.heading]
        callouts = (radial.find_callout(arrow, way, rows, linework, ink) for way in ways)
        if not (callout := next(filter(None, callouts), None)):
            continue
        sign = radial.sign_of(callout.row, rows)
        if circle and sign in ("radius", "diameter"):
            centre = complex(*circle.centre)
            spoke = unit(arrow.at - centre) * circle.radius
            tips = [centre if sign == "radius" else centre - spoke, centre + spoke]
            each = _Found(sign, tips, [arrow], rows.with_limit(callout.row))
        elif radial.is_leader(callout, square):
            each = _Found(None, callout.points, [arrow])
        else:
            continue
        each.strokes = [linework.take(piece) for piece in callout.pieces]
        found.append(each)
    return found


def _annotation(found: _Found, origins: Sequence[complex]) -> model.Annotation:
    mark = max(found.terminators, key=lambda each: each.score)
    kind: model.Terminator = "arrow" if mark.is_arrow else "dot" if mark.kind == "dot" else "tick"
    points = tuple(map(xy, found.points))
    if found.kind is None:
        return model.Leader(0, points, kind, mark.size)
    vertex = None if found.vertex is None else xy(found.vertex)
    feet = xy(origins[0]), xy(origins[1])
    return model.Dimension(0, found.kind, (points[0], points[1]), feet, kind, mark.size, vertex)
