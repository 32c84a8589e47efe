"""Work for a batch's workers, in a module that they can import."""

import os
import sys

from converter.batch.jobs import Result

# numpy reads this as it is imported, so it comes too late if that has happened.
THREADS_AT_IMPORT = "numpy" not in sys.modules and os.environ.get("OPENBLAS_NUM_THREADS")


def echo_or_die(job):
    if job.name == "deadly":
        os._exit(1)
    return Result(0, (), {job.stem: job.content})


def count_threads(job):
    return Result(0, (THREADS_AT_IMPORT,))
