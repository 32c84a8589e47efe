"""The scans in a folder, and names for their results that cannot collide."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from converter.batch.report import REPORT_NAME
from converter.conversion.folders import SCAN_NAME
from exporters.errors import InputError


def find_scans(folder: Path) -> tuple[dict[str, str], dict[str, str]]:
    """Each scan with the stem of its results, and each folder that cannot be listed, with why.

    Hidden files and folders are passed over, and links to folders are not followed.
    """
    if not folder.is_dir():
        cause = "is not a folder" if folder.exists() else "does not exist"
        raise InputError(f"{folder} {cause}. Name the folder that holds the scans.")
    scans, closed = {}, {}

    def within(path: str) -> PurePosixPath:
        return PurePosixPath(Path(path).relative_to(folder).as_posix())

    def note(error: OSError) -> None:
        closed[str(within(error.filename))] = f"The folder cannot be listed: {error.strerror}."

    for parent, folders, files in os.walk(folder, onerror=note):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        names = sorted(filter(SCAN_NAME.fullmatch, files))
        for name, stem in zip(names, _stems(names), strict=True):
            scans[str(within(parent) / name)] = stem
    if not scans and not closed:
        raise InputError(f"{folder} holds no images or PDF files. Name the folder that does.")
    return scans, closed


def _stems(names: Sequence[str]) -> list[str]:
    """A scan keeps its suffix where its results, or its pages', could take another's names.

    Case is ignored, as many disks ignore it.
    """
    stems = [PurePosixPath(name).stem for name in names]
    claims = Counter(each.casefold() for each in (*stems, *names, Path(REPORT_NAME).stem))
    claims.update(found[1].casefold() for s in stems if (found := re.fullmatch("(.*)-[0-9]+", s)))
    return [n if claims[s.casefold()] > 1 else s for n, s in zip(names, stems, strict=True)]
