"""Workers on this machine. Each has a pipe of its own, so that its death touches no other."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait

from converter.batch.jobs import WORKER_DIED, Job, Result, Work
from converter.runtime.tuning import tune_process

TRIES = 2  # the first death may have been no fault of the file's
MOST_WINDOWS_WORKERS = 60  # there one call can wait on 63 pipes, and Python uses a few of its own
THREAD_LIMITS = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"


class LocalPool:
    def __init__(self, size: int) -> None:
        self._size = min(size, MOST_WINDOWS_WORKERS) if sys.platform == "win32" else size
        self._workers: list[_Worker] = []

    def run(self, work: Work, jobs: Iterator[Job]) -> Iterator[tuple[Job, Result]]:
        while True:
            self._feed(work, jobs)
            busy = {worker.pipe: worker for worker in self._workers if worker.job}
            if not busy:
                return
            ready = wait(list(busy))
            for pipe, worker in busy.items():
                if pipe in ready and (ended := worker.collect()):
                    yield ended

    def close(self) -> None:
        for worker in self._workers:
            worker.stop()

    def _feed(self, work: Work, jobs: Iterator[Job]) -> None:
        while sum(bool(worker.job) for worker in self._workers) < self._size:
            job = next(jobs, None)
            if job is None:
                return
            if all(worker.job for worker in self._workers):
                self._workers.append(_Worker(work))
            next(worker for worker in self._workers if not worker.job).give(job)


class _Worker:
    def __init__(self, work: Work) -> None:
        self.job: Job | None = None
        self._work, self._tries = work, 0
        self._start()

    def give(self, job: Job, tries: int = 1) -> None:
        self.job, self._tries = job, tries
        with suppress(OSError):  # it has died, which `collect` will find
            self.pipe.send((self._work, job))

    def collect(self) -> tuple[Job, Result] | None:
        """The job and its result, or None if a new process is trying it again."""
        assert self.job
        try:
            result: Result = self.pipe.recv()
        except (EOFError, OSError):
            self.stop()
            self._start()
            if self._tries < TRIES:
                self.give(self.job, self._tries + 1)
                return None
            result = WORKER_DIED
        job, self.job = self.job, None
        return job, result

    def stop(self) -> None:
        self.pipe.close()
        self._process.terminate()
        self._process.join()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")  # onnxruntime does not survive a fork
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
        with _ignoring_interrupts():
            self._process.start()
        far_end.close()


@contextmanager
def _ignoring_interrupts() -> Iterator[None]:
    """A process that starts meanwhile inherits this, so Ctrl-C cannot break into its imports."""
    is_allowed = threading.current_thread() is threading.main_thread()
    earlier = signal.signal(signal.SIGINT, signal.SIG_IGN) if is_allowed else None
    try:
        yield
    finally:
        if earlier is not None:
            signal.signal(signal.SIGINT, earlier)


def _serve(pipe: Connection) -> None:
    """One thread each, since whole files share the cores better than parts of one do.

    The work comes with each job, because unpickling it imports numpy, which then counts threads.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears it, and ends its workers
    os.environ.update(dict.fromkeys(THREAD_LIMITS, "1"))
    tune_process()
    with suppress(EOFError, OSError):  # the parent is gone
        while True:
            work, job = pipe.recv()
            pipe.send(work(job))
