"""The scans in a folder, in the order in which a person would number them."""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from exporters.errors import InputError

SCAN_NAME = re.compile(
    r"(?is)[^.].*\.(avif|bmp|gif|hei[cf]|hif|j2k|jfif|jp[2efgx]|jpeg|p[bgnp]m|pdf|png|tiff?|webp)"
)


def scans_at(path: Path) -> list[Path]:
    """A folder's own scans, without those of its subfolders; or else the path itself."""
    if not path.is_dir():
        return [path]
    try:
        scans = [each for each in path.iterdir() if SCAN_NAME.fullmatch(each.name)]
    except OSError as error:
        raise InputError(f"{path} cannot be listed: {error.strerror}. Check the folder.") from error
    if not scans:
        raise InputError(
            f"{path} is a folder with no images or PDF files. Name another, "
            "or use unscan batch for its subfolders."
        )
    return sorted(scans, key=lambda each: (_natural_key(each), each.name))


def order_warning(paths: Sequence[Path]) -> str | None:
    """A shell's * puts p10 before p2."""
    for one, other in pairwise(paths):
        (words, key), (other_words, other_key) = map(_numbering, (one, other))
        if one.parent == other.parent and words == other_words and key > other_key:
            return (
                f"{one.name} comes before {other.name}, and the pages are read in that order. "
                "For numeric order, name their folder instead."
            )
    return None


def _numbering(path: Path) -> tuple[list[str], list[int]]:
    parts = re.split(r"([0-9]+)", path.stem.casefold())
    return parts[::2], [int(digits) for digits in parts[1::2]]


def _natural_key(path: Path) -> list[tuple[str, int]]:
    words, numbers = _numbering(path)
    return list(zip(words, [*numbers, -1], strict=True))
