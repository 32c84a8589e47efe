"""Say why the first run is slow, the moment that a loop has to be compiled."""

from functools import cache
from typing import Any

from converter.cli.console import say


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
    say("Compiling for this computer, which takes a minute or two. Later runs reuse the result.")
