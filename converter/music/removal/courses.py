"""Where each staff line runs in the scan itself, to the pixel."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from converter.music.layout import FlatPage
from converter.music.layout.paths import cheapest_path
from converter.runtime.arrays import Floats, Gray, Indices, Mask

OVERRUN_SPACES = 0.8  # the lines of a hand-ruled staff do not all end together
WANDER_SPACES = 0.3
STRIP_SPACES = 0.25
STEP_COST = 0.25
STRAY_COST = 2.0  # for each space


@dataclass(frozen=True)
class Course:
    """One line, with a y for each of the columns `xs`."""

    xs: Indices
    ys: Floats
    space: float

    def band(self, image: Gray | Mask, reach: int) -> Gray | Mask:
        """The pixels within `reach` of the line, straightened: it lies along the middle row."""
        return np.asarray(image[self.rows(reach).clip(0, len(image) - 1), self.xs])

    def rows(self, reach: int) -> Indices:
        return np.rint(self.ys).astype(np.int64) + np.arange(-reach, reach + 1)[:, None]


def runs_down(page: FlatPage) -> bool:
    """Whether the scan lay on its side."""
    along = page.warp.mesh[:, -1].mean() - page.warp.mesh[:, 0].mean()
    return bool(abs(along.imag) > abs(along.real))


def courses(page: FlatPage, gray: Gray) -> Iterator[list[Course]]:
    """The lines of each staff. `gray` is the evenly lit scan, transposed if it `runs_down`."""
    for staff in page.staves:
        overrun = OVERRUN_SPACES * staff.space
        along = np.arange(staff.left - overrun, staff.right + overrun, staff.space / 2)
        heights = staff.top + staff.space * np.arange(staff.lines)
        lines = page.warp.to_scan(along + 1j * heights[:, None])
        lines = 1j * lines.conj() if runs_down(page) else lines
        lines = lines if lines[0, 0].real < lines[0, -1].real else lines[:, ::-1]
        space = float(np.abs(np.diff(lines, axis=0)).mean())
        rough = []
        for line in lines:
            xs = np.arange(max(int(line[0].real), 0), min(int(line[-1].real) + 1, gray.shape[1]))
            rough.append(Course(xs, np.interp(xs, line.real, line.imag), space))
        yield [_on_its_ridge(course, gray) for course in rough]


def _on_its_ridge(course: Course, gray: Gray) -> Course:
    """The cheapest path near a course, over pixels that are darker than both their flanks."""
    wander = max(round(WANDER_SPACES * course.space), 1)
    flank = max(round(0.2 * course.space), 2)
    band = course.band(gray, wander + flank).astype(np.float32)
    ridge = np.maximum(np.minimum(band[: -2 * flank], band[2 * flank :]) - band[flank:-flank], 0)
    starts = np.arange(0, len(course.xs), max(round(STRIP_SPACES * course.space), 1))
    strips = ndimage.correlate1d(np.add.reduceat(ridge, starts, axis=1), [1, 2, 1], axis=0)
    strips /= max(float(np.median(strips.max(axis=0))), 1.0)
    # A beam beside the line is a stronger ridge than the line, and must gain nothing by that.
    astray = np.abs(np.arange(-wander, wander + 1.0))[:, None] / course.space
    costs = np.abs(strips - 1) + STRAY_COST * astray
    path = ndimage.uniform_filter1d(cheapest_path(costs, STEP_COST).astype(np.float64), 3)
    middles = starts + np.diff(starts, append=len(course.xs)) / 2
    shift = np.interp(np.arange(len(course.xs)), middles, path) - wander
    return Course(course.xs, course.ys + shift, course.space)
