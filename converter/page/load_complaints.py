"""Listen to libtiff, which Pillow leaves to print its complaints and to carry on regardless."""

import ctypes
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from PIL import _imaging

PIXEL_DECODERS = (b"Fax", b"JPEG", b"OJPEG", b"LZW", b"PackBits", b"ZIP")

_Handler = ctypes.CFUNCTYPE(None, ctypes.c_char_p, ctypes.c_char_p, ctypes.c_void_p)
_complainers: set[bytes] = set()

# These log faults that we report ourselves, and Python would print them for want of a handler.
logging.getLogger("PIL.TiffImagePlugin").addHandler(logging.NullHandler())
logging.getLogger("tifffile").addHandler(logging.NullHandler())


@contextmanager
def hearing_libtiff() -> Iterator[None]:
    """Keep its complaints off the terminal. One thread at a time: the handler is the process's."""
    set_handler = _handler_setter()
    _complainers.clear()
    earlier = set_handler and set_handler(_HANDLER)
    try:
        yield
    finally:
        if set_handler:
            set_handler(earlier)


def pixels_were_guessed() -> bool:
    """Whether a decoder has met bad data since `hearing_libtiff` began."""
    return any(name.startswith(PIXEL_DECODERS) for name in _complainers)


def _note(module: bytes | None, message: bytes, arguments: int) -> None:
    _complainers.add(module or b"")


_HANDLER = _Handler(_note)


@cache
def _handler_setter() -> Any:
    """None where Pillow has libtiff built in, as on Windows."""
    try:
        setter = ctypes.CDLL(_imaging.__file__).TIFFSetErrorHandler
    except (AttributeError, OSError):
        return None
    setter.argtypes, setter.restype = [ctypes.c_void_p], ctypes.c_void_p
    return setter
