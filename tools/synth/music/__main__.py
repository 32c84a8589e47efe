"""Engrave training sheets into FOLDER. Those that are there already are kept."""

import pickle
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from random import Random

import click
from tqdm import tqdm

from tools.synth.music import notations
from tools.synth.music.compose import Kind, compose
from tools.synth.music.engrave import Notation, engrave
from tools.synth.music.sheet import Sheet
from tools.synth.music.tablature import tablature

PAGES_PER_SCORE = 2
TABLATURE_EVERY = 4
# Each kind of music with the notation that it is turned into, and how often it is chosen.
EVERYDAY: dict[tuple[Kind, Notation | None], int] = {
    ("drums", notations.drum_heads): 6,
    ("beats", notations.drum_heads): 1,
    ("one line", notations.drum_heads): 1,
    ("part", notations.drum_heads): 1,
    ("one line", notations.tall_barlines): 2,
    ("one line", None): 1,
    ("beats", notations.beat_slashes): 3,
    ("rhythm", notations.slashes): 2,
    ("hymn", notations.shape_notes): 3,
    ("hymn", notations.stemless): 1,
    ("hymn", notations.figured_bass): 2,
    ("part", notations.figured_bass): 2,
    ("hymn", notations.stems_on_the_right): 1,
    ("part", notations.stems_on_the_right): 1,
    ("part", notations.without_clefs): 2,
    ("part", None): 2,
    ("dense", None): 2,
}


@click.command(help=__doc__)
@click.argument("folder", type=Path)
@click.option("--scores", "library", type=Path, help="A folder of .mxl files to engrave as well.")
@click.option("--first", default=0, help="The seed of the first piece.")
@click.option("--count", default=600, help="How many pieces; half are scores.")
@click.option("--everyday", is_flag=True, help="Tablature, drums, slashes, cues and the like.")
def main(folder: Path, library: Path | None, first: int, count: int, everyday: bool) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    scores = sorted(library.rglob("*.mxl")) if library else []
    Random(0).shuffle(scores)
    for seed in tqdm(range(first, first + count), disable=None):
        target = folder / f"{seed:05}.sheets"
        if not target.exists():
            sheets = list(islice(_sheets(seed, scores, everyday), PAGES_PER_SCORE))
            target.with_suffix(".part").write_bytes(pickle.dumps(sheets))
            target.with_suffix(".part").replace(target)


def _sheets(seed: int, scores: list[Path], everyday: bool) -> Iterator[Sheet]:
    random = Random(seed)
    if not everyday:
        score = scores[seed // 2 % len(scores)] if scores and seed % 2 == 0 else compose(random)
        return engrave(score, random)
    if seed % TABLATURE_EVERY == 0:
        return iter([tablature(random)])
    ((kind, notation),) = random.choices(list(EVERYDAY), list(EVERYDAY.values()))
    return islice(engrave(compose(random, kind), random, notation=notation), 1)


if __name__ == "__main__":
    main()
