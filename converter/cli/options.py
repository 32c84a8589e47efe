"""Options and value types that commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from converter.conversion.quantities import (
    parse_crop,
    parse_length,
    parse_number,
    parse_pages,
    parse_paper,
    parse_scale,
)

# Unchecked, because a missing input has its own message and exit status.
FILE = click.Path(path_type=Path, readable=False)


def parsed_by(parse: Callable[[str], object]) -> Callable[[click.Context, object, Any], object]:
    def callback(context: click.Context, option: object, text: str | None) -> object:
        try:
            return None if text is None else parse(text)
        except ValueError as error:
            raise click.BadParameter(f"{error}.") from error

    return callback


def _parse_width(text: str) -> float:
    """Beside --units in, a bare number could be meant as either unit."""
    inches = click.get_current_context().params.get("units") == "in"
    return parse_length(text, None if inches else "mm")


LENGTH = parsed_by(parse_length)
WIDTH = parsed_by(_parse_width)
PAPER = parsed_by(parse_paper)
CROP = parsed_by(parse_crop)
SCALE = parsed_by(lambda text: "auto" if text.lower() == "auto" else parse_scale(text))

pages = click.option(
    "--pages", metavar="1-3,7", callback=parsed_by(parse_pages), help="Pages of each file to read."
)
dpi = click.option(
    "--dpi",
    metavar="N",
    callback=parsed_by(lambda text: parse_number(text.lower().removesuffix("dpi"))),
    help="The scan's resolution, if the file's own is missing or wrong.",
)
password = click.option("--password", metavar="WORD", help="Opens an encrypted PDF.")
thinning = click.option(
    "--thinning",
    type=click.Choice(["perrotti", "pavlidis"]),
    help="How ink is thinned to a skeleton; perrotti unless given.",
)
