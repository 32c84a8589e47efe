"""What has been converted so far: a journal of JSON lines, in which the last word counts."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from exporters.errors import InputError, UsageError
from exporters.files import read_text, write_atomically
from exporters.json.codec import codec_for

STATE_NAME = ".unscan-batch.jsonl"
FORMAT, VERSION = "unscan-batch", 1


@dataclass(frozen=True)
class Output:
    name: str
    sha256: str
    current: bool = True  # False if only an earlier conversion made it


@dataclass(frozen=True)
class Record:
    """The last conversion of one scan."""

    name: str
    stem: str
    recipe: str  # a digest of the options and of unscan's version
    stamp: str  # the scan's size, times and inode; while it holds, the scan is not read again
    sha256: str
    status: int
    seconds: float = 0.0
    doubts: int = 0
    said: tuple[str, ...] = ()
    outputs: tuple[Output, ...] = ()

    @property
    def results(self) -> list[str]:
        """The files that this conversion wrote."""
        return [output.name for output in self.outputs if output.current]


class Journal:
    """Each record is appended at once, so an interruption loses only the files in progress."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / STATE_NAME
        is_begun = self._path.exists() and self._path.stat().st_size  # a power cut may empty it
        self.records = _read(self._path) if is_begun else {}
        lines = [{"format": FORMAT, "version": VERSION}, *map(asdict, self.records.values())]
        write_atomically(self._path, "".join(f"{json.dumps(line)}\n" for line in lines).encode())

    def add(self, record: Record) -> None:
        self.records[record.name] = record
        try:
            with self._path.open("a", encoding="ascii") as file:
                file.write(f"{json.dumps(asdict(record))}\n")
        except OSError as error:
            raise UsageError(
                f"{self._path} cannot be written: {error.strerror}. Mend that, and run again."
            ) from error


def _read(path: Path) -> dict[str, Record]:
    """A line that a crash has torn is dropped, and its scan is converted again."""
    header, *lines = read_text(path).split("\n")
    if _parsed(header) != {"format": FORMAT, "version": VERSION}:
        raise InputError(
            f"{path} is not a batch's state of version {VERSION}. "
            "Upgrade unscan, or delete the file to start afresh."
        )
    records = {}
    for line in lines:
        try:
            record = codec_for(Record).decode(_parsed(line))
        except ValueError:
            continue
        records[record.name] = record
    return records


def _parsed(line: str) -> object:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None
