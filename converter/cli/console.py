"""What the commands say. It all goes to stderr."""

import os
import sys
import warnings
from functools import partial
from typing import Any

from converter.conversion.events import Event, Fault, Notice, Progress, Written
from converter.runtime.first_run import while_compiling
from exporters.spelling import one_line

STDERR = 2
COMPILING = "Compiling for this computer. Later runs reuse the result, and start at once."


def say(line: str) -> None:
    """One line, above the bar if there is one. Names cannot smuggle terminal codes into it."""
    try:
        if sys.stderr.isatty():
            from tqdm import tqdm

            tqdm.write(one_line(line), file=sys.stderr)
        else:
            print(one_line(line), file=sys.stderr, flush=True)
    except OSError:  # nobody is listening any more, which must not stop the work
        _discard_stderr()


def _discard_stderr() -> None:
    """Its descriptor is filled too, or the next file to be opened would get what C code prints."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, STDERR)
    sys.stderr = os.fdopen(nowhere, "w")


def complain(line: str) -> None:
    say(f"unscan: {line}")


def prepare_process() -> None:
    """For a process that is ours alone: the command's own, or one of its workers."""
    if sys.stderr is None:
        _discard_stderr()
    # Pillow warns of odd metadata in terms that mean nothing to a user, and reads the file anyway.
    warnings.filterwarnings("ignore", module=r"PIL\.")
    while_compiling(partial(_show_compiling, Console("loop")))


def _show_compiling(bar: "Console", done: int, total: int) -> None:
    if not done:
        say(COMPILING)
    bar(Progress(done, total))


class Console:
    """Shows a conversion's events."""

    def __init__(self, unit: str = "page") -> None:
        self._unit = unit
        self._bar: Any = None

    def __call__(self, event: Event) -> None:
        match event:
            case Progress() if sys.stderr.isatty():
                self._advance(event)
            case Notice(message):
                say(message)
            case Fault(message):
                complain(message)
            case Written(paths, summary, _, source):
                wrote = f"Wrote {', '.join(map(str, paths))}{source and f' from {source}'}."
                for line in (wrote, *summary):
                    say(line)

    def _advance(self, progress: Progress) -> None:
        from tqdm import tqdm

        if self._bar is None:
            self._bar = tqdm(total=progress.total, unit=self._unit, leave=False, file=sys.stderr)
        self._bar.update(progress.done - self._bar.n)
        if progress.done == progress.total:
            self._bar.close()
            self._bar = None
