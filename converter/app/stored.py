"""The app's own files: a dataclass as JSON, under the name and version of its format."""

import json
from pathlib import Path
from typing import TypeVar, cast

from exporters.errors import InputError
from exporters.files import read_text, write_atomically
from exporters.json.codec import codec_for

Record = TypeVar("Record")

VERSION = 1


def save(path: Path, record: object) -> None:
    kind: type = type(record)
    envelope = {"format": _format(kind), "version": VERSION} | codec_for(kind).encode(record)
    write_atomically(path, f"{json.dumps(envelope)}\n".encode())


def load(path: Path, kind: type[Record]) -> Record:
    try:
        fields = json.loads(read_text(path))
        if not isinstance(fields, dict) or fields.pop("format", None) != _format(kind):
            raise ValueError("it is of another format")
        if not isinstance(version := fields.pop("version", None), int | float):
            raise ValueError("its version is no number")
        if version != VERSION:
            raise InputError(f"{path} is of a later format version. Upgrade unscan to open it.")
        record: Record = codec_for(cast(type, kind)).decode(fields)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged: {error}. Restore it from a backup.") from error
    return record


def _format(kind: type) -> str:
    return f"unscan {kind.__name__.lower()}"
