"""What a fault means for a command: its message and its exit status."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager

from converter.cli.console import complain
from exporters.errors import InputError, UnscanError, UsageError

OUR_BUG, PARTLY_DONE = 1, 5
DEBUG_SWITCH = "UNSCAN_DEBUG"
OUT_OF_SPACE = errno.ENOSPC, errno.EDQUOT, errno.EFBIG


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
