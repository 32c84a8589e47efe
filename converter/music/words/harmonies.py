"""Settle what a piece's chord symbols say, and give each its staff, its beat and its diagram."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from converter.geometry.boxes import Box, centre_of
from converter.music.grammar.timeline import Moment
from converter.music.words.additions import Additions
from converter.music.words.beats import find_beats, shared_out
from converter.music.words.chord_names import (
    ChordReading,
    chord_chance,
    chord_readings,
    parse_chord,
)
from converter.music.words.doubts import unclear_chord, unclear_diagram
from converter.music.words.model import SPACE, Diagram, Token
from converter.music.words.staves import PrintedStaff, neighbours
from exporters.model.score import Score

MAX_RISE_SPACES = 9.0  # above the staff; diagrams that stand higher are a table of the chords
MAX_DIAGRAM_RISE_SPACES = 6.0
MAX_LONE_TOKENS = 3  # in a line that holds a symbol on a page with too few to be sure of
MIN_LONE_CHANCE = 0.5
SURE_CHANCE = 0.5
MIN_LEAD = 4.0  # of the likeliest reading's chance over that of the next
REPEAT_ODDS = 3.0  # on a reading that is sure elsewhere in the piece
UNREAD_SIGN_CHANCE = 0.01
MIN_SOLFEGE_ROOTS = 3
SURE_H, MIN_H_SHARE = 0.8, 0.02
BARE_B = re.compile(r"(?:^|(?<=/))B(?![b#])")
ROOT_HALF_WIDTH = 0.6 * SPACE
BETWEEN_NOTES_COST = 1.0 * SPACE
WEAK_BEAT_COST = 1.3 * SPACE  # for each halving of the bar


class Symbol(NamedTuple):
    token: Token
    stave: PrintedStaff
    diagram: Diagram | None

    @property
    def is_in_table(self) -> bool:
        rise = self.diagram and self.stave.staff.top - self.diagram.box.bottom
        is_first = self.stave.staff is self.stave.page.systems[0].staves[0]
        return is_first and (rise or 0) > MAX_DIAGRAM_RISE_SPACES * SPACE


def add_harmonies(score: Score, staves: Sequence[PrintedStaff], additions: Additions) -> None:
    symbols = list(_symbols(staves, additions))
    readings = {symbol: own for symbol, own in _readings(symbols) if own}
    additions.take(symbol.token for symbol in readings)
    table = {own[0].harmony: each.diagram for each, own in readings.items() if each.is_in_table}
    for stave, together in groupby((s for s in readings if not s.is_in_table), lambda s: s.stave):
        own = list(together)
        system = [other for other in staves if other.system is stave.system]
        for symbol, (bar, onset) in zip(own, _moments(score, own, system), strict=True):
            best, *others = readings[symbol]
            diagram, box = symbol.diagram or table.pop(best.harmony, None), symbol.token.box
            harmony = replace(
                best.harmony,
                onset=onset,
                box=stave.on_scan(box),
                id=stave.id_of("harmony", box),
                frame=diagram.frame if diagram else None,
            )
            additions.harmonies[stave.part, bar].append(harmony)
            if best.chance < SURE_CHANCE or (others and best.chance < MIN_LEAD * others[0].chance):
                names = [each.name for each in (best, *others)]
                additions.doubts.append(unclear_chord(stave, bar, harmony, names, best.chance))
            if diagram and not diagram.is_clear:
                additions.doubts.append(unclear_diagram(stave, bar, harmony))
            additions.placed_diagrams.update(filter(None, [diagram]))


def _symbols(staves: Sequence[PrintedStaff], additions: Additions) -> Iterator[Symbol]:
    """From left to right on each staff."""
    lines = list(additions.open_lines(staves))
    sides = {neighbours(own, t.box) for own, line in lines for t in line.tokens if t.is_chord}
    stand_below = any(not below for _, below in sides) and all(above for above, _ in sides)
    parts = {stave.part for side in sides if (stave := side[not stand_below])}
    found: dict[PrintedStaff, list[Symbol]] = defaultdict(list)
    for own, line in lines:
        is_lone = len(line.tokens) <= MAX_LONE_TOKENS and not _has_symbols(own[0])
        for token in line.tokens:
            if not (stave := neighbours(own, token.box)[not stand_below]):
                continue
            is_near = abs(stave.staff.top - line.baseline) < MAX_RISE_SPACES * SPACE
            may_be = is_lone and is_near and stave.part in parts and not token.framed
            if token.is_chord or (may_be and chord_chance(token.letters) > MIN_LONE_CHANCE):
                found[stave].append(Symbol(token, stave, stave.page.diagram_under(token.box)))
    for symbols in found.values():
        yield from sorted(symbols, key=lambda symbol: symbol.token.box.left)


def _has_symbols(stave: PrintedStaff) -> bool:
    return any(line.tokens[0].is_chord for line in stave.page.lines)


def _readings(symbols: list[Symbol]) -> Iterator[tuple[Symbol, list[ChordReading]]]:
    """A piece names its roots in one way, and uses its chords again."""
    lettered, sung = (
        [chord_readings(s.token.letters, way) for s in symbols] for way in (False, True)
    )
    is_solfege = len({own[0].harmony.root[0] for own in sung if own}) >= MIN_SOLFEGE_ROOTS and (
        sum(own[0].chance for own in sung if own) > sum(own[0].chance for own in lettered if own)
    )
    every = sung if is_solfege else lettered
    sure = Counter(own[0].name for own in every if own and own[0].chance > SURE_H)
    is_german = sum(count for name, count in sure.items() if "H" in name) > MIN_H_SHARE * len(every)
    for symbol, own in zip(symbols, every, strict=True):
        own = own or _partial_readings(symbol.token, is_solfege)
        own = own if is_german else [each for each in own if "H" not in each.name] or own
        own = sorted(
            own, key=lambda r: -r.chance * r.usualness * (REPEAT_ODDS if sure[r.name] else 1)
        )
        yield symbol, list(map(_with_b_flat, own)) if is_german else own


def _partial_readings(token: Token, solfege: bool) -> list[ChordReading]:
    """As much of its start as spells a chord."""
    starts = (
        chord_readings(token.letters[:stop], solfege) for stop in range(len(token.letters), 0, -1)
    )
    return [each._replace(chance=UNREAD_SIGN_CHANCE) for each in next(filter(None, starts), [])]


def _with_b_flat(reading: ChordReading) -> ChordReading:
    """Where H is B, B is B flat."""
    name = BARE_B.sub("Bb", reading.name)
    return ChordReading(parse_chord(name) or reading.harmony, reading.chance, name)


def _moments(score: Score, symbols: list[Symbol], system: list[PrintedStaff]) -> list[Moment]:
    """Some engravers start a symbol at its beat, and others centre it there."""
    beats = find_beats(score, symbols[0].stave, system)
    xs = np.array([beat.x for beat in beats])
    extras = [BETWEEN_NOTES_COST * (not b.is_struck) + WEAK_BEAT_COST * b.weakness for b in beats]

    def distances(box: Box) -> np.ndarray:
        flush, centred = np.abs(xs - box.left - ROOT_HALF_WIDTH), np.abs(xs - centre_of(box).real)
        return np.asarray(np.minimum(flush, centred + ROOT_HALF_WIDTH / 2))

    return shared_out(np.array([distances(each.token.box) + extras for each in symbols]), beats)
