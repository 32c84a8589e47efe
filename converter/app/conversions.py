"""The line of jobs that wait to be converted, and how far the first has come."""

import threading
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from converter.app import reading
from converter.app.drafts import require_draft, saved_file
from converter.app.jobs import Job, Jobs, Message, MissingError, Result
from converter.app.scans import Scans
from converter.app.settings import in_plain_words
from converter.app.workers import Worker
from converter.conversion.events import Fault, Notice, Progress
from converter.conversion.outcome import describe
from exporters.errors import UnscanError, UsageError
from exporters.formats import Kind


@dataclass
class Status:
    waiting: bool = True
    compiled: float | None = None  # the share of the loops, while they are being compiled
    done: int = 0  # pages
    total: int = 0


class Conversions:
    """One at a time, since one uses every core. Idle moments at the start go to compiling."""

    def __init__(self, jobs: Jobs, passwords: dict[str, str], *, warm_up: bool) -> None:
        self._jobs, self._passwords, self._worker = jobs, passwords, Worker()
        self._cold: deque[Kind] = deque(["drawing", "music"] if warm_up else [])
        self._line: dict[str, Status] = {}
        self._compiled: float | None = None
        self._closed = False
        self._changed = threading.Condition()
        for job_id in reversed(jobs.ids()):  # those that a server was stopped in the middle of
            with suppress(UnscanError):
                if jobs.get(job_id).state == "converting":
                    self._line[job_id] = Status()
        threading.Thread(target=self._work, daemon=True).start()

    def status(self, job_id: str) -> Status | None:
        status = self._line.get(job_id)
        return status and replace(status, compiled=self._compiled)

    def start(self, job_id: str) -> None:
        def started(job: Job) -> Job:
            require_draft(job).settings.request(job.settings.kind)
            if saved_file(job) is None and all(page.left_out for page in job.pages):
                raise UsageError("There is no page to convert. Add a scan, or keep a page.")
            return replace(job, state="converting", messages=())

        with self._changed:
            self._jobs.change(job_id, started)
            self._line[job_id] = Status()
            self._changed.notify()

    def cancel(self, job_id: str) -> None:
        with self._changed:
            if status := self._line.pop(job_id, None):
                self._jobs.change(job_id, lambda job: replace(job, state="draft"))
                if not status.waiting:
                    self._worker.stop()

    def close(self) -> None:
        """What was being converted stays marked so, and is taken up at the next start."""
        with self._changed:
            self._closed = True
            self._changed.notify()
            self._worker.stop()

    def _work(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._line or self._cold or self._closed)
                if self._closed:
                    return
                first = next(iter(self._line.items()), None)
                if first:
                    first[1].waiting = False
            if first:
                self._convert(*first)
            else:
                with suppress(UnscanError):  # a job that meets the same fault will report it
                    task = partial(reading.warm_up, self._cold.popleft())
                    self._worker.run(task, self._hear_compiling)
            self._compiled = None

    def _hear_compiling(self, event: reading.Compiling) -> None:
        self._compiled = event.done / event.total if event.done < event.total else None

    def _convert(self, job_id: str, status: Status) -> None:
        messages: list[Message] = []

        def hear(event: object) -> None:
            if self._line.get(job_id) is not status:  # cancelled as the worker was starting
                raise UnscanError
            match event:
                case reading.Compiling():
                    self._hear_compiling(event)
                case Progress(done, total):
                    status.done, status.total = done, total
                case Notice(text) | Fault(text):
                    messages.append(Message(in_plain_words(text), isinstance(event, Fault)))

        results: tuple[Result, ...] = ()
        try:
            job, password = self._jobs.get(job_id), self._passwords.get(job_id)
            scans = Scans(self._jobs.folder(job_id), job, password)
            results = self._worker.run(partial(reading.read_job, scans), hear)
        except Exception as error:
            messages.append(Message(in_plain_words(describe(error, "This job")), is_fault=True))

        def ended(job: Job) -> Job:
            job = replace(job, messages=tuple(messages), results=results)
            return replace(job, state="done" if results else "draft")

        with self._changed:
            if self._line.get(job_id) is status and not self._closed:
                with suppress(MissingError, UsageError):  # deleted, or the disk is full
                    self._jobs.change(job_id, ended)
                del self._line[job_id]
