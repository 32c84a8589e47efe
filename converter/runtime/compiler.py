"""A process that compiles kernels into the cache, and prints the address of each when it is there.

numba optimises every function and makes machine code of it, and does both again within each
caller. Nothing is run here, so functions stay as LLVM's source, and only entries are finished.
That reaches into numba, which is why it has a process to itself.
"""

import gc
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

from filelock import FileLock, Timeout
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary, JITCPUCodegen
from numba.core.compiler_lock import global_compiler_lock
from numba.core.errors import NumbaError

from converter.runtime.compiled import Entry, Kernel
from converter.runtime.signatures import Signature

FOR_EVER = -1


class _Library(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        """The passes over the whole library do all that these would."""
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        """Once, where numba has a rehearsal."""
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _Unfinished(_Library):
    def finalize(self) -> None:
        self._finalized = True


def main(addresses: Sequence[str]) -> None:
    gc.disable()
    waiting = list(map(_entry_at, addresses))
    _leave_unfinished()
    for patience in (0, FOR_EVER):  # first pass over those that another compiler has in hand
        for entry in list(waiting):
            assert entry.cache
            with suppress(Timeout), FileLock(entry.cache.lock_path, patience):
                with suppress(NumbaError):  # whoever calls the kernel will be shown the fault
                    for signature in entry.missing():
                        entry.cache.save_overload(signature, _finished(entry, signature))
                os.write(sys.stdout.fileno(), f"{entry.address}\n".encode())
                waiting.remove(entry)


def _entry_at(address: str) -> Entry:
    module, name = address.split(":")
    entry: Entry = getattr(import_module(module), name)
    return entry


def _leave_unfinished() -> None:
    JITCPUCodegen._library_class = _Unfinished
    JITCPUCodegen.set_env = lambda *_: None
    for kernel in Kernel.imported:
        kernel._cache = NullCache()
        kernel.targetoptions["no_cpython_wrapper"] = not isinstance(kernel, Entry)


def _finished(entry: Entry, signature: Signature) -> Any:
    with global_compiler_lock:
        entry.compile(signature)
        result = entry.overloads[signature]
        library = _Library(result.library.codegen, result.library.name)
        library.enable_object_caching()
        library.add_llvm_module(result.library._final_module.clone())
        for callee in reversed(list(_callees_first(result.library, set()))[:-1]):
            library.add_linking_library(callee)  # which takes only what is already called for
        library.finalize()
        return result._replace(library=library)


def _callees_first(library: Any, seen: set[Any]) -> Iterator[Any]:
    seen.add(library)
    for callee in library._linking_libraries:
        if callee not in seen:
            yield from _callees_first(callee, seen)
    yield library


if __name__ == "__main__":
    main(sys.argv[1:])
