"""A score of one page and of twenty, to show what a page costs and that memory stays level."""

from pathlib import Path

from tools.measure.benchmark.measure import UNSCAN, Commands

SAMPLE = Path(__file__).parents[3] / "samples" / "minuet.jpg"
COPIES = 20


def score(folder: Path, scan: Path | None) -> Commands:
    pages, output = [scan or SAMPLE], ("-o", folder / "score.musicxml")
    return {
        "unscan, once": [*UNSCAN, "convert", *pages, *output],
        f"unscan, {COPIES} times over": [*UNSCAN, "convert", *pages * COPIES, *output],
    }
