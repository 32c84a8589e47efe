"""A staff's course across a levelled page, and the means to follow one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from converter.music.vocabulary import STAFF_SPACE
from converter.runtime.arrays import Floats, Floats32, Gray, Mask

STRIP = 2 * STAFF_SPACE  # columns are averaged in strips this wide
WANDER_SPACES = 0.7  # what levelling may have left of a staff's own bend
WANDER_COST = 0.12


@dataclass(frozen=True)
class StaffTrack:
    """A staff as it runs across the levelled page, with one value for each of its columns."""

    middle: Floats
    space: Floats
    left: float
    right: float
    lines: int = 5

    @classmethod
    def of_strips(cls, middle: Floats, space: Floats, width: int) -> "StaffTrack":
        """From one value for each strip."""
        columns, centres = np.arange(width), (np.arange(len(middle)) + 0.5) * STRIP - 0.5
        middle, space = np.interp(columns, centres, middle), np.interp(columns, centres, space)
        return cls(middle, space, 0, width - 1)

    @cached_property
    def size(self) -> float:
        """Its typical space."""
        return float(np.median(self.space[int(self.left) : int(self.right) + 1]))

    @cached_property
    def level(self) -> float:
        return float(np.median(self.middle[int(self.left) : int(self.right) + 1]))

    def at(self, spaces: Floats) -> Floats:
        """The y, in each column, of rows that lie so many spaces below the middle."""
        return self.middle + spaces[:, None] * self.space


def strips(image: Gray | Mask) -> Floats32:
    count = image.shape[1] // STRIP
    cut = image[:, : count * STRIP].reshape(len(image), count, STRIP)
    return np.asarray(cut.mean(axis=2, dtype=np.float32), np.float32)


def sample(image: Gray | Floats32, ys: Floats) -> Floats:
    """The image at fractional rows; the last axis of `ys` runs over its columns."""
    ys = np.clip(ys, 0, len(image) - 1.001)
    rows, columns = ys.astype(np.int64), np.arange(ys.shape[-1])
    return np.asarray(
        image[rows, columns] * (rows + 1 - ys) + image[rows + 1, columns] * (ys - rows)
    )


def smooth(values: Floats, weights: Floats, reach: float) -> Floats:
    """A weighted mean with long tails, so that it bridges the places that have no weight."""
    distance = (np.arange(len(values))[:, None] - np.arange(len(values))) / reach
    kernel = (weights + 1e-9) / (1 + distance**2 / 4) ** 3
    return np.asarray(kernel @ values / kernel.sum(axis=1))


def best_stretch(gains: Floats) -> tuple[int, int]:
    """The start and stop of the run with the greatest sum."""
    totals = np.concatenate([[0], gains.cumsum()])
    stop = int((totals - np.minimum.accumulate(totals)).argmax())
    return int(totals[: stop + 1].argmin()), stop
