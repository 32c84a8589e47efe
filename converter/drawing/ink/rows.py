"""From the network's bands along the lettering to straight rows."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from converter.drawing.ink.channels import USUAL_ROW_HEIGHT, Pose, band_half_width
from converter.drawing.ink.layers import TextRow
from converter.drawing.ink.network import Verdicts
from converter.page.components import find_components
from converter.runtime.arrays import Floats, Mask, Points

# Of 255. A band is as long as it passes the first, and is a row if anywhere it passes the second.
BAND_LEVEL, PEAK_LEVEL = 75, 110
# A band this many heights long shows its slope better than the network tells it.
TELLING_HEIGHTS = 2.5
SQUARE_RADIANS = 0.16
# Two bands of one row are this close, in heights: along it, and across.
WIDEST_GAP_HEIGHTS, MOST_STEP_HEIGHTS = 0.9, 0.3
MOST_HEIGHT_RATIO = 1.35
# Between two rows whose bands have run together, the band thins to this share.
VALLEY_SHARE = 0.6


class _Band(NamedTuple):
    """For each of its squares."""

    points: Points  # in the view's pixels
    weights: Floats
    poses: Floats

    def part(self, chosen: Mask) -> "_Band":
        return _Band(self.points[chosen], self.weights[chosen], self.poses[chosen])


def find_rows(verdicts: Verdicts) -> list[TextRow]:
    """In the view's pixels, down the page."""
    bands = [row for band in _bands(verdicts) for row in _parted(band)]
    return [_fit(band) for band in _joined(bands) if band.weights.max() >= PEAK_LEVEL / 255]


def _bands(verdicts: Verdicts) -> Iterator[_Band]:
    for patch, top, left in find_components(verdicts.row_bands >= BAND_LEVEL).patches():
        y, x = np.argwhere(patch).T + np.array([[top], [left]])
        if len(x) > 1:
            poses = verdicts.poses[:, y // 2, x // 2].T.astype(np.float64)
            yield _Band(2 * (x + 1j * y) + 0.5 + 0.5j, verdicts.row_bands[y, x] / 255, poses)


def _fit(band: _Band) -> TextRow:
    weights = band.weights**2 / (band.weights**2).sum()
    pose, middle = weights @ band.poses, complex(weights @ band.points)
    height = USUAL_ROW_HEIGHT * math.exp(pose[Pose.LOG_HEIGHT])
    heading = np.exp(0.5j * math.atan2(pose[Pose.AXIS_SIN], pose[Pose.AXIS_COS]))
    own = np.exp(0.5j * np.angle(weights @ (band.points - middle) ** 2))
    square = 1j ** round(np.angle(heading) / (math.pi / 2))
    if np.ptp((band.points / own).real) > TELLING_HEIGHTS * height:
        heading = own
    elif abs(np.angle(heading / square)) < SQUARE_RADIANS:
        heading = square
    if (complex(pose[Pose.HEADING_COS], pose[Pose.HEADING_SIN]) / heading).real < 0:
        heading = -heading
    along = ((band.points - middle) / heading).real
    start, end = (complex(middle + heading * reach) for reach in (along.min() - 1, along.max() + 1))
    return TextRow(start, end, height, _upper_quartile(band.weights))


def _upper_quartile(values: Floats) -> float:
    """As `np.percentile`, which takes longer than the rest of a fit."""
    return float(np.interp(0.75 * (len(values) - 1), np.arange(len(values)), np.sort(values)))


def _parted(band: _Band) -> list[_Band]:
    """Cut a band that is two rows thick along its thinnest course."""
    if len(band.points) < 4:
        return [band]
    row = _fit(band)
    pose = band.weights @ band.poses
    told = np.exp(0.5j * math.atan2(pose[Pose.AXIS_SIN], pose[Pose.AXIS_COS]))
    best, lower = VALLEY_SHARE, None
    for heading in (row.heading, told, 1j ** round(np.angle(told) / (math.pi / 2))):
        across = (band.points / heading).imag
        if np.ptp(across) < 2 * band_half_width(row.height) + 0.6 * row.height:
            return [band]
        levels = np.rint(across - across.min()).astype(int)
        profile = ndimage.gaussian_filter1d(np.bincount(levels, band.weights**2), 1.2)
        flanks = np.minimum(*(np.maximum.accumulate(profile[::way])[::way] for way in (1, -1)))
        shares = profile / np.maximum(flanks, 1e-9)
        if shares.min() < best:
            best, lower = shares.min(), levels > shares.argmin()
    return [band] if lower is None else _parted(band.part(lower)) + _parted(band.part(~lower))


def _joined(bands: list[_Band]) -> list[_Band]:
    """Bands break at wide spaces and at worn letters."""
    if not bands:
        return []
    rows = list(map(_fit, bands))
    ends = np.array([(end.real, end.imag) for row in rows for end in (row.start, row.end)])
    reaches = np.repeat([WIDEST_GAP_HEIGHTS * row.height for row in rows], 2)
    pairs = [
        (end // 2, other // 2)
        for end, near in enumerate(KDTree(ends).query_ball_point(ends, reaches))
        for other in near
        if _continues(rows[end // 2], rows[other // 2])
    ]
    graph = coo_array((np.ones(len(pairs)), np.transpose(pairs)), (len(rows),) * 2)
    groups: dict[int, list[_Band]] = {}
    for group, band in zip(connected_components(graph, directed=False)[1], bands, strict=True):
        groups.setdefault(group, []).append(band)
    return [_Band(*map(np.concatenate, zip(*each, strict=True))) for each in groups.values()]


def _continues(row: TextRow, other: TextRow) -> bool:
    steps = [abs(((end - row.start) / row.heading).imag) for end in (other.start, other.end)]
    is_alike = abs(math.log(row.height / other.height)) < math.log(MOST_HEIGHT_RATIO)
    return is_alike and max(steps) < MOST_STEP_HEIGHTS * row.height
