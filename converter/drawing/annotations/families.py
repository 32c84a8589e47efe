"""Families of evenly spaced parallel strokes: the raw material of hatches.

A family grows from a stroke with like gaps to both sides. It takes in each nearest parallel that
keeps to its angle and its spacing so far.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median

import numpy as np
import shapely

from converter.drawing.annotations.ink import Ink
from converter.drawing.annotations.linework import Linework, Piece
from converter.drawing.annotations.plane import Axis, off_square, slant_between, unit
from converter.runtime.arrays import Points
from exporters.model.shapes import Arc, Line

MIN_STROKE_PENS = 1.8
MAX_BOW = math.radians(35)  # thinning bends a short stroke where it meets its outline
MAX_SLANT, MAX_SHORT_SLANT = math.radians(2), math.radians(20)
MIN_SPACING_PIXELS, MAX_SPACING_PENS, MAX_SPACING_LENGTHS = 2.5, 30, 2.0
MAX_STAGGER_GAPS = 0.6  # in a thin wall one stroke ends before the next begins
EVEN_SHARE = 0.28  # of the spacing; a gap may differ from it by this and half a pixel
MIN_LINES = 4
MAX_UNEVENNESS = 0.2  # the deviation of the gaps, as a share of the spacing
RULED_UNEVENNESS = 0.07
MAX_GRADING = 1.25  # between the gaps at the two ends. Shading closes up towards one side
RAGGED_RATIO, MAX_RAGGED_SHARE = 1.5, 0.45  # a slope's hachures are long and short in turn
OUTLINE_WIDTH_RATIO = 1.4

Neighbours = dict[Piece, list[Piece]]


@dataclass(frozen=True, eq=False)
class Family:
    axis: Axis  # one of its lines
    spacing: float
    lines: int
    misfit: float  # how far its strokes lie from evenly spaced lines, as a root mean square
    strokes: list[Piece]  # without an outline that happens to be its first or last line
    pairs: Points  # the ends of each two neighbouring strokes
    pixel: float

    @cached_property
    def area(self) -> shapely.Geometry:
        """What lies between its strokes."""
        return _between(self.axis, self.pairs, self.pixel)

    @property
    def stroke_length(self) -> float:
        return median(piece.length for piece in self.strokes)


def find_families(linework: Linework, ink: Ink, square: complex) -> Iterator[Family]:
    pieces = [piece for piece in linework if _may_hatch(piece, ink.pen)]
    if len(pieces) < MIN_LINES:
        return
    neighbours, seeds = _link(pieces, ink)
    alike = {one: [n for n in neighbours[one] if not _are_ragged(one, n)] for one in pieces}
    used: set[Piece] = set()
    tried: set[Piece] = set()
    failed: set[Piece] = set()
    for seed in sorted(seeds, key=lambda piece: -piece.length):
        if seed not in tried:
            # Where that fails, it may have run on into a like hatch across an outline.
            for links in [alike] if seed in failed else [neighbours, alike]:
                ranks = _grow(seed, seeds[seed], links, used, ink)
                if family := _fitted(ranks, links, ink, square):
                    used.update(ranks)
                    yield family
                    break
                failed.update(ranks)
            tried.update(ranks)


def _are_ragged(one: Piece, other: Piece) -> bool:
    return max(one.length, other.length) > RAGGED_RATIO * min(one.length, other.length)


def _may_hatch(piece: Piece, pen: float) -> bool:
    shape, length = piece.shape, piece.length
    is_flat = isinstance(shape, Arc) and abs(shape.sweep) < min(MAX_BOW, 6 * pen / length)
    is_straight = isinstance(shape, Line) or is_flat
    return is_straight and not piece.entity.dashes and length >= MIN_STROKE_PENS * pen


def _link(pieces: Sequence[Piece], ink: Ink) -> tuple[Neighbours, dict[Piece, float]]:
    """Each stroke's nearest parallels to either side, and the spacing where both gaps are alike."""
    ends = np.array([piece.ends for piece in pieces])
    chords, middles = ends[:, 1] - ends[:, 0], ends.mean(axis=1)
    lengths = np.abs(chords)
    geometries = np.array([piece.geometry for piece in pieces])
    reach = np.minimum(MAX_SPACING_PENS * ink.pen, MAX_SPACING_LENGTHS * lengths)
    one, other = shapely.STRtree(geometries).query(geometries, "dwithin", reach)
    slack = 2 * MAX_SLANT + (ink.pen + ink.pixel) / np.minimum(lengths[one], lengths[other])
    slant = np.abs(np.angle((chords[one] / chords[other]) ** 2)) / 2
    parallel = slant < np.minimum(slack, MAX_SHORT_SLANT)
    one, other = one[parallel], other[parallel]

    common = np.sqrt(chords[one] ** 2 + chords[other] ** 2)
    common *= np.sign((common / chords[one]).real) / np.abs(common)
    apart = (middles[other] - middles[one]) / common
    gaps, sides = np.abs(apart.imag), (apart.imag > 0).astype(int)
    stagger = np.abs(apart.real) - (lengths[one] + lengths[other]) / 2
    beside = (gaps >= MIN_SPACING_PIXELS * ink.pixel) & (stagger < MAX_STAGGER_GAPS * gaps)
    one, other, gaps, sides = one[beside], other[beside], gaps[beside], sides[beside]

    nearest = np.full((len(pieces), 2), np.inf)
    np.minimum.at(nearest, (one, sides), gaps)
    closest = gaps <= (1 + 2 * EVEN_SHARE) * nearest[one, sides]
    neighbours: Neighbours = defaultdict(list)
    for first, second in sorted(
        {*zip(one[closest].tolist(), other[closest].tolist(), strict=True)}
    ):
        neighbours[pieces[first]].append(pieces[second])
    even = nearest.max(axis=1) < (1 + EVEN_SHARE) * nearest.min(axis=1)
    return neighbours, {pieces[n]: float(nearest[n].mean()) for n in np.flatnonzero(even).tolist()}


def _grow(
    seed: Piece, spacing: float, neighbours: Neighbours, used: set[Piece], ink: Ink
) -> dict[Piece, int]:
    """The family's strokes, each with the number of its line."""
    ranks, queue = {seed: 0}, [seed]
    heading, bearing, gaps = seed.heading, (seed.heading * seed.length) ** 2, 2
    for one in queue:
        for other in neighbours[one]:
            slack = min(MAX_SLANT + (ink.pen + ink.pixel) / other.length, MAX_SHORT_SLANT)
            if other in ranks or other in used or slant_between(other.heading, heading) > slack:
                continue
            gap = ((sum(other.ends) - sum(one.ends)) / 2 / heading).imag
            steps = round(gap / spacing)
            if abs(gap - steps * spacing) > EVEN_SHARE * spacing + ink.pixel / 2:
                continue
            # One line may be lost, but the next stroke alone cannot show that.
            if abs(steps) == 1 or (
                abs(steps) == 2 and _goes_on(other, heading, spacing, neighbours)
            ):
                ranks[other] = ranks[one] + steps
                queue.append(other)
                gaps += 1
                spacing += (gap / steps - spacing) / gaps
                bearing += (other.heading * other.length) ** 2
                heading = seed.heading * unit(cmath.sqrt(bearing / seed.heading**2))
    return ranks


def _goes_on(piece: Piece, heading: complex, spacing: float, neighbours: Neighbours) -> bool:
    gaps = (((sum(each.ends) - sum(piece.ends)) / 2 / heading).imag for each in neighbours[piece])
    return any(abs(abs(gap) / spacing - 1) < EVEN_SHARE for gap in gaps)


def _fitted(
    ranks: dict[Piece, int], neighbours: Neighbours, ink: Ink, square: complex
) -> Family | None:
    if (lines := len(set(ranks.values()))) < MIN_LINES:
        return None
    ends, rank = np.array([piece.ends for piece in ranks]), np.array(list(ranks.values()))
    chords = ends[:, 1] - ends[:, 0]
    axis = Axis(complex(ends.mean()), unit(cmath.sqrt((chords**2).sum())))
    local = axis.local(ends)
    terms = np.column_stack([np.ones(ends.size), rank.repeat(2), local.real.ravel()])
    weights = np.sqrt(np.abs(chords)).repeat(2)
    fit = np.linalg.lstsq(terms * weights[:, None], local.imag.ravel() * weights)[0]
    offset, spacing, slope = fit.tolist()
    errors = (local.imag.ravel() - terms @ fit).reshape(-1, 2).mean(axis=1)
    axis = Axis(axis.at(1j * offset), axis.heading * unit(complex(1, slope)))

    error = dict(zip(ranks, errors.tolist(), strict=True))
    linked = ((a, b) for a in ranks for b in neighbours[a] if b in ranks)
    ordered = (pair if ranks[pair[0]] < ranks[pair[1]] else pair[::-1] for pair in linked)
    pairs = [(a, b) for a, b in dict.fromkeys(ordered) if 0 < ranks[b] - ranks[a] <= 2]
    pairs.sort(key=lambda pair: ranks[pair[0]])
    gaps = np.array([1 + (error[b] - error[a]) / spacing / (ranks[b] - ranks[a]) for a, b in pairs])
    early, _, late = (median(third.tolist()) for third in np.array_split(gaps, 3))
    steps = np.array([np.sign(b.length - a.length) * _are_ragged(a, b) for a, b in pairs])
    # A section may taper sharply, so the most even lines are ragged only if they zigzag.
    ragged = np.mean(steps[1:] * steps[:-1] < 0 if gaps.std() < RULED_UNEVENNESS else steps != 0)
    if gaps.std() > MAX_UNEVENNESS or max(early, late) > MAX_GRADING * min(early, late):
        return None
    if (spacing := abs(spacing)) < MIN_SPACING_PIXELS * ink.pixel:
        return None
    if ragged > MAX_RAGGED_SHARE and lines > 2 * MIN_LINES:
        return None

    width = median(piece.entity.width for piece in ranks)
    inner = {a for a, _ in pairs} & {b for _, b in pairs}
    is_square = off_square(axis.heading, square) < 2 * MAX_SLANT

    def is_outline(piece: Piece) -> bool:
        longest = max((other.length for other in neighbours[piece]), default=piece.length)
        is_bolder = piece.entity.width > OUTLINE_WIDTH_RATIO * width
        is_longer = piece.length > 2 * (longest + spacing)
        return piece not in inner and (is_square or is_bolder or is_longer)

    strokes = [piece for piece in ranks if not is_outline(piece)]
    misfit = math.sqrt(np.average(errors**2, weights=np.abs(chords)))
    paired = np.array([(a.ends, b.ends) for a, b in pairs])
    return Family(axis, spacing, lines, misfit, strokes, paired, ink.pixel)


def _between(axis: Axis, pairs: Points, pixel: float) -> shapely.Geometry:
    """Where one stroke of a pair is much the longer, a hole or a notch lies beside the rest."""
    local = axis.local(pairs)
    along, lengths = local.real, np.ptp(local.real, axis=2)
    gaps = np.ptp(local.imag.mean(axis=2), axis=1)
    slack = (gaps * np.where(np.ptp(lengths, axis=1) < gaps, 3, 1))[:, None, None]
    theirs = along[:, ::-1]
    low, high = theirs.min(axis=2, keepdims=True) - slack, theirs.max(axis=2, keepdims=True) + slack
    corners = axis.at(np.clip(along, low, high) + 1j * local.imag).reshape(-1, 4)
    cells = shapely.convex_hull(
        shapely.multipoints(np.stack([corners.real, corners.imag], axis=-1))
    )
    joined = shapely.union_all(shapely.buffer(cells, pixel, join_style="bevel"))
    return joined.buffer(-pixel, join_style="mitre").simplify(pixel / 4)
