"""Arrowheads, by three signs: a wedge in the ink's width, the ink network's word, or two barbs.

Both senses of a blotted head may be offered. The dimension that it belongs to settles which.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from scipy.spatial import KDTree

from converter.drawing.annotations.barbs import find_open_heads
from converter.drawing.annotations.ink import Ink, runs
from converter.drawing.annotations.linework import Linework, Piece
from converter.drawing.annotations.plane import (
    Axis,
    slant_between,
    spot,
    turn_between,
    unit,
    vertices,
    xy,
)
from converter.drawing.annotations.profiles import (
    MAX_LENGTH_PENS,
    MIN_INKED_HALF_WIDTH_PIXELS,
    MIN_LENGTH_PIXELS,
    Profile,
    centred_axis,
    find_tip,
    line_through,
    profile_along,
)
from converter.drawing.annotations.terminators import Terminator
from converter.page.components import find_components
from converter.runtime.arrays import Points
from converter.runtime.bitmaps import Bitmap
from exporters.model.shapes import Arc, Fill, Line, Polyline

MIN_SWELL_SHAFTS, MIN_SWELL_PIXELS = 1.45, 0.7  # a head's half width against its shaft's
# A head's body is where it stands out from the shaft by this share of the most that it does.
BODY_SHARE = 0.3
CROSSED_BODY_SHARE = 0.75  # where another stroke crosses it
MIN_BODY_WIDTHS, MAX_BODY_WIDTHS = 0.7, 6.0
FULL_TAPER = 0.5  # the share of its swell that a plain wedge loses along its body
FLANKS = np.array([-1.5, -1, 1, 1.5])
CROWDED_SCORE, MAX_CROWDING = 1.5, 0.25  # for the share of the flanks that is ink
BATCH_PIECES = 500
MIN_SCORE, SEEN_SCORE, LANDING_SCORE = 0.35, 0.45, 0.3
MIN_SEEN_SQUARE_PENS = 1.5
MIN_UNSEEN_PENS = 3.0  # a shorter swelling is a blot, unless the network takes it for a head
BACK_TO_BACK_WIDTHS = 4.0  # a longer blot is two heads
WEDGE_LEAN = 0.1  # how far behind its middle a wedge's centre of mass lies, in lengths
MIN_TRIANGLE_WIDTHS = 2.0
MAX_SHAFT_SLANT = math.radians(30)
SHAFT_REACH_PENS = 4
MIN_SHAFT_PENS = 3
MAX_SHAFT_OFFSET_PENS = 0.7
MAX_SHAFT_HALF_WIDTH_PENS = 0.6
MIN_SEARCHED_PENS = 2  # the length of a line along which heads are looked for
MIN_SWELLING_PIXELS = 3
MIN_SWELLING_WIDTHS = 1.5  # its length, in widths of its line
MIN_SEEN_WIDTHS = 0.8  # the length of a head that the network sees
FREE_ROUGHNESS = 0.1  # as a share of the swell; only more lowers the score


@dataclass(frozen=True)
class _Swelling:
    axis: Axis  # from its middle
    length: float


def find_arrowheads(linework: Linework, ink: Ink) -> list[Terminator]:
    swellings = _in_the_clear([*_swellings(linework, ink), *_lumps(linework, ink)], ink)
    solid = [head for swelling in swellings for head in _wedges(swelling, ink)]
    if ink.arrowheads is not None and ink.arrowheads.any():
        solid += _seen_heads(ink.arrowheads, linework, ink)
    if ink.exact:
        solid += _triangles(linework, ink)
    solid.sort(key=lambda head: -head.score)
    heads = _distinct(
        [*find_open_heads(linework, ink), *(each for each in solid if each.score >= MIN_SCORE)]
    )
    return [_on_its_vertex(head, linework) for head in heads] if ink.exact else heads


def _triangles(linework: Linework, ink: Ink) -> Iterator[Terminator]:
    """In a vector file a slender triangle with two equal sides leaves no doubt, filled or not."""
    for shape in dict.fromkeys(piece.entity.shape for piece in linework):
        outline = shape.outlines[0] if isinstance(shape, Fill) else shape
        if isinstance(outline, Polyline) and outline.closed and len(outline.pieces) == 3:
            corners = [complex(*side.start) for side in outline.pieces]
            *base, tip = sorted(corners, key=lambda one: sum(abs(one - each) for each in corners))
            width, size = abs(base[1] - base[0]), abs(tip - sum(base) / 2)
            is_even = abs(abs(tip - base[0]) - abs(tip - base[1])) < ink.pixel
            if is_even and MIN_TRIANGLE_WIDTHS * width < size < MAX_LENGTH_PENS * ink.pen:
                yield Terminator("arrow", tip, 1.0, size, unit(tip - sum(base) / 2), width / 2)


def _on_its_vertex(head: Terminator, linework: Linework) -> Terminator:
    near = linework.near(spot(head.at), head.size / 4)
    corners = [point for piece in near for point in vertices(piece.geometry).tolist()]
    tip = min(corners, key=lambda point: abs(point - head.at), default=head.at)
    if abs(tip - head.at) > head.size / 4:
        return head
    return replace(head, at=tip, size=abs(tip - head.base))


def _swellings(linework: Linework, ink: Ink) -> Iterator[_Swelling]:
    """Stretches where ink lies to both sides of a line, or of its continuation."""
    pieces = [
        p
        for p in linework
        if isinstance(p.shape, Line | Arc) and p.length >= MIN_SEARCHED_PENS * ink.pen
    ]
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
            if (
                max(MIN_SWELLING_PIXELS, MIN_SWELLING_WIDTHS * width[start])
                <= stop - start
                <= MAX_LENGTH_PENS * ink.pen_pixels
            ):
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
    if ink.arrowheads is not None:
        seen = ink.cover(origins, ink.arrowheads) > 0
        clear &= (seen | (lengths >= MIN_UNSEEN_PENS * ink.pen)).ravel()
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


def _lumps(linework: Linework, ink: Ink) -> Iterator[_Swelling]:
    """Heads whose shaft is too short or too faint to have been traced."""
    for piece in linework:
        if isinstance(piece.shape, Fill) and piece.length < 3 * MAX_LENGTH_PENS * ink.pen:
            cloud = vertices(piece.geometry.segmentize(ink.pixel))
            axis = _long_axis(cloud)
            if (length := float(np.ptp(axis.local(cloud).real))) >= 3 * ink.pixel:
                yield _Swelling(axis, length)


def _long_axis(cloud: Points) -> Axis:
    middle = complex(cloud.mean())
    return Axis(middle, unit(complex(((cloud - middle) ** 2).sum()) ** 0.5))


def _seen_heads(seen: Bitmap, linework: Linework, ink: Ink) -> Iterator[Terminator]:
    """Microfilm blots a head to an oval. It then points at whatever stroke it touches."""
    for patch, top, left in find_components(seen).patches():
        rows, columns = np.nonzero(patch)
        if len(rows) < MIN_SEEN_SQUARE_PENS * ink.pen_pixels**2:
            continue
        cloud = ink.on_sheet(columns + left + 1j * (rows + top))
        axis = _along_its_shaft(_long_axis(cloud), linework, ink.pen)
        local = axis.local(cloud)
        length, width = (float(np.ptp(each)) + ink.pixel for each in (local.real, local.imag))
        if not MIN_SEEN_WIDTHS * width < length < MAX_LENGTH_PENS * ink.pen:
            continue
        profile = profile_along(axis, length, ink)
        body = length / 2 if length > BACK_TO_BACK_WIDTHS * width else length
        for sense, front in (profile, local.real.max()), (profile.reversed(), -local.real.min()):
            tip, lands = find_tip(sense, float(front), body, ink)
            # The blunt end of a wedge holds more of its ink than the point does.
            lean = float(np.clip((front / length - 0.5) / WEDGE_LEAN, -1, 1))
            score = SEEN_SCORE + LANDING_SCORE * lands + 0.15 * lean
            at, size = sense.axis.at(complex(tip)), tip - float(front) + body
            yield Terminator("arrow", at, score, size, sense.axis.heading, width / 2)


def _along_its_shaft(axis: Axis, linework: Linework, pen: float) -> Axis:
    shafts = [
        piece
        for piece in linework.near(spot(axis.origin), SHAFT_REACH_PENS * pen)
        if isinstance(piece.shape, Line)
        and piece.length > MIN_SHAFT_PENS * pen
        and abs(piece.axis.local(axis.origin).imag) < MAX_SHAFT_OFFSET_PENS * pen
        and slant_between(piece.heading, axis.heading) < MAX_SHAFT_SLANT
    ]
    return Axis(axis.origin, max(shafts, key=lambda each: each.length).heading) if shafts else axis


def _wedges(swelling: _Swelling, ink: Ink) -> Iterator[Terminator]:
    length = swelling.length
    if axis := centred_axis(profile_along(swelling.axis, length, ink), length, ink):
        profile = profile_along(axis, length, ink)
        for sense in profile, profile.reversed():
            if head := _wedge(sense, length, ink):
                yield head


def _wedge(profile: Profile, length: float, ink: Ink) -> Terminator | None:
    """The head that points along the profile, if its widths allow one."""
    along, pixel, known = profile.along, ink.pixel, ~profile.crossed
    inner = known & (np.abs(along) <= length / 2 + pixel)
    if np.count_nonzero(inner) < 3:
        return None
    width = np.interp(along, along[known], profile.half_width[known])
    peak = int(np.argmax(np.where(inner, np.convolve(width, [1, 2, 1], "same"), 0)))
    behind = width[:peak][known[:peak] & (width[:peak] > MIN_INKED_HALF_WIDTH_PIXELS * pixel)]
    shaft = (
        min(float(np.sort(behind)[len(behind) // 3]), MAX_SHAFT_HALF_WIDTH_PENS * ink.pen)
        if len(behind)
        else ink.pen / 2
    )
    swell = width[peak] - shaft
    if width[peak] < MIN_SWELL_SHAFTS * shaft or swell < MIN_SWELL_PIXELS * pixel:
        return None
    # Where two heads meet at an extension line, blur joins their bodies.
    in_body = width > shaft + np.where(known, BODY_SHARE, CROSSED_BODY_SHARE) * swell
    first, stop = next(run for run in runs(in_body | (along == along[peak])) if run[1] > peak)
    body = (stop - first) * pixel
    if first == 0 or stop == len(along) or stop - first < MIN_LENGTH_PIXELS - 1:
        return None
    if not MIN_BODY_WIDTHS <= body / (2 * width[peak]) <= MAX_BODY_WIDTHS:
        return None
    flank = slice(first + min(round(0.6 * width[peak] / pixel), (stop - first) // 4), stop)
    slope, offset = line_through(along[flank], width[flank])
    taper = -slope * body / swell
    roughness = float(np.std(width[flank] - slope * along[flank] - offset)) / (swell + pixel)
    # A symmetrical lump falls away at its front just as a wedge does, but is no fuller behind.
    lean = float(np.average(np.linspace(1, -1, stop - first), weights=width[first:stop] - shaft))
    tip, lands = find_tip(profile, float(along[stop - 1]), body, ink)
    base = float(along[first])
    score = (
        0.3 * min(taper / FULL_TAPER, 1) + 0.4 * np.clip(lean / 0.1, -1, 1) + LANDING_SCORE * lands
    )
    score -= (
        2 * max(roughness - FREE_ROUGHNESS, 0)
        + 0.4 * profile.crossed[max(first - 2, 0) : first + 1].any()
    )
    # Only extension lines come near a head. In shading and lettering other ink does.
    beside = along[first:stop][known[first:stop], None] + 1j * (width[peak] + ink.pen) * FLANKS
    score -= CROWDED_SCORE * float(ink.cover(profile.axis.at(beside)).mean())
    if ink.arrowheads is not None:
        seen = ink.cover(profile.axis.at(along[first:stop].astype(complex)), ink.arrowheads)
        score += 0.5 * float(seen.mean()) - 0.25
    at, half_width = profile.axis.at(complex(tip)), float(width[peak])
    return Terminator("arrow", at, min(score, 1), tip - base, profile.axis.heading, half_width)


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
