"""The pitches of a tablature's open strings."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from statistics import median_low
from typing import NamedTuple

from exporters.model.score import Pitch, StaffType

Strings = tuple[int, ...]  # MIDI keys, from the lowest line of the staff to the highest

GUITAR, BASS = (40, 45, 50, 55, 59, 64), (28, 33, 38, 43)
UKULELE, MANDOLIN, BANJO = (67, 60, 64, 69), (55, 62, 69, 76), (67, 50, 55, 59, 62)
# Of those with one number of strings, the commonest comes first.
INSTRUMENTS = (GUITAR, (35, *GUITAR), BASS, (23, *BASS), UKULELE, MANDOLIN, BANJO)
LEAST_VOTES = 2  # for a string that is tuned otherwise


class Tuning(NamedTuple):
    """What a page says."""

    strings: Strings | None = None
    capo: int = 0


def usual_tunings(count: int) -> list[Strings]:
    return [strings for strings in INSTRUMENTS if len(strings) == count]


def tuned(count: int, printed: Tuning) -> StaffType:
    strings = printed.strings or usual_tunings(count)[0]
    return StaffType(count, tuple(map(Pitch.of_key, strings)), printed.capo)


def fitted_tuning(strings: int, votes: Iterable[tuple[int, int]]) -> StaffType:
    """From pairs of a line and its open key, as notes over the tablature give them."""
    by_line: dict[int, Counter[int]] = defaultdict(Counter)
    for line, key in votes:
        by_line[line][key] += 1
    voted = {line: own.most_common(1)[0] for line, own in by_line.items()}
    sure = {line: key for line, (key, count) in voted.items() if count >= LEAST_VOTES}
    fits = []
    for usual in usual_tunings(strings):
        shift = median_low([key - usual[line] for line, key in sure.items()] or [0])
        keys = [key + shift for key in usual]
        fits.append((sum(keys[line] != key for line, key in sure.items()), abs(shift), keys))
    keys = [sure.get(line, key) for line, key in enumerate(min(fits)[2])]
    return StaffType(strings, tuple(map(Pitch.of_key, keys)))
