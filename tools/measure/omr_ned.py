"""OMR-NED, the figure that papers report, by kind of score: pip install musicdiff

    python -m tools.measure.judge scores --corpus CORPUS --keep RESULTS
    python -m tools.measure.omr_ned CORPUS/scores RESULTS

It counts the symbols that must be inserted or deleted to turn a result into its truth, as a
percentage of the symbols in both. A case's kind is the first word of its name.
"""

from collections import defaultdict
from pathlib import Path

import click

FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


def edits_and_symbols(truth: Path, result: Path) -> tuple[int, int]:
    """A missing result counts as an empty score."""
    from music21 import converter, stream
    from musicdiff import AnnScore, Comparison

    found = converter.parse(result, forceSource=True) if result.exists() else stream.Score()
    scores = AnnScore(found), AnnScore(converter.parse(truth, forceSource=True))
    _, edits = Comparison.annotated_scores_diff(*scores)
    return edits, sum(score.notation_size() for score in scores)


@click.command(help=__doc__)
@click.argument("cases", type=FOLDER)
@click.argument("results", type=FOLDER)
def omr_ned(cases: Path, results: Path) -> None:
    kinds = defaultdict(list)
    for truth in sorted(cases.glob("*/truth.musicxml")):
        name = truth.parent.name
        edits, symbols = edits_and_symbols(truth, results / f"{name}.musicxml")
        click.echo(f"{name:34} {100 * edits / symbols:5.1f}", err=True)
        kinds[name.split("-")[0]].append((edits, symbols))
    kinds["all"] = [counts for own in kinds.values() for counts in own]
    print("| Kind | Scores | OMR-NED |\n|---|--:|--:|")
    for kind, own in kinds.items():
        edits, symbols = map(sum, zip(*own, strict=True))
        print(f"| {kind} | {len(own)} | {100 * edits / max(symbols, 1):.1f} |")


if __name__ == "__main__":
    omr_ned()
