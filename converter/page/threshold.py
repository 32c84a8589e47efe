"""Tell ink from paper on an evenly lit page."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from converter.arrays import Gray, Mask
from converter.compiled import lean
from converter.parallel import in_spans

# Below this darkness, of 255, nothing is ink even on spotless paper.
FAINTEST_INK = 14
NOISE_MARGIN = 3.5
# Marks with this share of the usual ink's darkness are ink whatever their shape.
PLAIN_INK_SHARE = 0.45
# A lighter streak this deep between two darker sides parts two lines.
VALLEY_SHARE = 0.3


@dataclass(frozen=True)
class Tones:
    """Darkness, from 0 to 255."""

    floor: float  # what the grain of the paper can reach
    ink: float  # the middle of a usual stroke


def measure_tones(even: Gray) -> Tones:
    counts = np.bincount(255 - even[::3, ::3].ravel(), minlength=256)
    shares = counts.cumsum() / counts.sum()
    median, upper = np.searchsorted(shares, (0.45, 0.7))
    # These quantiles lie two thirds of a standard deviation apart.
    floor = max(FAINTEST_INK, float(median + NOISE_MARGIN * 1.5 * (upper - median)))
    floor = min(floor, 64.0)
    marked = (counts * np.maximum(np.arange(256) - 1.5 * floor, 0) ** 2).cumsum()
    ink = float(np.searchsorted(marked, 0.6 * marked[-1])) if marked[-1] else 255.0
    return Tones(floor, max(ink, 2 * floor))


def threshold(even: Gray, tones: Tones | None = None, reach: int = 2) -> Mask:
    """Kopiler's restricted threshold: only pixels of a middle grey consult their neighbours.

    A plain stroke is cut at half its own height, so that light and heavy lines both keep their
    width. A faint mark must be a sharp ridge, which a thin line is and a fold or a stain is not.
    `reach` is about half a stroke's width, in pixels.
    """
    tones = tones or measure_tones(even)
    ink = np.zeros(even.shape, bool)
    in_spans(partial(_threshold, even, ink, tones.floor, tones.ink, reach), len(even))
    return ink


@lean
def _threshold(
    even: Gray, ink: Mask, floor: float, usual: float, reach: int, top: int, bottom: int
) -> None:
    rows, columns = even.shape
    surely_paper, surely_ink = int(255 - floor), int(255 - 0.85 * usual)
    plain = max(PLAIN_INK_SHARE * usual, 1.5 * floor)
    for y in range(top, bottom):
        for x in range(columns):
            if even[y, x] >= surely_paper:
                continue
            dark = 255 - even[y, x]
            inside = reach < y < rows - reach - 1 and reach < x < columns - reach - 1
            if even[y, x] <= surely_ink or not inside:
                ink[y, x] = dark > usual / 2
                continue
            peak = dark
            for v in range(y - reach, y + reach + 1):
                for u in range(x - reach, x + reach + 1):
                    peak = max(peak, 255 - even[v, u])
            ridge = valley = 0
            for down, right in ((0, 1), (1, 0), (1, 1), (1, -1)):
                for step in (reach - 1, reach):
                    before = 255 - even[y - step * down, x - step * right]
                    after = 255 - even[y + step * down, x + step * right]
                    ridge = max(ridge, dark - max(before, after))
                    if down * right == 0:
                        valley = max(valley, min(before, after) - dark)
            if ridge >= max(floor, 0.6 * dark) and dark >= 0.25 * peak and valley < ridge:
                ink[y, x] = dark >= 0.5 * peak or _is_crest(even, y, x)
            elif peak >= plain and 2 * dark >= peak:
                ink[y, x] = valley < VALLEY_SHARE * peak or ridge > valley


@lean
def _is_crest(even: Gray, y: int, x: int) -> bool:
    """True on a faint line's own middle, and false on the flank of a darker one."""
    here = even[y, x]
    return bool(
        min(even[y, x - 1], even[y, x + 1]) > here or min(even[y - 1, x], even[y + 1, x]) > here
    )
