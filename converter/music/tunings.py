"""The pitches of a tablature's open strings."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from statistics import median_low
from typing import NamedTuple

from exporters.model.score import Pitch, StaffType

# MIDI keys from the bottom line up, by the number of strings. The commonest stands first.
USUAL: dict[int, tuple[tuple[int, ...], ...]] = {
    4: ((28, 33, 38, 43), (67, 60, 64, 69), (55, 62, 69, 76)),  # bass, ukulele, mandolin
    5: ((23, 28, 33, 38, 43), (67, 50, 55, 59, 62)),  # bass, banjo
    6: ((40, 45, 50, 55, 59, 64),),
    7: ((35, 40, 45, 50, 55, 59, 64),),
}
LEAST_VOTES = 2  # for a string that is tuned otherwise


class Tuning(NamedTuple):
    """What a page says of it."""

    # Semitones above C, for strings counted from 1 on the top line. -1 is the bottom string.
    strings: tuple[tuple[int, int], ...] = ()
    capo: int = 0


def tuned(strings: int, printed: Tuning) -> StaffType:
    """The usual tuning that needs the least retuning to be the printed one."""
    said = {strings - string if string > 0 else 0: key for string, key in printed.strings}
    fits = []
    for usual in USUAL[min(max(strings, 4), 7)]:
        # Strings are tuned down further than up.
        turns = [(said.get(line, key) - key + 7) % 12 - 7 for line, key in enumerate(usual)]
        fits.append((sum(map(abs, turns)), [sum(each) for each in zip(usual, turns, strict=True)]))
    keys = min(fits, key=lambda fit: fit[0])[1]
    return StaffType(strings, tuple(map(Pitch.of_key, keys)), printed.capo)


def fitted_tuning(strings: int, votes: Iterable[tuple[int, int]]) -> StaffType:
    """From pairs of a line and its open key, as notes over the tablature give them."""
    by_line: dict[int, Counter[int]] = defaultdict(Counter)
    for line, key in votes:
        by_line[line][key] += 1
    voted = {line: own.most_common(1)[0] for line, own in by_line.items()}
    sure = {line: key for line, (key, count) in voted.items() if count >= LEAST_VOTES}
    fits = []
    for usual in USUAL[min(max(strings, 4), 7)]:
        shift = median_low([key - usual[line] for line, key in sure.items()] or [0])
        keys = [key + shift for key in usual]
        fits.append((sum(keys[line] != key for line, key in sure.items()), abs(shift), keys))
    keys = [sure.get(line, key) for line, key in enumerate(min(fits)[2])]
    return StaffType(strings, tuple(map(Pitch.of_key, keys)))
