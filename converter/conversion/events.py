"""What a conversion reports while it runs. Each is a plain value, for any front end to show."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Progress:
    done: int  # pages
    total: int


@dataclass(frozen=True)
class Notice:
    """A warning: the work goes on, but the user should know."""

    message: str
    category: type[Warning] | None = None  # as which the library raises it, if it does


@dataclass(frozen=True)
class Fault:
    """An error that cost a page or a file."""

    message: str
    status: int  # the exit status that it calls for


@dataclass(frozen=True)
class Written:
    """The files of one document."""

    paths: tuple[Path, ...]
    summary: tuple[str, ...]
    doubts: int
    source: str = ""  # the page that they were made from, if it is one of several


Event = Progress | Notice | Fault | Written
Listener = Callable[[Event], None]
