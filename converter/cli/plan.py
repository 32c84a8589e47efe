"""`unscan plan`: how finely, and in how many parts, to scan a sheet."""

import math
import re
from collections.abc import Iterator

import click

from converter.cli import options
from converter.conversion.quantities import parse_length
from converter.page import planning
from converter.page.planning import PAPER_SIZES, Sampling, Size

USUAL_SCANNERS = "A4", "A3"


def _parse_size(text: str) -> Size:
    """A unit at the end holds for both sides."""
    sides = re.split("[x\u00d7]", text.lower())
    if len(sides) != 2:
        raise ValueError(f"{text!r} is not a size. Write two lengths, like 1.5x1mm or 34x22in")
    unit = re.sub("^.*[0-9] *", "", sides[1].strip()) or "mm"
    second = parse_length(sides[1])
    return parse_length(sides[0], unit), second


def _parse_paper(text: str) -> Size:
    for name, size in PAPER_SIZES.items():
        if name.lower().replace("-", "") == re.sub("[- ]", "", text.lower()):
            return size
    if re.match(" *[0-9.]", text):
        return _parse_size(text)
    raise ValueError(f"{text!r} is not a size like 780x540mm, nor one of {', '.join(PAPER_SIZES)}")


@click.command(short_help="Work out how to scan a sheet.")
@click.option(
    "--sheet",
    metavar="A0",
    required=True,
    callback=options.parsed_by(_parse_paper),
    help="A paper size, or a width and a height: 780x540mm.",
)
@click.option(
    "--smallest",
    metavar="1.5x1mm",
    required=True,
    callback=options.parsed_by(_parse_size),
    help="The height and width of the smallest character.",
)
@click.option(
    "--scanner",
    metavar="A4",
    callback=options.parsed_by(_parse_paper),
    help="The size of its glass; both A4 and A3 unless given.",
)
def plan(sheet: Size, smallest: Size, scanner: Size | None) -> None:
    """Estimate the resolution, the pixels, the file size and the number of part scans."""
    if max(smallest) > min(sheet):
        raise click.UsageError("--smallest is larger than --sheet.")
    usual = {name: PAPER_SIZES[name] for name in USUAL_SCANNERS}
    for line in _lines(sheet, smallest, {_in_mm(scanner): scanner} if scanner else usual):
        click.echo(line)


def _lines(sheet: Size, smallest: Size, scanners: dict[str, Size]) -> Iterator[str]:
    from converter.page.load_limits import MAX_PIXELS

    least = Sampling.of(sheet, planning.least_dpi(smallest))
    advised = Sampling.of(sheet, planning.advised_dpi(smallest))
    yield f"A sheet of {_in_mm(sheet)}, with characters down to {_in_mm(smallest)}:"
    for title, sampling in ("At least", least), ("Advised", advised):
        width, height = sampling.pixels
        yield (
            f"{title} {sampling.dpi:,.0f} dpi: {width:,} x {height:,} pixels, "
            f"{sampling.megabytes(1):,.1f} MB in black and white or "
            f"{sampling.megabytes(8):,.1f} MB in grey, uncompressed."
        )
    for name, glass in scanners.items():
        across, down = planning.part_scans(sheet, glass)
        parts = f"{across * down:,} part scans, {across} x {down}, that overlap by"
        scans = f"{parts} {planning.OVERLAP:.0%}" if across * down > 1 else "one scan"
        yield f"On a scanner for {name}: {scans}."
    if math.prod(advised.pixels) > MAX_PIXELS:
        yield f"That is over the limit of {MAX_PIXELS:,} pixels a page. Convert it in sections."


def _in_mm(size: Size) -> str:
    return f"{size[0]:g} x {size[1]:g} mm"
