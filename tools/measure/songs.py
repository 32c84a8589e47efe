"""Engrave the songs, wear them, read them and print the figures: python -m tools.measure.songs"""

import tempfile
from collections import defaultdict
from itertools import product
from pathlib import Path

import click

import converter
from tools.measure.judge.tally import Tally
from tools.measure.song_figures import compare
from tools.synth.songs.book import SONGS
from tools.synth.songs.engraving import STYLES, scanned
from tools.synth.songs.truth import truth


@click.command()
@click.option("--only", multiple=True, help="Cases whose name contains this.")
@click.option("--seed", default=0, help="Another seed wears the pages differently.")
@click.option("--keep", type=click.Path(file_okay=False, path_type=Path), help="Keeps the scans.")
def main(only: tuple[str, ...], seed: int, keep: Path | None) -> None:
    """Measure notes, lyrics and chord symbols on hymns and lead sheets. Needs LilyPond."""
    totals: dict[str, Tally] = defaultdict(Tally)
    with tempfile.TemporaryDirectory() as scratch:
        folder = keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for number, (name, style) in enumerate(product(SONGS, STYLES), start=100 * seed):
            scan = folder / f"{name}-{style}-{seed}.png"
            if not any(word in scan.stem for word in only or [""]):
                continue
            if not scan.exists():
                scanned(SONGS[name], style, number).save(scan, compress_level=1)
            figures = compare(truth(SONGS[name]), converter.read_score(scan))
            print(_row(f"{name}-{style}", figures), flush=True)
            for figure, tally in figures.items():
                totals[figure] += tally
    print(_row("TOTAL", totals))


def _row(name: str, figures: dict[str, Tally]) -> str:
    cells = (f"{key} {f'{t.f1:.3f}' if t.wanted else '  -  '}" for key, t in figures.items())
    return f"{name:24} {'  '.join(cells)}"


if __name__ == "__main__":
    main()
