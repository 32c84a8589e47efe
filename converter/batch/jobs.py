"""What passes to a worker and back. Files travel as bytes, so workers need no shared disk."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Protocol


@dataclass(frozen=True)
class Job:
    name: str  # the scan's path within its tree, with forward slashes
    stem: str  # of the files to make
    content: bytes = field(repr=False)


@dataclass(frozen=True)
class Result:
    status: int  # the exit status that `unscan convert` would have had
    said: tuple[str, ...]
    files: dict[str, bytes] = field(default_factory=dict, repr=False)
    doubts: int = 0
    seconds: float = 0.0


Work = Callable[[Job], Result]

WORKER_DIED = Result(
    1, ("It killed each worker that tried it. If memory ran out, use fewer workers a machine.",)
)


class Pool(Protocol):
    def run(self, work: Work, jobs: Iterator[Job]) -> Iterator[tuple[Job, Result]]:
        """Every job once, as it ends. Jobs are drawn only as workers become free."""
        ...

    def close(self) -> None: ...
