"""Where results go. Every name is checked before any work is done."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from exporters.errors import UsageError
from exporters.files import check_writable

DEFAULT_SUFFIXES = {"drawing": ".dxf", "music": ".musicxml"}


def names_by_page(
    pages: Sequence[tuple[Path, int]], outputs: Sequence[Path], suffix: str
) -> list[list[Path]]:
    """The files for each page, given as its input and its number there.

    Pages of one file keep their own numbers. Those of several under one -o are counted from 1.
    """
    counts = Counter(path for path, _ in pages)
    if not outputs:
        return [[_numbered(p.with_suffix(suffix), n, counts[p] > 1)] for p, n in pages]
    numbers = [n for _, n in pages] if len(counts) == 1 else range(1, len(pages) + 1)
    return [[_numbered(output, n, len(pages) > 1) for output in outputs] for n in numbers]


def score_name(given: Path, first_page: Path) -> Path:
    """The pages in a folder make a score that is named after the folder, and lies beside it."""
    folder, suffix = first_page.parent, DEFAULT_SUFFIXES["music"]
    if given == folder and (name := folder.resolve().name):
        return (folder.parent if folder.name == name else folder / "..") / f"{name}{suffix}"
    return first_page.with_suffix(suffix)


def check_outputs(outputs: Iterable[Path], inputs: Sequence[Path], *, replace: bool) -> None:
    """`replace` is for names that the user gave or forced, which may exist already."""
    read = {_identity(path) for path in inputs}
    written = set()
    for output in outputs:
        identity = _identity(output)
        if identity in read:
            raise UsageError(f"{output} is an input, and is never overwritten. Change -o.")
        if identity in written:
            raise UsageError(f"{output} would be written twice. Give other names with -o.")
        check_writable(output)
        if not replace and output.exists():
            raise UsageError(f"{output} exists. Replace it with --force, or name another with -o.")
        written.add(identity)


def _numbered(path: Path, number: int, wanted: bool) -> Path:
    return path.with_stem(f"{path.stem}-{number}") if wanted else path


def _identity(path: Path) -> object:
    """The same for every spelling of one file, links included."""
    try:
        status = path.stat()
    except OSError:
        return os.path.normcase(os.path.realpath(path))
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path)
