"""Share out work among the processor's cores. The result never depends on their number."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from itertools import chain
from threading import Thread
from typing import Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from converter.runtime.cores import allowed_cores

Item = TypeVar("Item")
Result = TypeVar("Result")
Source = TypeVar("Source", bound=np.generic, covariant=True)
Target = TypeVar("Target", bound=np.generic)

MOST_THREADS = 4  # the loops are bound by memory, and each thread holds a band of the page
BAND_ROWS = 256
BATCH_ITEMS = 64


class Rows(Protocol[Source]):
    """An image, in an array or packed."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __getitem__(self, rows: slice, /) -> NDArray[Source]: ...


def in_spans(work: Callable[[int, int], Result], count: int, size: int = BAND_ROWS) -> list[Result]:
    """Call `work(start, stop)` over `range(count)`. Only compiled loops gain: they free the GIL."""
    starts = range(0, max(count, 1), size)
    if len(starts) == 1 or thread_count() == 1:
        return [work(start, min(start + size, count)) for start in starts]
    with ThreadPoolExecutor(thread_count()) as threads:
        return list(threads.map(lambda start: work(start, min(start + size, count)), starts))


def each_at_once(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    return in_spans(lambda index, _: work(items[index]), len(items), 1) if items else []


def in_batches(
    work: Callable[[Sequence[Item]], Sequence[Result]],
    items: Sequence[Item],
    size: Callable[[Item], float],
) -> list[Result]:
    """A result for each item. `work` is given a few at a time, that are of like size."""
    order = sorted(range(len(items)), key=lambda index: size(items[index]))
    batches = in_spans(
        lambda start, stop: work([items[index] for index in order[start:stop]]),
        len(items),
        BATCH_ITEMS,
    )
    results = dict(zip(order, chain.from_iterable(batches), strict=True))
    return [results[index] for index in range(len(items))]


def two_at_a_time(
    work: Callable[[Item], Result], items: Iterable[Item]
) -> Iterator[tuple[Item, Callable[[], Result]]]:
    """Each item in turn, with a call that returns `work(item)` or raises what that raised.

    While one item is in compiled code, the next can use the interpreter. A third could not.
    """
    if thread_count() == 1:
        yield from ((item, partial(work, item)) for item in items)
        return
    started: deque[tuple[Item, Callable[[], Result]]] = deque()
    with ThreadPoolExecutor(2) as threads:
        for item in items:
            started.append((item, threads.submit(copy_context().run, work, item).result))
            if len(started) == 2:
                yield started.popleft()
        yield from started


def meanwhile(work: Callable[[], Result], chore: Callable[[], None]) -> Result:
    """`work()`, on another thread while this one does a chore that could also wait."""
    if thread_count() == 1:
        return work()
    with ThreadPoolExecutor(1) as threads:
        working = threads.submit(copy_context().run, work)
        chore()
        return working.result()


def ahead_of_need(*openers: Callable[[], object]) -> None:
    """Fill their caches on another core. Whoever calls one later is told of its faults."""

    def open_all() -> None:
        for opener in openers:
            with suppress(Exception):
                opener()

    if thread_count() > 1:
        Thread(target=open_all).start()


def thread_count() -> int:
    return min(allowed_cores(), MOST_THREADS)


def in_bands(
    work: Callable[[NDArray[Source]], NDArray[Target]],
    image: Rows[Source],
    margin: int,
    dtype: type[Target],
) -> NDArray[Target]:
    """`work(image)`, for work that looks no further than `margin` rows, in little memory."""
    result = np.empty(image.shape, dtype)

    def one_band(top: int, bottom: int) -> None:
        band, own = band_of(image, top, bottom, margin)
        result[top:bottom] = work(band)[own]

    in_spans(one_band, image.shape[0], max(BAND_ROWS, 10 * margin))
    return result


def band_of(
    image: Rows[Source], top: int, bottom: int, margin: int
) -> tuple[NDArray[Source], slice]:
    """Some rows with a margin of their neighbours, and where they lie among these."""
    above = min(margin, top)
    return image[top - above : bottom + margin], slice(above, above + bottom - top)
