"""Tell whoever waits that loops are being compiled, which is why a first run is slow."""

from collections.abc import Callable

_waiting: set[Callable[[], None]] = set()


def when_compiling(tell: Callable[[], None]) -> None:
    """Call `tell` once, the next time that a loop has to be compiled."""
    _waiting.add(tell)


def announce() -> None:
    while _waiting:
        _waiting.pop()()
