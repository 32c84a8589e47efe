"""The clefs and keys in force, and how the stand restates them when a line starts with a bar."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from exporters.model.score import Clef, Measure, Score

Signs = tuple[Clef, int]  # a staff's clef and key


@dataclass(frozen=True, slots=True)
class Heading:
    system: int  # whose opening, as it was scanned, is shown
    keyless: bool  # the bar prints a new key itself
    engraved: tuple[Signs | None, ...]  # for each printed staff, signs to show instead


def signs_in_force(score: Score) -> Iterator[list[Signs]]:
    """At the start of each bar, for each staff."""
    slots = [(part, staff + 1) for part in score.parts for staff in range(part.staves)]
    clefs, keys = [Clef("G", 2)] * len(slots), [0] * len(slots)
    for index in range(len(score.bars)):
        in_force = []
        for slot, (part, staff) in enumerate(slots):
            measure = part.measures[index]
            if (key := own_key(measure, staff - 1)) is not None:
                keys[slot] = key
            changes = [change for change in measure.clefs if change.staff == staff]
            clef = next((change.clef for change in changes if not change.onset), clefs[slot])
            clefs[slot] = changes[-1].clef if changes else clef
            in_force.append((clef, keys[slot]))
        yield in_force


def own_key(measure: Measure, staff: int) -> int | None:
    """The key that a measure sets on one of its staves, which count from 0 here."""
    return measure.staff_keys[staff] if measure.staff_keys else measure.key


def printed_staves(score: Score, bar: int) -> list[int]:
    boxes = (box for part in score.parts for box in part.measures[bar].boxes)
    return [slot for slot, box in enumerate(boxes) if box]


def headings(score: Score) -> Iterator[Heading]:
    """For each bar. Scanned signs cannot be misread, so they are used wherever they will do.

    A change within a system is borne out if the next system opens with the new signs.
    """
    in_force, systems = list(signs_in_force(score)), score.systems
    for index, bars in enumerate(systems):
        staves = printed_staves(score, bars.start)
        openings = {
            other: [in_force[systems[other].start][slot] for slot in staves]
            for other in range(len(systems))[index : index + 2]
            if printed_staves(score, systems[other].start) == staves
        }
        before = openings[index]
        for bar in bars:
            now = [in_force[bar][slot] for slot in staves]
            keyless = [key for _, key in now] != [key for _, key in before]
            choices = (
                Heading(each, keyless, _unlike(now, openings[each], keyless)) for each in openings
            )
            yield min(choices, key=lambda heading: sum(map(bool, heading.engraved)))
            before = now


def _unlike(
    wanted: Sequence[Signs], scanned: Sequence[Signs], keyless: bool
) -> tuple[Signs | None, ...]:
    if keyless:
        wanted, scanned = ([(clef, 0) for clef, _ in each] for each in (wanted, scanned))
    return tuple(a if a != b else None for a, b in zip(wanted, scanned, strict=True))
