"""What all parts share: movements, bar numbers, repeats and endings."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from converter.music.grammar.bars import FINAL_STYLES, PrintedBar
from converter.music.grammar.timing import TimedBar
from converter.music.notation.model import Volta
from converter.music.notation.scene import SPACE
from exporters.model.score import Bar, BarlineStyle, Ending

INDENT_SPACES = 2.5  # by which a movement's first system is shorter than the others
COVERED_SHARE = 0.4  # of a bar, under the bracket of an ending
MIN_COVER_SPACES = 4.0  # which is enough in a wide bar
MAX_ENDING_BARS = 8


def movement_starts(bars: Sequence[TimedBar]) -> list[int]:
    return [0, *(i for i in range(1, len(bars)) if _opens_movement(bars[i - 1], bars[i]))]


def _opens_movement(previous: TimedBar, bar: TimedBar) -> bool:
    """After a final barline, a new system with a time signature of which no warning was given."""
    old, new = previous.printed, bar.printed
    if not (new.first and bar.signed and old.barline.style in FINAL_STYLES):
        return False
    if old.barline.starts_repeat or any(sign.x > old.right for sign in old.line.notation.metres):
        return False
    before, after = (line.notation.system for line in (old.line, new.line))
    indented = (before.right - before.left) - (after.right - after.left) > INDENT_SPACES * SPACE
    return indented or not old.barline.ends_repeat or bar.metre != previous.metre


def shared_bars(bars: Sequence[TimedBar], movements: Sequence[int]) -> list[Bar]:
    voltas = [_volta_over(bar.printed) for bar in bars]
    repeats = _repeat_ends(bars, voltas)
    endings = _endings(voltas, repeats)
    shared: list[Bar] = []
    for index, bar in enumerate(bars):
        printed = bar.printed
        previous = None if index in movements else bars[index - 1]
        counted = not bar.is_short or (
            previous is not None and not _completes(previous, bar, shared[-1])
        )
        leading = [printed.before, previous.printed.barline if previous else None]
        changed = (
            previous is None
            or previous.is_free
            or (bar.metre.beats, bar.metre.unit)
            != (
                previous.metre.beats,
                previous.metre.unit,
            )
        )
        shared.append(
            Bar(
                number=(shared[-1].number if previous else 0) + counted,
                length=bar.length,
                metre=replace(bar.metre, printed=bar.signed)
                if (changed or bar.signed) and not bar.is_free
                else None,
                counted=counted,
                starts=printed.line.starts if printed.first else None,
                repeat_start=any(barline and barline.starts_repeat for barline in leading),
                repeat_end=repeats[index],
                ending=endings[index],
                barline=_style(printed),
                multi_rest=0
                if index and bars[index - 1].printed.multi_rest > 1
                else printed.multi_rest,
                page=printed.line.page,
                box=printed.boxes[-1],
                id=printed.id,
            )
        )
    return shared


def _completes(previous: TimedBar, bar: TimedBar, written: Bar) -> bool:
    """Whether a short bar is the rest of the one before it, or a pickup after a double bar."""
    if previous.is_short:
        return written.counted and previous.length + bar.length <= bar.metre.quarters
    return previous.printed.barline.style != "regular" and not bar.printed.barline.ends_repeat


def _style(bar: PrintedBar) -> BarlineStyle:
    barline = bar.barline
    if barline.starts_repeat and not barline.ends_repeat:
        return "regular"  # the next bar writes the sign
    return "light-heavy" if barline.style == "heavy" else barline.style


def _repeat_ends(bars: Sequence[TimedBar], voltas: Sequence[Volta | None]) -> list[bool]:
    """A repeat ends where its sign is seen, and also between a first and a second ending."""
    firsts = (min(volta.numbers, default=0) if volta else 0 for volta in [*voltas, None])
    return [
        bar.printed.barline.ends_repeat or 0 < number < following
        for bar, (number, following) in zip(bars, pairwise(firsts), strict=True)
    ]


def _endings(voltas: Sequence[Volta | None], repeats: Sequence[bool]) -> list[Ending | None]:
    """A first ending runs on to its repeat sign, however short its bracket is.

    Its place tells an ending's number better than a small figure does.
    """
    endings: list[Ending | None] = []
    for index, volta in enumerate(voltas):
        last = endings[-1] if endings else None
        after_repeat = index > 0 and repeats[index - 1]
        is_next = after_repeat or _is_next(voltas, index)
        same = index > 0 and (volta is voltas[index - 1] or not (volta and volta.numbers))
        if last and same and not is_next and (volta or _awaits_repeat(last, repeats[index:])):
            endings.append(replace(last, starts=False, closed=volta.closed if volta else True))
        elif volta and last and is_next:
            following = tuple(n for n in volta.numbers if n > max(last.numbers))
            endings.append(Ending(following or (max(last.numbers) + 1,), closed=volta.closed))
        elif volta and after_repeat and min(volta.numbers, default=0) > 1:
            endings.append(Ending(volta.numbers, closed=volta.closed))
        elif volta and _is_first(voltas[index:], repeats[index:]):
            endings.append(Ending(volta.numbers if 1 in volta.numbers else (1,)))
        else:
            endings.append(None)
    return [
        ending and replace(ending, stops=following is None or following.starts)
        for ending, following in pairwise([*endings, None])
    ]


def _is_next(voltas: Sequence[Volta | None], index: int) -> bool:
    """Whether a bracket opens where another has closed."""
    before, volta = voltas[index - 1] if index else None, voltas[index]
    return bool(before and volta and volta is not before and before.closed)


def _is_first(voltas: Sequence[Volta | None], repeats: Sequence[bool]) -> bool:
    """It leads to a repeat sign or, where a D.S. does the repeating, to a "Last" ending."""
    span = next((index for index, each in enumerate(voltas) if each is not voltas[0]), len(voltas))
    if voltas[0] and min(voltas[0].numbers, default=1) == 1:
        is_paired = bool(voltas[0].numbers) and span < len(voltas) and _is_next(voltas, span)
        return is_paired or any(repeats[:MAX_ENDING_BARS])
    return repeats[span - 1]


def _awaits_repeat(ending: Ending, repeats: Sequence[bool]) -> bool:
    return 1 in ending.numbers and any(repeats[:MAX_ENDING_BARS])


def _volta_over(bar: PrintedBar) -> Volta | None:
    left = min((event.x for event in bar.events), default=bar.left)

    def covered(volta: Volta) -> float:
        return min(volta.right, bar.right) - max(volta.left, left)

    volta = max(bar.line.notation.voltas, key=covered, default=None)
    least = min(COVERED_SHARE * (bar.right - left), MIN_COVER_SPACES * SPACE)
    return volta if volta and covered(volta) > least else None
