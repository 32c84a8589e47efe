"""Find the rows of chord symbols above a staff, and the beat of each symbol."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from converter.geometry.boxes import union
from converter.music.grammar.timeline import Moment
from converter.music.words.additions import Additions
from converter.music.words.chord_names import read_chord
from converter.music.words.model import SPACE, TextLine, Token
from converter.music.words.staves import PrintedStaff, neighbours
from converter.text import Letter
from exporters.model.score import Harmony, Score

MAX_RISE_SPACES = 9.0  # of the baseline above the staff
MAX_INNER_GAP = 0.8  # capital heights, between a root and what is raised after it
MIN_SHARE = 0.6  # of a row's symbols
MIN_SYMBOLS = 3  # above a part
MIN_LONE_CHANCE = 0.3
ROOT_HALF_WIDTH = 0.6 * SPACE
BETWEEN_NOTES_COST = 1.0 * SPACE
WEAK_BEAT_COST = 1.3 * SPACE  # for each halving of the bar


class Symbol(NamedTuple):
    tokens: list[Token]
    harmony: Harmony
    stave: PrintedStaff


def add_harmonies(score: Score, staves: Sequence[PrintedStaff], additions: Additions) -> None:
    sure: list[Symbol] = []
    lone: list[Symbol] = []
    for own, line in additions.open_lines(staves):
        _, stave = neighbours(own, line.box)
        if (
            not stave
            or stave.number > 1
            or stave.staff.top - line.baseline > MAX_RISE_SPACES * SPACE
        ):
            continue
        groups = list(_grouped(line, stave))
        read = [(group, *found) for group in groups if (found := read_chord(_letters(group)))]
        if len(read) >= max(MIN_SHARE * len(groups), 2):
            sure += [Symbol(group, harmony, stave) for group, harmony, _ in read]
        elif len(groups) <= 3:
            lone += [Symbol(group, h, stave) for group, h, p in read if p > MIN_LONE_CHANCE]
    counts = Counter(symbol.stave.part for symbol in sure)
    symbols = [symbol for symbol in sure + lone if counts[symbol.stave.part] >= MIN_SYMBOLS]
    if _are_rehearsal_letters(symbols):
        return
    for tokens, harmony, stave in symbols:
        box = union(token.box for token in tokens)
        bar, onset = _moment(score, stave, box.left + ROOT_HALF_WIDTH, (box.left + box.right) / 2)
        additions.take(tokens)
        additions.harmonies[stave.part, bar].append(
            replace(harmony, onset=onset, box=stave.on_scan(box), id=stave.id_of("harmony", box))
        )


def _grouped(line: TextLine, stave: PrintedStaff) -> Iterator[list[Token]]:
    """The recogniser often puts a space before what is raised. Bar numbers are left out."""
    group: list[Token] = []
    for token in line.tokens:
        if token.framed or token.box.right < stave.staff.left + 2 * SPACE:
            continue
        is_near = group and token.box.left - group[-1].box.right < MAX_INNER_GAP * line.height
        if group and not (is_near and _continues(group, token)):
            yield group
            group = []
        group.append(token)
    if group:
        yield group


def _continues(group: list[Token], token: Token) -> bool:
    return token.text[0] not in "ABCDEFG" or group[-1].text.endswith("/")


def _letters(group: list[Token]) -> list[Letter]:
    """A dash may be the minus sign of a minor chord."""
    letters: list[Letter] = []
    for token in group:
        letters += token.letters
        near = [dash for dash in token.dashes[:1] if dash.left - token.box.right < SPACE / 2]
        letters += [Letter("-", 0.7, d.left, (("", 0.3),)) for d in near if not d.on_baseline]
    return letters


def _are_rehearsal_letters(symbols: list[Symbol]) -> bool:
    roots = [symbol.harmony.root for symbol in symbols]
    are_bare = all(symbol.harmony == Harmony((symbol.harmony.root[0], 0)) for symbol in symbols)
    return are_bare and all(earlier < later for earlier, later in pairwise(roots))


def _moment(score: Score, stave: PrintedStaff, root: float, centre: float) -> Moment:
    """Some engravers start a symbol at its beat, and others centre it there."""

    def cost(place: tuple[float, float, Moment]) -> float:
        x, extra, _ = place
        return min(abs(x - root), abs(x - centre) + ROOT_HALF_WIDTH / 2) + extra

    near = {stave.bar_at(x) for x in (root - SPACE, root + 2 * SPACE)}
    return min((place for bar in sorted(near) for place in _places(score, stave, bar)), key=cost)[2]


def _places(score: Score, stave: PrintedStaff, bar: int) -> Iterator[tuple[float, float, Moment]]:
    """Each note and beat of a bar: its x, how unlikely a change of chord is there, and its time."""
    (left, right), length = stave.bars[bar], score.bars[bar].length
    printed = {s.chord.onset: s.x for s in stave.spots if s.bar == bar and not s.chord.fills_bar}
    known = {Fraction(0): left + 2 * SPACE, **printed, length: right + SPACE}
    times = sorted(known)
    metre = next((each.metre for each in score.bars[bar::-1] if each.metre), None)
    beat = Fraction(3, 2) if metre and metre.unit == 8 and metre.beats % 3 == 0 else Fraction(1)
    for onset in sorted({*times[:-1], *(beat * count for count in range(int(length / beat)))}):
        x = float(np.interp(float(onset), list(map(float, times)), [known[t] for t in times]))
        weakness = (onset != 0) / 2 + (2 * onset % length != 0) + (onset % beat != 0)
        extra = BETWEEN_NOTES_COST * (onset not in known) + WEAK_BEAT_COST * weakness
        yield x, extra, Moment(bar, onset)
