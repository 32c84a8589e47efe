"""Share out work among the processor's cores. The result never depends on their number."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Result = TypeVar("Result")
Source = TypeVar("Source", bound=np.generic)
Target = TypeVar("Target", bound=np.generic)

MOST_THREADS = 4  # the loops are bound by memory, and each thread holds a band of the page
BAND_ROWS = 512


def in_spans(work: Callable[[int, int], Result], count: int, size: int = BAND_ROWS) -> list[Result]:
    """Call `work(start, stop)` over `range(count)`. Only compiled loops gain: they free the GIL."""
    starts = range(0, max(count, 1), size)
    if len(starts) == 1:
        return [work(0, count)]
    with ThreadPoolExecutor(_thread_count()) as threads:
        return list(threads.map(lambda start: work(start, min(start + size, count)), starts))


def _thread_count() -> int:
    """OMP_NUM_THREADS is how users and job schedulers tell numerical programs to hold back."""
    allowed = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(int(allowed) if allowed.isdecimal() else os.cpu_count() or 1, MOST_THREADS))


def in_bands(
    work: Callable[[NDArray[Source]], NDArray[Target]],
    image: NDArray[Source],
    margin: int,
    dtype: type[Target],
) -> NDArray[Target]:
    """`work(image)`, for work that looks no further than `margin` rows, in little memory."""
    result = np.empty(image.shape, dtype)

    def one_band(top: int, bottom: int) -> None:
        above = min(margin, top)
        result[top:bottom] = work(image[top - above : bottom + margin])[
            above : above + bottom - top
        ]

    in_spans(one_band, len(image), max(BAND_ROWS, 10 * margin))
    return result
