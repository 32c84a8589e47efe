"""Run the `unscan` command over one folder of the corpus and print its figures.

    python -m tools.measure.judge scores --corpus CORPUS --only lied --keep results --need note=0.95

A case is a folder CORPUS/SUITE/NAME that holds scan.* and the truth that SUITES names. The
MusicXML 4.0 schema is looked for in schema/, beside CORPUS.

Totals pool every case; a failed or timed-out case counts as an empty result. The exit status is 1
if a case failed, a MusicXML file broke the schema, or a figure is below its --need.
"""

from __future__ import annotations

import shlex
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import click

from tools.measure.judge import cases as exact
from tools.measure.judge import drawing, ink, labelled, music, netlist, structure
from tools.measure.judge.tally import Tally
from tools.measure.schema import musicxml_schema

TIME_LIMIT_S = 600


class Suite(NamedTuple):
    arguments: str
    suffix: str
    truth: str
    compare: Callable[[Path, Path | None], dict[str, Tally]]


SUITES = {
    "scores": Suite("convert", ".musicxml", "truth.musicxml", music.compare),
    "everyday-scores": Suite("convert", ".musicxml", "truth.musicxml", music.compare),
    "score-structure": Suite("convert", ".musicxml", "facts.json", structure.compare),
    "music-cases": Suite("convert", ".musicxml", "truth.musicxml", music.compare),
    "drawing-cases": Suite("convert", ".dxf", "expected.json", exact.compare),
    "handwritten": Suite("convert", ".musicxml", "truth.musicxml", music.compare),
    "staff-removal": Suite("clean --remove-staves", ".png", "truth.png", ink.compare_staff),
    "drawings": Suite("convert", ".dxf", "truth.dxf", drawing.compare),
    "real-drawings": Suite(
        f"convert --dpi {ink.DPI} --no-straighten", ".dxf", "scan.*", ink.compare_redrawn
    ),
    "labelled-drawings": Suite(
        f"convert --dpi {ink.DPI} --no-straighten", ".dxf", "labels.json", labelled.compare
    ),
    "schematics": Suite("convert", ".cir", "truth.cir", netlist.compare),
}


def convert(command: list[str], result: Path) -> str:
    """Return what went wrong, or an empty string."""
    result.unlink(missing_ok=True)
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=TIME_LIMIT_S)
    except subprocess.TimeoutExpired:
        return f"no answer in {TIME_LIMIT_S} s"
    if done.returncode or not result.exists():
        return f"exit {done.returncode}: {done.stderr.strip()[-120:]!r}"
    if result.suffix == ".musicxml" and not musicxml_schema().validate(music.parse(result)):
        return f"schema: {musicxml_schema().error_log[0].message[:120]}"
    return ""


def row(name: str, figures: dict[str, Tally], seconds: float, fault: str = "") -> str:
    cells = (f"{key} {t.f1:.3f}" for key, t in figures.items() if t.wanted)
    return f"{name:34} {'  '.join(cells)} {seconds:6.1f} s  {fault}".rstrip()


@click.command(help=__doc__)
@click.argument("name", type=click.Choice(list(SUITES)))
@click.option("--only", default="", help="Cases whose name contains this.")
@click.option("--keep", type=Path, help="A folder that keeps the results.")
@click.option("--need", "floors", multiple=True, metavar="FIGURE=LEAST")
@click.option("--corpus", type=Path, required=True)
@click.option("--command", "program", default="unscan")
def main(
    name: str, only: str, keep: Path | None, floors: tuple[str, ...], corpus: Path, program: str
) -> None:
    suite = SUITES[name]
    cases = sorted(c for c in (corpus / name).glob("*") if only in c.name)
    if not cases:
        raise click.UsageError("No case matches.")

    totals: dict[str, Tally] = defaultdict(Tally)
    faults, elapsed = 0, 0.0
    with tempfile.TemporaryDirectory() as scratch:
        folder = keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for case in cases:
            result = folder / (case.name + suite.suffix)
            command = shlex.split(f"{program} {suite.arguments}")
            if (case / "arguments.txt").exists():
                command += shlex.split((case / "arguments.txt").read_text())
            start = time.perf_counter()
            command += [str(next(case.glob("scan.*"))), "-o", str(result)]
            fault = convert(command, result)
            seconds = time.perf_counter() - start
            truth = next(case.glob(suite.truth))
            figures = suite.compare(truth, None if fault else result)
            print(row(case.name, figures, seconds, fault), flush=True)
            for name, tally in figures.items():
                totals[name] += tally
            faults, elapsed = faults + bool(fault), elapsed + seconds

    needs = dict(need.split("=") for need in floors)
    short = [f"{name} < {least}" for name, least in needs.items() if totals[name].f1 < float(least)]
    short += [f"{faults} failed"] * bool(faults)
    print(row(f"TOTAL of {len(cases)}", totals, elapsed, ", ".join(short)))
    sys.exit(int(bool(short)))


if __name__ == "__main__":
    main()
