"""Find a sheet of paper in a photograph: the largest four-sided area lighter than its ground."""

import math
from collections.abc import Iterator

import numpy as np
from PIL import Image
from scipy import ndimage
from scipy.spatial import ConvexHull

from converter.page.region import homography
from converter.runtime.arrays import Floats, Gray, Mask, Points

OVERVIEW_PIXELS = 400  # along the longer side
INK_PIXELS = 7  # of the overview; darker marks narrower than this are drawn on the sheet
LEVELS = 12  # of grey at which the overview is cut, since the light may be uneven
LEAST_SHARE_OF_PICTURE = 0.08
SEARCH_PIXELS = 5  # of the overview, to each side of a rough edge
PROBES = 60  # across each edge
LEAST_STEP_LEVELS = 8
# The rest of an edge may be hidden by a hand or by the part, or be out of the picture.
LEAST_SEEN_SHARE = 0.45
CURL_SHARE = 0.003  # of its length, by which an edge may leave a straight line
# Focal lengths over the picture's longer side: that of a phone, and the range of all lenses.
USUAL_FOCUS, ANY_FOCUS = 0.8, np.geomspace(0.35, 4, 40)
SQUARENESS = math.radians(2)
SHADING_PER_PIXEL = 0.01  # of the overview; light that changes faster than this share is an edge


def find_sheet(gray: Gray) -> Points | None:
    """Its corners, clockwise from the top left. The picture's own corner is 0."""
    step = max(1, max(gray.shape) // OVERVIEW_PIXELS)
    overview = ndimage.grey_closing(np.asarray(Image.fromarray(gray).reduce(step)), INK_PIXELS)
    views = overview.astype(np.float64), _evenly_lit(overview)
    rough = sorted(
        (each for view in views for each in _rough_sheets(view)), key=_area, reverse=True
    )
    sheets = (_refined(gray, (corners + 0.5 + 0.5j) * step, step) for corners in rough)
    return next((corners for corners in sheets if corners is not None), None)


def aspects(corners: Points, shape: tuple[int, ...]) -> Floats:
    """The sheet's true width over its height, for each lens that would make its corners square.

    That of the most usual lens comes first.
    """
    centred = (corners - complex(shape[1], shape[0]) / 2) / max(shape)
    sides = homography(np.column_stack([centred.real, centred.imag]), 1, 1)[:, :2]
    foci = ANY_FOCUS[np.abs(np.log(ANY_FOCUS / USUAL_FOCUS)).argsort()]
    across, down = np.array([sides.T * [1, 1, focus] for focus in foci]).swapaxes(0, 1)
    widths, heights = np.linalg.norm(across, axis=1), np.linalg.norm(down, axis=1)
    out_of_square = np.abs((across * down).sum(axis=1)) / widths / heights
    return np.asarray((widths / heights)[out_of_square < out_of_square.min() + SQUARENESS])


def convergence(corners: Points) -> float:
    """The larger angle between opposite sides, in radians."""
    sides = np.roll(corners, -1) - corners
    return float(np.abs(np.angle(-sides[:2] / sides[2:])).max())


def _evenly_lit(overview: Gray) -> Floats:
    """Without the gentle slopes of the light, which can outweigh the step to a pale table."""
    levels = np.log(overview + 1.0)
    for axis in (0, 1):
        slopes = np.diff(levels, axis=axis, prepend=levels.take([0], axis))
        gentle = np.abs(slopes) < SHADING_PER_PIXEL
        total, count = (
            each.sum(axis=1 - axis, keepdims=True) for each in (slopes * gentle, gentle)
        )
        levels = levels - (total / np.maximum(count, 1)).cumsum(axis=axis)
    return np.asarray(255 * np.exp(levels - levels.max()))


def _rough_sheets(overview: Floats) -> Iterator[Points]:
    eroded = ndimage.minimum_filter(overview, 3)
    darkest, lightest = np.percentile(overview, (0.5, 95))
    if lightest - darkest < LEAST_STEP_LEVELS:
        return
    share = 0.0
    for level in np.linspace(darkest, lightest, LEVELS + 2)[1:-1]:
        labels, count = ndimage.label(eroded > level)
        if not count:
            continue
        sheet = labels == np.bincount(labels.ravel())[1:].argmax() + 1
        share, earlier = sheet.mean(), share
        is_new = share > LEAST_SHARE_OF_PICTURE and not math.isclose(share, earlier, rel_tol=0.02)
        if is_new and (corners := _four_sides(sheet)) is not None:
            yield corners


def _four_sides(sheet: Mask) -> Points | None:
    """Drop the hull's least sides, letting their neighbours meet: a corner may be out of sight."""
    points = np.argwhere(ndimage.maximum_filter(sheet, 3) > sheet)[:, ::-1]
    points = np.concatenate([points, np.argwhere(sheet)[::7, ::-1]])
    if len(points) < 4 or np.linalg.matrix_rank(points - points[0]) < 2:
        return None
    corners = points[ConvexHull(points).vertices] @ [1, 1j]
    while len(corners) > 4:
        sides = np.roll(corners, -1) - corners
        before, after = np.roll(sides, 1), np.roll(sides, -1)
        turn = _cross(before, after)
        reach = _cross(sides, after) / np.where(turn > 0, turn, 1)
        added = np.where(turn > 0, reach * _cross(before, sides), np.inf)
        least = int(added.argmin())
        corners[least] += reach[least] * before[least]
        corners = np.delete(corners, (least + 1) % len(corners))
    if len(corners) < 4:
        return None
    sides = np.roll(corners, -1) - corners
    return np.asarray(np.roll(corners, -int(np.abs(np.angle(sides)).argmin())))


def _refined(gray: Gray, corners: Points, step: int) -> Points | None:
    edges = []
    for start, end in zip(corners, np.roll(corners, -1), strict=True):
        if (edge := _edge_near(gray, complex(start), complex(end), step)) is None:
            return None
        edges.append(edge)
    points, ways = np.array(edges).T
    earlier, earlier_ways = np.roll(points, 1), np.roll(ways, 1)
    turns = _cross(earlier_ways, ways)
    if turns.min() < math.sin(math.radians(30)):
        return None
    return np.asarray(earlier + earlier_ways * _cross(points - earlier, ways) / turns)


def _edge_near(
    gray: Gray, start: complex, end: complex, step: int
) -> tuple[complex, complex] | None:
    """A point of the straight step up to the sheet's light, and its direction."""
    length = abs(end - start)
    way, reach = (end - start) / length, SEARCH_PIXELS * step + round(0.01 * length)
    along, inward = np.linspace(0.04, 0.96, PROBES) * length, np.arange(-reach, reach + 1)
    places = start - 0.5 - 0.5j + way * (along[:, None] + 1j * inward)
    profiles = np.mean(
        [
            ndimage.map_coordinates(gray, [at.imag, at.real], np.float32, 1, "nearest")
            for at in (places + way * shift for shift in np.linspace(-step, step, 5))
        ],
        axis=0,
    )
    # A printed border rises too, but it has paper on both sides.
    plain = ndimage.grey_closing(profiles, (1, max(3, reach // 2 | 1)))
    slopes = ndimage.gaussian_filter1d(plain, max(1, step / 4), order=1)
    peaks = slopes[:, 1:-1].argmax(axis=1) + 1
    before, at, after = (slopes[np.arange(PROBES), peaks + shift] for shift in (-1, 0, 1))
    offsets = peaks - reach + (before - after) / np.minimum(2 * (before - 2 * at + after), -1e-6)
    seen = np.median(plain[:, -step:], axis=1) - plain.min(axis=1) > LEAST_STEP_LEVELS
    seen &= np.median(plain[:, -step:] - plain[:, :step], axis=1) > LEAST_STEP_LEVELS / 2
    line = _line_through_most(along[seen], offsets[seen], 1 + CURL_SHARE * length)
    if line is None:
        return None
    slope, offset = line
    return start + 1j * way * offset, way * complex(1, slope) / math.hypot(1, slope)


def _line_through_most(xs: Floats, ys: Floats, slack: float) -> tuple[float, float] | None:
    if len(xs) < LEAST_SEEN_SHARE * PROBES:
        return None
    one, other = np.triu_indices(len(xs), len(xs) // 3)
    slopes = (ys[other] - ys[one]) / (xs[other] - xs[one])
    misses = np.abs(ys - ys[one, None] - slopes[:, None] * (xs - xs[one, None]))
    agreed = misses[np.minimum(misses, slack).sum(axis=1).argmin()] < slack
    if agreed.sum() < LEAST_SEEN_SHARE * PROBES:
        return None
    slope, offset = np.polyfit(xs[agreed], ys[agreed], 1)
    return float(slope), float(offset)


def _area(corners: Points) -> float:
    return float(_cross(corners, np.roll(corners, -1)).sum() / 2)


def _cross(one: Points, other: Points) -> Floats:
    return (one.conj() * other).imag
