"""`unscan clean`: the ink alone, as a picture."""

from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import Literal

import click

from converter.cli import options
from converter.cli.console import Console, say
from converter.conversion.outcome import Outcome
from converter.conversion.outputs import check_outputs, names_by_page


@click.command(short_help="Write a scan as black ink on white.")
@click.argument("scan", type=options.FILE)
@click.option(
    "-o", "--output", metavar="OUT.png", required=True, type=options.FILE, help="PNG or TIFF."
)
@click.option("--blank", type=options.FILE, help="A blank sheet from the same scanner.")
@click.option("--skeleton", is_flag=True, help="Thin the ink to lines one pixel wide.")
@click.option("--remove-staves", is_flag=True, help="Take the staff lines out of music.")
@click.option("--keep-gray", is_flag=True, help="Paint the staves over, and change nothing else.")
@options.thinning
@options.pages
@options.dpi
@options.password
def clean(
    scan: Path,
    output: Path,
    blank: Path | None,
    skeleton: bool,
    remove_staves: bool,
    keep_gray: bool,
    thinning: Literal["perrotti", "pavlidis"] | None,
    pages: list[int] | None,
    dpi: float | None,
    password: str | None,
) -> int:
    """Write a scan as black ink on white, at its own size and position."""
    from converter.conversion.inputs import Inputs
    from converter.page.load import load_page
    from converter.page.save import check_picture_name, save_gray, save_ink

    if thinning and not skeleton:
        raise click.UsageError("--thinning needs --skeleton.")
    if keep_gray and (skeleton or not remove_staves):
        raise click.UsageError("--keep-gray needs --remove-staves, and cannot go with --skeleton.")
    check_picture_name(output)
    outcome = Outcome(Console())
    with closing(Inputs(dpi, password, outcome)) as inputs:
        leaves = inputs.leaves([scan], pages)
        names = names_by_page([(scan, leaf.number) for leaf in leaves], [output], output.suffix)
        check_outputs(chain(*names), [scan, blank or scan], replace=True)
        blank_page = load_page(blank, dpi=dpi, password=password) if blank else None

        from converter.music.removal import fill_with_paper, find_staff_pixels
        from converter.page.clean import clean as clean_page
        from converter.strokes.thinning import thin

        for leaf, (name,) in outcome.counting(list(zip(leaves, names, strict=True))):
            with outcome.attempt(str(leaf)):
                page = inputs.load(leaf)
                cleaned = clean_page(page, blank_page)
                ink = (
                    cleaned.ink & ~find_staff_pixels(page, cleaned)
                    if remove_staves
                    else cleaned.ink
                )
                if keep_gray:
                    save_gray(fill_with_paper(page, cleaned, cleaned.ink & ~ink), page, name)
                else:
                    save_ink(thin(ink, thinning or "perrotti") if skeleton else ink, page, name)
                outcome.written += 1
                say(f"Wrote {name}: {ink.shape[1]} x {ink.shape[0]} pixels.")
    return outcome.status
