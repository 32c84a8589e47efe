"""Listen to libtiff, which Pillow leaves to print its complaints and to carry on regardless."""

import ctypes
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from PIL import _imaging

PIXEL_DECODERS = (b"Fax", b"JPEG", b"OJPEG", b"LZW", b"PackBits", b"ZIP")
# These warn only of bad pixels. The others also remark on old styles of file.
STERN_DECODERS = (b"Fax3Decode", b"Fax4Decode", b"JPEGLib", b"PackBitsDecode")

_Handler = ctypes.CFUNCTYPE(None, ctypes.c_char_p, ctypes.c_char_p, ctypes.c_void_p)
_Hook = ctypes.CFUNCTYPE(None, ctypes.c_void_p)
_complainers: set[bytes] = set()

# These log faults that we report ourselves, and Python would print them for want of a handler.
logging.getLogger("PIL.TiffImagePlugin").addHandler(logging.NullHandler())
logging.getLogger("tifffile").addHandler(logging.NullHandler())
logging.getLogger("pypdf").addHandler(logging.NullHandler())


@contextmanager
def hearing_libtiff() -> Iterator[None]:
    """Keep its complaints off the terminal. One thread at a time: the handler is the process's."""
    libtiff = _libtiff()
    _complainers.clear()
    if libtiff is None:
        yield
        return
    handler, hook = libtiff.TIFFSetErrorHandler(_ON_ERROR), libtiff.TIFFSetTagExtender(_ON_OPENING)
    try:
        yield
    finally:
        libtiff.TIFFSetErrorHandler(handler)
        libtiff.TIFFSetTagExtender(hook)
        libtiff.TIFFSetWarningHandler(None)


def pixels_were_guessed() -> bool:
    """Whether a decoder has met bad data since `hearing_libtiff` began."""
    return any(name.startswith(PIXEL_DECODERS) for name in _complainers)


def _note_error(module: bytes | None, message: bytes, arguments: int) -> None:
    _complainers.add(module or b"")


def _note_warning(module: bytes | None, message: bytes, arguments: int) -> None:
    if module and module.startswith(STERN_DECODERS):
        _complainers.add(module)


def _listen_to_warnings(tiff: int) -> None:
    """Pillow silences them just before it opens a file, and libtiff calls this just after."""
    _libtiff().TIFFSetWarningHandler(_ON_WARNING)


_ON_ERROR, _ON_WARNING = _Handler(_note_error), _Handler(_note_warning)
_ON_OPENING = _Hook(_listen_to_warnings)


@cache
def _libtiff() -> Any:
    """None where Pillow has libtiff built in, as on Windows."""
    try:
        library = ctypes.CDLL(_imaging.__file__)
        for name in ("ErrorHandler", "WarningHandler", "TagExtender"):
            setter = getattr(library, f"TIFFSet{name}")
            setter.argtypes, setter.restype = [ctypes.c_void_p], ctypes.c_void_p
    except (AttributeError, OSError):
        return None
    return library
