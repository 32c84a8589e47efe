"""The ways in which this package compiles a loop."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile a serial kernel that frees the GIL, and cache it wherever a folder is writable.

    Serial, because numba's own thread pools survive neither a fork nor concurrent callers.
    The cache notices a change to a kernel's own file only: `make clean` after editing a callee.
    """
    return _compile(function)


def lean(function: Function) -> Function:
    """Compile a kernel that makes no array or list, and calls nothing that does.

    It keeps no count of references to its arrays, which in a small kernel is most of the work.
    """
    return _compile(function, _nrt=False)


def _compile(function: Function, **options: bool) -> Function:
    common = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
    try:
        kernel = numba.njit(cache=True, **common)(function)
    except RuntimeError:  # a read-only install with no writable cache folder
        kernel = numba.njit(**common)(function)
    return cast(Function, kernel)
