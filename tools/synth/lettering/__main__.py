"""Show generated rows: python -m tools.synth.lettering rows.png"""

from pathlib import Path
from random import Random

import click
from PIL import Image, ImageDraw, ImageFont

from tools.synth.lettering.alphabet import spelt
from tools.synth.lettering.rows import make_row
from tools.synth.score_words.rows import make_row as make_score_row

SHEET_SIZE = (1400, 1000)
LINE_PITCH_PIXELS = 50


@click.command()
@click.argument("picture", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--seed", default=0, show_default=True)
@click.option("--scores", is_flag=True, help="The words of scores instead of drawings' lettering.")
def main(picture: Path, seed: int, scores: bool) -> None:
    """Draw a sheet of the rows that train the recogniser, each over what it says."""
    random, sheet = Random(seed), Image.new("L", SHEET_SIZE, 200)
    font = ImageFont.truetype("DejaVuSans.ttf", 11)
    for top in range(0, sheet.height, LINE_PITCH_PIXELS):
        left = 0
        while left < sheet.width:
            row = make_score_row(random) if scores else make_row(random)
            sheet.paste(Image.fromarray(row.gray), (left, top))
            caption = "".join(map(spelt, row.text))
            ImageDraw.Draw(sheet).text((left, top + len(row.gray)), caption, 0, font)
            left += row.gray.shape[1] + 12
    sheet.save(picture)


if __name__ == "__main__":
    main()
