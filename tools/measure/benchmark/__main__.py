"""python -m tools.measure.benchmark [CASE...] [--corpus FOLDER] [--release FOLDER] [--runs N]"""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import click

from tools.measure.benchmark import batches, drawings, earlier, large, scores
from tools.measure.benchmark.measure import Commands, Cost, least_costs
from tools.measure.benchmark.thinning import thinning_costs

# A case gets a scratch folder and the scan that was asked for, if any.
CASES: dict[str, Callable[[Path, Path | None], Commands]] = {
    "start-up": drawings.start_up,
    "a3": drawings.a3,
    "score": scores.score,
    "workers": batches.workers,
    "a0": large.a0,
    "600-dpi": large.doubled,
    "growth": large.growth,
    "hatching": large.hatching,
    "holes": large.holes,
}
AGAINST_A_RELEASE = "first-drawing", "first-score", "scores"
# Thinning runs in this process, and so late: a child's peak memory is never below its parent's.
ALL_CASES = *CASES, *AGAINST_A_RELEASE, "thinning", "stitch"
ON_THE_LARGE_SHEET = "a0", "600-dpi", "growth", "thinning"
STITCHED_DRAWINGS = slice(2, None, 5)
EXISTING = click.Path(exists=True, resolve_path=True, path_type=Path)


@click.command()
@click.argument("cases", nargs=-1, type=click.Choice(ALL_CASES))
@click.option("--corpus", type=EXISTING, help="Holds large/a0.tif, drawings/ and scores/.")
@click.option("--release", type=EXISTING, help="A checkout of an earlier release.")
@click.option("--scan", type=EXISTING, help="Use this input.")
@click.option("--runs", default=3, type=click.IntRange(1), help="The least of them is shown.")
def benchmark(
    cases: tuple[str, ...], corpus: Path | None, release: Path | None, scan: Path | None, runs: int
) -> None:
    """Print a Markdown table of costs, with ratios to the first command of each case."""
    sheet = scan or (corpus and corpus / "large" / "a0.tif")
    lacking = dict.fromkeys(() if sheet else ("a0", "600-dpi", "growth"), "--corpus")
    lacking |= dict.fromkeys(() if corpus else ("scores", "stitch"), "--corpus")
    lacking |= dict.fromkeys(() if release else AGAINST_A_RELEASE, "--release")
    for case in sorted(lacking.keys() & cases):
        raise click.UsageError(f"Give {lacking[case]} for {case}.")
    chosen = [case for case in ALL_CASES if case in (cases or ALL_CASES) and case not in lacking]

    def costs(case: str, folder: Path) -> dict[str, Cost]:
        own = sheet if case in ON_THE_LARGE_SHEET else scan
        if case == "thinning":
            return thinning_costs(own or drawings.a3_scan(folder), runs)
        if case in CASES:
            return least_costs(CASES[case](folder, own), runs)
        assert release
        if corpus and case == "scores":
            return least_costs(earlier.scores(folder, release, corpus), runs)
        return least_costs(earlier.first_run(case.removeprefix("first-"), folder, release), runs)

    print("| Case | Command | Wall s | CPU s | Peak MB | Wall ratio |")
    print("|---|---|--:|--:|--:|--:|")
    for case in (case for case in chosen if case != "stitch"):
        with tempfile.TemporaryDirectory() as folder:
            _print(case, costs(case, Path(folder)))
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
