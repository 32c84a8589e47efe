"""python -m tools.benchmark [CASE...] [--scan FILE] [--runs N]"""

import tempfile
from collections.abc import Callable
from pathlib import Path

import click

from tools.benchmark import batches, drawings, large, scores, thinning
from tools.benchmark.measure import Commands, least_costs

# A case gets a scratch folder and the scan that was asked for, if any.
CASES: dict[str, Callable[[Path, Path | None], Commands]] = {
    "a3": drawings.a3,
    "a0": large.a0,
    "score": scores.score,
    "start-up": drawings.start_up,
    "workers": batches.workers,
}


@click.command()
@click.argument("cases", nargs=-1, type=click.Choice([*CASES, "thinning"]))
@click.option("--scan", type=click.Path(exists=True, path_type=Path), help="Use this input.")
@click.option("--runs", default=3, type=click.IntRange(1), help="The least of them is shown.")
def benchmark(cases: tuple[str, ...], scan: Path | None, runs: int) -> None:
    """Print a Markdown table of costs, with ratios to the first command of each case."""
    print("| Case | Command | Wall s | CPU s | Peak MB | Wall ratio | CPU ratio |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for case in cases or [case for case in CASES if case != "a0"]:
        with tempfile.TemporaryDirectory() as folder:
            if case == "thinning":
                costs = thinning.costs(scan or drawings.a3_scan(Path(folder)), runs)
            else:
                costs = least_costs(CASES[case](Path(folder), scan), runs)
        peer = next(iter(costs.values()))
        for name, (wall, cpu, peak) in costs.items():
            ratios = f"{wall / peer.wall:.2f} | {cpu / peer.cpu:.2f}"
            memory = f"{peak:.0f}" if peak else ""
            print(f"| {case} | `{name}` | {wall:.2f} | {cpu:.2f} | {memory} | {ratios} |")


if __name__ == "__main__":
    benchmark()
