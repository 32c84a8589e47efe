"""Engrave training sheets: python -m tools.synth.music SHEETS --scores FOLDER"""

import argparse
import pickle
from itertools import islice
from pathlib import Path
from random import Random

from tqdm import tqdm

from tools.synth.music.compose import compose
from tools.synth.music.engrave import engrave

PAGES_PER_SCORE = 2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sheets", type=Path, help="the folder to fill; finished sheets are kept")
    parser.add_argument("--scores", type=Path, help="a folder of .mxl files to engrave as well")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first piece")
    parser.add_argument("--count", type=int, default=600, help="how many pieces; half are scores")
    arguments = parser.parse_args()
    arguments.sheets.mkdir(parents=True, exist_ok=True)
    scores = sorted(arguments.scores.rglob("*.mxl")) if arguments.scores else []
    Random(0).shuffle(scores)
    for seed in tqdm(range(arguments.first, arguments.first + arguments.count), disable=None):
        target = arguments.sheets / f"{seed:05}.sheets"
        if not target.exists():
            random = Random(seed)
            score = scores[seed // 2 % len(scores)] if scores and seed % 2 == 0 else compose(random)
            sheets = list(islice(engrave(score, random), PAGES_PER_SCORE))
            target.with_suffix(".part").write_bytes(pickle.dumps(sheets))
            target.with_suffix(".part").replace(target)


if __name__ == "__main__":
    main()
