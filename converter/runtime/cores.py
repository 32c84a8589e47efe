"""How many cores this process may keep busy."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    return min(cores, cpu_quota(Path("/")) or cores)


def allowed_cores() -> int:
    """OMP_NUM_THREADS is how users and job schedulers tell numerical programs to hold back."""
    allowed = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, int(allowed) if allowed.isdecimal() else usable_cores())


@cache
def cpu_quota(root: Path) -> int | None:
    """A container sees all of its machine's cores, though it is given the time of only a few."""
    quotas = []
    for group in _control_groups(root):
        for names in ("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"):
            with suppress(OSError, ValueError):  # no such file, or "max"
                quota, period = map(int, " ".join((group / n).read_text() for n in names).split())
                quotas += [math.ceil(quota / period)] * (quota > 0)
    return min(quotas, default=None)


def _control_groups(root: Path) -> Iterator[Path]:
    """Of either version, with those that hold them. Systems other than Linux have none."""
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                group = Path(name.lstrip("/"))
                for each in group, *group.parents:
                    yield root / "sys/fs/cgroup" / controllers / each
