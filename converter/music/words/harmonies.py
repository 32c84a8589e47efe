"""Find the rows of chord symbols above a staff, and the beat of each symbol."""

import re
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
from converter.music.words.chord_names import ChordReading, chord_readings, parse_chord
from converter.music.words.doubts import unclear_chord
from converter.music.words.model import SPACE, TextLine, Token
from converter.music.words.staves import PrintedStaff, neighbours
from converter.text import Letter
from exporters.model.score import Score

MAX_RISE_SPACES = 9.0  # of the baseline above the staff
MAX_INNER_GAP = 0.8  # capital heights, between a root and what is raised after it
MIN_SHARE = 0.6  # of a row's symbols
MIN_SYMBOLS = 3  # above a part
MIN_LONE_CHANCE = 0.3
SURE_CHANCE = 0.25
MIN_LEAD = 3.0  # of the likeliest reading's chance over that of the next
MAX_SOLFEGE_RISE_SPACES = 5.0  # "La" and "Si" are also sung, under the staff above
MIN_SOLFEGE_ROOTS = 3
BARE_B = re.compile(r"(?:^|(?<=/))B(?![b#])")
ROOT_HALF_WIDTH = 0.6 * SPACE
BETWEEN_NOTES_COST = 1.0 * SPACE
WEAK_BEAT_COST = 1.3 * SPACE  # for each halving of the bar


class Symbol(NamedTuple):
    tokens: list[Token]
    readings: list[ChordReading]
    stave: PrintedStaff


def add_harmonies(score: Score, staves: Sequence[PrintedStaff], additions: Additions) -> None:
    rows = [
        (line, stave)
        for own, line in additions.open_lines(staves)
        if (stave := neighbours(own, line.box)[1]) and stave.number == 1
    ]
    symbols, named = _symbols(rows, solfege=False), _symbols(rows, solfege=True)
    roots = {symbol.readings[0].harmony.root[0] for symbol in named}
    if len(named) > len(symbols) and len(roots) >= MIN_SOLFEGE_ROOTS:
        symbols = named
    if _are_rehearsal_letters(symbols):
        return
    is_german = any(
        "H" in each.readings[0].name and each.readings[0].chance > 0.5 for each in symbols
    )
    for tokens, readings, stave in symbols:
        best, *others = map(_with_b_flat, readings) if is_german else readings
        box = union(token.box for token in tokens)
        bar, onset = _moment(score, stave, box.left + ROOT_HALF_WIDTH, (box.left + box.right) / 2)
        harmony = replace(
            best.harmony, onset=onset, box=stave.on_scan(box), id=stave.id_of("harmony", box)
        )
        additions.take(tokens)
        additions.harmonies[stave.part, bar].append(harmony)
        if best.chance < SURE_CHANCE or (others and best.chance < MIN_LEAD * others[0].chance):
            names = [each.name for each in (best, *others)]
            additions.doubts.append(unclear_chord(stave, bar, harmony, names, best.chance))


def _symbols(rows: list[tuple[TextLine, PrintedStaff]], solfege: bool) -> list[Symbol]:
    sure: list[Symbol] = []
    lone: list[Symbol] = []
    highest = (MAX_SOLFEGE_RISE_SPACES if solfege else MAX_RISE_SPACES) * SPACE
    for line, stave in rows:
        groups = (
            list(_grouped(line, stave, solfege))
            if stave.staff.top - line.baseline <= highest
            else []
        )
        found = (Symbol(group, chord_readings(_letters(group), solfege), stave) for group in groups)
        read = [symbol for symbol in found if symbol.readings]
        if len(read) >= max(MIN_SHARE * len(groups), 2):
            sure += read
        elif len(groups) <= 3:
            lone += [symbol for symbol in read if symbol.readings[0].chance > MIN_LONE_CHANCE]
    # A chord that no rehearsal mark or word looks like proves as much as one in a row.
    telling = [
        each for each in lone if len(each.readings[0].name) > 1 and each.readings[0].harmony.text
    ]
    counts = Counter(symbol.stave.part for symbol in sure + telling)
    return [symbol for symbol in sure + lone if counts[symbol.stave.part] >= MIN_SYMBOLS]


def _with_b_flat(reading: ChordReading) -> ChordReading:
    """Where H is B, B is B flat."""
    name = BARE_B.sub("Bb", reading.name)
    return ChordReading(parse_chord(name) or reading.harmony, reading.chance, name)


def _grouped(line: TextLine, stave: PrintedStaff, solfege: bool) -> Iterator[list[Token]]:
    """The recogniser often puts a space before what is raised. Bar numbers are left out."""
    group: list[Token] = []
    for token in line.tokens:
        if token.framed or token.box.right < stave.staff.left + 2 * SPACE:
            continue
        is_near = group and token.box.left - group[-1].box.right < MAX_INNER_GAP * line.height
        if group and not (is_near and _continues(group, token, solfege)):
            yield group
            group = []
        group.append(token)
    if group:
        yield group


def _continues(group: list[Token], token: Token, solfege: bool) -> bool:
    roots = "DRMFSLU" if solfege else "ABCDEFGH"
    return token.text[0] not in roots or group[-1].text.endswith(("/", "N.", "N"))


def _letters(group: list[Token]) -> tuple[Letter, ...]:
    """A dash may be the minus sign of a minor chord."""
    letters: list[Letter] = []
    for token in group:
        letters += token.letters
        near = [dash for dash in token.dashes[:1] if dash.left - token.box.right < SPACE / 2]
        letters += [Letter("-", 0.7, d.left, (("", 0.3),)) for d in near if not d.on_baseline]
    return tuple(letters)


def _are_rehearsal_letters(symbols: list[Symbol]) -> bool:
    names = [symbol.readings[0].name for symbol in symbols]
    are_bare = all(len(name) == 1 for name in names)
    return are_bare and all(earlier < later for earlier, later in pairwise(names))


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
