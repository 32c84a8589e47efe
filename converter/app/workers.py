"""A process that does the heavy work, so that the server answers, and can cancel or outlive it."""

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from converter.conversion.outcome import describe
from converter.runtime.tuning import tune_process
from exporters.errors import UnscanError

Answer = TypeVar("Answer")
Report = Callable[[Any], None]

WORKER_DIED = (
    "The work stopped, most likely for want of memory. "
    "Close other programs, crop the page, or scan it at a lower resolution."
)


@dataclass(frozen=True)
class _Ended:
    answer: Any = None
    fault: str = ""


class Worker:
    """It starts when first needed, and keeps its compiled loops and networks between tasks."""

    def __init__(self) -> None:
        self._busy = threading.Lock()
        self._running: tuple[BaseProcess, Connection] | None = None

    def run(self, task: Callable[[Report], Answer], listener: Report = lambda _: None) -> Answer:
        """Wait for `task(report)`. What it reports is given to `listener` meanwhile."""
        with self._busy:
            pipe = self._pipe()
            try:
                pipe.send(task)
                while not isinstance(heard := pipe.recv(), _Ended):
                    listener(heard)
            except (EOFError, OSError):
                self.stop()
                raise UnscanError(WORKER_DIED) from None
            except BaseException:
                self.stop()  # or the next task would hear the rest of this one
                raise
        if heard.fault:
            raise UnscanError(heard.fault)
        answer: Answer = heard.answer
        return answer

    def stop(self) -> None:
        """From any thread. The task in hand fails, and the next gets a new process."""
        running, self._running = self._running, None
        if running:
            running[0].kill()
            running[0].join()

    def _pipe(self) -> Connection:
        running = self._running
        if running is None or not running[0].is_alive():
            context = multiprocessing.get_context("spawn")  # onnxruntime does not survive a fork
            pipe, far_end = context.Pipe()
            process = context.Process(target=_serve, args=(far_end,), daemon=True)
            process.start()
            far_end.close()
            running = self._running = process, pipe
        return running[1]


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server hears it, and ends its workers
    threading.Thread(target=_end_with_server, daemon=True).start()
    warnings.filterwarnings("ignore", module=r"PIL\.")
    tune_process()
    sending = threading.Lock()

    def report(event: object) -> None:
        with sending:
            pipe.send(event)

    while True:
        try:
            task = pipe.recv()
        except (EOFError, OSError):
            return
        try:
            report(_Ended(task(report)))
        except Exception as error:
            report(_Ended(fault=describe(error, "This job")))


def _end_with_server() -> None:
    """A server that was killed cannot end its workers."""
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)
