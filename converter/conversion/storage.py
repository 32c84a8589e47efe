"""Where a conversion's files are: on disk, or in memory for a worker that shares no disk."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from pathlib import Path
from typing import IO

from converter.conversion.folders import scans_at
from converter.conversion.outputs import check_outputs
from exporters.files import empty_file, open_input, write_atomically


class Disk:
    def scans_at(self, path: Path) -> list[Path]:
        return scans_at(path)

    def open(self, path: Path) -> IO[bytes]:
        return open_input(path)

    def check(self, outputs: Sequence[Path], inputs: Sequence[Path], replace: bool) -> None:
        check_outputs(outputs, inputs, replace=replace)

    def write(self, path: Path, data: bytes) -> None:
        write_atomically(path, data)


class Memory:
    def __init__(self, scans: Mapping[Path, bytes]) -> None:
        self._scans = scans
        self.written: dict[Path, bytes] = {}

    def scans_at(self, path: Path) -> list[Path]:
        return [path]

    def open(self, path: Path) -> IO[bytes]:
        if not self._scans[path]:
            raise empty_file(path)
        return BytesIO(self._scans[path])

    def check(self, outputs: Sequence[Path], inputs: Sequence[Path], replace: bool) -> None:
        """Results are kept apart from scans here, so no name can do harm."""

    def write(self, path: Path, data: bytes) -> None:
        self.written[path] = data


Storage = Disk | Memory
DISK = Disk()
