"""The unevenness of plain strokes, which places a part where the drawing's shapes cannot.

A drawing repeats itself, and a straight line fits anywhere along its length. But ink swells and
fades at random, so a stretch of line that does so alike in two parts is the same stretch.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from PIL import Image
from PIL.ImageFilter import GaussianBlur
from scipy import ndimage

from converter.page.stitch.poses import MOST_TILT, Pose, are_inside, between, fitted, moved, turn_of
from converter.runtime.arrays import Floats, Gray, Mask, Points

# Lengths are in coarse pixels.
FINE_BLUR, SPOT_BLUR = 0.3, 0.7
STRIDE, REACH = 0.5, 8
ALONG, ACROSS = (np.arange(-reach, reach + STRIDE, STRIDE) for reach in (REACH, 3))
# Takes from a profile its best cubic, which is the shape of the stroke and not its texture.
_CUBICS = np.vander(ALONG, 4)
DETRENDING = np.eye(len(ALONG)) - _CUBICS @ np.linalg.pinv(_CUBICS)
RHYTHM_REACH = 40
MOST_TRIED, MOST_SPOTS, MOST_COMPARED = 5000, 1500, 100
PLAIN = 0.9  # the least correlation of any cross-section with the stroke's usual one
MOST_INK_CHANGE_SHARE = 0.7  # from that usual cross-section to any other
LEAST_LIKENESS = 0.7
LEAST_USUAL_LIKENESS = 0.5  # over an overlap; strokes that are merely drawn alike give less
CHANCE_EVIDENCE = 2.5  # what the luckiest of all the pairs of spots gives
MOST_MATCHES, MOST_PROPOSALS = 300, 3
MISS, HEADING_MISS = 1.2, 0.02  # between two sightings of one spot; the second in radians


@dataclass(frozen=True)
class Texture:
    """A part's ink, and the darkest spots along its plain strokes."""

    darkness: Gray
    shrunk: int  # the part's pixels to one of these
    step: int  # and to a coarse one
    shape: tuple[int, ...]  # of the part
    places: Points  # in the part's pixels
    headings: Points
    looks: Floats  # (spots, along, the stroke's two sides), each of unit length


def find_texture(gray: Gray, ink: Mask, step: int) -> Texture:
    shrunk = max(round(step / 3), 1)
    unit = step / shrunk
    reduced = 255 - np.asarray(Image.fromarray(gray).reduce(shrunk))
    broad = ndimage.gaussian_filter(reduced, SPOT_BLUR * unit, output=np.float32)
    rows, columns = np.nonzero(
        (broad == ndimage.maximum_filter(broad, 3)) & ink[::shrunk, ::shrunk]
    )
    places = columns + 1j * rows
    places = places[are_inside(broad.shape, places, REACH * unit)]
    places = places[:: 1 + len(places) // MOST_TRIED]
    darkness = np.asarray(Image.fromarray(reduced).filter(GaussianBlur(FINE_BLUR * unit)))
    headings = _headings(darkness, places, unit)
    strips = _strips(darkness, places, headings * unit, ALONG)
    plain = np.flatnonzero(_are_plain(strips))
    swells = _swells(strips[plain])
    order = np.argsort(-(swells**2).sum(axis=(1, 2)), kind="stable")[:MOST_SPOTS]
    places = places[plain[order]] * shrunk + (shrunk - 1) * (0.5 + 0.5j)
    headings, looks = headings[plain[order]], _unit(swells[order], (1, 2))
    kept = ~_have_rhythm(places, looks, RHYTHM_REACH * step)
    return Texture(darkness, shrunk, step, gray.shape, places[kept], headings[kept], looks[kept])


def suggest(one: Texture, other: Texture) -> Iterator[Pose]:
    """The ways of laying one part on another that bring most like spots together."""
    sources, targets, along, turns, votes = _matches(one, other)
    rays, step = sources - sources[:, None], one.step
    misses = np.abs(turns[:, None] * rays - (targets - targets[:, None]))
    agree = misses < MISS * step + HEADING_MISS * np.abs(rays)
    agree &= np.abs(turns - turns[:, None]) < 3 * HEADING_MISS
    for _ in range(MOST_PROPOSALS):
        if not votes.any():
            return
        voters = agree[(agree @ votes * (votes > 0)).argmax()]
        votes[voters] = 0
        ends = np.array([[-REACH], [REACH]]) * step * along[voters]
        yield fitted(sources[voters] + ends, targets[voters] + ends * turns[voters])


def evidence(one: Texture, other: Texture, pose: Pose) -> float:
    """How much stroke swells and fades alike in both parts: about 1 for each spot."""
    likeness = np.concatenate(
        [_likeness(one, other, pose), _likeness(other, one, between(np.eye(3), pose))]
    )
    usual = min(float(likeness.sum()) / max(len(likeness), 1), 0.95)
    if usual < LEAST_USUAL_LIKENESS:
        return 0.0
    return max(-len(likeness) * math.log(1 - usual**2) / 2 - CHANCE_EVIDENCE, 0)


def _likeness(one: Texture, other: Texture, pose: Pose) -> Floats:
    """Of each spot that falls on the other part, with what it finds there."""
    there = moved(pose, one.places)
    shared = np.flatnonzero(are_inside(other.shape, there, REACH * one.step))[:MOST_COMPARED]
    places = (there[shared] - (one.shrunk - 1) * (0.5 + 0.5j)) / one.shrunk
    headings = one.headings[shared] * turn_of(pose) * one.step / one.shrunk
    looks = _unit(_swells(_strips(other.darkness, places, headings, ALONG)), (1, 2))
    return np.asarray((looks * one.looks[shared]).sum(axis=(1, 2)))


def _matches(one: Texture, other: Texture) -> tuple[Points, Points, Points, Points, Floats]:
    """For each like pair: both places, the first's heading, the turn to the second, and a vote."""
    both_ways = np.concatenate([other.looks, other.looks[:, ::-1, ::-1]])
    likeness = np.tensordot(one.looks, both_ways, ((1, 2), (1, 2)))
    own, others = np.nonzero(likeness > LEAST_LIKENESS)
    turns = np.concatenate([other.headings, -other.headings])[others] / one.headings[own]
    votes = (likeness[own, others] - LEAST_LIKENESS) * (np.abs(np.angle(turns**4)) < 4 * MOST_TILT)
    votes /= np.sqrt(np.maximum(np.bincount(own)[own], np.bincount(others)[others]))
    kept = np.argsort(-votes, kind="stable")[:MOST_MATCHES]
    own, others = own[kept], others[kept] % max(len(other.places), 1)
    return one.places[own], other.places[others], one.headings[own], turns[kept], votes[kept]


def _strips(darkness: Gray, places: Points, headings: Points, along: Floats) -> Floats:
    """(places, along, across). A heading is as long as a coarse pixel."""
    points = places[:, None, None] + headings[:, None, None] * (along[:, None] + 1j * ACROSS)
    return np.asarray(ndimage.map_coordinates(darkness, [points.imag, points.real], float, 1))


def _headings(darkness: Gray, places: Points, unit: float) -> Points:
    """Square to the slopes of the darkness: about each place, and then along its stroke."""
    headings = np.ones_like(places)
    for reach in (ACROSS, ALONG):
        along, across = np.gradient(_strips(darkness, places, headings * unit, reach), axis=(1, 2))
        doubled = -((along + 1j * across) ** 2).sum(axis=(1, 2))
        headings = headings * np.exp(0.5j * np.angle(doubled))
    return headings


def _are_plain(strips: Floats) -> Mask:
    """Where a stroke runs straight on, and neither ends nor meets another."""
    usual = strips.mean(axis=1, keepdims=True)
    alike = (_unit(strips, 2) * _unit(usual, 2)).sum(axis=2) > PLAIN
    level = np.abs((strips - usual).sum(axis=2)) < MOST_INK_CHANGE_SHARE * usual.sum(axis=2)
    return np.asarray((alike & level).all(axis=1))


def _swells(strips: Floats) -> Floats:
    """The ink on either side of a stroke's middle, less its slow trend."""
    left = (0.5 + ACROSS).clip(0, 1)
    return np.asarray(DETRENDING @ (strips @ np.column_stack([left, 1 - left])))


def _have_rhythm(places: Points, looks: Floats, reach: float) -> Mask:
    """Spots that look like others close by are no accident, but the steps of a slanting line."""
    alike = np.tensordot(looks, looks, ((1, 2), (1, 2))) > LEAST_LIKENESS
    apart = np.abs(places[:, None] - places)
    return np.asarray((alike & (reach / 10 < apart) & (apart < reach)).sum(axis=1) > 1)


def _unit(values: Floats, axes: int | tuple[int, ...]) -> Floats:
    return np.asarray(values / (np.sqrt((values**2).sum(axis=axes, keepdims=True)) + 1e-9))
