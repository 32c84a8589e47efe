"""The only place that touches the disk: inputs that explain themselves, outputs whole or absent."""

import codecs
import os
import stat
from contextlib import suppress
from pathlib import Path
from typing import IO

from exporters.errors import InputError, UsageError

MAX_TEXT_BYTES = 512 * 2**20  # a dense A0 sheet with its chain codes takes about a tenth of this

BYTE_ORDER_MARKS = {  # UTF-32 first, since its mark starts with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def open_input(path: Path) -> IO[bytes]:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder. Name the files in it.")
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path} is a pipe or a device. Save its content to a file first.")
        if not status.st_size:
            raise empty_file(path)
        return path.open("rb")
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path} does not exist. Check the name.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {_cause(error)}. Check the file.") from error


def empty_file(path: Path) -> InputError:
    return InputError(f"{path} is empty. Copy or scan it again.")


def read_text(path: Path) -> str:
    """Decode one of our own files, however an editor saved it again. Lines end in a bare LF."""
    with open_input(path) as file:
        if os.fstat(file.fileno()).st_size > MAX_TEXT_BYTES:
            limit = MAX_TEXT_BYTES // 2**20
            raise InputError(f"{path} is over the limit of {limit} MB. Split it into parts.")
        data = file.read()
    encoding = _encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path} line {line} is not {encoding.upper()} text. Save the file as UTF-8."
        ) from error
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def write_atomically(path: Path, data: bytes) -> None:
    """Replace `path` in one step, so that a fault leaves the earlier file or none."""
    check_writable(path)
    target = Path(os.path.realpath(path))  # through a link, not over it
    draft = target.with_name(f".unscan-{os.urandom(8).hex()}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # no earlier file, or a disk without permissions
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except OSError as error:
        raise _unwritable(path, _cause(error)) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def check_writable(path: Path) -> None:
    """Fail now, before the work is done, if its result could not be written."""
    try:
        if not path.parent.is_dir():
            raise UsageError(f"The folder {path.parent} does not exist. Make it, or change -o.")
        if path.exists() and not path.is_file():
            raise _unwritable(path, "it is a folder" if path.is_dir() else "it is not a file")
        if path.exists() and not os.access(path, os.W_OK):
            raise _unwritable(path, "it is read-only")
        if not os.access(path.parent, os.W_OK | os.X_OK):
            raise _unwritable(path, "its folder is read-only")
    except OSError as error:
        raise _unwritable(path, _cause(error)) from error


def _encoding_of(data: bytes) -> str:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Our formats start with ASCII, so a zero byte there gives away UTF-16 without a mark.
    return {0: "utf-16-be", 1: "utf-16-le"}.get(data.find(0, 0, 2), "utf-8")


def _unwritable(path: Path, cause: str) -> UsageError:
    return UsageError(f"{path} cannot be written: {cause}. Choose another place with -o.")


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
