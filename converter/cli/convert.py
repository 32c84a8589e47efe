"""`unscan convert`: its options."""

from pathlib import Path
from typing import Any

import click

from converter.cli import options
from converter.cli.console import Console
from converter.conversion.outcome import Outcome


@click.command(short_help="Convert a scanned drawing or score.")
@click.argument("scans", metavar="SCAN-OR-FOLDER...", nargs=-1, required=True, type=options.FILE)
@click.option(
    "-o",
    "--output",
    "outputs",
    metavar="OUT",
    multiple=True,
    type=options.FILE,
    help="A file to write; its suffix picks the format. May be repeated.",
)
@click.option(
    "--as",
    "kind",
    type=click.Choice(["drawing", "music"]),
    help="Needed only when neither the suffix nor the page settles it.",
)
@options.pages
@options.dpi
@options.password
@click.option(
    "--crop",
    metavar="LEFT,TOP,WIDTH,HEIGHT",
    callback=options.CROP,
    help="Read only this region, in the scan's pixels.",
)
@click.option("--force", is_flag=True, help="Replace a default output that exists.")
@click.option("--stages", is_flag=True, help="Keep chains, segments or candidates in .json.")
@click.option(
    "--scale",
    metavar="1:50|auto",
    callback=options.SCALE,
    help="The drawing's scale, or that which its dimensions agree on.",
)
@click.option(
    "--width",
    "width_mm",
    metavar="120mm",
    callback=options.WIDTH,
    help="The real width of what is drawn, instead of a scale.",
)
@click.option(
    "--units",
    type=click.Choice(["mm", "in"], case_sensitive=False),
    is_eager=True,
    help="Units of DXF and SVG; mm unless given.",
)
@click.option(
    "--tolerance",
    "tolerance_mm",
    metavar="MM",
    callback=options.LENGTH,
    help="How far a shape may stray from the ink, on paper.",
)
@click.option(
    "--paper",
    metavar="A4|80x60mm",
    callback=options.PAPER,
    help="The sheet in a photo: undoes the perspective and gives true size.",
)
@click.option("--outline", is_flag=True, help="Trace the edges of all ink as closed paths.")
@click.option("--trace", is_flag=True, help="Read a vector PDF as pixels.")
@click.option("--underlay", is_flag=True, help="Put the cleaned scan behind DXF and SVG.")
@click.option("--no-straighten", is_flag=True, help="Leave a skewed drawing as it lies.")
@click.option("--upright", is_flag=True, help="Turn a drawing that was scanned sideways.")
@click.option("--no-text", is_flag=True, help="Keep lettering as strokes; skip a score's words.")
@click.option(
    "--text-models",
    metavar="FOLDER",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Holds another PP-OCR recogniser, such as one for Cyrillic.",
)
@click.option(
    "--symbols",
    metavar="electrical|LIBRARY",
    multiple=True,
    help="Recognise the built-in electrical symbols, or taught ones. May be repeated.",
)
@options.thinning
@click.option("--r12", is_flag=True, help="Write DXF R12, for old CAM programs.")
@click.option("--no-polylines", is_flag=True, help="Write DXF outlines as plain LINE and ARC.")
@click.option("--relative", is_flag=True, help="Write .gks with relative coordinates.")
@click.option(
    "--parts",
    metavar="alto,2",
    callback=options.parsed_by(lambda text: tuple(each.strip() for each in text.split(","))),
    help="Keep only these parts of a score, by name or number.",
)
@click.option("--transpose", metavar="M2|concert", help="Move a score up, or down as by -m3.")
@click.option(
    "--split",
    type=click.Choice(["parts", "voices", "pieces"]),
    help="Write a file for each of these in a score.",
)
@click.option("--backing", is_flag=True, help="With --split, keep the other voices, quietly.")
def convert(**given: Any) -> int:
    """Convert a scanned drawing or score, or a saved .json or .gks result.

    \b
    Drawings: .dxf (the default), .svg, .gks, .cgm, .cir, .csv, .json; one file a page.
    Music:    .musicxml (the default), .mxl, .mid, .brf, .json; all pages make one score.
    Either:   .html, a page on which to check the result against the scan.
    """
    from converter.conversion import files
    from converter.conversion.request import Request

    outcome = Outcome(Console())
    files.convert(Request(**given), outcome)
    return outcome.status
