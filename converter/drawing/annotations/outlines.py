"""Put the remaining pieces together again, and close the outlines that annotations had broken."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from operator import lt

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from converter.drawing.annotations.linework import Linework
from converter.drawing.annotations.plane import Axis, meeting, slant_between, xy
from exporters.model.drawing import Entity
from exporters.model.shapes import Arc, Line, Point, Polyline

WELD_PENS = 1.4
LOST_TIP_PENS = 3.0  # so much of a side may vanish where extension lines cross at its corner
MIN_CORNER_TURN = math.radians(25)
MAX_WIDTH_RATIO = 1.7  # pieces whose pens differ more were not drawn in one go
STRAIGHT_PENS = 0.25  # how far a joint may lie off the line through its neighbours, and be dropped

Run = list[Line | Arc]


def rejoined(linework: Linework, pen: float, exact: bool) -> list[Entity]:
    """Where two ends are now alone at a place from which something was taken, they are joined."""
    entities = list(_remains(linework))
    open_ = [index for index, entity in enumerate(entities) if _is_open(entity)]
    if not open_ or not linework.loose_ends:
        return entities
    runs = [_run(entities[index]) for index in open_]
    mates = _mates([entities[index] for index in open_], runs, linework.loose_ends, pen, exact)
    joined: dict[int, Entity | None] = {}
    # Chains are walked from a free end first. What is left over are loops.
    for start in sorted(range(2 * len(runs)), key=lambda end: end in mates):
        if open_[start // 2] in joined or not {start, start ^ 1} & mates.keys():
            continue
        chain: Run = []
        members = []
        end: int | None = start
        while end is not None and open_[end // 2] not in joined:
            joined[open_[end // 2]] = None
            members.append(entities[open_[end // 2]])
            run = runs[end // 2]
            _append(
                chain, [_reversed(piece) for piece in run[::-1]] if end % 2 else run, pen, exact
            )
            end = mates.get(end ^ 1)
        if end == start:
            joint = _joint(chain[-1], chain[0], pen)
            chain[0], chain[-1] = replace(chain[0], start=joint), replace(chain[-1], end=joint)
        main = max(members, key=lambda entity: sum(math.dist(p.start, p.end) for p in _run(entity)))
        joined[open_[start // 2]] = _entity(main, chain)
    kept = (joined.get(index, entity) for index, entity in enumerate(entities))
    return [entity for entity in kept if entity]


def _remains(linework: Linework) -> Iterator[Entity]:
    for _, group in groupby(linework, lambda piece: id(piece.entity)):
        pieces = list(group)
        entity = pieces[0].entity
        if entity.id not in linework.changed:
            yield entity
            continue
        runs: list[Run] = []
        for before, piece in pairwise([pieces[0], *pieces]):
            assert isinstance(piece.shape, Line | Arc)  # other shapes are taken whole
            if not runs or runs[-1][-1].end != piece.shape.start:
                runs.append([piece.shape])
            elif piece.slot == before.slot:
                runs[-1][-1] = replace(runs[-1][-1], end=piece.shape.end)
            else:
                runs[-1].append(piece.shape)
        if len(runs) > 1 and runs[-1][-1].end == runs[0][0].start:
            runs[0] = runs.pop() + runs[0]
        yield from (_entity(entity, run) for run in runs)


def _mates(
    entities: Sequence[Entity],
    runs: Sequence[Run],
    places: Sequence[complex],
    pen: float,
    exact: bool,
) -> dict[int, int]:
    """Ends are numbered 2n and 2n + 1."""
    ends = np.array([point for run in runs for point in (run[0].start, run[-1].end)])
    reach = pen / 100 if exact else WELD_PENS * pen
    pairs = KDTree(ends).query_pairs(reach, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), (len(ends), len(ends)))
    disturbed = np.isfinite(KDTree([*map(xy, places)]).query(ends, distance_upper_bound=2 * pen)[0])
    meetings = defaultdict(list)
    for end, place in enumerate(connected_components(graph, directed=False)[1].tolist()):
        meetings[place].append(end)
    mates = {}
    for met in meetings.values():
        if len(met) == 2 and disturbed[met].any():
            one, other = met
            is_one_piece = one // 2 == other // 2 and len(runs[one // 2]) < 2
            if not is_one_piece and _alike(entities[one // 2], entities[other // 2], exact):
                mates[one], mates[other] = other, one
    lone = [end for end, *others in meetings.values() if not others]
    if lone and not exact:
        for first, second in sorted(KDTree(ends[lone]).query_pairs(LOST_TIP_PENS * pen)):
            one, other = lone[first], lone[second]
            is_free = not {one, other} & mates.keys()
            is_wanted = is_free and (one ^ 1 == other or disturbed[[one, other]].all())
            if is_wanted and _corner(_leading_to(runs, one), _leading_to(runs, other), pen):
                mates[one], mates[other] = other, one
    return mates


def _leading_to(runs: Sequence[Run], end: int) -> Line | Arc:
    return runs[end // 2][-1] if end % 2 else _reversed(runs[end // 2][0])


def _corner(one: Line | Arc, other: Line | Arc, pen: float) -> Point | None:
    """Where two lines meet, if that is near both their ends."""
    if not (isinstance(one, Line) and isinstance(other, Line)):
        return None
    first, second = (Axis.through(complex(*e.end), complex(*e.start)) for e in (one, other))
    at = meeting(first, second)
    if at is None or slant_between(first.heading, second.heading) < MIN_CORNER_TURN:
        return None
    reaches = (min(LOST_TIP_PENS * pen, math.dist(e.start, e.end) / 2) for e in (one, other))
    misses = (abs(at - axis.origin) for axis in (first, second))
    return xy(at) if all(map(lt, misses, reaches)) else None


def _alike(one: Entity, other: Entity, exact: bool) -> bool:
    thinner, thicker = sorted((one.width, other.width))
    same = (one.layer, one.dashes, one.colour) == (other.layer, other.dashes, other.colour)
    return same and thicker <= thinner * (1 if exact else MAX_WIDTH_RATIO)


def _append(chain: Run, run: Run, pen: float, exact: bool) -> None:
    first, *rest = run
    if chain:
        last = chain.pop()
        joint = _joint(last, first, pen)
        lines = isinstance(last, Line) and isinstance(first, Line)
        if lines and not exact and _is_straight(last.start, joint, first.end, pen):
            chain += [Line(last.start, first.end), *rest]
            return
        chain.append(replace(last, end=joint))
        first = replace(first, start=joint)
    chain += [first, *rest]


def _joint(last: Line | Arc, first: Line | Arc, pen: float) -> Point:
    """Short of a corner, the longer piece knows its direction better, and the other gives way."""
    corner = last.end != first.start and _corner(last, _reversed(first), pen)
    is_longer = math.dist(last.start, last.end) > math.dist(first.start, first.end)
    return corner or (last.end if is_longer else first.start)


def _is_straight(start: Point, joint: Point, end: Point, pen: float) -> bool:
    local = Axis.through(complex(*start), complex(*end)).local(complex(*joint))
    return abs(local.imag) < STRAIGHT_PENS * pen and 0 < local.real < math.dist(start, end)


def _is_open(entity: Entity) -> bool:
    shape = entity.shape
    return isinstance(shape, Line | Arc) or (isinstance(shape, Polyline) and not shape.closed)


def _run(entity: Entity) -> Run:
    shape = entity.shape
    assert isinstance(shape, Line | Arc | Polyline)
    return list(shape.pieces) if isinstance(shape, Polyline) else [shape]


def _reversed(piece: Line | Arc) -> Line | Arc:
    if isinstance(piece, Arc):
        return Arc(piece.end, piece.start, -piece.sweep)
    return Line(piece.end, piece.start)


def _entity(like: Entity, run: Run) -> Entity:
    run = [piece for piece in run if piece.start != piece.end] or [Line(run[0].start, run[0].end)]
    return replace(like, shape=Polyline(tuple(run)) if len(run) > 1 else run[0], box=None)
