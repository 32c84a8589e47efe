"""Run `unscan` inside the test's own process, which saves importing it each time."""

import io
from contextlib import redirect_stderr
from typing import NamedTuple

from converter.cli import main


class Ran(NamedTuple):
    status: int
    said: str


def unscan(*arguments):
    with redirect_stderr(io.StringIO()) as said:
        return Ran(main([str(argument) for argument in arguments]), said.getvalue())
