"""A job is a folder: some scans, how to read them, the results, and the corrections of each."""

import re
import secrets
import shutil
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from converter.app import stored
from converter.app.settings import Settings
from exporters.errors import UsageError
from exporters.formats import Kind

ID_BYTES = 6
JOB_ID = re.compile(f"[0-9a-f]{{{2 * ID_BYTES}}}")


class MissingError(UsageError):
    """What was asked for does not exist, or no longer does."""


@dataclass(frozen=True)
class JobPage:
    """A page of one of a job's files. It is turned first, and then cropped."""

    file: int  # of `Job.files`
    number: int  # within its file, from 1
    turns: int = 0  # clockwise quarter turns
    crop: tuple[float, float, float, float] | None = None  # left, top, right, bottom, from 0 to 1
    left_out: bool = False


@dataclass(frozen=True)
class Message:
    text: str
    is_fault: bool = False


@dataclass(frozen=True)
class Result:
    """One drawing, or the one score of all the pages."""

    name: str
    kind: Kind
    pages: tuple[JobPage, ...]  # that it was read from


@dataclass(frozen=True)
class Job:
    id: str
    state: Literal["draft", "converting", "done"]
    name: str = ""
    files: tuple[str, ...] = ()  # as the user named them
    pages: tuple[JobPage, ...] = ()  # in the order in which they are read
    settings: Settings = Settings()  # noqa: RUF009, it is frozen
    messages: tuple[Message, ...] = ()
    results: tuple[Result, ...] = ()


@dataclass(frozen=True)
class JobFolder:
    """No name of a user's is ever part of a path."""

    path: Path

    @property
    def job(self) -> Path:
        return self.path / "job.json"

    def file(self, index: int) -> Path:
        return self.path / f"file-{index}"

    def result(self, index: int) -> Path:
        return self.path / f"result-{index}.json"

    def history(self, index: int) -> Path:
        return self.path / f"corrections-{index}.json"

    def cached(self, name: str) -> Path:
        """What can be made again from the rest."""
        (self.path / "cache").mkdir(exist_ok=True)
        return self.path / "cache" / name


class Jobs:
    """The disk is the only record, so a second process can add a job and a kill loses nothing."""

    def __init__(self, folder: Path) -> None:
        self._root = folder / "jobs"
        self._root.mkdir(parents=True, exist_ok=True, mode=0o700)
        self._changing = threading.RLock()

    def ids(self) -> list[str]:
        """The one last worked on comes first."""
        folders = (path.parent for path in self._root.glob("*/job.json"))
        return sorted(
            (each.name for each in folders if JOB_ID.fullmatch(each.name)),
            key=self.changed_at,
            reverse=True,
        )

    def changed_at(self, job_id: str) -> float:
        return self.folder(job_id).path.stat().st_mtime

    def folder(self, job_id: str) -> JobFolder:
        folder = JobFolder(self._root / job_id)
        if not JOB_ID.fullmatch(job_id) or not folder.job.exists():
            raise MissingError("This job has been deleted. Choose another, or add a scan.")
        return folder

    def get(self, job_id: str) -> Job:
        return replace(stored.load(self.folder(job_id).job, Job), id=job_id)

    def create(self) -> Job:
        job = Job(secrets.token_hex(ID_BYTES), "draft")
        (self._root / job.id).mkdir()
        stored.save(JobFolder(self._root / job.id).job, job)
        return job

    def change(self, job_id: str, changed: Callable[[Job], Job]) -> Job:
        with self._changing:
            job = changed(self.get(job_id))
            stored.save(self.folder(job_id).job, job)
            return job

    def copy(self, job_id: str) -> Job:
        """A draft of the same pages, so that converting again never costs a correction."""
        old, new = self.get(job_id), self.create()
        for index in range(len(old.files)):
            shutil.copyfile(self.folder(old.id).file(index), self.folder(new.id).file(index))
        return self.change(
            new.id, lambda _: replace(old, id=new.id, state="draft", messages=(), results=())
        )

    def delete(self, job_id: str) -> None:
        with self._changing:
            folder = self.folder(job_id)
            folder.job.unlink()
            shutil.rmtree(folder.path, ignore_errors=True)
