"""Real worker processes, local and under a Dask scheduler on loopback, some of which are killed."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

import pytest

from converter.batch.jobs import WORKER_DIED, Job
from converter.batch.local import LocalPool
from tests.support.command import unscan
from tests.support.deadly import count_threads, echo_or_die
from tools.synth.sheet import Sheet

PATIENCE_SECONDS = 400
LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def results(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("[0-9]*.*")}


def start_dask(stack, *arguments):
    process = stack.enter_context(
        subprocess.Popen([sys.executable, "-m", "dask", *arguments, *LOOPBACK])
    )
    stack.callback(process.kill)
    return process


def start_scheduler(stack):
    process = start_dask(stack, "scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
    card = Path("scheduler.json")
    wait_for(lambda: card.exists() and card.read_text().endswith("}"))
    return process, json.loads(card.read_text())["address"]


def test_a_file_that_kills_its_local_worker_costs_only_itself():
    jobs = [Job(name, name, name.encode()) for name in ("a", "deadly", "b", "c")]
    with closing(LocalPool(2)) as pool:
        ended = {job.name: result for job, result in pool.run(echo_or_die, iter(jobs))}
    assert ended.pop("deadly") == WORKER_DIED
    assert {name: result.files for name, result in ended.items()} == {
        n: {n: n.encode()} for n in "abc"
    }


def test_a_local_worker_is_held_to_one_thread_before_it_imports_its_work(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    with closing(LocalPool(1)) as pool:
        ((_, result),) = pool.run(count_threads, iter([Job("a", "a", b"")]))
    assert result.said == ("1",)


@pytest.mark.skipif(sys.platform == "win32", reason="signals are POSIX's")
def test_ctrl_c_passes_a_worker_by_even_as_it_starts():
    others, struck = set(multiprocessing.active_children()), set()

    def jobs():
        yield Job("a", "a", b"")
        struck.update(set(multiprocessing.active_children()) - others)
        for worker in struck:
            os.kill(worker.pid, signal.SIGINT)

    with closing(LocalPool(2)) as pool:
        assert len(list(pool.run(echo_or_die, jobs()))) == 1
        assert [worker.is_alive() for worker in struck] == [True]


def test_a_cluster_that_loses_a_worker_writes_the_same_files_as_a_local_run(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.chdir(tmp_path)
    Path("in/more").mkdir(parents=True)
    for number in range(6):
        scan = Sheet(30, 30).circle((15, 15), 4 + number).scanned()
        scan.save(f"in/{'more/' * (number % 2)}{number}.png", dpi=(300, 300))
    batch = "batch", "in", "--to", "dxf,svg", "--as", "drawing", "--no-text"
    assert unscan(*batch, "-o", "local", "--jobs", "1").status == 0

    with ThreadPoolExecutor() as threads, ExitStack() as stack:
        _, address = start_scheduler(stack)
        dask = partial(start_dask, stack)
        worker = "worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", "."
        doomed, _ = dask(*worker, "--name", "doomed"), dask(*worker)
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(2, PATIENCE_SECONDS)
        run = threads.submit(unscan, *batch, "-o", "cluster", "--scheduler", address)
        wait_for(lambda: run.done() or all(client.processing().values()))
        assert not run.done()
        doomed.kill()
        status, said = run.result(PATIENCE_SECONDS)

    assert status == 0, said
    assert len(results(Path("local"))) == 12
    assert results(Path("cluster")) == results(Path("local"))


def test_a_lost_scheduler_is_one_line(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.chdir(tmp_path)
    Sheet(30, 30).circle((15, 15), 4).scanned().save("a.png")
    with ExitStack() as stack:
        scheduler, address = start_scheduler(stack)
        command = sys.executable, "-m", "converter.cli", "batch", ".", "-o", "out", "--scheduler"
        batch = subprocess.Popen([*command, address], stderr=subprocess.PIPE, text=True)
        stack.callback(batch.kill)
        assert "Waiting for workers" in batch.stderr.readline()
        scheduler.kill()
        said = batch.communicate(timeout=PATIENCE_SECONDS)[1]
    assert (batch.returncode, said.count("\n")) == (2, 1) and "was lost" in said, said
