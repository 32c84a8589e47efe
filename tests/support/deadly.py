"""Work for a batch's workers, in a module that they can import."""

import os

from converter.batch.jobs import Result

THREADS_AT_IMPORT = os.environ.get("OPENBLAS_NUM_THREADS")  # which is when numpy reads it


def echo_or_die(job):
    if job.name == "deadly":
        os._exit(1)
    return Result(0, (), {job.stem: job.content})


def count_threads(job):
    return Result(0, (THREADS_AT_IMPORT,))
