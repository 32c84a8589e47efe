"""Arrowheads: a solid one is a wedge in the ink's width along a line, an open one a pair of barbs.

Both senses of a blotted head may be offered. The dimension that it belongs to settles which.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from converter.drawing.annotations.ink import Ink, runs
from converter.drawing.annotations.linework import Linework, Piece
from converter.drawing.annotations.plane import (
    Axis,
    meeting,
    slant_between,
    spot,
    turn_between,
    unit,
    vertices,
    xy,
)
from converter.drawing.annotations.terminators import Terminator
from converter.runtime.arrays import Floats, Mask, Points
from exporters.model.shapes import Arc, Fill, Line

MIN_LENGTH_PIXELS, MAX_LENGTH_PENS = 5, 30
MIN_SWELL_SHAFTS, MIN_SWELL_PIXELS = 1.45, 0.7  # a head's half width against its shaft's
# A head's body is where it stands out from the shaft by this share of the most that it does.
BODY_SHARE = 0.3
MIN_BODY_WIDTHS, MAX_BODY_WIDTHS = 0.7, 6.0
FULL_TAPER = 0.5  # the share of its swell that a plain wedge loses along its body
FLANKS = np.array([-1.5, -1, 1, 1.5])
CROWDED_SCORE, MAX_CROWDING = 1.5, 0.25  # for the share of the flanks that is ink
BATCH_PIECES = 500
MIN_SCORE = 0.3
MIN_OPENING, MAX_OPENING = math.radians(12), math.radians(100)  # between an open head's barbs
MAX_BARB_RATIO = 1.7
MAX_SHAFT_SLANT = math.radians(8)
OPEN_SCORE = 0.85


@dataclass(frozen=True)
class _Swelling:
    axis: Axis  # from its middle
    length: float


@dataclass(frozen=True)
class _Profile:
    """The ink along an axis, a pixel at a time."""

    axis: Axis
    along: Floats
    half_width: Floats
    off_centre: Floats
    crossed: Mask  # by another stroke, so that the width is unknown

    def reversed(self) -> "_Profile":
        axis = Axis(self.axis.origin, -self.axis.heading)
        return _Profile(
            axis,
            -self.along[::-1],
            self.half_width[::-1],
            -self.off_centre[::-1],
            self.crossed[::-1],
        )


def find_arrowheads(linework: Linework, ink: Ink) -> list[Terminator]:
    swellings = _in_the_clear([*_swellings(linework, ink), *_blobs(linework, ink)], ink)
    solid = [head for swelling in swellings for head in _wedges(swelling, ink)]
    solid.sort(key=lambda head: -head.score)
    heads = _distinct([*_open_heads(linework, ink), *solid])
    return [_on_its_vertex(head, linework) for head in heads] if ink.exact else heads


def _on_its_vertex(head: Terminator, linework: Linework) -> Terminator:
    near = linework.near(spot(head.at), head.size / 4)
    corners = [point for piece in near for point in vertices(piece.geometry).tolist()]
    tip = min(corners, key=lambda point: abs(point - head.at), default=head.at)
    if abs(tip - head.at) > head.size / 4:
        return head
    return replace(head, at=tip, size=abs(tip - head.base))


def _swellings(linework: Linework, ink: Ink) -> Iterator[_Swelling]:
    """Stretches where ink lies to both sides of a line, or of its continuation."""
    pieces = [p for p in linework if isinstance(p.shape, Line | Arc) and p.length >= 2 * ink.pen]
    for first in range(0, len(pieces), BATCH_PIECES):
        batch = pieces[first : first + BATCH_PIECES]
        paths = [_points_along(piece, 6 * ink.pen, ink.pixel) for piece in batch]
        widths = [min(p.entity.width * ink.frame.pixels_per_mm, ink.pen_pixels) for p in batch]
        points, width = np.concatenate(paths), np.repeat(widths, [len(each) for each in paths])
        steps = np.diff(points, append=points[-1])
        aside = 1j * steps * (0.6 * width + 0.6)
        swollen = (np.abs(steps) < 2 * ink.pixel) & (ink.cover(points + aside) >= 0.5)
        swollen[swollen] = ink.cover((points - aside)[swollen]) >= 0.5
        for start, stop in runs(swollen):
            if max(3, 1.5 * width[start]) <= stop - start <= MAX_LENGTH_PENS * ink.pen_pixels:
                middle = (start + stop) // 2
                axis = Axis(complex(points[middle]), unit(complex(steps[middle])))
                yield _Swelling(axis, (stop - start) * ink.pixel)


def _in_the_clear(swellings: Sequence[_Swelling], ink: Ink) -> list[_Swelling]:
    """A quick look, which spares measuring crossings, shading and one head several times."""
    origins = np.array([each.axis.origin for each in swellings], complex)[:, None, None]
    headings = np.array([each.axis.heading for each in swellings], complex)[:, None, None]
    lengths = np.array([each.length for each in swellings])[:, None, None]
    along = lengths * np.linspace(-0.4, 0.4, 5)[:, None]
    beside = origins + headings * (along + 1j * (0.3 * lengths + ink.pen) * FLANKS)
    clear = ink.cover(beside).mean(axis=(1, 2)) < MAX_CROWDING
    places: dict[tuple[complex, complex], _Swelling] = {}
    for each in compress(swellings, clear):
        place = np.round([each.axis.origin / (2 * ink.pen), 2 * each.axis.heading**2]).tolist()
        places.setdefault(tuple(place), each)
    return list(places.values())


def _points_along(piece: Piece, beyond: float, step: float) -> Points:
    along = np.arange(-beyond, piece.length + beyond, step)
    if isinstance(arc := piece.shape, Arc):
        centre, turns = complex(*arc.centre), along / math.copysign(arc.radius, arc.sweep)
        return np.asarray(centre + (piece.ends[0] - centre) * np.exp(1j * turns))
    return piece.axis.at(along.astype(complex))


def _blobs(linework: Linework, ink: Ink) -> Iterator[_Swelling]:
    """Heads whose shaft is too short or too faint to have been traced."""
    clouds = [
        vertices(piece.geometry.segmentize(ink.pixel))
        for piece in linework
        if isinstance(piece.shape, Fill) and piece.length < 3 * MAX_LENGTH_PENS * ink.pen
    ]
    if ink.arrowheads is not None:
        labels, _ = ndimage.label(ink.arrowheads)
        for number, window in enumerate(ndimage.find_objects(labels), 1):
            rows, columns = np.nonzero(labels[window] == number)
            clouds.append(ink.on_sheet(columns + window[1].start + 1j * (rows + window[0].start)))
    for cloud in clouds:
        middle = complex(cloud.mean())
        axis = Axis(middle, unit(complex(((cloud - middle) ** 2).sum()) ** 0.5))
        length = float(np.ptp(axis.local(cloud).real))
        if 3 * ink.pixel <= length <= MAX_LENGTH_PENS * ink.pen:
            yield _Swelling(axis, length)


def _profile(axis: Axis, length: float, ink: Ink) -> _Profile:
    half_length, limit = 1.5 * length + 3 * ink.pen, 0.3 * length + 2 * ink.pen
    along = np.arange(-half_length, half_length, ink.pixel)
    points = axis.at(along.astype(complex))
    left, right = (ink.reach(points, side * axis.heading, limit) for side in (1j, -1j))
    crossed = np.maximum(left, right) > limit - ink.pixel
    # Something that touches one side must not count as width.
    half_width = np.minimum((left + right) / 2, np.minimum(left, right) + ink.pixel / 2)
    return _Profile(
        axis, along, half_width.astype(float), (left - right).astype(float) / 2, crossed
    )


def _centred(profile: _Profile, length: float, ink: Ink) -> Axis | None:
    """The axis of the ink itself, which a traced line misses where it enters a head."""
    known = ~profile.crossed & (profile.half_width > 0.3 * ink.pixel)
    known &= np.abs(profile.off_centre) < ink.pen / 2 + ink.pixel
    if np.count_nonzero(known) < MIN_LENGTH_PIXELS:
        return None
    slope, offset = _line_through(profile.along[known], profile.off_centre[known])
    return Axis(profile.axis.at(1j * offset), profile.axis.heading * unit(complex(1, slope)))


def _wedges(swelling: _Swelling, ink: Ink) -> Iterator[Terminator]:
    length = swelling.length
    if axis := _centred(_profile(swelling.axis, length, ink), length, ink):
        profile = _profile(axis, length, ink)
        for sense in profile, profile.reversed():
            if (head := _wedge(sense, length, ink)) and head.score >= MIN_SCORE:
                yield head


def _wedge(profile: _Profile, length: float, ink: Ink) -> Terminator | None:
    """The head that points along the profile, if its widths allow one."""
    along, pixel, known = profile.along, ink.pixel, ~profile.crossed
    inner = known & (np.abs(along) <= length / 2 + pixel)
    if np.count_nonzero(inner) < 3:
        return None
    width = np.interp(along, along[known], profile.half_width[known])
    peak = int(np.argmax(np.where(inner, np.convolve(width, [1, 2, 1], "same"), 0)))
    behind = width[:peak][known[:peak] & (width[:peak] > 0.3 * pixel)]
    shaft = (
        min(float(np.sort(behind)[len(behind) // 3]), 0.6 * ink.pen) if len(behind) else ink.pen / 2
    )
    swell = width[peak] - shaft
    if width[peak] < MIN_SWELL_SHAFTS * shaft or swell < MIN_SWELL_PIXELS * pixel:
        return None
    # Where two heads meet at an extension line, blur joins their bodies.
    in_body = width > shaft + np.where(known, BODY_SHARE, 0.75) * swell
    first, stop = next(run for run in runs(in_body | (along == along[peak])) if run[1] > peak)
    body = (stop - first) * pixel
    if first == 0 or stop == len(along) or stop - first < MIN_LENGTH_PIXELS - 1:
        return None
    if not MIN_BODY_WIDTHS <= body / (2 * width[peak]) <= MAX_BODY_WIDTHS:
        return None
    flank = slice(first + min(round(0.6 * width[peak] / pixel), (stop - first) // 4), stop)
    slope, offset = _line_through(along[flank], width[flank])
    taper = -slope * body / swell
    roughness = float(np.std(width[flank] - slope * along[flank] - offset)) / (swell + pixel)
    # A symmetrical lump falls away at its front just as a wedge does, but is no fuller behind.
    lean = float(np.average(np.linspace(1, -1, stop - first), weights=width[first:stop] - shaft))
    tip, lands = _tip(profile, float(along[stop - 1]), body, ink)
    base = float(along[first])
    score = 0.3 * min(taper / FULL_TAPER, 1) + 0.4 * np.clip(lean / 0.1, -1, 1) + 0.3 * lands
    score -= (
        2 * max(roughness - 0.1, 0) + 0.4 * profile.crossed[max(first - 2, 0) : first + 1].any()
    )
    # Only extension lines come near a head. In shading and lettering other ink does.
    beside = along[first:stop][known[first:stop], None] + 1j * (width[peak] + ink.pen) * FLANKS
    score -= CROWDED_SCORE * float(ink.cover(profile.axis.at(beside)).mean())
    if ink.arrowheads is not None:
        seen = ink.cover(profile.axis.at(along[first:stop].astype(complex)), ink.arrowheads)
        score += 0.4 * float(seen.mean()) - 0.15
    at, half_width = profile.axis.at(complex(tip)), float(width[peak])
    return Terminator("arrow", at, min(score, 1), tip - base, profile.axis.heading, half_width)


def _tip(profile: _Profile, front: float, body: float, ink: Ink) -> tuple[float, bool]:
    """Where a head ends whose body ends at `front`, and whether it lands on another stroke."""
    along, expected = profile.along, front + 0.45 * body
    crossings = [float(along[first:stop].mean()) for first, stop in runs(profile.crossed)]
    if near := [each for each in crossings if -0.2 * body < each - front < body + 1.5 * ink.pen]:
        return min(near, key=lambda each: abs(each - expected)), True
    bare = along[(along > front) & (profile.half_width < 0.2 * ink.pixel)]
    return min(expected, float(bare[0]) if len(bare) else math.inf), False


def _line_through(x: Floats, y: Floats) -> tuple[float, float]:
    centred = x - x.mean()
    slope = float(centred @ y / (centred @ centred))
    return slope, float(y.mean() - slope * x.mean())


def _open_heads(linework: Linework, ink: Ink) -> Iterator[Terminator]:
    barbs = [
        (near, far)
        for piece in linework
        if isinstance(piece.shape, Line) and 2 < piece.length / ink.pen < MAX_LENGTH_PENS
        for near, far in (piece.ends, piece.ends[::-1])
    ]
    if not barbs:
        return
    tree = KDTree([xy(near) for near, _ in barbs])
    for one, other in sorted(tree.query_pairs(2.5 * ink.pen)):
        if head := _open_head(barbs[one], barbs[other], linework, ink):
            yield head


def _open_head(
    one: tuple[complex, complex], other: tuple[complex, complex], linework: Linework, ink: Ink
) -> Terminator | None:
    axes = Axis.through(*one), Axis.through(*other)
    opening = turn_between(axes[0].heading, axes[1].heading)
    if not MIN_OPENING < opening < MAX_OPENING or (apex := meeting(*axes)) is None:
        return None
    shorter, longer = sorted((abs(one[1] - apex), abs(other[1] - apex)))
    if longer > MAX_BARB_RATIO * shorter or abs(apex - one[0]) > longer / 2:
        return None
    heading, size = -unit(axes[0].heading + axes[1].heading), longer * math.cos(opening / 2)
    half_width, base = longer * math.sin(opening / 2), apex - heading * size
    # Barbs end in the open, or at the base of a closed head. Strokes that go on are no barbs.
    beyond = [far + unit(far - apex) * ink.pen * np.arange(1.5, 4) for _, far in (one, other)]
    if half_width < ink.pen or ink.cover(np.array(beyond)).max() >= 0.5:
        return None
    if ink.cover(base + 1j * heading * (half_width + 2 * ink.pen) * np.array([-1, 1])).max() >= 0.5:
        return None
    for shaft in linework.near(spot(base - heading * 2 * ink.pen), ink.pen):
        straight = isinstance(shaft.shape, Line)
        if straight and slant_between(shaft.heading, heading) < MAX_SHAFT_SLANT:
            heading = shaft.heading * math.copysign(1, (shaft.heading / heading).real)
            profile = _profile(
                Axis(shaft.axis.at(complex(shaft.axis.local(apex).real)), heading), size, ink
            )
            tip, lands = _tip(profile, -0.3 * size, 0.7 * size, ink)
            at = profile.axis.at(complex(tip if lands else 0))
            score = OPEN_SCORE - 0.25 * (not lands)
            return Terminator("open arrow", at, score, abs(at - base), heading, half_width)
    return None


def _distinct(heads: Sequence[Terminator]) -> list[Terminator]:
    """Of heads that lie on one another and point the same way, the first."""
    if not heads:
        return []
    middles = [xy(head.at - 0.6 * head.size * head.heading) for head in heads]
    near = KDTree(middles).query_ball_point(middles, [0.45 * head.size for head in heads])
    dropped: set[int] = set()
    for index, others in enumerate(near):
        if index not in dropped:
            same = (n for n in others if turn_between(heads[n].heading, heads[index].heading) < 1)
            dropped.update(n for n in same if n > index)
    return [head for index, head in enumerate(heads) if index not in dropped]
