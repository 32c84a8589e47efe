"""`unscan teach`: boxed examples into a library of the user's own symbols."""

import re
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click

from converter.cli import options
from converter.cli.console import say
from converter.conversion.outputs import check_outputs
from exporters.errors import InputError, NothingRecognisedError, UsageError

if TYPE_CHECKING:
    from converter.geometry.boxes import Box
    from converter.page.scan import Page
    from converter.symbols.library import Library
    from converter.symbols.teaching import Lesson
    from exporters.formats import Kind

SMALLEST_BOX_PIXELS = 8
_BOX = re.compile(r"(.*\S)\s*=" + ",".join([r"\s*([0-9]{1,6})\s*"] * 4))


@click.command(short_help="Teach your own symbols from boxed examples.")
@click.argument("library", type=options.FILE)
@click.argument("scan", type=options.FILE)
@click.option(
    "--box",
    "boxes",
    metavar="NAME=LEFT,TOP,WIDTH,HEIGHT",
    multiple=True,
    help="An example of a symbol, in the scan's pixels. May be repeated.",
)
@click.option("--mung", type=options.FILE, help="A MuNG file that annotates this page of music.")
@click.option(
    "--as",
    "kind",
    type=click.Choice(["drawing", "music"]),
    help="Needed only when neither the library nor the page settles it.",
)
@click.option("--page", "number", type=click.IntRange(1), default=1, help="The page of SCAN.")
@options.dpi
@options.password
def teach(
    library: Path,
    scan: Path,
    boxes: tuple[str, ...],
    mung: Path | None,
    kind: "Kind | None",
    number: int,
    dpi: float | None,
    password: str | None,
) -> int:
    """Add examples from SCAN to LIBRARY, which is made if it does not exist.

    Then find them with: unscan convert SCAN --symbols LIBRARY
    """
    from converter.conversion.kinds import is_music
    from converter.page.load import load_page
    from converter.runtime.locks import locked
    from converter.symbols import teaching
    from converter.symbols.library import BACKGROUND, Library, library_for, save_library

    if not boxes and not mung:
        raise click.UsageError("Give an example with --box, or an annotation with --mung.")
    if mung and kind == "drawing":
        raise click.UsageError("--mung is for music, not drawings.")
    given = list(map(_parse_box, boxes))
    check_outputs([library], [scan, mung or scan], replace=True)
    kind = "music" if mung else kind
    with locked(library, lambda: say(f"Waiting for another command to finish with {library}.")):
        known = library_for(library, kind) if library.exists() else None
        page = load_page(scan, page=number, dpi=dpi, password=password)
        annotated = _annotated(mung, page) if mung else []
        known = known or Library(kind or ("music" if is_music(page) else "drawing"), ())
        taught = teaching.teach(known, _lesson(page, known, given, annotated))
        save_library(taught, library)
    counts = Counter(each.name for each in taught.examples if each.name != BACKGROUND)
    say(f"Wrote {library}. Examples: {', '.join(f'{name} {n}' for name, n in counts.items())}.")
    return 0


def _parse_box(text: str) -> "tuple[str, Box]":
    from converter.symbols.mung import pixel_box

    found = _BOX.fullmatch(text.strip())
    if not found or not found[1].isprintable():
        raise click.UsageError(f"--box {text!r} should be like valve=120,340,60,45, in pixels.")
    left, top, width, height = map(int, found.groups()[1:])
    if min(width, height) < SMALLEST_BOX_PIXELS:
        raise click.UsageError(f"--box {text} is under {SMALLEST_BOX_PIXELS} pixels wide or high.")
    return found[1], pixel_box(left, top, width, height)


def _is_on(page: "Page", box: "Box") -> bool:
    rows, columns = page.gray.shape
    return min(box) > -1 and box.right < columns and box.bottom < rows


def _annotated(mung: Path, page: "Page") -> "list[tuple[str, Box]]":
    from converter.music.taught import from_mung
    from converter.symbols.mung import read_mung

    boxes = from_mung(read_mung(mung))
    if not boxes:
        raise NothingRecognisedError(f"{mung} boxes no head, clef, accidental or rest.")
    if not all(_is_on(page, box) for _, box in boxes):
        raise InputError(
            f"{mung} has boxes outside {page.source}. Give the image that it annotates."
        )
    return boxes


def _lesson(
    page: "Page",
    library: "Library",
    given: "list[tuple[str, Box]]",
    annotated: "list[tuple[str, Box]]",
) -> "Lesson":
    from converter.drawing.circuit.taught import drawing_lesson
    from converter.music.taught import music_lesson
    from converter.music.vocabulary import STEM_END, VOCABULARY
    from converter.symbols.teaching import is_teachable

    for name, box in given:
        if not _is_on(page, box):
            rows, columns = page.gray.shape
            raise UsageError(
                f"The box of {name} is not inside {page.source}, which is {columns} x {rows} "
                "pixels. Give LEFT,TOP,WIDTH,HEIGHT from its top left corner."
            )
    if library.kind == "drawing":
        lesson = drawing_lesson(page, given)
    else:
        lesson = music_lesson(page, given + annotated, is_complete=bool(annotated) and not given)
    for name, box in lesson.boxes[: len(given)]:
        if library.kind == "music" and name == STEM_END:
            raise UsageError(f"{name} is a place, not a shape, and cannot be taught. Leave it out.")
        if not is_teachable(box, lesson, library):
            raise NothingRecognisedError(
                f"The box of {name} on {page.source} holds no strokes. "
                "Give LEFT,TOP,WIDTH,HEIGHT in pixels from the top left corner."
            )
        if library.kind == "music" and name not in VOCABULARY.kinds:
            say(f"{name} is no built-in symbol: it will be listed in .json, but not read as music.")
    return lesson
