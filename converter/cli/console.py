"""What the commands say. It all goes to stderr."""

import errno
import os
import sys
import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from exporters.errors import FormatWarning, InputError, UnscanError, UsageError
from exporters.spelling import one_line

Item = TypeVar("Item")

OUR_BUG, PARTLY_DONE = 1, 5
DEBUG_SWITCH = "UNSCAN_DEBUG"
OUT_OF_SPACE = errno.ENOSPC, errno.EDQUOT, errno.EFBIG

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


def describe(error: Exception, subject: str = "The input") -> str:
    if known := _as_users_fault(error, subject):
        return str(known)
    if os.environ.get(DEBUG_SWITCH):
        import traceback

        traceback.print_exception(error)
    return (
        f"{subject} met a bug in unscan ({type(error).__name__}: {error}). "
        f"Please report it, with the traceback that {DEBUG_SWITCH}=1 prints."
    )


def status_of(error: Exception) -> int:
    known = _as_users_fault(error, "")
    return known.exit_status if known else OUR_BUG


def _as_users_fault(error: Exception, subject: str) -> UnscanError | None:
    """Memory and disk can run out anywhere, even as a compiled loop is cached."""
    if isinstance(error, MemoryError):
        return InputError(
            f"{subject} needs more memory than is free. Scan it at a lower resolution."
        )
    if isinstance(error, OSError) and error.errno in OUT_OF_SPACE:
        return UsageError(f"{subject} needs room for working files, and a disk is full. Free some.")
    return error if isinstance(error, UnscanError) else None


class Outcome:
    """Lets one bad page or file cost only itself, and remembers it for the exit status."""

    def __init__(self) -> None:
        self.written = 0
        self.doubts = 0
        self.faults: list[int] = []

    @contextmanager
    def attempt(self, subject: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            complain(describe(error, subject))
            self.faults.append(status_of(error))

    @property
    def status(self) -> int:
        if not self.faults:
            return 0
        return PARTLY_DONE if self.written else min(self.faults)
