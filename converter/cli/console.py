"""What the commands say. It all goes to stderr."""

import sys
import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from exporters.errors import FormatWarning
from exporters.spelling import one_line

Item = TypeVar("Item")

_listener: ContextVar[list[str] | None] = ContextVar("listener", default=None)
_catching = threading.Lock()  # the warning filters belong to the whole process


def say(line: str) -> None:
    """One line, above the bar if there is one. Names cannot smuggle terminal codes into it."""
    if (lines := _listener.get()) is not None:
        lines.append(one_line(line))
    elif sys.stderr.isatty():
        from tqdm import tqdm

        tqdm.write(one_line(line), file=sys.stderr)
    else:
        print(one_line(line), file=sys.stderr)


@contextmanager
def overheard() -> Iterator[list[str]]:
    """Keep what this thread says, instead of showing it."""
    lines: list[str] = []
    token = _listener.set(lines)
    try:
        yield lines
    finally:
        _listener.reset(token)


def complain(line: str) -> None:
    say(f"unscan: {line}")


def hush_pillow() -> None:
    """It warns of odd metadata in terms that mean nothing to a user, and reads the file anyway."""
    warnings.filterwarnings("ignore", module=r"PIL\.")


@contextmanager
def saying_warnings(subject: str) -> Iterator[None]:
    """Say what a format could not hold."""
    with _catching, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FormatWarning)
        yield
    for warning in caught:
        if warning.category is FormatWarning:
            say(f"{subject}: {warning.message}")


def with_progress(items: Sequence[Item], unit: str = "page") -> Iterable[Item]:
    if not sys.stderr.isatty() or _listener.get() is not None:
        return items
    from tqdm import tqdm

    bar: Iterable[Item] = tqdm(items, unit=unit, leave=False, file=sys.stderr)
    return bar
