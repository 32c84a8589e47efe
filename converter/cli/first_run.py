"""Say why the first run is slow, the moment that a loop has to be compiled."""

from contextvars import Context
from functools import cache
from typing import Any

from converter.cli.console import say

NOTICE = "Compiling for this computer, which takes a minute or two. Later runs reuse the result."


@cache
def announce_compiling() -> None:
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, compilation: Any) -> None:
            _say_once()

        def on_end(self, compilation: Any) -> None:
            pass

    event.register("numba:compile", Announcer())


@cache
def _say_once() -> None:
    Context().run(say, NOTICE)  # aloud even in a batch, which keeps what is said of each file
