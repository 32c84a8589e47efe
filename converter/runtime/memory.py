"""When freed memory goes back to the system. Only glibc lets us say."""

import ctypes
import sys

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -3, -8
KEPT_BYTES, LARGEST_REUSED_BYTES = 128 << 20, 32 << 20


def reuse_freed_memory() -> None:
    """Fresh pages from the system cost more than most of the work that is done in them."""
    _ask_glibc("mallopt", M_TRIM_THRESHOLD, KEPT_BYTES)
    _ask_glibc("mallopt", M_MMAP_THRESHOLD, LARGEST_REUSED_BYTES)
    _ask_glibc("mallopt", M_ARENA_MAX, 1)  # or each thread would keep its own


def release_freed_memory() -> None:
    """glibc keeps what was freed, where small lasting objects lie between."""
    _ask_glibc("malloc_trim", 0)


def _ask_glibc(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
