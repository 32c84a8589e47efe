"""Lay the parts on one sheet, with ink of one darkness and seams that do not show."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from converter.page.load_limits import check_size
from converter.page.stitch.adjustment import overlaps
from converter.page.stitch.parts import PartScan
from converter.page.stitch.poses import Poses, between, corners, moved, rigid, turn_of
from converter.page.stitch.resampling import resampled
from converter.runtime.arrays import Floats, Gray, Points

FEATHER = 8  # coarse pixels. A wider blend would double any line that the parts disagree on.
MAX_GAIN = 2.0
BAND = 256  # rows laid at a time


def framed(parts: Sequence[PartScan], poses: Poses) -> tuple[Poses, tuple[int, int]]:
    """Poses on the smallest sheet that leaves the parts level on average, and its shape."""
    first = turn_of(poses[min(poses)])
    tilt = cmath.phase(sum((turn_of(pose) / first) ** 4 for pose in poses.values())) / 4
    turn = 1 / (first * cmath.rect(1, tilt))
    outline = turn * np.concatenate([moved(poses[k], corners(parts[k].gray.shape)) for k in poses])
    frame = rigid(turn, -complex(outline.real.min(), outline.imag.min()))
    columns, rows = (math.ceil(np.ptp(each)) + 1 for each in (outline.real, outline.imag))
    check_size("The stitched sheet", columns, rows)
    return {part: frame @ pose for part, pose in poses.items()}, (rows, columns)


def compose(parts: Sequence[PartScan], poses: Poses, shape: tuple[int, int]) -> Gray:
    """Each pixel comes from the part in which it lies deepest, since edges are scanned worst."""
    sheet, laid_depth = np.full(shape, 255, np.uint8), np.zeros(shape, np.uint16)
    for (index, pose), gain in zip(poses.items(), _ink_gains(parts, poses), strict=True):
        part = parts[index]
        levels = (255 - (255 - np.arange(256)) * gain).clip(0).round().astype(np.uint8)
        image, outline = levels[part.gray], moved(pose, corners(part.gray.shape))
        columns = _span(outline.real, shape[1])
        rows = _span(outline.imag, shape[0])
        for top in rows[::BAND]:
            area = np.s_[top : min(top + BAND, rows.stop), columns.start : columns.stop]
            to_part = between(rigid(1, complex(columns.start, top)), pose)
            gray, depth = resampled(image, to_part, *sheet[area].shape)
            before = laid_depth[area]
            feather = np.minimum(depth + before, FEATHER * part.coarse.step) + 1e-3
            share = (0.5 + (depth - before) / (2 * feather)).clip(0, 1) * (depth > 0)
            sheet[area] = sheet[area] * (1 - share) + gray * share + 0.5
            np.maximum(before, np.ceil(depth).astype(np.uint16), out=before)
    return sheet


def _span(places: Floats, limit: int) -> range:
    return range(max(math.floor(places.min()), 0), min(math.ceil(places.max()) + 1, limit))


def _ink_gains(parts: Sequence[PartScan], poses: Poses) -> Floats:
    """Paper is already white. These bring the ink of neighbours to the same darkness."""
    slots = {part: slot for slot, part in enumerate(poses)}
    equations, ratios = [np.eye(len(poses))], [np.zeros(len(poses))]
    for one, other, shared, there in overlaps([part.fine for part in parts], poses):
        own = _darkness(parts[one].gray, parts[one].fine.probes[shared])
        row = np.zeros((1, len(poses)))
        row[0, [slots[one], slots[other]]] = 1, -1
        weight = math.sqrt(len(there))
        equations.append(weight * row)
        ratios.append(weight * np.log([_darkness(parts[other].gray, there) / own]))
    logs = np.linalg.lstsq(np.vstack(equations), np.concatenate(ratios))[0]
    return np.asarray(np.exp(logs).clip(1 / MAX_GAIN, MAX_GAIN))


def _darkness(gray: Gray, points: Points) -> float:
    return 256 - float(
        gray[points.imag.round().astype(int), points.real.round().astype(int)].mean()
    )
