"""The one way in which this package compiles a loop."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile a serial kernel that frees the GIL, and cache it wherever a folder is writable.

    Serial, because numba's own thread pools survive neither a fork nor concurrent callers.
    """
    try:
        kernel = numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # a read-only install with no writable cache folder
        kernel = numba.njit(nogil=True, error_model="numpy")(function)
    return cast(Function, kernel)
