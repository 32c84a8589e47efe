"""Today's code against a checkout of an earlier release: a first run, and a suite of scores."""

import compileall
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from tools.measure.benchmark.measure import Command, Commands

ROOT = Path(__file__).parents[3]
FIRST_RUNS = {"drawing": ("bearing-plate.jpg", "dxf"), "score": ("minuet.jpg", "musicxml")}


def first_run(kind: str, folder: Path, release: Path) -> Commands:
    """With nothing compiled."""
    sample, suffix = FIRST_RUNS[kind]
    empty_cache = f"export NUMBA_CACHE_DIR=$(mktemp -d {shlex.quote(str(folder))}/XXXXXX)"
    return _both(release, [ROOT / "samples" / sample], folder / f"first.{suffix}", empty_cache)


def scores(folder: Path, release: Path, corpus: Path) -> Commands:
    """One process for each piece."""
    return _both(release, sorted(corpus.glob("scores/*/scan.*")), folder / "score.musicxml")


def _both(release: Path, scans: Sequence[Path], output: Path, *preamble: str) -> Commands:
    def command(checkout: Path) -> Command:
        for package in "converter", "exporters":  # as an installer does
            compileall.compile_dir(checkout / package, quiet=1)
        convert = [sys.executable, "-P", "-m", "converter.cli", "convert", "-o", str(output)]
        lines = [f"export PYTHONPATH={shlex.quote(str(checkout))}", *preamble]
        lines += (shlex.join([*convert, str(scan)]) for scan in scans)
        return ["sh", "-ec", "\n".join(lines)]

    return {"the earlier release": command(release), "unscan": command(ROOT)}
