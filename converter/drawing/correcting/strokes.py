"""The geometry of editing: shapes from points, and ends that are moved, joined and parted."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product

from exporters.errors import UsageError
from exporters.model.outline import reach
from exporters.model.shapes import (
    Arc,
    Circle,
    Dot,
    Ellipse,
    Fill,
    Line,
    Point,
    Polyline,
    Shape,
    Spline,
    Text,
)

Piece = Line | Arc

LEAST_SWEEP = 1e-4  # radians; three points any straighter make no arc
LEAST_CORNER = math.radians(10)  # lines that differ by less would cross far from their ends
STRAIGHT_PIXELS = 1.5  # how far a joint may lie from the line that replaces its two pieces
CORNER_REACH_GAPS = 3.0  # how far two lines are run on to meet, in widths of the gap between them
BEZIER_SAMPLES = 200


def drawn(kind: str, points: Sequence[Point], pixel: float) -> Shape:
    wanted = 3 if kind == "arc" else 2
    if len(points) != wanted:
        raise UsageError(f"That {kind} needs {wanted} points, not {len(points)}.")
    if any(math.dist(*pair) < pixel / 2 for pair in pairwise([*points, points[0]])):
        raise UsageError(f"The points of that {kind} lie on one another. Set them apart.")
    if kind == "line":
        return Line(*points)
    if kind == "circle":
        return Circle(points[0], math.dist(*points))
    start, through, end = (complex(*point) for point in points)
    sweep = 2 * cmath.phase((end - through) / (through - start))
    if not LEAST_SWEEP < abs(sweep) < math.tau - LEAST_SWEEP:
        raise UsageError("Those three points lie on a line. Draw a line, or move the middle one.")
    return Arc(points[0], points[2], sweep)


def corners(shape: Shape) -> list[Point]:
    """The points that can be moved on their own."""
    match shape:
        case Line(start, end) | Arc(start, end):
            return [start, end]
        case Polyline(pieces):
            return [pieces[0].start, *(piece.end for piece in pieces)]
        case Spline(controls):
            return [controls[0], controls[-1]]
        case _:
            return []


def landmarks(shape: Shape) -> list[Point]:
    """The points that an editor snaps to."""
    match shape:
        case Circle(at) | Ellipse(at) | Dot(at):
            return [at]
        case Arc():
            return [*corners(shape), shape.centre]
        case Polyline(parts) | Fill(parts):
            return [point for part in parts for point in landmarks(part)]
        case _:
            return corners(shape)


def distance_to(shape: Shape, point: Point, tolerance: float) -> float:
    """From its outline, or from anywhere within the bounds of a label or a fill."""
    points = reach(shape, tolerance)
    if isinstance(shape, Text | Fill | Dot):
        xs, ys = zip(*points, strict=True)
        x, y = point
        return math.hypot(max(min(xs) - x, 0, x - max(xs)), max(min(ys) - y, 0, y - max(ys)))
    return min(math.dist(_nearest(Line(*chord), point)[1], point) for chord in pairwise(points))


def with_corner_moved(shape: Shape, corner: Point, to: Point) -> Shape | None:
    """None if nothing is left of it. An arc keeps its sweep."""

    def move(point: Point) -> Point:
        return to if point == corner else point

    if isinstance(shape, Spline):
        first, *inner, last = shape.controls
        return Spline((move(first), *inner, move(last)))
    if not isinstance(shape, Line | Arc | Polyline):
        return shape
    moved = (replace(p, start=move(p.start), end=move(p.end)) for p in _pieces(shape))
    kept = [piece for piece in moved if piece.start != piece.end]
    return _shape_of(kept) if kept else None


def joined(shapes: Sequence[Shape], pixel: float) -> tuple[Shape, list[Point]]:
    """One shape, and the ends that were joined. Each in turn goes on at the nearer end."""
    run, *others = (_open_pieces(shape) for shape in shapes)
    joints: list[Point] = []
    while others:
        choices = product((run, _reversed(run)), range(len(others)), (False, True))
        run, index, backwards = min(
            choices,
            key=lambda c: math.dist(
                c[0][-1].end, others[c[1]][-1].end if c[2] else others[c[1]][0].start
            ),
        )
        following = _reversed(others.pop(index)) if backwards else others.pop(index)
        joints += run[-1].end, _halfway(run[-1].end, following[0].start), following[0].start
        run = [*run[:-1], *_met(run[-1], following[0], pixel), *following[1:]]
    return _shape_of(run), joints


def closed(shape: Shape, pixel: float) -> tuple[Shape, list[Point]]:
    """The closed shape, and the ends that were joined."""
    if isinstance(shape, Arc):
        return Circle(shape.centre, shape.radius), _gap_of(shape.end, shape.start)
    if isinstance(shape, Ellipse) and not shape.closed:
        ends = shape.at(shape.first), shape.at(shape.first + shape.sweep)
        return replace(shape, first=0.0, sweep=math.tau), _gap_of(*ends)
    if isinstance(shape, Spline) and shape.controls[0] != shape.controls[-1]:
        last, first = complex(*shape.controls[-1]), complex(*shape.controls[0])
        back = (_xy(last + (first - last) * third / 3) for third in (1, 2))
        return Spline((*shape.controls, *back, shape.controls[0])), _gap_of(_xy(last), _xy(first))
    if not isinstance(shape, Polyline) or shape.closed or len(shape.pieces) < 2:
        raise UsageError("Only an open outline or curve can be closed. Join its pieces first.")
    start, *middle, end = shape.pieces
    gap = _gap_of(end.end, start.start)
    if not middle and isinstance(start, Line) and isinstance(end, Line):
        return Polyline((start, end, Line(end.end, start.start))), gap
    return Polyline((*middle, *_met(end, start, pixel))), gap


def parted(shape: Shape, at: Point, pixel: float) -> list[Shape]:
    """Two open shapes."""
    match shape:
        case Circle(centre, radius):
            way = cmath.phase(complex(*at) - complex(*centre))
            near, far = (_xy(complex(*centre) + cmath.rect(r, way)) for r in (radius, -radius))
            return [Arc(near, far, math.pi), Arc(far, near, math.pi)]
        case Ellipse():
            return _parted_ellipse(shape, at)
        case Spline():
            return _parted_spline(shape, at)
        case Line() | Arc() | Polyline():
            return _parted_pieces(_pieces(shape), at, pixel)
        case _:
            raise UsageError("Only a line, a curve or an outline can be split. Choose one.")


def _parted_pieces(pieces: list[Piece], at: Point, pixel: float) -> list[Shape]:
    index = min(range(len(pieces)), key=lambda n: math.dist(_nearest(pieces[n], at)[1], at))
    piece = pieces[index]
    share, point = _nearest(piece, at)
    before, after = pieces[:index], pieces[index + 1 :]
    if math.dist(point, piece.start) < pixel:
        after.insert(0, piece)
    elif math.dist(point, piece.end) < pixel:
        before.append(piece)
    elif isinstance(piece, Arc):
        before.append(Arc(piece.start, point, share * piece.sweep))
        after.insert(0, Arc(point, piece.end, (1 - share) * piece.sweep))
    else:
        before.append(Line(piece.start, point))
        after.insert(0, Line(point, piece.end))
    if pieces[0].start == pieces[-1].end:
        # An outline whose ends still met would count as closed, so one piece is set free.
        first, *rest = *after, *before
        return [first, _shape_of(rest)]
    if not before or not after:
        raise _at_an_end()
    return [_shape_of(before), _shape_of(after)]


def _parted_ellipse(shape: Ellipse, at: Point) -> list[Shape]:
    own = (complex(*at) - complex(*shape.centre)) / complex(*shape.major)
    parameter = math.atan2(own.imag / shape.ratio, own.real) % math.tau
    first, sweep = (parameter, math.pi) if shape.closed else (shape.first, parameter - shape.first)
    sweep %= math.tau
    if not LEAST_SWEEP < sweep < shape.sweep - LEAST_SWEEP:
        raise _at_an_end()
    rest = replace(shape, first=(first + sweep) % math.tau, sweep=shape.sweep - sweep)
    return [replace(shape, first=first, sweep=sweep), rest]


def _parted_spline(shape: Spline, at: Point) -> list[Shape]:
    controls = [complex(*point) for point in shape.controls]

    def subdivided(first: int, share: float) -> list[complex]:
        """De Casteljau's seven controls, for the span that starts at `first`."""
        rows = [controls[first : first + 4]]
        while len(rows[-1]) > 1:
            rows.append([a + share * (b - a) for a, b in pairwise(rows[-1])])
        return [*(row[0] for row in rows), *(row[-1] for row in rows[-2::-1])]

    shares = (step / BEZIER_SAMPLES for step in range(1, BEZIER_SAMPLES))
    places = product(range(0, len(controls) - 1, 3), shares)
    first, share = min(places, key=lambda place: abs(subdivided(*place)[3] - complex(*at)))
    points = tuple(map(_xy, [*controls[:first], *subdivided(first, share), *controls[first + 4 :]]))
    return [Spline(points[: first + 4]), Spline(points[first + 3 :])]


def _met(one: Piece, other: Piece, pixel: float) -> list[Piece]:
    """Pieces from the start of one to the end of the other, with no gap between."""
    gap = math.dist(one.end, other.start)
    if isinstance(one, Line) and isinstance(other, Line):
        whole = Line(one.start, other.end)
        astray = (math.dist(_nearest(whole, end)[1], end) for end in (one.end, other.start))
        if max(astray) <= STRAIGHT_PIXELS * pixel:
            return [whole]
        corner = _crossing(one, other)
        if gap and corner and math.dist(corner, one.end) <= CORNER_REACH_GAPS * gap:
            return [Line(one.start, corner), Line(corner, other.end)]
    if gap > STRAIGHT_PIXELS * pixel:
        return [one, Line(one.end, other.start), other]
    if isinstance(one, Line):
        return [Line(one.start, other.start), other]
    return [one, replace(other, start=one.end)]


def _crossing(one: Line, other: Line) -> Point | None:
    """Where one, run on or cut back, meets the other, if both keep their directions."""
    start, end = complex(*one.start), complex(*other.end)
    ahead, back = complex(*one.end) - start, complex(*other.start) - end
    across = (ahead.conjugate() * back).imag
    if abs(across) <= math.sin(LEAST_CORNER) * abs(ahead * back):
        return None
    mine, theirs = (((end - start).conjugate() * way).imag / across for way in (back, ahead))
    return _xy(start + mine * ahead) if min(mine, theirs) > 0 else None


def _nearest(piece: Piece, point: Point) -> tuple[float, Point]:
    """How far along the piece its nearest point is, from 0 to 1, and that point."""
    start, end, at = complex(*piece.start), complex(*piece.end), complex(*point)
    if isinstance(piece, Line):
        share = min(max(((at - start) / (end - start)).real, 0), 1) if end != start else 0
        return share, _xy(start + share * (end - start))
    centre = complex(*piece.centre)
    from_middle = cmath.phase((at - centre) / (complex(*piece.at(0.5)) - centre))
    share = min(max(0.5 + from_middle / piece.sweep, 0), 1)
    return share, piece.at(share)


def _pieces(shape: Line | Arc | Polyline) -> list[Piece]:
    return list(shape.pieces) if isinstance(shape, Polyline) else [shape]


def _open_pieces(shape: Shape) -> list[Piece]:
    if isinstance(shape, Line | Arc) or (isinstance(shape, Polyline) and not shape.closed):
        return _pieces(shape)
    raise UsageError("Only lines, arcs and open outlines can be joined. Leave out the others.")


def _reversed(pieces: Sequence[Piece]) -> list[Piece]:
    return [
        Arc(p.end, p.start, -p.sweep) if isinstance(p, Arc) else Line(p.end, p.start)
        for p in reversed(pieces)
    ]


def _shape_of(pieces: Sequence[Piece]) -> Shape:
    return pieces[0] if len(pieces) == 1 else Polyline(tuple(pieces))


def _gap_of(one: Point, other: Point) -> list[Point]:
    return [one, _halfway(one, other), other]


def _halfway(one: Point, other: Point) -> Point:
    return _xy((complex(*one) + complex(*other)) / 2)


def _xy(point: complex) -> Point:
    return point.real, point.imag


def _at_an_end() -> UsageError:
    return UsageError("That is an end already. Choose a point further along.")
