"""Tell ink from paper on an evenly lit page."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from PIL import Image

from converter.runtime.arrays import Gray, Mask
from converter.runtime.bitmaps import Bitmap
from converter.runtime.compiled import lean, lean_inner
from converter.runtime.parallel import in_spans

# Below this darkness, of 255, nothing is ink even on spotless paper.
FAINTEST_INK = 14
NOISE_MARGIN = 3.5
# Marks with this share of the usual ink's darkness are ink whatever their shape.
PLAIN_INK_SHARE = 0.45
PLAIN_INK_FLOORS = 1.5  # and at least this many times the darkness at which ink begins
SURE_INK_SHARE = 0.85  # of the usual ink's darkness
# Shares of a pixel's darkness: how far a ridge stands above its sides, and what is bare paper.
LEAST_RIDGE_SHARE = 0.6
BARE_SIDE_SHARE = 0.15
# Shares of the darkest pixel nearby: the faintest ridge, and one that need not be a crest.
FAINTEST_RIDGE_PEAKS = 0.25
SURE_RIDGE_PEAKS = 0.5
FAINT_PEAK_RATIO = 1.5  # a line is faint if nothing near it is this many times as dark
# A lighter streak this deep between two darker sides parts two lines.
VALLEY_SHARE = 0.3
BRIDGE_REACHES = 5
BRIDGE_DARKNESS_SHARE = 0.85  # of the faint line's
PLAIN, FAINT, BRIDGED = 1, 2, 3


@dataclass(frozen=True)
class Tones:
    """Darkness, from 0 to 255."""

    floor: float  # what the grain of the paper can reach
    ink: float  # the middle of a usual stroke


def measure_tones(even: Gray) -> Tones:
    counts = np.array(Image.fromarray(even[::3, ::3]).histogram()[::-1])
    shares = counts.cumsum() / counts.sum()
    median, upper = np.searchsorted(shares, (0.45, 0.7))
    # These quantiles lie two thirds of a standard deviation apart.
    floor = max(FAINTEST_INK, float(median + NOISE_MARGIN * 1.5 * (upper - median)))
    floor = min(floor, 64.0)
    marked = (counts * np.maximum(np.arange(256) - 1.5 * floor, 0) ** 2).cumsum()
    ink = float(np.searchsorted(marked, 0.6 * marked[-1])) if marked[-1] else 255.0
    return Tones(floor, max(ink, 2 * floor))


def darker_than(even: Gray, share: float) -> Bitmap:
    """The pixels that have more than a share of the usual ink's darkness."""
    level = math.ceil(255 - share * measure_tones(even).ink)
    return Bitmap.from_bands(even.shape, lambda rows: even[rows] < level)


def threshold(even: Gray, tones: Tones | None = None, reach: int = 2) -> Mask:
    """Kopiler's restricted threshold: only pixels of a middle grey consult their neighbours.

    A plain stroke is cut at half its own height, so that light and heavy lines both keep their
    width. A faint mark must be a sharp ridge, which a thin line is and a fold or a stain is not.
    `reach` is about half a stroke's width, in pixels.
    """
    tones = tones or measure_tones(even)
    marks = np.zeros(even.shape, np.uint8)
    in_spans(partial(_threshold, even, marks, tones.floor, tones.ink, reach), len(even))
    in_spans(
        partial(_bridge, even, marks, int(255 - tones.floor), BRIDGE_REACHES * reach), len(even)
    )
    return np.minimum(marks, 1, out=marks).view(np.bool_)


@lean
def _threshold(
    even: Gray, ink: Gray, floor: float, usual: float, reach: int, top: int, bottom: int
) -> None:
    rows, columns = even.shape
    surely_paper, surely_ink = int(255 - floor), int(255 - SURE_INK_SHARE * usual)
    far = reach + reach // 2
    plain = max(PLAIN_INK_SHARE * usual, PLAIN_INK_FLOORS * floor)
    for y in range(top, bottom):
        for x in range(columns):
            if even[y, x] >= surely_paper:
                continue
            dark = 255 - even[y, x]
            inside = far <= y < rows - far and far <= x < columns - far
            if even[y, x] <= surely_ink or not inside:
                ink[y, x] = dark > usual / 2
                continue
            peak = dark
            for v in range(y - reach, y + reach + 1):
                for u in range(x - reach, x + reach + 1):
                    peak = max(peak, 255 - even[v, u])
            ridge = valley = 0
            for down, right in ((0, 1), (1, 0), (1, 1), (1, -1)):
                for step in (reach - 1, reach, far):
                    before = 255 - even[y - step * down, x - step * right]
                    after = 255 - even[y + step * down, x + step * right]
                    # A wider line has bare paper beside it, where a fold has shoulders.
                    if step <= reach or max(before, after) < BARE_SIDE_SHARE * dark:
                        ridge = max(ridge, dark - max(before, after))
                    if down * right == 0 and step <= reach:
                        valley = max(valley, min(before, after) - dark)
            if (
                ridge >= max(floor, LEAST_RIDGE_SHARE * dark)
                and dark >= FAINTEST_RIDGE_PEAKS * peak
                and valley < ridge
            ):
                if dark >= SURE_RIDGE_PEAKS * peak or _is_crest(even, y, x):
                    ink[y, x] = FAINT if dark < plain and peak < FAINT_PEAK_RATIO * dark else PLAIN
            elif peak >= plain and 2 * dark >= peak:
                ink[y, x] = valley < VALLEY_SHARE * peak or ridge > valley


@lean
def _bridge(
    even: Gray, marks: Gray, surely_paper: int, longest: int, top: int, bottom: int
) -> None:
    """A faint line is no ridge where it crosses another. Carry it on while it stays as dark."""
    rows, columns = even.shape
    for y in range(max(top, longest), min(bottom, rows - longest)):
        for x in range(longest, columns - longest):
            if even[y, x] >= surely_paper or marks[y, x]:
                continue
            for down, right in ((0, 1), (1, 0), (1, 1), (1, -1)):
                hits, faint = 0, False
                for way in (-1, 1):
                    for step in range(way, way * longest, way):
                        v, u = y + step * down, x + step * right
                        if even[v, u] >= surely_paper:
                            break
                        if PLAIN <= marks[v, u] <= FAINT:
                            hits += 1
                            line = 255 - min(even[v, u], even[v + way * down, u + way * right])
                            as_dark = 255 - even[y, x] >= BRIDGE_DARKNESS_SHARE * line
                            faint |= marks[v, u] == FAINT and as_dark
                            break
                if hits == 2 and faint:
                    marks[y, x] = BRIDGED


@lean_inner
def _is_crest(even: Gray, y: int, x: int) -> bool:
    """True on a faint line's own middle, and false on the flank of a darker one."""
    here = even[y, x]
    return bool(
        min(even[y, x - 1], even[y, x + 1]) > here or min(even[y - 1, x], even[y + 1, x]) > here
    )
