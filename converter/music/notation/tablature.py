"""Fret numbers as chords, timed by their own stems, by the staff above, or by their spacing."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from math import log2
from statistics import median_high

import numpy as np

from converter.geometry.boxes import union
from converter.music import thresholds
from converter.music.layout.model import Staff
from converter.music.notation.beams import INKED, join_beams
from converter.music.notation.events import MAX_BEAMS, readings_of
from converter.music.notation.model import Event, Head, Reading
from converter.music.notation.scene import SPACE, Scene, distance_to
from converter.music.notation.stems import Cluster
from converter.music.odds import cost_of
from converter.music.vocabulary import DOTS, FRET
from converter.symbols.evidence import Candidate

MAX_OFF_STRING = 0.4  # of the distance between strings
COLUMN_SPACES = 0.8  # across the middles of one chord's numbers
MAX_TIP_SPACES = 6.0  # from the staff
MIN_STEMMED_SHARE = 0.4  # of its chords, on a staff that has a rhythm of its own
DOUBLING_SHARE = 0.75  # of its chords that stand under a note, on a staff that repeats those notes
UNDER_NOTE_SPACES = 1.3
SHORT_STEM_SHARE = 0.7  # of the usual length; such a stem is a half note's
PLAIN_HALF_COST = 2.5  # other programs double that stem, slash it, or ring the number
DOT_REACH_SPACES = 1.6
UNSEEN_DOT_COST = 3.5
SPACING_POWER = 1.6  # a note that has twice the room is about three times as long
SPACING_COST = 1.2  # of being twice or half as long as the spacing says
USUAL_BAR_QUARTERS = 4.0
FIRST_BEAM = 1000  # clear of the numbers of a system's other beams


@dataclass(frozen=True)
class Tablature:
    events: list[Event]  # of staves that are read by themselves
    doubling: list[int]  # the staves that repeat the one above
    frets: list[Head]  # of those


def read_tablature(scene: Scene, notes: list[Event]) -> Tablature:
    found = Tablature([], [], [])
    for index, staff in enumerate(scene.system.staves):
        if staff.kind != "tablature":
            continue
        chords = [_chord(column, index) for column in _columns(scene, index)]
        if _doubles(scene, index, chords, notes):
            found.doubling.append(index)
            found.frets.extend(head for chord in chords for head in chord.heads)
        else:
            found.events.extend(_timed(scene, index, chords))
    return found


def _columns(scene: Scene, index: int) -> list[dict[Head, Candidate]]:
    staff = scene.system.staves[index]
    columns: list[dict[Head, Candidate]] = []
    for symbol, owner in scene.of(FRET, least=thresholds.LEAST_FRET):
        line = round(place := staff.step_at(symbol.y) / 2)
        if owner != index or not 0 <= line < staff.lines or abs(place - line) > MAX_OFF_STRING:
            continue
        if not columns or symbol.x - next(iter(columns[-1])).x > COLUMN_SPACES * SPACE:
            columns.append({})
        columns[-1][_fret(symbol, index, line)] = symbol
    return columns


def _fret(symbol: Candidate, staff: int, line: int) -> Head:
    tens, units = symbol.best("tens"), symbol.best("units")
    doubt = 1 - symbol.chance("tens", tens) * symbol.chance("units", units)
    head = Head(symbol.x, symbol.y, symbol.box, staff, 2 * line, symbol.weight, doubt)
    head.fret, head.shape = (0, "x") if units == "x" else (int(tens + units), None)
    return head


def _chord(column: dict[Head, Candidate], staff: int) -> Event:
    by_weight = sorted(column, key=lambda head: head.weight)
    heads = sorted({head.step: head for head in by_weight}.values(), key=lambda head: head.step)
    surest = by_weight[-1]
    return Event(
        x=surest.x,
        staff=staff,
        box=union([head.box for head in heads]),
        readings=readings_of({0.5: 0.0}, {0: 0.0}),
        absent_cost=thresholds.EVENT_PRESENCE(surest.weight) + 1.0,
        heads=tuple(heads),
        grace=1 - column[surest].chance("size", "full"),
        is_stemless=True,
    )


def _doubles(scene: Scene, index: int, chords: list[Event], notes: list[Event]) -> bool:
    if not index or scene.system.staves[index - 1].kind != "pitched":
        return False
    xs = [note.x for note in notes if note.staff == index - 1 and note.heads]
    under = sum(any(abs(x - each.x) < UNDER_NOTE_SPACES * SPACE for x in xs) for each in chords)
    return under >= DOUBLING_SHARE * max(len(chords), len(xs) / 2)


def _timed(scene: Scene, index: int, chords: list[Event]) -> list[Event]:
    staff = scene.system.staves[index]
    stems = [
        Cluster("up" if end.best("direction") == "up" else "down", complex(end.x, end.y), end)
        for end in scene.stem_ends
        if end.weight >= thresholds.LEAST_FRET_STEM and _is_stem_of(staff, end)
    ]
    played = [chord for chord in chords if not chord.is_grace]
    owned = {chord: own for chord in played if (own := _stem_at(chord.x, stems))}
    _time_by_spacing(played, scene.system.bars(index))
    if len(owned) < MIN_STEMMED_SHARE * len(played) or not owned:
        return chords
    usual = next(iter(owned.values())).stem
    lone = [each for each in stems if each.stem == usual and each not in owned.values()]
    for chord, stem in _held_on(played, lone):
        owned[chord] = stem
        chords.append(chord)
    beams = {stem: n for n, group in enumerate(join_beams(scene, stems)) for stem in group}
    length = median_high(_length(scene, stem) for stem in owned.values())
    for chord, stem in owned.items():
        chord.stem, chord.tip, chord.is_stemless = stem.stem, stem.tip, False
        chord.beam = FIRST_BEAM * (index + 1) + beams[stem] if stem in beams else None
        chord.readings = _stem_readings(scene, stem, length, stem in beams)
        chord.absent_cost += 2.0
    return chords


def _is_stem_of(staff: Staff, end: Candidate) -> bool:
    is_outwards = (end.best("direction") == "up") == (end.y < staff.middle)
    return distance_to(staff, end.y) <= MAX_TIP_SPACES * SPACE * is_outwards


def _stem_at(x: float, stems: list[Cluster]) -> Cluster | None:
    near = (stem for stem in stems if abs(stem.tip.real - x) < COLUMN_SPACES * SPACE)
    return max(near, key=lambda stem: stem.end.weight if stem.end else 0, default=None)


def _length(scene: Scene, stem: Cluster) -> float:
    inwards = stem.tip - stem.outwards * MAX_TIP_SPACES * SPACE
    inked = scene.along("stem", stem.tip - stem.outwards * SPACE / 2, inwards, reach=1) > INKED
    return SPACE / 2 + float(np.argmin(np.append(inked, False)))


def _held_on(chords: list[Event], lone: list[Cluster]) -> Iterator[tuple[Event, Cluster]]:
    """A stem with no number goes on with the chord before it: tied notes are not printed again."""
    chords = list(chords)
    for stem in sorted(lone, key=lambda stem: stem.tip.real):
        x, weight = stem.tip.real, stem.end.weight if stem.end else 0.0
        place = bisect_right(chords, x, key=lambda chord: chord.x)
        if not place or weight < thresholds.LIKELY or x - chords[place - 1].x < SPACE:
            continue
        before = chords[place - 1]
        box = before.box._replace(left=x - SPACE / 2, right=x + SPACE / 2)
        heads = tuple(replace(head, x=x, box=box, tie_in=1.0) for head in before.heads)
        for head in before.heads:
            head.tie_out = 1.0
        presence = thresholds.EVENT_PRESENCE(weight) - 3.0
        chords.insert(place, replace(before, x=x, box=box, heads=heads, absent_cost=presence))
        chords[place].marks = []
        yield chords[place], stem


def _stem_readings(
    scene: Scene, stem: Cluster, usual_length: float, is_beamed: bool
) -> tuple[Reading, ...]:
    assert stem.end
    counts = range(MAX_BEAMS + 1)
    costs = {1 / 2**count: cost_of(stem.end.chance("beams", str(count))) for count in counts}
    costs[1.0] += 2.0 * is_beamed
    is_short = not is_beamed and _length(scene, stem) < SHORT_STEM_SHARE * usual_length
    costs[2.0] = costs[1.0] + (-1.5 if is_short else PLAIN_HALF_COST)
    box, reach = stem.end.box, DOT_REACH_SPACES * SPACE
    beside = (
        dot.weight
        for dot, _ in scene.of(*DOTS, least=thresholds.LEAST_DOT)
        if 0 < dot.x - stem.tip.real < reach and box.top - reach < dot.y < box.bottom + SPACE
    )
    seen = max(beside, default=0.0) - thresholds.EVEN_DOT
    return readings_of(costs, {0: 0.0, 1: -4 * seen if seen > 0 else UNSEEN_DOT_COST})


def _time_by_spacing(chords: list[Event], bars: list[tuple[float, float]]) -> None:
    for left, right in bars:
        own = [chord for chord in chords if left <= chord.x < right]
        rooms = [(b - a) ** SPACING_POWER for a, b in pairwise([*(c.x for c in own), right])]
        for chord, room in zip(own, rooms, strict=True):
            quarters = USUAL_BAR_QUARTERS * room / sum(rooms)
            costs = {4 / 2**n: SPACING_COST * abs(2 - n - log2(quarters)) for n in range(6)}
            chord.readings = readings_of(costs, {0: 0.0, 1: SPACING_COST})
