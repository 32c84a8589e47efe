"""python -m tools.measure.benchmark [CASE...] [--corpus FOLDER] [--scan FILE] [--runs N]"""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import click

from tools.measure.benchmark import batches, drawings, large, scores
from tools.measure.benchmark.measure import Commands, Cost, least_costs
from tools.measure.benchmark.thinning import thinning_costs

# A case gets a scratch folder and the scan that was asked for, if any.
CASES: dict[str, Callable[[Path, Path | None], Commands]] = {
    "start-up": drawings.start_up,
    "a3": drawings.a3,
    "score": scores.score,
    "workers": batches.workers,
    "a0": large.a0,
    "growth": large.growth,
    "hatching": large.hatching,
}
# Thinning runs in this process, and so late: a child's peak memory is never below its parent's.
ALL_CASES = *CASES, "thinning", "stitch"
ON_THE_LARGE_SHEET = "a0", "growth", "thinning"
STITCHED_DRAWINGS = slice(2, None, 5)
EXISTING = click.Path(exists=True, path_type=Path)


@click.command()
@click.argument("cases", nargs=-1, type=click.Choice(ALL_CASES))
@click.option("--corpus", type=EXISTING, help="Holds large/a0.tif and drawings/.")
@click.option("--scan", type=EXISTING, help="Use this input.")
@click.option("--runs", default=3, type=click.IntRange(1), help="The least of them is shown.")
def benchmark(cases: tuple[str, ...], corpus: Path | None, scan: Path | None, runs: int) -> None:
    """Print a Markdown table of costs, with ratios to the first command of each case."""
    sheet = scan or (corpus and corpus / "large" / "a0.tif")
    lacking = {*(() if sheet else ("a0", "growth")), *(() if corpus else ("stitch",))}
    if asked := lacking.intersection(cases):
        raise click.UsageError(f"Give --corpus for {', '.join(sorted(asked))}.")
    chosen = [case for case in ALL_CASES if case in (cases or ALL_CASES) and case not in lacking]
    print("| Case | Command | Wall s | CPU s | Peak MB | Wall ratio |")
    print("|---|---|--:|--:|--:|--:|")
    for case in (case for case in chosen if case != "stitch"):
        with tempfile.TemporaryDirectory() as folder:
            own = sheet if case in ON_THE_LARGE_SHEET else scan
            if case == "thinning":
                _print(case, thinning_costs(own or drawings.a3_scan(Path(folder)), runs))
            else:
                _print(case, least_costs(CASES[case](Path(folder), own), runs))
    if corpus and "stitch" in chosen:
        some = sorted((corpus / "drawings").iterdir())[STITCHED_DRAWINGS]
        print(flush=True)
        subprocess.run([sys.executable, "-m", "tools.measure.stitching", *some], check=True)


def _print(case: str, costs: dict[str, Cost]) -> None:
    first = next(iter(costs.values()))
    for name, (wall, cpu, peak) in costs.items():
        figures = (
            f"{wall:.2f} | {cpu:.2f} | {f'{peak:.0f}' if peak else ''} | {wall / first.wall:.3f}"
        )
        print(f"| {case} | `{name}` | {figures} |", flush=True)


if __name__ == "__main__":
    benchmark()
