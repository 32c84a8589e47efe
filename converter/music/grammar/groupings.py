"""The printed shape of rhythm: where beams, tuplets and tremolos begin and end."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import groupby

from converter.music import thresholds
from converter.music.grammar.search import Placed
from exporters.model.score import BeamPart, Chord, Edge, Tuplet, Value


def with_beams(chords: Sequence[Chord], beams: Sequence[Hashable | None]) -> list[Chord]:
    """`beams` holds, for each chord, something that it shares with the others under its beam."""
    groups = defaultdict(list)
    for index, (chord, beam) in enumerate(zip(chords, beams, strict=True)):
        if beam is not None and chord.value.base < 1:
            groups[beam, chord.grace is None].append(index)
    beamed = list(chords)
    for members in groups.values():
        counts = [
            0,
            *(chords[index].value.base.denominator.bit_length() - 1 for index in members),
            0,
        ]
        for place, index in enumerate(members if len(members) > 1 else ()):
            before, own, after = counts[place : place + 3]
            parts = tuple(_beam_part(level, before, after) for level in range(own))
            beamed[index] = replace(chords[index], beams=parts)
    return beamed


def _beam_part(level: int, before: int, after: int) -> BeamPart:
    """One beam of a stem, given how many its neighbours have."""
    if before > level:
        return "continue" if after > level else "end"
    if after > level:
        return "begin"
    return "backward hook" if before else "forward hook"


def with_tuplets(chords: Sequence[Chord], strand: Sequence[Placed]) -> list[Chord]:
    marked = list(chords)
    for members in _tuplets(strand):
        first, last = members[0], members[-1]
        sign = strand[first].choice.event.tuplet
        sign = sign if sign and sign.weight > thresholds.LEAST_PRINTED_TUPLET else None
        for index in members:
            value = chords[index].value
            if sign and sign.number % value.actual == 0:  # a sextuplet is six in the time of four
                times = sign.number // value.actual
                value = replace(value, actual=sign.number, normal=value.normal * times)
            marked[index] = replace(chords[index], value=value)
        if first != last:
            start = Tuplet("start", sign is not None, sign is not None and sign.bracket)
            marked[first] = replace(marked[first], tuplet=start)
            marked[last] = replace(marked[last], tuplet=replace(start, edge="stop"))
    return marked


def _tuplets(strand: Sequence[Placed]) -> list[list[int]]:
    groups: list[list[int]] = []
    for index, placed in enumerate(strand):
        if placed.ratio is None:
            continue
        before = strand[index - 1] if index else None
        sign = placed.choice.event.tuplet
        one_sign = before and sign and sign.number > 3 and before.choice.event.tuplet == sign
        if before and before.ratio == placed.ratio and (one_sign or not before.ends_tuplet):
            groups[-1].append(index)
        else:
            groups.append([index])
    return groups


def with_tremolos(chords: Sequence[Chord]) -> list[Chord]:
    """Chords that alternate go in pairs. One that is left over becomes a plain note."""
    paired = list(chords)
    for value, run in groupby(range(len(chords)), key=lambda index: chords[index].value):
        members = list(run) if (value.actual, value.normal) == (2, 1) else []
        if len(members) % 2:
            lone = members.pop()
            paired[lone] = replace(chords[lone], value=Value(value.base / 2, value.dots))
        for place, index in enumerate(members):
            edge: Edge = "stop" if place % 2 else "start"
            marks = (
                replace(m, edge=edge) if m.kind == "tremolo" else m for m in chords[index].marks
            )
            paired[index] = replace(chords[index], marks=tuple(marks))
    return paired
