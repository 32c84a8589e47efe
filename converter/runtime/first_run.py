"""Compile loops on all cores, and tell whoever waits how far that has got."""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from converter.runtime.cores import allowed_cores

Listener = Callable[[int, int], None]  # hears how many kernels are done, and of how many

MOST_COMPILERS = 6  # each takes 400 MB, and the largest kernel is a sixth of the work
KERNELS_A_COMPILER = 4  # fewer take less time than starting one does

_listener: Listener | None = None
_turn = threading.Lock()
_tried: set[str] = set()


def while_compiling(listener: Listener) -> None:
    """It takes the place of the last one."""
    global _listener
    _listener = listener


def compile_apart(missing: Callable[[], Sequence[str]]) -> None:
    """Fill the cache from other processes, because numba compiles one function at a time.

    If that fails, no harm is done: each kernel is then compiled here when it is first called.
    """
    with _turn:
        if not (addresses := [each for each in missing() if each not in _tried]):
            return
        _tried.update(addresses)
        tell, done = _listener or (lambda *_: None), set[bytes]()
        tell(0, len(addresses))
        with suppress(OSError), ExitStack() as stack:
            reading, writing = os.pipe()
            reports = stack.enter_context(os.fdopen(reading, "rb"))
            with os.fdopen(writing, "wb") as pipe:
                for share in _shares(addresses):
                    stack.callback(_end, _start_compiler(share, pipe.fileno()))
            for report in reports:
                done.add(report)
                if len(done) == len(addresses):
                    break
                tell(len(done), len(addresses))
        tell(len(addresses), len(addresses))


def _shares(addresses: list[str]) -> list[list[str]]:
    """Each compiler goes round all kernels from its own start, since neighbours share callees."""
    if not Path(sys.executable).name.lower().startswith("python"):
        return []  # Python is embedded in another program
    count = min(allowed_cores(), MOST_COMPILERS, 1 + len(addresses) // KERNELS_A_COMPILER)
    starts = (len(addresses) * index // count for index in range(count))
    return [addresses[start:] + addresses[:start] for start in starts]


def _start_compiler(addresses: Sequence[str], pipe: int) -> subprocess.Popen[bytes]:
    path = os.pathsep.join(str(Path(each).absolute()) for each in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "converter.runtime.compiler", *addresses],
        env=os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
        stdin=subprocess.DEVNULL,
        stdout=pipe,
        stderr=subprocess.DEVNULL,
    )


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
