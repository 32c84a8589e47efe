"""All that a running app holds: its jobs, its workers, and the results that are open."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from converter.app import drafts, reading
from converter.app.conversions import Conversions
from converter.app.editing import OpenResult
from converter.app.jobs import Job, JobPage, Jobs, MissingError
from converter.app.picture_cache import kept_pictures
from converter.app.samples import SAMPLES, sample_path
from converter.app.scans import Scans
from converter.app.second_look import SecondLook
from converter.app.workers import Worker
from exporters.errors import UnscanError, UsageError
from exporters.formats import read
from exporters.model.drawing import Drawing

Answer = TypeVar("Answer")

MAX_OPEN_RESULTS = 4


class Workshop:
    def __init__(self, folder: Path, *, warm_up: bool) -> None:
        self.jobs = Jobs(folder)
        self.passwords: dict[str, str] = {}  # by job; never written down
        self.conversions = Conversions(self.jobs, self.passwords, warm_up=warm_up)
        self.helper = Worker()  # for short tasks, which must not wait for a conversion
        self._open: dict[tuple[str, int], OpenResult] = {}
        # One thread puts steps in order, and the engraver keeps its fonts in the thread's storage.
        self._editing = ThreadPoolExecutor(1)

    def close(self) -> None:
        self.conversions.close()
        self.helper.stop()
        self._editing.shutdown(cancel_futures=True)

    def scans(self, job_id: str) -> Scans:
        return Scans(self.jobs.folder(job_id), self.jobs.get(job_id), self.passwords.get(job_id))

    def try_sample(self, name: str) -> Job:
        path = sample_path(name)
        job = drafts.add_copy(self.jobs, self.jobs.create().id, path)
        title, settings = SAMPLES[name]
        self.jobs.change(job.id, lambda job: replace(job, name=title, settings=settings))
        self.conversions.start(job.id)
        return job

    def copy(self, job_id: str) -> Job:
        job = self.jobs.copy(job_id)
        if job_id in self.passwords:
            self.passwords[job.id] = self.passwords[job_id]
        return job

    def delete(self, job_id: str) -> None:
        self.conversions.cancel(job_id)
        self.jobs.delete(job_id)

    def preview(self, job_id: str, file: int, number: int) -> Path:
        scans = self.scans(job_id)
        if not any((page.file, page.number) == (file, number) for page in scans.job.pages):
            raise MissingError("This job has no such page. Reload it.")
        path = scans.folder.cached(f"preview-{file}-{number}.webp")
        if not path.exists():
            self.helper.run(partial(scans.write_preview, JobPage(file, number), path))
        return path

    def with_result(
        self, job_id: str, index: int, work: Callable[[OpenResult], Answer]
    ) -> Future[Answer]:
        return self._editing.submit(lambda: work(self._opened(job_id, index)))

    def second_look(self, job_id: str, index: int, drawing: Drawing) -> SecondLook:
        scans = self.scans(job_id)
        if not (pages := scans.job.results[index].pages):
            raise UsageError("That needs the scan. Open the saved result together with its scan.")
        return SecondLook(scans, pages[0], drawing.source)

    def _opened(self, job_id: str, index: int) -> OpenResult:
        folder = self.jobs.folder(job_id)
        result = self._open.pop((job_id, index), None)
        if result is None:
            scans = self.scans(job_id)
            if index >= len(scans.job.results):
                raise MissingError("This job has no such result. Choose it from the first page.")
            pictures = kept_pictures(folder, index)
            if pictures is None and scans.job.results[index].pages:
                with suppress(UnscanError):  # the result is still worth having without its scan
                    self.helper.run(partial(reading.picture_again, scans, index))
                pictures = kept_pictures(folder, index)
            result = OpenResult(read(folder.result(index)), pictures, folder.history(index))
            self._editing.submit(result.get_ready)  # while the browser draws it
        self._open[job_id, index] = result
        if len(self._open) > MAX_OPEN_RESULTS:
            del self._open[next(iter(self._open))]
        return result
