"""Which events a printed tuplet number stands over."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from math import frexp

from converter.music import thresholds
from converter.music.notation.curves import Bow
from converter.music.notation.model import Event, TupletSign
from converter.music.notation.scene import SPACE, Scene
from converter.music.odds import share
from converter.music.vocabulary import FINGERINGS, TUPLET_DIGITS
from converter.symbols.evidence import Candidate

MAX_OFF_CENTRE_SPACES = 2.0
OFF_CENTRE_SPACES_A_MEMBER = 0.1  # on top of that
MAX_RISE_SPACES = 5.0
MAX_FIT_COST = 4.0
MAX_DIGIT_PITCH_SPACES, MAX_DIGIT_RISE_SPACES = 1.3, 0.3  # from the tens to the ones
FINGERED_DIGITS = 2  # ones, twos and fours in a system that has fingerings
FINGERED_SHARE = 0.6  # of a digit's chance of marking a tuplet, in such a system
MAX_MEMBERS = 24
MIN_MEMBER_GAP_SPACES = 0.7  # nearer events sound together
MAX_HALF_SPACES = 24.0  # from the number to either end
MAX_ARC_OFFSET_SPACES = 2.6  # from the number to the middle of an arc over it
MAX_ARC_OVERHANG_SPACES = 1.8


def attach_tuplets(scene: Scene, events: list[Event]) -> None:
    timed = [event for event in events if not event.is_grace and event.absent_cost > 0]
    for centre, number, weight in _numbers(scene):
        near = [event for event in timed if abs(event.x - centre.real) < MAX_HALF_SPACES * SPACE]
        near = [event for event in near if _rise(event, centre.imag) < MAX_RISE_SPACES]
        fits = [
            (_fit_cost(run, centre), run)
            for line in _lines(near)
            for run in _runs(line, centre.real, number)
        ]
        cost, run = min(fits, key=lambda fit: fit[0], default=(MAX_FIT_COST, []))
        if cost < MAX_FIT_COST:
            bracket = _has_bracket(scene, centre)
            trust = 1 if bracket else 1 - 0.5 * cost / MAX_FIT_COST
            sign = TupletSign(number, weight * trust, centre, bracket)
            for event in run:
                if event.tuplet is None or event.tuplet.weight < sign.weight:
                    event.tuplet = sign


def without_tuplet_arcs(curves: list[Bow], events: list[Event]) -> list[Bow]:
    """Old plates put an arc over a tuplet's number, where new ones have a bracket.

    On the side of the heads it looks like a slur, so a clearer one nearby has to give it away.
    """
    tuplets: dict[TupletSign, list[Event]] = defaultdict(list)
    for event in events:
        if event.tuplet:
            tuplets[event.tuplet].append(event)
    arcs = {c: sign for sign, run in tuplets.items() for c in curves if _shelters(c, sign, run)}
    if not any(_is_no_slur(curve, tuplets[sign]) for curve, sign in arcs.items()):
        return curves
    for sign in arcs.values():
        for event in tuplets[sign]:
            event.tuplet = replace(sign, bracket=True)
    return [curve for curve in curves if curve not in arcs]


def _shelters(curve: Bow, sign: TupletSign, run: list[Event]) -> bool:
    overhang = max(run[0].x - curve.start.real, curve.end.real - run[-1].x)
    if overhang > MAX_ARC_OVERHANG_SPACES * SPACE:
        return False
    offset = complex(curve.points[len(curve.points) // 2]) - sign.centre
    return abs(offset) < MAX_ARC_OFFSET_SPACES * SPACE and offset.imag * curve.bulge > 0


def _is_no_slur(curve: Bow, run: list[Event]) -> bool:
    """No slur ends on a rest, and few keep to the side of the beam."""
    stem = "up" if curve.side == "above" else "down"
    return not (run[0].heads and run[-1].heads) or all(event.stem == stem for event in run)


def _numbers(scene: Scene) -> Iterator[tuple[complex, int, float]]:
    """Each number's place, value and chance of marking a tuplet. A fingering has some chance."""
    rows: list[list[Candidate]] = []
    for digit, _ in scene.of(*TUPLET_DIGITS, *FINGERINGS, least=thresholds.LEAST_TUPLET_DIGIT):
        for row in rows:
            tens = row[0]
            beside = (
                digit.x - tens.x < MAX_DIGIT_PITCH_SPACES * SPACE
                and abs(digit.y - tens.y) < MAX_DIGIT_RISE_SPACES * SPACE
            )
            if beside and len(row) == 1 and tens.kind == "tuplet_1" and digit.kind in TUPLET_DIGITS:
                row.append(digit)
                break
        else:
            rows.append([digit])
    fingered = sum(
        row[0].weight > thresholds.LIKELY
        for row in rows
        if row[0].kind[-1] in "124" and len(row) == 1
    )
    trust = FINGERED_SHARE if fingered >= FINGERED_DIGITS else 1.0
    for row in rows:
        number = int("".join(digit.kind[-1] for digit in row))
        weight = min(row[0].weight * 1.3, 1) * (0.15 + 0.85 * share(row[0], *TUPLET_DIGITS))
        weight *= trust if number < 6 else 1.0
        if number > 1 and (number in (3, 5) or weight > thresholds.LEAST_RARE_TUPLET):
            yield sum(complex(d.x, d.y) for d in row) / len(row), number, weight


def _rise(event: Event, y: float) -> float:
    ends = [event.box.top, event.box.bottom, *([event.tip.imag] if event.stem else [])]
    return max(min(ends) - y, y - max(ends), 0.0) / SPACE


def _lines(events: list[Event]) -> Iterator[list[Event]]:
    """Sequences that may be one voice: a beam, a staff, or a staff's stems of one direction."""
    for beam in sorted({event.beam for event in events if event.beam is not None}):
        yield [event for event in events if event.beam == beam]
    for staff in sorted({event.staff for event in events}):
        for other in (None, "up", "down"):
            yield [e for e in events if e.staff == staff and (e.stem is None or e.stem != other)]


def _runs(line: list[Event], x: float, number: int) -> Iterator[list[Event]]:
    """The stretches around `x` that add up to `number` equal notes."""
    for first, start in enumerate(line):
        if start.x >= x:
            return
        total = start.quarters
        for last in range(first + 1, min(first + MAX_MEMBERS, len(line))):
            lopsided = line[last].x + start.x - 2 * x > 4 * MAX_OFF_CENTRE_SPACES * SPACE
            if lopsided or line[last].x - line[last - 1].x < MIN_MEMBER_GAP_SPACES * SPACE:
                break
            total += line[last].quarters
            if line[last].x > x - SPACE and _is_plain(total / number):
                run = line[first : last + 1]
                if total / number >= min(event.quarters for event in run):
                    yield run


def _is_plain(quarters: float) -> bool:
    return frexp(quarters)[0] == 0.5


def _fit_cost(run: list[Event], centre: complex) -> float:
    off_centre = abs((run[0].x + run[-1].x) / 2 - centre.real) / SPACE
    if off_centre > MAX_OFF_CENTRE_SPACES + OFF_CENTRE_SPACES_A_MEMBER * len(run):
        return MAX_FIT_COST
    beams = {event.beam for event in run if event.heads}
    rise = min(_rise(event, centre.imag) for event in run)
    return (
        max(off_centre - 0.6, 0.0)
        + 0.3 * rise
        + 2.0 * (len(beams - {None}) > 1)
        + 0.5 * (None in beams)
        + 0.02 * len(run)
    )


def _has_bracket(scene: Scene, centre: complex) -> bool:
    sides = (
        scene.along("bracket", centre + side * SPACE, centre + 2 * side * SPACE, 1j * SPACE)
        for side in (-1, 1)
    )
    return all(side.mean() > 0.5 for side in sides)
