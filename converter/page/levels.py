"""What a page's grey levels show of how it was copied: as a negative, or in black and white."""

import numpy as np

from converter.runtime.arrays import Gray

POLARITY_CELL = 32
PLAIN_PAPER_LEVEL = 170  # no negative's ground is so light


def dark_on_light(gray: Gray) -> Gray:
    """Invert a blueprint or a negative: a page whose thin marks are lighter than their ground."""
    sample = gray[::2, ::2]
    side = POLARITY_CELL // 2
    rows, columns = sample.shape[0] // side, sample.shape[1] // side
    if not rows * columns or np.median(sample[::4, ::4]) > PLAIN_PAPER_LEVEL:
        return gray
    cells = sample[: rows * side, : columns * side].reshape(rows, side, columns, side)
    mean = cells.sum(axis=1, dtype=np.uint16).sum(axis=2) / side**2
    lighter = cells.max(axis=1).max(axis=2) - mean
    darker = mean - cells.min(axis=1).min(axis=2)
    return 255 - gray if (lighter**3).sum() > (darker**3).sum() else gray


def is_bilevel(gray: Gray) -> bool:
    """Whether the scanner has already thresholded the page."""
    return not any(((row > 0) & (row < 255)).any() for row in gray[::16])
