"""The ways in which this package compiles a loop.

Kernels are serial and free the GIL: numba's own thread pools survive neither a fork nor concurrent
callers. A lean one makes no array or list, and calls nothing that does. It keeps no count of
references to its arrays, which in a small kernel is most of the work.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any, ClassVar, TypeVar, cast

import numba
from numba import types
from numba.core.dispatcher import OmittedArg
from numba.core.registry import CPUDispatcher

from converter.runtime import first_run
from converter.runtime.kernel_cache import KernelCache
from converter.runtime.signatures import Signature, fits, signatures_of

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """A kernel that Python calls. Its annotations are its signature."""
    return _kernel(Entry, function)


def lean(function: Function) -> Function:
    return _kernel(Entry, function, _nrt=False)


def inner(function: Function) -> Function:
    """A kernel that only other kernels call, and that is compiled as a part of them."""
    return _kernel(Kernel, function)


def lean_inner(function: Function) -> Function:
    return _kernel(Kernel, function, _nrt=False)


def _kernel(kind: type["Kernel"], function: Function, **options: bool) -> Function:
    return function if numba.config.DISABLE_JIT else cast(Function, kind(function, options))


class Kernel(CPUDispatcher):  # type: ignore[misc]
    imported: ClassVar[list["Kernel"]] = []

    def __init__(self, function: Callable[..., Any], options: dict[str, bool]) -> None:
        super().__init__(function, {}, OPTIONS | options)
        self.imported.append(self)

    def compile(self, signature: Signature) -> Any:
        """numba would compile a kernel afresh for each constant that it is called with."""
        return super().compile(tuple(map(types.unliteral, signature)))


class Entry(Kernel):
    """The first of these to find itself missing from the cache has all the others compiled too."""

    def __init__(self, function: Callable[..., Any], options: dict[str, bool]) -> None:
        super().__init__(function, options)
        self.cache: KernelCache | None = None
        with suppress(RuntimeError):  # a read-only install with no writable cache folder
            self.cache = self._cache = KernelCache(function)

    @property
    def address(self) -> str:
        return f"{self.py_func.__module__}:{self.py_func.__name__}"

    @cached_property
    def declared(self) -> list[Signature]:
        return signatures_of(self.py_func)

    def missing(self) -> list[Signature]:
        cache, codegen = self.cache, self.targetctx.codegen()
        return [each for each in self.declared if cache and not cache.holds(each, codegen)]

    def _compile_for_args(self, *arguments: object) -> Any:
        """numba asks this whenever the types of the arguments are not exactly those of a version.

        Arguments that do not fit, such as a strided view, get a version of their own.
        """
        values = [each.value if isinstance(each, OmittedArg) else each for each in arguments]
        signature = next((each for each in self.declared if all(map(fits, values, each))), None)
        if signature is None:
            return super()._compile_for_args(*arguments)
        if signature not in self.overloads:
            if self.missing():
                first_run.compile_apart(self._all_missing)
            self.compile(signature)
        return self.overloads[signature].entry_point

    @classmethod
    def _all_missing(cls) -> list[str]:
        unused = (each for each in cls.imported if isinstance(each, Entry) and not each.overloads)
        return [each.address for each in unused if each.missing()]
