"""Ids that last, because they say where on the pages a thing was read.

An id is a system's number in the book and a serial within that system. Events take serials in
steps that leave room for their heads. What no system holds as such (a doubt, a syllable, a note
that a repeat sign stands for) has an id derived from what it is.
"""

from hashlib import blake2b

SERIALS = 1_000_000  # to a system
EVENT_STEP = 32
FIRST_ADDED = 600_000  # by a correction
FIRST_BAR = 900_000
BAR_SERIALS_A_PIXEL = 10
FIRST_DERIVED = 5 * 10**11


def placed_id(system: int, serial: int) -> int:
    return system * SERIALS + serial


def system_of(identifier: int) -> int:
    return identifier // SERIALS


def serial_of(identifier: int) -> int:
    return identifier % SERIALS


def added_serial(correction: int) -> int:
    """For what the correction with this index adds."""
    return FIRST_ADDED + correction * EVENT_STEP % (FIRST_BAR - FIRST_ADDED)


def bar_serial(left: float) -> int:
    return min(FIRST_BAR + round(max(left, 0) * BAR_SERIALS_A_PIXEL), SERIALS - 1)


def bar_left(identifier: int) -> float | None:
    """Where a bar starts on its flat page, or None if the id is no bar's."""
    serial = serial_of(identifier)
    return (serial - FIRST_BAR) / BAR_SERIALS_A_PIXEL if serial >= FIRST_BAR else None


def derived_id(*facts: object) -> int:
    digest = blake2b(" ".join(map(str, facts)).encode(), digest_size=8).digest()
    return FIRST_DERIVED + int.from_bytes(digest) % FIRST_DERIVED


def is_derived(identifier: int) -> bool:
    return identifier >= FIRST_DERIVED
