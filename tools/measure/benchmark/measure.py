"""What a command costs, from its start to its exit. Needs a Unix."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

Command = Sequence[str | Path]
Commands = dict[str, Command]  # by name; the first is the peer that the others are held against

UNSCAN = sys.executable, "-m", "converter.cli"
RSS_BYTES = 1 if sys.platform == "darwin" else 1024


class Cost(NamedTuple):
    wall: float  # seconds
    cpu: float  # seconds, on all cores together
    peak: float  # megabytes


def cost_of(command: Command) -> Cost:
    with tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            sys.exit(f"{' '.join(map(str, command))} failed:\n{log.read().decode()}")
    return Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * RSS_BYTES / 1e6)


def least_costs(commands: Commands, runs: int) -> dict[str, Cost]:
    """The commands take turns. The least of each is kept, which drops a run that compiles."""
    rounds = [[cost_of(command) for command in commands.values()] for _ in range(runs)]
    by_command = zip(commands, zip(*rounds, strict=True), strict=True)
    return {name: Cost(*map(min, zip(*costs, strict=True))) for name, costs in by_command}
