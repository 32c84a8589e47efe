"""Workers of a Dask cluster that is already running."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from itertools import islice
from typing import Any
from uuid import uuid4

from converter.batch.jobs import WORKER_DIED, Job, Result, Work
from exporters.errors import UsageError

CONNECT_SECONDS = 10
JOBS_A_THREAD = 2  # one being converted, and one on its way
RECOUNT_SECONDS = 2  # workers may join at any time


class ClusterPool:
    def __init__(self, address: str, say: Callable[[str], None]) -> None:
        try:
            import dask
            import distributed
        except ImportError:
            raise UsageError("--scheduler needs Dask. Run: pip install distributed") from None
        self._dask: Any = distributed
        self._address, self._say = address, say
        logging.disable()  # Dask, Tornado and asyncio log a lost scheduler's traceback
        # A scan is meant to travel with its task: one scattered beforehand dies with its worker.
        dask.config.set({"distributed.admin.large-graph-warning-threshold": "1TB"})
        try:
            self._client = self._dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise UsageError(
                f"No Dask scheduler answers at {address} ({error}). "
                "Start one with `dask scheduler`, or leave out --scheduler."
            ) from error

    def run(self, work: Work, jobs: Iterator[Job]) -> Iterator[tuple[Job, Result]]:
        try:
            yield from self._run(work, jobs)
        except Exception as error:  # which class depends on what Dask was doing at that moment
            if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise UsageError(
                f"The scheduler at {self._address} was lost. Run the same command again to resume."
            ) from error

    def close(self) -> None:
        self._client.close()

    def _run(self, work: Work, jobs: Iterator[Job]) -> Iterator[tuple[Job, Result]]:
        if not self._threads():
            self._say(f"Waiting for workers. Start them with `dask worker {self._address}`.")
        running: dict[Any, Job] = {}
        while True:
            room = JOBS_A_THREAD * max(self._threads(), 1) - len(running)
            for job in islice(jobs, max(room, 0)):
                running[self._client.submit(work, job, key=f"unscan-{uuid4().hex}")] = job
            if not running:
                return
            with suppress(TimeoutError), self._client.as_current():
                self._dask.wait(list(running), RECOUNT_SECONDS, "FIRST_COMPLETED")
            for future in [future for future in running if future.done()]:
                yield running.pop(future), self._result(future)
                future.release()

    def _threads(self) -> int:
        if self._client.status != "running":
            raise ConnectionError
        return int(sum(self._client.nthreads().values()))

    def _result(self, future: Any) -> Result:
        """Dask itself moves a dead worker's jobs to others, until one job has killed several."""
        try:
            result: Result = future.result()
        except self._dask.KilledWorker:
            return WORKER_DIED
        except (OSError, CancelledError):
            raise
        except Exception as error:
            raise UsageError(
                f"A worker could not run unscan ({type(error).__name__}: {error}). "
                "Install the same version on the scheduler and on every worker."
            ) from error
        return result
