"""How a conversion is going: what it reports, and the exit status that its faults call for."""

import errno
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from converter.conversion.events import Fault, Listener, Notice, Progress, Written
from exporters.errors import InputError, UnscanError, UsageError

Item = TypeVar("Item")

OUR_BUG, PARTLY_DONE = 1, 5
DEBUG_SWITCH = "UNSCAN_DEBUG"
OUT_OF_SPACE = errno.ENOSPC, errno.EDQUOT, errno.EFBIG
# Compiled libraries raise errors of many classes, so these are known by their words.
OUT_OF_THREADS = "start new thread", "pthread_create", "resource temporarily unavailable"
OUT_OF_MEMORY = (
    "bad_alloc",
    "bad allocation",
    "failed to allocate",
    "cannot allocate memory",
    "failed to map segment",
    "out of memory",
)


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
    message = "" if isinstance(error, UnscanError) else str(error).lower()
    if any(sign in message for sign in OUT_OF_THREADS):
        return InputError(
            f"{subject} needs a thread, and the system has none to give. "
            "Close other programs, or set OMP_NUM_THREADS=1."
        )
    if isinstance(error, MemoryError) or any(sign in message for sign in OUT_OF_MEMORY):
        return InputError(
            f"{subject} needs more memory than is free. Scan it at a lower resolution."
        )
    if isinstance(error, OSError) and error.errno in OUT_OF_SPACE:
        return UsageError(f"{subject} needs room for working files, and a disk is full. Free some.")
    return error if isinstance(error, UnscanError) else None


class Outcome:
    """Lets one bad page or file cost only itself. A `strict` one raises the error instead."""

    def __init__(self, listener: Listener = lambda event: None, *, strict: bool = False) -> None:
        self._listener, self._strict = listener, strict
        self.written = 0
        self.faults: list[int] = []
        self.recent_warnings: tuple[str, ...] = ()  # since a document was last written

    @contextmanager
    def attempt(self, subject: str, passing: type[Exception] | tuple[()] = ()) -> Iterator[None]:
        """Report an error as a fault of `subject`, unless it is of the kind that may pass."""
        try:
            yield
        except Exception as error:
            if self._strict or isinstance(error, passing):
                raise
            self.faults.append(status_of(error))
            self._listener(Fault(describe(error, subject), status_of(error)))

    def warn(self, message: str, category: type[Warning] | None = None) -> None:
        self.recent_warnings += (message,)
        self._listener(Notice(message, category))

    def wrote(self, written: Written) -> None:
        self.written += len(written.paths)
        self.recent_warnings = ()
        self._listener(written)

    def counting(self, pages: Sequence[Item]) -> Iterator[Item]:
        """Each in turn, with a report of how many are done."""
        for done, page in enumerate(pages):
            self._listener(Progress(done, len(pages)))
            yield page
        self._listener(Progress(len(pages), len(pages)))

    @property
    def status(self) -> int:
        if not self.faults:
            return 0
        return PARTLY_DONE if self.written else min(self.faults)
