"""What the commands say. It all goes to stderr."""

import sys
import warnings
from functools import cache
from typing import Any

from converter.conversion.events import Event, Fault, Notice, Progress, Written
from converter.runtime.first_run import when_compiling
from exporters.spelling import one_line

COMPILING = "Compiling for this computer, which takes a minute or two. Later runs reuse the result."


def say(line: str) -> None:
    """One line, above the bar if there is one. Names cannot smuggle terminal codes into it."""
    if sys.stderr.isatty():
        from tqdm import tqdm

        tqdm.write(one_line(line), file=sys.stderr)
    else:
        print(one_line(line), file=sys.stderr)


def complain(line: str) -> None:
    say(f"unscan: {line}")


def prepare_process() -> None:
    """For a process that is ours alone: the command's own, or one of its workers."""
    # Pillow warns of odd metadata in terms that mean nothing to a user, and reads the file anyway.
    warnings.filterwarnings("ignore", module=r"PIL\.")
    when_compiling(_say_compiling)


@cache
def _say_compiling() -> None:
    say(COMPILING)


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
            case Written(paths, summary):
                for line in (f"Wrote {', '.join(map(str, paths))}.", *summary):
                    say(line)

    def _advance(self, progress: Progress) -> None:
        from tqdm import tqdm

        if self._bar is None:
            self._bar = tqdm(total=progress.total, unit=self._unit, leave=False, file=sys.stderr)
        self._bar.update(progress.done - self._bar.n)
        if progress.done == progress.total:
            self._bar.close()
            self._bar = None
