"""The numbers printed at the starts of systems, which check our own count of bars."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from converter.music.doubts import Found
from converter.music.layout.model import Staff
from converter.music.words.additions import Additions
from converter.music.words.model import SPACE, PageText
from converter.music.words.staves import PrintedStaff
from exporters.model.score import Score, ScoreDoubt

MIN_CONFIDENCE = 0.9
MAX_INDENT_SPACES = 2.0  # of a number's left edge
MAX_RISE_SPACES = 4.5
MAX_DIGITS = 4
MISCOUNTED = "the printed bar numbers disagree with the bars that were found"


class _Number(NamedTuple):
    stave: PrintedStaff
    bar: int
    excess: int  # over our count


def with_bar_numbers(score: Score, staves: Sequence[PrintedStaff], additions: Additions) -> Score:
    """A movement whose first system has a number is counted from that."""
    tops, bars = [stave for stave in staves if stave.is_top], list(score.bars)
    for movement in score.movement_bars:
        own = [stave for stave in tops if min(stave.bars) in movement]
        numbers = list(_confirmed([found for stave in own if (found := _number(score, stave))]))
        if not numbers:
            continue
        if numbers[0].bar == movement.start:
            for index in movement:
                bars[index] = replace(bars[index], number=bars[index].number + numbers[0].excess)
        elif numbers[0].stave is own[1]:
            numbers.insert(0, _Number(own[0], movement.start, 0))
        for one, other in pairwise(numbers):
            # Editions differ on whether the bars of a second ending count.
            endings = sum(bar.ending is not None for bar in score.bars[one.bar : other.bar + 1])
            if not -endings <= other.excess - one.excess <= 0:
                additions.doubts.append(_doubt(score, one, other))
    return replace(score, bars=tuple(bars))


def printed_number(page: PageText, staff: Staff) -> int | None:
    """That of the first bar of a system, whose top staff is given."""
    for line in page.lines:
        token = line.tokens[0]
        is_placed = -SPACE < staff.widened(5).top - line.baseline < MAX_RISE_SPACES * SPACE
        if is_placed and abs(token.box.left - staff.left) < MAX_INDENT_SPACES * SPACE:
            is_number = token.text.isdecimal() and len(token.text) <= MAX_DIGITS
            if is_number and not token.framed and token.confidence >= MIN_CONFIDENCE:
                return int(token.text)
    return None


def _number(score: Score, stave: PrintedStaff) -> _Number | None:
    bar, printed = min(stave.bars), printed_number(stave.page, stave.staff)
    if printed is None or not score.bars[bar].counted:
        return None
    return _Number(stave, bar, printed - score.bars[bar].number)


def _confirmed(numbers: list[_Number]) -> Iterator[_Number]:
    """A page number, or one that was misread, agrees with neither neighbour nor with our count."""
    for index, number in enumerate(numbers):
        around = [other.excess for other in numbers[max(index - 1, 0) : index + 2]]
        if around.count(number.excess) > 1 or not number.excess:
            yield number


def _doubt(score: Score, one: _Number, other: _Number) -> Found:
    stave, bar, missing = one.stave, score.bars[one.bar], other.excess - one.excess
    count, way = other.bar - one.bar, "few" if missing > 0 else "many"
    reading = f"{abs(missing)} too {way} in the {count} bars from here"
    return Found(
        one.bar,
        0.7,
        ScoreDoubt(MISCOUNTED, "staff", stave.part, stave.number, bar.id, bar.box, reading),
    )
