"""Work for a batch's workers, in a module that they can import."""

import os

from converter.batch.jobs import Result


def echo_or_die(job):
    if job.name == "deadly":
        os._exit(1)
    return Result(0, (), {job.stem: job.content})
