"""A cache of compiled kernels that notices a change to anything that a kernel is built from.

numba copies callees and constants into a kernel, yet watches only the kernel's own file. After an
upgrade it would go on running the old code of the others.
"""

import hashlib
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np
from numba.core.caching import FunctionCache
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys

CONSTANTS = int, float, complex, str, tuple, np.generic, np.dtype


class KernelCache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: object, context: object) -> Any:
        """numba would first import all that it needs to compile, which takes 0.3 s."""
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)

    def holds(self, signature: object, codegen: object) -> bool:
        name = self._cache_file._load_index().get(self._index_key(signature, codegen))
        return name is not None and Path(self.cache_path, name).exists()

    @property
    def lock_path(self) -> Path:
        return Path(self.cache_path, f"{self._impl.filename_base}.lock")

    def _index_key(self, signature: object, codegen: object) -> tuple[object, ...]:
        return *super()._index_key(signature, codegen), self._digest

    @cached_property
    def _digest(self) -> str:
        """Taken at the first call, when the names that the kernel uses have all been defined."""
        return hashlib.sha256(b"\0".join(_sources(self._py_func, set()))).hexdigest()


def _sources(function: Callable[..., Any], seen: set[object]) -> Iterator[bytes]:
    """The function's file, the constants that it reads, and the same of each kernel it calls."""
    seen.add(function)
    yield _digest_of_file(function.__code__.co_filename)
    yield repr(function.__defaults__).encode()
    for value in _used_by(function):
        if isinstance(value, Dispatcher) and value.py_func not in seen:
            yield from _sources(value.py_func, seen)
        elif isinstance(value, np.ndarray):
            yield repr((value.dtype, value.shape)).encode() + value.tobytes()
        elif isinstance(value, CONSTANTS):
            yield repr(value).encode()
        elif isinstance(value, type) and issubclass(value, tuple):
            yield repr(getattr(value, "_fields", ())).encode()


def _used_by(function: Callable[..., Any]) -> Iterator[object]:
    names = sorted(_names_in(function.__code__))
    for value in map(function.__globals__.get, names):
        yield value
        if isinstance(value, ModuleType):
            yield from map(vars(value).get, names)


def _names_in(code: CodeType) -> set[str]:
    inner = (each for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*map(_names_in, inner))


@cache
def _digest_of_file(path: str) -> bytes:
    return hashlib.sha256(Path(path).read_bytes()).digest()
