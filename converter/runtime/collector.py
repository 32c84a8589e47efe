"""Python's collector of cycles, for a process that is ours alone and not a caller's."""

import atexit
import gc

OBJECTS_BETWEEN_COLLECTIONS = 100_000  # against Python's 700


def collect_seldom() -> None:
    """Our objects hold next to no cycles, and searching those of the libraries takes a second."""
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or they are all searched again as the process ends
