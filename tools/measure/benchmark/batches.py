"""One worker against two, on a folder of A3 drawings. Throughput is the inverse of the ratio."""

import shutil
from pathlib import Path

from tools.measure.benchmark.drawings import a3_scan
from tools.measure.benchmark.measure import UNSCAN, Commands

SHEETS = 8


def workers(folder: Path, scan: Path | None) -> Commands:
    scan, scans = scan or a3_scan(folder), folder / "scans"
    scans.mkdir()
    for number in range(SHEETS):
        shutil.copy(scan, scans / f"{number}{scan.suffix}")
    batch = *UNSCAN, "batch", scans, "-o", folder / "results", "--force", "--jobs"
    return {f"{SHEETS} sheets, --jobs {count}": [*batch, count] for count in "12"}
