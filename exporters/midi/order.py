"""The order in which bars are played, through repeats, endings, D.C., D.S. and codas.

A scan may lack half of a pair of signs. Then the music plays on, and the sign is named.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from exporters.model.jumps import form_signs
from exporters.model.score import Score


@dataclass
class Route:
    bars: list[int] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def playing_order(score: Score) -> Route:
    route = Route()
    for bars in score.movement_bars:
        route.bars += _walk(score, bars, form_signs(score, bars), route.faults)
        route.faults += _unclosed(score, bars)
    return route


def _walk(
    score: Score, bars: range, signs: dict[str, list[int]], faults: list[str]
) -> Iterator[int]:
    index = section = bars.start
    turn, jumped = 1, set[int]()
    taken: Counter[int] = Counter()
    while index in bars:
        bar = score.bars[index]
        after_ending = index > section and score.bars[index - 1].ending and not bar.ending
        if index != section and (bar.repeat_start or after_ending):
            section, turn = index, 1
        if bar.ending and not _is_taken(score, index, 0 if jumped else turn):
            index += 1
            continue
        yield index
        if bar.repeat_end and not jumped and taken[index] < _repeats(score, index):
            taken[index] += 1
            index, turn = section, turn + 1
        elif jumped and index in signs.get("fine", ()):
            return
        elif jumped and index in signs.get("tocoda", ()) and index <= max(jumped):
            index = max(signs.get("coda", [0])[-1], max(jumped) + 1)
        elif index not in jumped and (target := _target(score, index, bars, signs, faults)) >= 0:
            jumped.add(index)
            index = target
        else:
            index += 1
            if bar.repeat_end and not bar.ending:
                section, turn = index, 1


def _repeats(score: Score, index: int) -> int:
    ending = score.bars[index].ending
    return len(ending.numbers) if ending else 1


def _is_taken(score: Score, index: int, turn: int) -> bool:
    """The last ending, which leads on, is always taken. After a D.C. or D.S. no other is."""
    for bar in score.bars[index:]:
        if not bar.ending or (bar.ending.stops and not bar.repeat_end):
            break
        if bar.repeat_end:
            return turn in bar.ending.numbers
    return True


def _target(
    score: Score, index: int, bars: range, signs: dict[str, list[int]], faults: list[str]
) -> int:
    """Where a D.C. or D.S. at the end of this bar leads, or -1."""
    if index in signs.get("dacapo", ()):
        return bars.start
    if index not in signs.get("dalsegno", ()):
        return -1
    segnos = [place for place in signs.get("segno", ()) if place <= index]
    if not segnos:
        faults.append(f"the D.S. in bar {score.bars[index].number}, which has no segno")
    return max(segnos, default=-1)


def _unclosed(score: Score, bars: range) -> Iterator[str]:
    starts = [index for index in bars if score.bars[index].repeat_start]
    for start, stop in pairwise([*starts, bars.stop]):
        if not any(bar.repeat_end for bar in score.bars[start:stop]):
            yield f"the repeat that opens at bar {score.bars[start].number} and never closes"
