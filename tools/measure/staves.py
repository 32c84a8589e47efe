"""Measure the layout stage: python -m tools.measure.staves turned | photographed CORPUS FOLDER"""

import shutil
from pathlib import Path

import click

from converter.page.load import load_pages
from tools.measure.staves_found import table
from tools.synth.staves.camera import Pose, photograph, to_photo_size


@click.group()
def main() -> None:
    """Measure the layout stage."""


@main.command()
@click.option("--pages", default=6, help="For each angle; the six ensembles take turns.")
@click.option("--angle", "angles", multiple=True, type=click.IntRange(0), default=range(6))
def turned(pages: int, angles: tuple[int, ...]) -> None:
    """Print the share of staves, systems and barlines found on pages turned by 0 to 5 degrees."""
    for line in table(angles, pages):
        print(line, flush=True)


@main.command()
@click.argument("corpus", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--only", multiple=True, help="Cases whose name contains this.")
def photographed(corpus: Path, folder: Path, only: tuple[str, ...]) -> None:
    """Copy a corpus's scores to FOLDER as careless photos, for tools.measure.judge to score."""
    for number, case in enumerate(sorted((corpus / "scores").iterdir())):
        if case.name.startswith("photo") or not any(word in case.name for word in only or [""]):
            continue
        photos = []
        for page in load_pages(next(case.glob("scan.*"))):
            gray, seed = to_photo_size(page.gray), 10 * number + page.number
            photo = photograph(gray, Pose.careless(seed), facing=gray, seed=seed)
            photos.append(photo.rotate(90 * seed, expand=True))
        copy = folder / "scores" / case.name
        copy.mkdir(parents=True, exist_ok=True)
        photos[0].save(copy / "scan.tif", save_all=True, append_images=photos[1:])
        shutil.copyfile(case / "truth.musicxml", copy / "truth.musicxml")


if __name__ == "__main__":
    main()
