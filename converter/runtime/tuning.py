"""Settings for a process that is ours alone, and not a caller's."""

import atexit
import gc
import sys

from converter.runtime.memory import reuse_freed_memory

OBJECTS_BETWEEN_COLLECTIONS = 100_000  # against Python's 700
SECONDS_BETWEEN_SWITCHES = 0.0005  # against its 0.005


def tune_process() -> None:
    # Our objects hold next to no cycles, and searching those of the libraries takes a second.
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or they are all searched again as the process ends
    # A thread that comes back from compiled code waits so long before it can start on more.
    sys.setswitchinterval(SECONDS_BETWEEN_SWITCHES)
    reuse_freed_memory()
