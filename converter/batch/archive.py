"""A tree of scans and the tree of results that mirrors it."""

import hashlib
from collections import defaultdict
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path

from converter.batch.jobs import Job, Result
from converter.batch.report import write_report
from converter.batch.state import STATE_NAME, Journal, Output, Record
from converter.batch.tree import find_scans
from converter.runtime.locks import locked
from exporters.errors import InputError, UnscanError, UsageError
from exporters.files import open_input, write_atomically

MAX_SCAN_BYTES = 2**31 - 2**20  # what one message to a worker can hold


class Archive:
    def __init__(self, scans: Path, results: Path, recipe: str, force: bool) -> None:
        self._scans, self._results, self._recipe, self._force = scans, results, recipe, force
        self._stems, closed = find_scans(scans)
        _make_folder(results)
        with ExitStack() as stack:
            stack.enter_context(locked(results / STATE_NAME, partial(_refuse_second, results)))
            self._journal = Journal(results)
            self._lock = stack.pop_all()
        # What the batch has written to each path, for whichever scan.
        self._own: dict[Path, set[str]] = defaultdict(set)
        self._written: set[Path] = set()
        for record in self._journal.records.values():
            for output in record.outputs:
                self._own[self._result_path(record.name, output.name)].add(output.sha256)
        self._stamps: dict[str, str] = {}
        self._closed = [
            Record(name, "", recipe, "", "", InputError.exit_status, said=(cause,))
            for name, cause in closed.items()
        ]
        self._settled = {name for name in self._stems if not force and self._is_up_to_date(name)}

    @property
    def stale(self) -> list[str]:
        """The scans that are new or changed, that failed, or whose results are missing."""
        return [name for name in self._stems if name not in self._settled]

    @property
    def records(self) -> list[Record]:
        done = (self._journal.records[name] for name in self._stems if name in self._settled)
        return [*done, *self._closed]

    def job(self, name: str) -> Job | Record:
        """A scan that cannot be read is recorded as failed at once."""
        path = self._scans / name
        self._stamps[name] = _stamp(path)  # first, so that a change during the read is noticed
        try:
            with open_input(path) as file:
                if path.stat().st_size > MAX_SCAN_BYTES:
                    raise InputError(f"{path} is over 2 GB. Use unscan convert on it.")
                return Job(name, self._stems[name], file.read())
        except (InputError, OSError) as error:
            failure = Result(InputError.exit_status, (str(error),))
            return self.file(Job(name, self._stems[name], b""), failure)

    def file(self, job: Job, result: Result) -> Record:
        """Write a job's results and record it. Only this process ever writes to the tree."""
        earlier = self._journal.records.get(job.name)
        outputs = {o.name: replace(o, current=False) for o in (earlier.outputs if earlier else ())}
        status, said = result.status, list(result.said)
        for name, content in result.files.items():
            try:
                path = self._result_path(job.name, name)
                self._write(path, content)
                self._written.add(path)
                outputs[name] = Output(name, _digest(content))
            except UnscanError as error:
                status, said = status or error.exit_status, [str(error), *said]
        if earlier and not status:
            said += self._remove_outdated(job, earlier, outputs)
        record = Record(
            name=job.name,
            stem=job.stem,
            recipe=self._recipe,
            stamp=self._stamps.pop(job.name),
            sha256=_digest(job.content),
            status=status,
            seconds=round(result.seconds, 3),
            doubts=result.doubts,
            said=tuple(said),
            outputs=tuple(outputs.values()),
        )
        self._journal.add(record)
        self._settled.add(job.name)
        return record

    def close(self) -> None:
        with self._lock:
            write_report(self.records, self._results)

    def _remove_outdated(self, job: Job, earlier: Record, outputs: dict[str, Output]) -> list[str]:
        """Results of a lost page, or under a former name. Other formats of the same scan stay."""
        made = {Path(name).suffix for name, output in outputs.items() if output.current}
        has_changed, kept = earlier.sha256 != _digest(job.content), []
        for name, output in list(outputs.items()):
            path = self._result_path(job.name, name)
            if output.current or not (has_changed or path.suffix in made):
                continue
            if path not in self._written and path.is_file():
                if _digest_of_file(path) != output.sha256:
                    kept.append(f"{name} is out of date, and was kept because it was edited.")
                    continue
                path.unlink()
            del outputs[name]
        return kept

    def _write(self, path: Path, content: bytes) -> None:
        """People correct these files, so one that is not as it was written is kept."""
        _make_folder(path.parent)
        own = {_digest(content), *self._own[path]}
        if not self._force and path.is_file() and _digest_of_file(path) not in own:
            raise UsageError(
                f"{path} was edited, or is not this batch's. Move it, or replace it with --force."
            )
        write_atomically(path, content)

    def _is_up_to_date(self, name: str) -> bool:
        record = self._journal.records.get(name)
        if not record or record.status:
            return False
        if (record.recipe, record.stem) != (self._recipe, self._stems[name]):
            return False
        if not all(self._result_path(name, each).is_file() for each in record.results):
            return False
        stamp = _stamp(self._scans / name)
        if stamp != record.stamp:  # as after a copy, which need not have changed anything
            if _digest_of_file(self._scans / name) != record.sha256:
                return False
            self._journal.add(replace(record, stamp=stamp))
        return True

    def _result_path(self, scan: str, result: str) -> Path:
        return (self._results / scan).parent / Path(result).name


def _refuse_second(results: Path) -> None:
    raise UsageError(f"Another batch is writing to {results}. Wait for it, or change -o.")


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = (error.strerror or "").lower()
        raise UsageError(f"The folder {folder} cannot be made: {cause}. Change -o.") from error


def _stamp(path: Path) -> str:
    try:
        status = path.stat()
    except OSError:
        return ""
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {status.st_ino}"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _digest_of_file(path: Path) -> str:
    try:
        if not path.is_file():  # a pipe would never end
            return ""
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""
