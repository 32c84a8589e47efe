"""The ways in which this package compiles a loop."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from converter.runtime import first_run
from converter.runtime.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile a serial kernel that frees the GIL, and cache it wherever a folder is writable.

    Serial, because numba's own thread pools survive neither a fork nor concurrent callers.
    """
    return _compile(function)


def lean(function: Function) -> Function:
    """Compile a kernel that makes no array or list, and calls nothing that does.

    It keeps no count of references to its arrays, which in a small kernel is most of the work.
    """
    return _compile(function, _nrt=False)


def _compile(function: Function, **options: bool) -> Function:
    kernel = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    if not numba.config.DISABLE_JIT:
        with suppress(RuntimeError):  # a read-only install with no writable cache folder
            kernel._cache = KernelCache(function)
    return cast(Function, kernel)


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, compilation: object) -> None:
        first_run.announce()

    def on_end(self, compilation: object) -> None:
        pass


event.register("numba:compile", _Announcer())
