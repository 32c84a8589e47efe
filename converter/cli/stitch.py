"""`unscan stitch`: part scans into one sheet."""

from contextlib import closing
from pathlib import Path

import click

from converter.cli import options
from converter.cli.console import Console, complain, say
from converter.conversion.outcome import PARTLY_DONE, Outcome
from converter.conversion.outputs import check_outputs
from exporters.errors import NothingRecognisedError

MAX_PARTS = 100  # every pair is compared
ADVICE = "Scan with at least 15% overlap, and with some drawing in each overlap."


@click.command(short_help="Join overlapping scans of one sheet.")
@click.argument("parts", metavar="PART...", nargs=-1, required=True, type=options.FILE)
@click.option(
    "-o", "--output", metavar="SHEET.tif", required=True, type=options.FILE, help="TIFF or PNG."
)
@options.pages
@options.dpi
@options.password
def stitch(
    parts: tuple[Path, ...],
    output: Path,
    pages: list[int] | None,
    dpi: float | None,
    password: str | None,
) -> int:
    """Join overlapping scans, given in any order, into one evenly lit grey sheet.

    Each page of a PDF or a TIFF is a part. The first part sets which way is up.
    """
    from converter.conversion.inputs import Inputs
    from converter.page.save import check_picture_name, save_gray

    check_picture_name(output)
    check_outputs([output], parts, replace=True)
    outcome, scans = Outcome(Console()), {}
    with closing(Inputs(dpi, password, outcome)) as inputs:
        leaves = inputs.leaves(parts, pages)
        if len(leaves) > MAX_PARTS:
            raise click.UsageError(f"Give at most {MAX_PARTS} parts, then stitch the results.")
        for leaf in outcome.counting(leaves):
            with outcome.attempt(str(leaf)):
                scans[leaf] = inputs.load(leaf)
    if len(scans) < 2:
        if outcome.faults:
            return outcome.status
        raise click.UsageError("Give at least two parts.")

    from converter.page import stitch as stitching

    stitched = stitching.stitch(list(scans.values()))
    for index, reason in stitched.left_out.items():
        complain(f"{list(scans)[index]} was left out: {reason}.")
    if stitched.sheet is None:
        raise NothingRecognisedError(f"No two parts fit together. {ADVICE}")
    save_gray(stitched.sheet.gray, stitched.sheet, output)
    rows, columns = stitched.sheet.gray.shape
    say(f"Wrote {output}: {len(stitched.poses)} parts, {columns} x {rows} pixels.")
    if stitched.left_out:
        say(ADVICE)
    return PARTLY_DONE if stitched.left_out or outcome.faults else 0
