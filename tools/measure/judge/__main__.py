"""Run the `unscan` command over one folder of the corpus and print its figures.

    python -m tools.measure.judge scores --corpus CORPUS --only lied --keep results --need note=0.95

A case is a folder CORPUS/SUITE/NAME that holds scan.* and the truth that SUITES names. The
MusicXML 4.0 schema is looked for in schema/, beside CORPUS.

Totals pool every case; a failed or timed-out case counts as an empty result. The exit status is 1
if a case failed, a MusicXML file broke the schema, or a figure is below its --need.
"""

from __future__ import annotations

import argparse
import shlex
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from tools.measure.judge import drawing, ink, music, netlist
from tools.measure.judge.tally import Tally

TIME_LIMIT_S = 600


class Suite(NamedTuple):
    arguments: str
    suffix: str
    truth: str
    compare: Callable[[Path, Path | None], dict[str, Tally]]


SUITES = {
    "scores": Suite("convert", ".musicxml", "truth.musicxml", music.compare),
    "handwritten": Suite("convert", ".musicxml", "truth.musicxml", music.compare),
    "staff-removal": Suite("clean --remove-staves", ".png", "truth.png", ink.compare_staff),
    "drawings": Suite("convert", ".dxf", "truth.dxf", drawing.compare),
    "real-drawings": Suite(
        f"convert --dpi {ink.DPI} --no-straighten", ".dxf", "scan.*", ink.compare_redrawn
    ),
    "schematics": Suite("convert", ".cir", "truth.cir", netlist.compare),
}


@cache
def musicxml_schema(corpus: Path) -> etree.XMLSchema:
    return etree.XMLSchema(etree.parse(str(corpus.resolve().parent / "schema/musicxml.xsd")))


def convert(command: list[str], result: Path, corpus: Path) -> str:
    """Return what went wrong, or an empty string."""
    result.unlink(missing_ok=True)
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=TIME_LIMIT_S)
    except subprocess.TimeoutExpired:
        return f"no answer in {TIME_LIMIT_S} s"
    if done.returncode or not result.exists():
        return f"exit {done.returncode}: {done.stderr.strip()[-120:]!r}"
    if result.suffix == ".musicxml" and not musicxml_schema(corpus).validate(music.parse(result)):
        return f"schema: {musicxml_schema(corpus).error_log[0].message[:120]}"
    return ""


def row(name: str, figures: dict[str, Tally], seconds: float, fault: str = "") -> str:
    cells = (f"{key} {f'{t.f1:.3f}' if t.wanted else '  -  '}" for key, t in figures.items())
    return f"{name:34} {'  '.join(cells)} {seconds:6.1f} s  {fault}".rstrip()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("suite", choices=SUITES)
    parser.add_argument("--only", default="", help="cases whose name contains this")
    parser.add_argument("--keep", type=Path, help="folder that keeps the results")
    parser.add_argument("--need", nargs="*", default=[], metavar="FIGURE=LEAST")
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument("--command", default="unscan")
    options = parser.parse_args()
    suite = SUITES[options.suite]
    cases = sorted(c for c in (options.corpus / options.suite).glob("*") if options.only in c.name)
    if not cases:
        parser.error("no case matches")

    totals: dict[str, Tally] = defaultdict(Tally)
    faults, elapsed = 0, 0.0
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for case in cases:
            result = folder / (case.name + suite.suffix)
            command = shlex.split(f"{options.command} {suite.arguments}")
            start = time.perf_counter()
            command += [str(next(case.glob("scan.*"))), "-o", str(result)]
            fault = convert(command, result, options.corpus)
            seconds = time.perf_counter() - start
            truth = next(case.glob(suite.truth))
            figures = suite.compare(truth, None if fault else result)
            print(row(case.name, figures, seconds, fault), flush=True)
            for name, tally in figures.items():
                totals[name] += tally
            faults, elapsed = faults + bool(fault), elapsed + seconds

    needs = dict(need.split("=") for need in options.need)
    short = [f"{name} < {least}" for name, least in needs.items() if totals[name].f1 < float(least)]
    short += [f"{faults} failed"] * bool(faults)
    print(row(f"TOTAL of {len(cases)}", totals, elapsed, ", ".join(short)))
    return int(bool(short))


if __name__ == "__main__":
    sys.exit(main())
