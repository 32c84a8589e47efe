"""Show what the ink network is trained on: python -m tools.synth.drawings FOLDER"""

from pathlib import Path

import click
import numpy as np
from PIL import Image, ImageDraw

from tools.synth.drawings.canvas import Layer
from tools.synth.drawings.page import LabelledPage, generate_page

COLOURS = {
    Layer.TINT: (255, 240, 170),
    Layer.HATCHED: (200, 240, 240),
    Layer.DASHED: (255, 170, 230),
    Layer.RULING: (170, 200, 255),
    Layer.LINE: (60, 60, 60),
    Layer.SOLID: (140, 60, 180),
    Layer.ARROWHEAD: (0, 170, 0),
    Layer.LETTERING: (230, 40, 40),
}


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--pages", default=12, show_default=True)
@click.option("--seed", default=0, show_default=True, help="Of the first page.")
def main(folder: Path, pages: int, seed: int) -> None:
    """Write generated pages to FOLDER, each beside a picture of its truth."""
    folder.mkdir(parents=True, exist_ok=True)
    for number in range(seed, seed + pages):
        page = generate_page(number)
        Image.fromarray((255 - 255 * page.darkness).astype(np.uint8)).save(folder / f"{number}.png")
        _truth(page).save(folder / f"{number}-truth.png")


def _truth(page: LabelledPage) -> Image.Image:
    colours = np.full((*page.darkness.shape, 3), 255, np.uint8)
    for layer, colour in COLOURS.items():
        colours[page.masks[layer]] = colour
    picture = Image.fromarray(colours)
    for row in page.rows:
        ImageDraw.Draw(picture).line([(end.real, end.imag) for end in (row.start, row.end)], "blue")
    return picture


if __name__ == "__main__":
    main()
