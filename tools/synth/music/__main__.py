"""Engrave training sheets into FOLDER. Those that are there already are kept."""

import pickle
from itertools import islice
from pathlib import Path
from random import Random

import click
from tqdm import tqdm

from tools.synth.music.compose import compose
from tools.synth.music.engrave import engrave

PAGES_PER_SCORE = 2


@click.command(help=__doc__)
@click.argument("folder", type=Path)
@click.option("--scores", "library", type=Path, help="A folder of .mxl files to engrave as well.")
@click.option("--first", default=0, help="The seed of the first piece.")
@click.option("--count", default=600, help="How many pieces; half are scores.")
def main(folder: Path, library: Path | None, first: int, count: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    scores = sorted(library.rglob("*.mxl")) if library else []
    Random(0).shuffle(scores)
    for seed in tqdm(range(first, first + count), disable=None):
        target = folder / f"{seed:05}.sheets"
        if not target.exists():
            random = Random(seed)
            score = scores[seed // 2 % len(scores)] if scores and seed % 2 == 0 else compose(random)
            sheets = list(islice(engrave(score, random), PAGES_PER_SCORE))
            target.with_suffix(".part").write_bytes(pickle.dumps(sheets))
            target.with_suffix(".part").replace(target)


if __name__ == "__main__":
    main()
