"""What `unscan batch` does with each scan. It is sent to the workers, and runs there."""

import hashlib
import time
from dataclasses import dataclass, fields, replace
from importlib.metadata import version
from pathlib import Path, PurePosixPath
from typing import Any, get_args

from converter.batch.jobs import Job, Result
from converter.conversion.events import Event, Fault, Notice, Written
from converter.conversion.outcome import Outcome
from converter.conversion.outputs import DEFAULT_SUFFIXES
from converter.conversion.request import ARRANGING, TRACING, WRITING, Request
from converter.conversion.storage import Memory
from converter.drawing.options import ELECTRICAL
from converter.page.load_limits import check_dpi
from exporters.errors import UsageError
from exporters.files import open_input
from exporters.formats import FORMATS, Kind
from exporters.spelling import one_line


@dataclass(frozen=True)
class Recipe:
    request: Request  # with neither scans nor outputs
    suffixes: tuple[str, ...]
    libraries: tuple[tuple[Kind, str], ...]  # each with the kind of page that it is for
    unscan_version: str

    @classmethod
    def of(cls, request: Request, suffixes: tuple[str, ...]) -> "Recipe":
        """Refuses now whatever would fail for every file."""
        check_dpi(request.dpi)
        if request.kind:
            replace(request, outputs=tuple(Path(f"--to {s}") for s in suffixes)).stated_kind()
        libraries = []
        for path in request.libraries:
            from converter.symbols.library import load_library

            libraries.append((load_library(path).kind, str(path.resolve())))
        models = request.text_models and request.text_models.resolve()
        settled = replace(request, text_models=models, force=False)
        return cls(settled, suffixes, tuple(libraries), version("unscan"))

    def digest(self) -> str:
        """Changes with anything that could change a result. The password cannot."""
        options = ((each.name, getattr(self.request, each.name)) for each in fields(Request))
        given = [(name, value) for name, value in options if value and name != "password"]
        digest = hashlib.sha256(ascii((given, sorted(self.suffixes), self.unscan_version)).encode())
        models = sorted(self.request.text_models.iterdir()) if self.request.text_models else []
        for path in filter(Path.is_file, (*self.request.libraries, *models)):
            with open_input(path) as file:
                digest.update(file.read())
        return digest.hexdigest()[:16]

    def __call__(self, job: Job) -> Result:
        start, scan = time.perf_counter(), Path(PurePosixPath(job.name).name)
        events: list[Event] = []
        outcome, storage = Outcome(events.append), Memory({scan: job.content})
        with outcome.attempt(scan.name):
            self._convert(scan, job.stem, outcome, storage)
        faults = [event.message for event in events if isinstance(event, Fault)]
        said = [*faults, *(line for event in events for line in _remarks(event))]
        return Result(
            outcome.status,
            tuple(map(one_line, said)),
            {path.name: data for path, data in sorted(storage.written.items())},
            sum(event.doubts for event in events if isinstance(event, Written)),
            time.perf_counter() - start,
        )

    def _convert(self, scan: Path, stem: str, outcome: Outcome, storage: Memory) -> None:
        from converter.conversion.files import convert_scans

        if version("unscan") != self.unscan_version:
            raise UsageError(f"A worker has unscan {version('unscan')}. Install the same on all.")
        requests = {}
        for kind in [self.request.kind] if self.request.kind else get_args(Kind):
            suffixes = [suffix for suffix in self.suffixes if FORMATS[suffix].kind in (kind, None)]
            outputs = tuple(Path(f"{stem}{each}") for each in suffixes or [DEFAULT_SUFFIXES[kind]])
            requests[kind] = replace(self._request_for(kind), scans=(scan,), outputs=outputs)
        convert_scans(requests, outcome, storage)

    def _request_for(self, kind: Kind) -> Request:
        """Each kind of page takes the options that suit it."""
        symbols = [path for suited, path in self.libraries if suited == kind]
        unset: dict[str, Any] = dict.fromkeys(TRACING | WRITING if kind == "music" else ARRANGING)
        if kind == "music":
            return replace(self.request, kind=kind, symbols=tuple(symbols), **unset)
        symbols += [ELECTRICAL] * (ELECTRICAL in self.request.symbols)
        return replace(self.request, kind=kind, symbols=tuple(symbols), **unset)


def _remarks(event: Event) -> tuple[str, ...]:
    match event:
        case Notice(message):
            return (message,)
        case Written(summary=summary):
            return summary
    return ()
