"""Keep two processes from changing one stored file at once."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from exporters.errors import UsageError


@contextmanager
def locked(path: Path, when_taken: Callable[[], None]) -> Iterator[None]:
    """If another process has the lock, call `when_taken`, and then wait unless that raises.

    The system frees the lock of a process that dies.
    """
    path = path.resolve()
    lock = FileLock(path.with_name(f".{path.name.lstrip('.')}.lock"))
    with ExitStack() as stack:
        try:
            stack.enter_context(lock.acquire(timeout=0))
        except Timeout:
            when_taken()
            stack.enter_context(lock.acquire())
        except OSError as error:
            raise UsageError(
                f"{path} cannot be written: {error.strerror}. Choose another place."
            ) from error
        yield
